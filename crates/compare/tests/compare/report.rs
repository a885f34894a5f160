use crate::bin;
use compare::{Check, Comparison, Measurement, Region, Report, Row, Rule, TableCheck, Verdict};
use formats::{Conventions, Require, Results, Scenario};
use model::{Evolution, Observable, Parton, Problem};
use std::fs;

fn comparison(name: &str, rows: &[Row]) -> Comparison {
    Comparison::new(name, Rule::new(0.002).judge(rows.to_vec()))
}

fn written(report: &Report) -> impl Fn(&str) -> String + use<> {
    let folder = tempfile::tempdir().unwrap();
    report.write(&folder).unwrap();
    move |name| String::from_utf8_lossy(&fs::read(folder.path().join(name)).unwrap()).into_owned()
}

#[test]
fn users_text_stays_text_and_undecided_is_no_pass() {
    let hostile = "<script>&\"'\u{1}";
    let one = comparison(&format!("../{hostile}"), &[bin(1.0, 0.1)]).labels(hostile, hostile);
    let one =
        one.note(hostile).parameter(hostile, hostile).command(["check", "it's here.csv", hostile]);
    let report = Report::new(hostile).with(one).with_broken(hostile, hostile);
    let file = written(&report);
    assert!(!file("index.html").contains("<script"));
    assert!(file("index.html").contains(r"qcdevol check 'it'\''s here.csv'"));
    let xml = file("junit.xml");
    assert!(!xml.contains("<script") && !xml.contains('\u{1}') && !xml.contains("disabled"));
    assert!(
        xml.contains(r#"failures="1" errors="1""#) && xml.contains(r#"type="undecided""#),
        "{xml}"
    );
    assert!(file("__script_____.csv").ends_with(",true,undecided\n"));
}

#[test]
fn equal_names_get_files_of_their_own() {
    let report = Report::new("").with(comparison("a", &[])).with(comparison("A", &[]));
    let file = written(&report);
    assert_eq!(file("a.csv"), file("A_2.csv"));
    assert_eq!([report.verdict(), Report::new("").verdict()], [Verdict::Undecided; 2]);
}

#[test]
fn odd_numbers_can_be_drawn() {
    let odd = [f64::NAN, f64::INFINITY, 0.0, -1e300, 1e-300, 1e308];
    let row = |(index, &value): (usize, &f64)| {
        let side = Measurement::new(value, value.abs());
        let region = if index % 2 == 0 { Region::Bin(0.0, 1.0) } else { Region::Point(1.0) };
        Row::new(
            index as f64,
            Observable::Singlet,
            region,
            side,
            Measurement::new(odd[5 - index], 0.0),
        )
    };
    let rows: Vec<Row> = odd.iter().enumerate().map(row).collect();
    let file = written(&Report::new("").with(comparison("odd", &rows)));
    assert!(file("odd-singlet.png").contains("PNG"));
    assert!(file("summary.json").contains("a value is not finite"));
}

#[test]
fn a_control_counts_only_if_it_fails() {
    let control =
        |value, error| comparison("control", &[bin(value, error)]).must_fail(true).verdict();
    let verdicts = [control(2.0, 1e-4), control(1.0, 0.1), control(1.0, 1e-4)];
    assert_eq!(verdicts, [Verdict::Pass, Verdict::Undecided, Verdict::Fail]);
}

#[test]
fn a_file_that_cannot_be_written_leaves_the_earlier_report_whole() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.csv"), "earlier").unwrap();
    fs::create_dir(folder.path().join("index.html")).unwrap();
    let error = Report::new("").with(comparison("a", &[])).write(&folder).unwrap_err();
    assert!(error.to_string().contains("index.html"), "{error}");
    assert_eq!(fs::read_to_string(folder.path().join("a.csv")).unwrap(), "earlier");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn a_baseline_notices_drift_nan_and_other_bins() {
    let row =
        |x_high, xf| formats::Row::bin(10.0, Observable::GLUON, 0.1, x_high, xf).with_error(1e-7);
    let verdict = |today| TableCheck::baseline("", &[row(0.2, 1.0)], &[today]).verdict();
    assert_eq!(verdict(row(0.2, 1.000_001)), Verdict::Pass);
    for today in [row(0.2, 1.000_01), row(0.2, f64::NAN), row(0.2, f64::INFINITY), row(0.3, 1.0)] {
        assert_eq!(verdict(today), Verdict::Fail, "{today:?}");
    }
}

#[test]
fn an_empty_bin_has_no_pull() {
    let (empty, reference) =
        (Measurement::new(0.0, 0.0).trusted(false), Measurement::new(1.0, 1e-7));
    let row = Row::new(10.0, Observable::GLUON, Region::Bin(0.8, 1.0), empty, reference);
    let file = written(&Report::new("").with(comparison("a", &[row])));
    assert!(file("a.csv").ends_with(",,true,undecided\n"));
}

#[test]
fn a_baseline_is_not_excused_by_an_error_that_has_grown() {
    let row =
        |xf, error| formats::Row::bin(10.0, Observable::GLUON, 0.1, 0.2, xf).with_error(error);
    let verdict =
        |then, now| TableCheck::baseline("", &[row(1.0, then)], &[row(1.001, now)]).verdict();
    assert_eq!([verdict(1e-7, 0.1), verdict(1e-3, 1e-7)], [Verdict::Fail, Verdict::Pass]);
    assert_eq!(verdict(1e-3, f64::NAN), Verdict::Fail);
}

#[test]
fn every_model_key_is_a_parameter() {
    let problem = Problem::standard(Evolution::C);
    let file = written(&Report::new("").with(comparison("c", &[]).problem(&problem)));
    let summary: serde_json::Value = serde_json::from_str(&file("summary.json")).unwrap();
    let parameters = &summary["scenarios"][0]["parameters"];
    for (key, _) in problem.model().parameters() {
        assert!(parameters.get(key).is_some() && file("index.html").contains(key), "{key}");
    }
    let typed = ["non_sudakov", "kt_min", "flavours", "cut"].map(|key| parameters[key].to_string());
    assert_eq!(typed, ["false", "1.0", "3", "\"u*(1-z)*Q > 1\""]);
}

#[test]
fn a_pass_says_what_it_would_have_caught() {
    let proof = |rule: Rule| Comparison::new("", rule.judge(vec![bin(1.0, 1e-4)])).proof().unwrap();
    let (plain, sharp) = (proof(Rule::new(0.002)), proof(Rule::new(0.002).within_errors()));
    assert!(
        plain.contains("within 0.2% in 1 bin") && plain.contains("0.2% in any one bin"),
        "{plain}"
    );
    // Doubt sets in at 3σ, and 2σ more make it sure.
    assert!(sharp.contains("0.05% in any one bin"), "{sharp}");
}

#[test]
fn means_and_sums_of_partons_get_their_own_files() {
    let mut sum = bin(-1.0, 0.1);
    let coefficient =
        |parton| 2.0 * f64::from(parton == Parton::U) - 0.5 * f64::from(parton == Parton::D);
    sum.observable = Observable::from_coefficients(coefficient).unwrap();
    let mut mean = bin(1.0, 1e-4).tagged("y", 2.0);
    mean.region = Region::Decade(0.1, 1.0);
    let files = Report::new("")
        .with(comparison("a", &[sum]))
        .with(comparison("a-chain", &[mean]))
        .files()
        .unwrap();
    let is_plain =
        |name: &str| name.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c));
    for (name, _) in &files {
        assert!(
            is_plain(name) && (Report::may_write("a", name) || name.starts_with("a-chain_2")),
            "{name}"
        );
    }
    let table = files.iter().find(|file| file.0 == "a-chain_2.csv").unwrap();
    assert!(table.1.ends_with(b",true,pass,2,10,2,y\n"));
    assert!(!Report::may_write("a", "ab.csv"));
}

