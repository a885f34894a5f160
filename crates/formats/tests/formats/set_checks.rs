//! A set's `.info` against its grid and against itself, and the ways to name a set.

use crate::pdf_sets::{INFO, member, scenario_from};
use crate::{assert_close, assert_notice, assert_refused};
use formats::{Error, Scenario};
use model::{Evolution, Model, Order, Parton};
use std::fs;

const A: &str = "evolution = 'A'";

/// Charm and bottom grow from 0 at their sub-grids' edges, 3 and 5 GeV.
fn smooth_grid() -> String {
    let mut text = String::new();
    for qs in [[2.0, 2.5, 3.0], [3.0, 4.0, 5.0], [5.0, 20.0, 80.0_f64]] {
        text += &format!("---\n1e-4 0.01 0.5 1\n{} {} {}\n21 4 5\n", qs[0], qs[1], qs[2]);
        let row = |q: f64| format!("1 {} {}\n", (q / 3.0).ln().max(0.0), (q / 5.0).ln().max(0.0));
        text += &qs.map(row).concat().repeat(4);
    }
    text
}

/// Later keys win over those of a consistent NLO set.
fn with(keys: &str, model: &str) -> Result<Scenario, Error> {
    let info =
        format!("OrderQCD: 1\nNumFlavors: 5\nMCharm: 3\nMBottom: 5\nAlphaS_MZ: 0.118\n{keys}\n");
    scenario_from(&info, &smooth_grid(), model, "")
}

/// A table of α_s that runs at `loops`, against Q to the `power`.
fn table(loops: usize, power: i32) -> String {
    let model =
        Model::builder(Evolution::A).masses(&[3.0, 5.0]).alpha_s(0.118, 91.1876).loops(loops);
    let (model, qs) = (model.build().unwrap(), [2.0, 4.0, 10.0, 30.0, 80.0, 200.0_f64]);
    let values = qs.map(|q| model.coupling().alpha_s(q).unwrap());
    format!("AlphaS_Qs: {:?}\nAlphaS_Vals: {values:?}", qs.map(|q| q.powi(power)))
}

#[test]
fn a_consistent_set_gets_no_complaint() {
    let scenario = with(&table(2, 1), A).unwrap();
    assert_eq!(scenario.problem().model().flavours().masses(), [3.0, 5.0]);
    let is_about_the_info =
        |notice: &&String| ["but", "differ"].iter().any(|word| notice.contains(word));
    assert_eq!(scenario.notices().iter().find(is_about_the_info), None);
}

#[test]
fn the_grid_wins_over_a_wrong_mass_or_number_of_flavours() {
    let cases = [
        ("MBottom: 4.19", "MBottom = 4.19, but the grid has its bottom threshold at 5 GeV"),
        ("MBottom: 6", "MBottom = 6, but"),
        ("MCharm: 1.5", "MCharm = 1.5, but"),
        ("NumFlavors: 14", "NumFlavors = 14, but the grid has 5"),
        ("NumFlavors: 4", "NumFlavors = 4, but the grid has 5"),
    ];
    for (key, notice) in cases {
        let scenario = with(key, A).unwrap();
        assert_eq!(scenario.problem().model().flavours().masses(), [3.0, 5.0], "{key}");
        assert_notice(scenario.notices(), notice);
    }
    assert_notice(with("NumFlavors: 6\nMTop: 30", A).unwrap().notices(), "the grid has no top");
    assert_notice(with("FlavorScheme: fixed", A).unwrap().notices(), "FlavorScheme is fixed");
}

#[test]
fn a_threshold_away_from_its_mass_needs_a_matching_beyond_lo() {
    let keys = "MBottom: 2.5\nThresholdBottom: 5";
    assert_refused(
        with(keys, A),
        &["start.lhapdf", "ThresholdBottom = 5", "MBottom = 2.5", "matching"],
    );
    let lo = with(&format!("{keys}\nOrderQCD: 0"), A).unwrap();
    assert_eq!(lo.problem().model().flavours().masses(), [3.0, 5.0]);
    assert!(with(keys, "evolution = 'A'\nmasses = [3, 5]").is_ok());
    // This grid's bottom jumps at 5 GeV.
    let unnamed =
        scenario_from(&INFO.replace("MBottom: 5", "MBottom: 2.5"), &member("", 1.0), A, "");
    assert_refused(unnamed, &["MBottom = 2.5", "matching"]);
}

#[test]
fn the_table_of_alpha_s_settles_its_scale_and_its_order() {
    let coupling = |scenario: &Scenario| scenario.problem().model().coupling().clone();
    let squared = with(&table(2, 2), A).unwrap();
    assert_close(coupling(&squared).alpha_s(91.1876).unwrap(), 0.118, 1e-9);
    assert_notice(squared.notices(), "AlphaS_Qs holds Q²");

    let lo = |own: usize, loops| {
        with(&format!("OrderQCD: 0\nAlphaS_OrderQCD: {own}\n{}", table(loops, 1)), A).unwrap()
    };
    assert_eq!([lo(1, 2), lo(2, 2), lo(1, 1)].map(|set| coupling(&set).loops()), [2, 2, 1]);
    assert_notice(lo(1, 2).notices(), "AlphaS_OrderQCD = 1 differs from OrderQCD = 0");
    assert_notice(with("AlphaS_OrderQCD: 2", A).unwrap().notices(), "AlphaS_OrderQCD = 2 differs");
    assert_notice(
        with(&format!("AlphaS_MZ: 0.13\n{}", table(2, 1)), A).unwrap().notices(),
        "AlphaS_MZ = 0.13, but",
    );
}

