//! Files as other programs and their users write them. The values called right are HOPPET 2.3.0's.

use apcheb::Solver;
use compare::{Check, Report, Verdict};
use formats::{Conventions, Error, Results, Scenario, SetKnots};
use model::{Observable, Parton};
use std::fs;
use std::path::{Path, PathBuf};

fn file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/compare/check/files").join(name)
}

fn scenario(name: &str) -> Scenario {
    Scenario::read(file(name)).unwrap()
}

fn standard_a() -> Scenario {
    Scenario::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../validation/a.toml")).unwrap()
}

#[track_caller]
fn assert_holds(text: &str, words: &[&str]) {
    assert!(words.iter().all(|word| text.contains(word)), "{words:?} are not all in {text}");
}

#[track_caller]
fn assert_ends(
    scenario: &Scenario,
    name: &str,
    conventions: Conventions,
    verdict: Verdict,
    words: &[&str],
) {
    let results = Results::read(file(name), &conventions.expecting(scenario.problem())).unwrap();
    let comparison = Check::new(scenario, &results).compare(name).unwrap();
    let rows = comparison
        .judgement()
        .rows()
        .filter(|row| !matches!(row.0.region, compare::Region::Decade(..)));
    assert_eq!(rows.count(), results.records().len());
    let (found, said) = (comparison.verdict(), Report::new("").with(comparison).table());
    assert_eq!(found, verdict, "{said}");
    assert_holds(&said, words);
}

/// x·f at x = 0.01 and the first output scale.
#[track_caller]
fn assert_evolves_to(scenario: &Scenario, parton: Parton, right: f64, tolerance: f64) {
    let solution = Solver::new().accuracy(1e-4).solve(scenario.problem()).unwrap();
    let found = solution.point(0, parton, 0.01).unwrap().value;
    assert!((found - right).abs() < tolerance, "{parton} is {found}, not {right}");
}

#[test]
fn sums_titles_and_blocks_are_judged() {
    let (nlo, plain) = (scenario("nlo.toml"), Conventions::default);
    assert_eq!(
        Results::read(file("combinations.txt"), &plain().expecting(nlo.problem()))
            .unwrap()
            .records()
            .len(),
        35
    );
    assert_ends(&nlo, "combinations.txt", plain(), Verdict::Pass, &[]);
    assert_ends(
        &nlo,
        "title-q10.txt",
        plain(),
        Verdict::Pass,
        &["gives Q = 10 GeV", "not covered: Q = 100"],
    );
    assert_ends(&nlo, "title-q10-values-q100.txt", plain(), Verdict::Fail, &["gives Q = 10 GeV"]);
    assert_ends(&nlo, "blocks.txt", plain(), Verdict::Pass, &["g at Q = 10, 100 GeV"]);
}

#[test]
fn values_half_an_error_off_do_not_fail() {
    let mut conventions = Conventions::default();
    conventions.q = Some(10.0);
    assert_eq!(
        Results::read(file("errminus.txt"), &conventions).unwrap().records()[0].row().error,
        Some(0.144402)
    );
    assert_ends(&scenario("lo.toml"), "errminus.txt", conventions, Verdict::Undecided, &[]);
}

#[test]
fn yoda_files_are_read_as_yoda_reads_them() {
    let (a, plain) = (standard_a(), Conventions::default);
    let refusal = Results::read(file("ref-only.yoda"), &plain()).unwrap_err();
    assert_holds(&refusal.to_string(), &["/REF/A/d01-x01-y01", "--histogram"]);
    assert_ends(&a, "end-without-version.yoda", plain(), Verdict::Pass, &[]);
    let mut declared = plain();
    declared.histograms = vec![("/MC_T/d01-x01-y01".into(), Observable::GLUON, 100.0)];
    assert_ends(&a, "free-text-q2.yoda", declared, Verdict::Pass, &[]);
    let results = Results::read(file("total-absent-in-one-bin.yoda"), &plain()).unwrap();
    assert!((results.records()[1].row().error.unwrap() - 0.2338401).abs() < 1e-12);
    assert_ends(&a, "total-absent-in-one-bin.yoda", plain(), Verdict::Undecided, &[]);
    assert_ends(&a, "unfilled-histo-alone.yoda", plain(), Verdict::Undecided, &["empty"]);
}