#[test]
fn what_a_pass_proves_is_said_once_and_its_figures_stand_in_the_table() {
    let sharp = |name, error| {
        Comparison::new(name, Rule::new(0.002).within_errors().judge(vec![bin(1.0, error)]))
    };
    let report = Report::new("").with(sharp("a", 1e-4)).with(sharp("b", 2e-4));
    let (text, page) = (report.table(), written(&report)("index.html"));
    for said in [&text, &page] {
        assert_eq!(said.matches("within 0.2% in every bin").count(), 1, "{said}");
    }
    let words = |name| {
        let line = text.lines().find(|line| line.starts_with(name)).unwrap();
        line.split_whitespace().collect::<Vec<_>>()
    };
    assert!(words("a ").ends_with(&["0.05%", "0.05%", "pass"]), "{text}");
    assert!(words("b ").ends_with(&["0.1%", "0.1%", "pass"]), "{text}");

    let mixed = report.with(sharp("c", 0.1)).with(sharp(&"long".repeat(15), 1e-4)).table();
    assert!(mixed.contains("What a pass proves for a, b and longlong"), "{mixed}");
    let mut table = mixed.lines().take_while(|line| !line.starts_with("c: "));
    assert!(table.all(|line| line.chars().count() <= 112), "{mixed}");
}