#[test]
fn other_kinds_of_distribution_and_a_missing_coupling_are_refused() {
    for kind in ["fragfn", "TimeLike", "polarized"] {
        assert_refused(with(&format!("SetType: {kind}"), A), &["Toy.info, line 6: SetType", kind]);
    }
    assert!(with("SetType: SpaceLike", A).is_ok() && with("SetType: unpolarized pdf", A).is_ok());
    let message = with("AlphaS_MZ: ~", A).unwrap_err().to_string();
    assert!(message.contains("give alpha_s") && !message.contains("lambda_qcd"), "{message}");
}

#[test]
fn the_order_and_the_thresholds_go_by_the_law() {
    let custom = "evolution = 'custom'\ncut = '(1-z)*Q > 1'";
    let cases = [
        (A.to_owned(), Order::Nnlo, 2),
        ("evolution = \"B'\"\nkt_min = 1".into(), Order::Lo, 0),
        ("evolution = \"B'\"\nkt_min = 1\norder = 'NLO'".into(), Order::Nlo, 2),
        (custom.into(), Order::Lo, 0),
        (format!("{custom}\nalpha_s.loops = 2"), Order::Lo, 2),
    ];
    for (keys, order, thresholds) in cases {
        let scenario = with("OrderQCD: 2", &keys).unwrap();
        let model = scenario.problem().model();
        assert_eq!((model.order(), model.flavours().masses().len()), (order, thresholds), "{keys}");
    }
    assert_notice(with("OrderQCD: 2", A).unwrap().notices(), "order = NNLO");
    assert_notice(with("OrderQCD: 3", A).unwrap().notices(), "though the set is NNNLO");
}

#[test]
fn an_info_need_not_be_strict_yaml() {
    let infos = [
        "SetDesc: a fit: the second\nAlphaS_MZ:0.2\n",
        "SetDesc: |\n  AlphaS_MZ: 0.3\nAlphaS_MZ: !!float \"0.2\"\n",
        "Authors: O'Neil\n AlphaS_MZ:\t0.2 # α\n",
        "AlphaS_Qs: [\n91.1876\n]\nAlphaS_Vals:\n- 0.2\n",
    ];
    for info in infos {
        let scenario = scenario_from(&info.replace("0.2", "0.11"), &smooth_grid(), A, "").unwrap();
        assert_eq!(
            scenario.problem().model().coupling().reference(),
            Some((0.11, 91.1876)),
            "{info}"
        );
    }
}

#[test]
fn repeated_knots_and_touching_numbers_are_read() {
    // The gluon jumps from 1 to 2 at the repeated Q.
    let rows = "1.0e+00-1.0e-01\n1.0e+000.0e+00\n2 0\n2 0\n".repeat(5);
    let grid = format!("---\n1e-4 1e-4 0.01 0.5 1\n2 5 5 80\n21 1\n{rows}");
    for (q, gluon, down) in [(2, 1.0, -0.1), (5, 2.0, 0.0), (9, 2.0, 0.0)] {
        let scenario = scenario_from("AlphaS_MZ: 0.118", &grid, A, &format!("q = {q}")).unwrap();
        let start = scenario.problem().start();
        assert_close(start.xf(Parton::G, 0.1), gluon, 1e-12);
        assert_close(start.xf(Parton::D, 0.1), down, 1e-12);
        assert_eq!(start.knots().len(), 4);
    }
}

#[test]
fn a_member_may_be_named_by_its_file_or_its_number() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("Bare")).unwrap();
    for (file, factor) in
        [("Bare/Bare_0000.dat", 1.0), ("Bare/Bare_0001.dat", 2.0), ("lone.dat", 3.0)]
    {
        fs::write(folder.path().join(file), member("", factor)).unwrap();
    }
    let read = |start: &str, coupling: &str| {
        let text =
            format!("[model]\n{A}\nflavours = 4\n{coupling}\n[start]\n{start}\n[output]\nq = 9");
        Scenario::parse("s.toml", &text, folder.path())
    };
    let gluon = |name: &str| {
        read(&format!("lhapdf = '{name}'"), "lambda_qcd = 0.2")
            .unwrap()
            .problem()
            .start()
            .xf(Parton::G, 0.1)
    };
    for (name, factor) in
        [("Bare/0", 1.0), ("Bare/1", 2.0), ("Bare/Bare_0001.dat", 2.0), ("lone.dat", 3.0)]
    {
        assert_close(gluon(name), factor * gluon("Bare"), 1e-14);
    }
    assert_refused(read("lhapdf = 'Bare/2'", ""), &["0 to 1"]);
    assert_refused(read("lhapdf = 'Bare/1'\nmember = 0", ""), &["start.member", "names member 1"]);
    assert_refused(read("lhapdf = 'Bare'", ""), &["no .info", "alpha_s"]);
}