fn from_table(name: &str) -> Result<Scenario, Error> {
    let nlo = fs::read_to_string(file("nlo.toml")).unwrap();
    let model = nlo.split_once("[start]").unwrap().0;
    let text = format!("{model}[start]\nq = {}\ntable = '{name}'\n[output]\nq = 100", 2_f64.sqrt());
    Scenario::parse("s.toml", &text, file(""))
}

#[test]
fn a_start_takes_a_table_whole_or_not_at_all() {
    for name in ["start-u-ubar.txt", "start-ub.txt"] {
        let scenario = from_table(name).unwrap();
        assert_evolves_to(&scenario, Parton::G, 7.749, 1e-3);
        assert_evolves_to(&scenario, Parton::UBAR, 0.560, 1e-3);
    }
    assert_holds(
        &from_table("start-combinations.txt").unwrap_err().to_string(),
        &["do not fix all partons"],
    );
    assert_holds(
        &from_table("start-q10.txt").unwrap_err().to_string(),
        &["start.q = 1.414", "Q = 10 GeV"],
    );
}

/// The grid under the `.info` called `name`, if there is one.
fn from_set(name: &str, grid: &str, model: &str) -> Result<Scenario, Error> {
    let folder = tempfile::tempdir().unwrap();
    let (set, info) = (folder.path().join(name), format!("{name}.info"));
    fs::create_dir(&set).unwrap();
    fs::copy(file(grid), set.join(format!("{name}_0000.dat"))).unwrap();
    if file(&info).exists() {
        fs::copy(file(&info), set.join(info)).unwrap();
    }
    let text = format!(
        "[model]\nevolution = 'A'\n{model}\n[start]\nlhapdf = '{name}'\n[output]\nq = 100\nx_min = 0.01"
    );
    Scenario::parse("s.toml", &text, folder.path())
}

#[test]
fn a_set_is_followed_where_its_grid_is_clear_and_else_refused() {
    let refusal = |name, grid| from_set(name, grid, "").unwrap_err().to_string();
    assert_holds(&refusal("frag", "frag.dat"), &["SetType", "fragfn"]);
    assert_holds(&refusal("shifted", "shifted.dat"), &["ThresholdBottom = 9.84", "matching"]);
    let lacks = refusal("no-coupling", "toy.dat");
    assert!(lacks.contains("give alpha_s") && !lacks.contains("lambda_qcd"), "{lacks}");

    let whole = "order = 'NLO'\nmasses = [1.51, 4.92]\nalpha_s = { value = 0.118, q = 91.1876 }";
    let cases: [(_, _, &[&str]); 3] = [
        ("masses-wrong", "", &["MBottom = 4.19", "at 4.92 GeV"]),
        ("numflavors-14", "", &["NumFlavors = 14", "5 flavours"]),
        ("no-info", whole, &[]),
    ];
    for (name, model, words) in cases {
        let scenario = from_set(name, "toy.dat", model).unwrap();
        assert_holds(&scenario.notices().join("\n"), words);
        assert_evolves_to(&scenario, Parton::B, 0.2168, 1e-4);
    }
}

#[test]
fn a_bare_comma_and_a_huge_coupling_are_named() {
    assert_holds(
        &Scenario::read(file("comma.toml")).unwrap_err().to_string(),
        &["line 13", "brackets"],
    );
    let knots = SetKnots::new(scenario("alpha-s-above-2.toml").problem()).unwrap();
    assert_holds(&knots.notices().join("\n"), &["α_s is 2 or more", "LHAPDF"]);
}

#[test]
fn a_quark_that_is_dropped_on_the_way_down_is_named() {
    let scenario = scenario("charm-down.toml");
    let results =
        Results::parse("t", "q x c\n1.51 1e-4 -0.0387\n1.5 1e-4 0\n", &Conventions::default())
            .unwrap();
    let comparison = Check::new(&scenario, &results).compare("t").unwrap();
    assert_eq!(comparison.verdict(), Verdict::Pass);
    assert_holds(&comparison.notes().join("\n"), &["1.51", "drop"]);
}