#[test]
fn a_pass_claims_nothing_of_what_is_not_required() {
    let (mut decade, mut quark) = (bin(1.0, 1e-4), bin(1.0, 0.1).optional(true));
    (decade.region, quark.observable) = (Region::Decade(0.1, 1.0), Parton::U.into());
    let rule = Rule::new(0.002).require(Require::Decades);
    let judgement = rule.judge(vec![decade, bin(1.0, 0.1), quark]);
    let text = Report::new("").with(Comparison::new("a", judgement)).table();
    for words in ["x·f of g agrees within 0.2% in every decade", "Single bins", "other partons"] {
        assert!(text.contains(words), "{text}");
    }
}

#[test]
fn a_failure_begins_with_its_cause_and_claims_no_proof() {
    let text = "model = { evolution = 'A', flavours = 3, lambda_qcd = 0.2457 }
                start = { q = 1, g = [[1.9, -0.2, 5]] }
                output = { q = [3], x_min = 1e-2 }";
    let scenario = Scenario::parse("s", text, ".").unwrap();
    let solution = apcheb::Solver::new().solve(scenario.problem()).unwrap();
    let mut doubled = String::from("q,x,g\n");
    for x in [0.01, 0.03, 0.1, 0.3, 0.5] {
        let xf = solution.point(0, Observable::GLUON, x).unwrap().value;
        doubled += &format!("3,{x},{}\n", 2.0 * xf);
    }
    let results = Results::parse("t", &doubled, &Conventions::default()).unwrap();
    let report = Report::new("").with(Check::new(&scenario, &results).compare("t").unwrap());
    let (text, file) = (report.table(), written(&report));
    assert!(text.starts_with("===== FAIL: s =====\n>>> likely cause: a constant factor"), "{text}");
    let page = file("index.html");
    assert!(page.find(r#"class="cause">likely cause"#).unwrap() < page.find("<table").unwrap());
    for said in [&text, &page] {
        assert!(!said.contains("pass proves") && !said.contains("bias caught"));
    }
    assert!(page.contains("Chebyshev") && page.contains("α<sub>s</sub>"));
    assert!(file("summary.json").contains(r#""reference": "APCheb""#));
}

#[test]
fn the_table_of_means_counts_every_comparison_once() {
    let mean = |value, error| bin(value, error).tagged("y", 2.0);
    let sparse = mean(1.0, 0.1).optional(true);
    let rows = [mean(1.0, 1e-4), mean(2.0, 1e-4), mean(0.5, 1e-4), sparse, sparse, sparse];
    let report = Report::new("").with(comparison("means", &rows));
    let text = report.table();
    let line = text.lines().find(|line| line.starts_with("means")).unwrap();
    assert!(
        Vec::from_iter(line.split_whitespace()).starts_with(&["means", "6", "1", "2", "0", "3"]),
        "{text}"
    );
    assert!(text.contains("2 of 6 comparisons"), "{text}");
    assert!(written(&report)("index.html").contains("the overflow: 2 beyond ±6"));
}

#[test]
fn a_table_is_solved_from_its_scenario_down_to_its_lowest_x() {
    for table in TableCheck::references(&["les-houches-nnlo-variable", "b-prime-nlo"]).unwrap() {
        assert_eq!(
            table.verdict(),
            Verdict::Pass,
            "{}",
            Report::new("").with_table(table.clone()).table()
        );
    }
}
