//! Sets that are not what they are taken for, and the names that generators' cards give to sets.

use crate::pdf_sets::{INFO, member, scenario_from};
use crate::{assert_close, assert_notice, assert_refused};
use formats::{Error, Scenario};
use model::{Evolution, Model, Order, Parton, Start};
use std::f64::consts::PI;
use std::fs;

const A: &str = "evolution = 'A'";

/// The standard start from `x_min` on, with each parton times a factor, from 1 to 80 GeV.
fn proton(x_min: f64, factor: impl Fn(Parton) -> f64) -> String {
    let xs =
        Vec::from_iter((0..=40).map(|knot| x_min.powf((1.0 - f64::from(knot) / 40.0).powi(2))));
    let ids = Vec::from_iter(Parton::active(3).map(Parton::pdg_id));
    let mut text = format!("---\n{xs:?}\n1 80\n{ids:?}\n");
    for &x in &xs {
        let row = Parton::active(3).map(|parton| factor(parton) * Start::standard().xf(parton, x));
        text += &format!("{:?}\n", Vec::from_iter(row)).repeat(2);
    }
    text.replace(['[', ',', ']'], " ")
}

fn notices(info: &str, grid: &str) -> String {
    let info = format!("AlphaS_MZ: 0.118\n{info}");
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("p.info"), info).unwrap();
    fs::write(folder.path().join("p_0000.dat"), grid).unwrap();
    let text = "model.evolution = 'A'\nstart.lhapdf = 'p.info'\noutput = { q = 80, x_min = 0.1 }";
    Scenario::parse("s", text, folder.path()).unwrap().notices().join("\n")
}

#[test]
fn sum_rules_that_are_far_off_get_a_notice() {
    for x_min in [1e-9, 1e-4, 0.05] {
        assert!(
            !notices("Particle: 2212", &proton(x_min, |_| 1.0)).contains("polarised"),
            "{x_min}"
        );
    }
    let said = notices("Particle: 2212", &proton(1e-9, |_| 0.19));
    assert!(
        ["sums to 0.19", "number 0.57", "polarised"].iter().all(|part| said.contains(part)),
        "{said}"
    );

    let antiproton = proton(1e-9, |_| 1.0).replace(" 2  -2  1  -1 ", " -2  2  -1  1 ");
    assert!(notices("Particle: 2212", &antiproton).contains("number -3.00"));
    assert!(!notices("Particle: -2212", &antiproton).contains("polarised"));
}

#[test]
fn a_set_without_partons_is_refused() {
    let structure_functions = "---\n1e-4 0.01 0.1 1\n2\n900 22\n1 1\n1 1\n1 1\n0 0\n";
    for grid in [structure_functions, &member("", 0.0)] {
        assert_refused(scenario_from(INFO, grid, A, ""), &["Toy_0000.dat", "no quark or gluon"]);
    }
}

/// An NNLO set whose α_s gains the factor 1 + c·a² at 5 GeV, with knots on both sides of that or not.
fn with_jump(c: f64, has_both_sides: bool) -> Vec<String> {
    let running = |nf, value| {
        let model =
            Model::builder(Evolution::A).order(Order::Nnlo).flavours(nf).alpha_s(value, 5.0);
        move |q| model.clone().build().unwrap().coupling().alpha_s(q).unwrap()
    };
    let (below, above) = (running(4, 0.21), running(5, 0.21 * (1.0 + c * (0.21 / PI).powi(2))));
    let mut knots = Vec::from_iter([2.0, 3.0, 5.0].map(|q| (q, below(q))));
    knots.extend([5.0, 10.0, 80.0].map(|q| (q, above(q))));
    knots.retain(|knot| has_both_sides || knot.0 != 5.0);
    let (qs, values): (Vec<f64>, Vec<f64>) = knots.into_iter().unzip();
    let info = format!("{INFO}OrderQCD: 2\nAlphaS_Qs: {qs:?}\nAlphaS_Vals: {values:.5?}\n");
    scenario_from(&info, &member("", 1.0), A, "").unwrap().notices().to_vec()
}

#[test]
fn ms_bar_masses_are_told_from_pole_masses_and_from_no_matching() {
    for has_both_sides in [true, false] {
        let ms_bar = with_jump(-11.0 / 72.0, has_both_sides);
        assert_notice(&ms_bar, "MS-bar masses");
        assert!(!ms_bar.concat().contains("truncated"));
        for c in [7.0 / 24.0, 0.0] {
            assert!(!with_jump(c, has_both_sides).concat().contains("MS-bar"), "{c}");
        }
    }
}

#[test]
fn a_start_from_a_set_can_lie_below_its_threshold() {
    let gluon = |start| {
        let scenario = scenario_from(INFO, &member("", 1.0), A, start).unwrap();
        scenario.problem().start().xf(Parton::G, 0.1)
    };
    assert_close(gluon("q = 5\nflavours = 4"), gluon("q = 4.9999"), 1e-4);
    assert_close(gluon("q = 5"), gluon("q = 5.0001"), 1e-4);
    assert!(gluon("q = 5") > 1.5 * gluon("q = 5\nflavours = 4"));
}

/// The gluon of a start among sets of two members each, of which the second is twice the first.
fn gluon_among(sets: &[(&str, &str)], list: &str, name: &str) -> Result<f64, Error> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("pdfsets.index"), list).unwrap();
    for (factor, (set, index)) in [1.0, 10.0].into_iter().zip(sets) {
        let path = folder.path().join(set);
        fs::create_dir(&path).unwrap();
        fs::write(path.join(format!("{set}.info")), format!("{INFO}{index}")).unwrap();
        fs::write(path.join(format!("{set}_0000.dat")), member("", factor)).unwrap();
        fs::write(path.join(format!("{set}_0001.dat")), member("", 2.0 * factor)).unwrap();
    }
    let text = format!("model.{A}\nstart.lhapdf = {name}\noutput.q = 80");
    Ok(Scenario::parse("s", &text, folder.path())?.problem().start().xf(Parton::G, 0.1))
}

#[test]
fn a_set_is_found_by_its_number_and_as_pythia_names_it() {
    let sets = [("One", "SetIndex: 1000"), ("Two", "")];
    let gluon = |name| gluon_among(&sets, "900 Absent 1\n2000 Two 1\n", name);
    let first = gluon("'One'").unwrap();
    for (name, factor) in [
        ("1000", 1.0),
        ("'1001'", 2.0),
        ("2001", 20.0),
        ("'LHAPDF6:One/1'", 2.0),
        ("'lhapdf6:Two'", 10.0),
        ("'LHAPDF6:2000'", 10.0),
    ] {
        assert_close(gluon(name).unwrap(), factor * first, 1e-12);
    }
    assert_refused(gluon("905"), &["start.lhapdf", "number 905", "Absent"]);
    assert_refused(gluon("1002"), &["no set with the number 1002"]);
    let twins = [("One", "SetIndex: 1000"), ("Two", "SetIndex: 1001")];
    assert_refused(gluon_among(&twins, "", "1001"), &["ambiguous", "One.info", "Two.info"]);
}
