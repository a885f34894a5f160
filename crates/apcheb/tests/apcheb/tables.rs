//! The tables of reference-data/.

use crate::setups::{assert_close, custom, les_houches, problem, solve, standard_at};
use apcheb::Solution;
use model::{Evolution, Model, ModelBuilder, Observable, Order, Problem, Start};
use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

/// Compares every row, with one tolerance for points up to x = 0.7 and one for the rest.
fn assert_matches(solution: &Solution, table: &str, tolerances: [f64; 2]) {
    let path = format!("{}/../../reference-data/{table}.csv", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(path).unwrap();
    assert!(text.lines().count() > 20);
    for line in text.lines().skip(1) {
        let cells: Vec<&str> = line.split(',').collect();
        let number = |cell: usize| cells[cell].parse::<f64>().unwrap();
        let scale = solution.scales().iter().position(|&q| q == number(0)).unwrap();
        let (observable, x): (Observable, _) = (cells[1].parse().unwrap(), number(2));
        let expected = number(cells.len() - 1);
        let (ours, tolerance) = match cells.len() {
            4 => (solution.point(scale, observable, x), tolerances[usize::from(x > 0.7)]),
            _ => (solution.average(scale, observable, x, number(3)), tolerances[1]),
        };
        let floor = match observable {
            Observable::Parton(_) => {
                1e-3 * solution.point(scale, Observable::GLUON, x).unwrap().value
            }
            _ => 0.0,
        };
        let error = (ours.unwrap().value - expected).abs() / expected.abs().max(floor);
        assert!(error <= tolerance, "{table}: {line} is off by {error:e}");
    }
}

/// The tables themselves hold 2e-7 at points and 1e-6 in bins.
fn assert_standard(evolution: Evolution) {
    let solution = solve(&Problem::standard(evolution), 1e-6);
    for kind in ["points", "bins"] {
        assert_matches(&solution, &format!("{}-{kind}", evolution.slug()), [1e-6, 2e-6]);
    }
}

#[test]
fn a_and_b() {
    [Evolution::A, Evolution::B, Evolution::BPrime].into_iter().for_each(assert_standard);
}

#[test]
fn c() {
    assert_standard(Evolution::C);
}

#[test]
fn c_prime() {
    assert_standard(Evolution::CPrime);
}

#[test]
fn c_at_two_impact_parameters() {
    for (impact, scales) in [(0.1, &[10.0, 100.0][..]), (1.0, &[10.0])] {
        let plain = problem(Model::standard(Evolution::C), Start::standard(), scales, 1e-4);
        let solution = solve(&plain.with_impact(impact).unwrap(), 1e-5);
        assert_matches(&solution, &format!("c-impact-{impact}-points"), [1e-5, 1e-5]);
    }
}

#[test]
fn les_houches_in_every_flavour() {
    let setups = [
        ("lo-fixed", Order::Lo, false, 0.117_573_996_8),
        ("lo-variable", Order::Lo, true, 0.122_305_520_0),
        ("nlo-fixed", Order::Nlo, false, 0.110_901_752_1),
        ("nlo-variable", Order::Nlo, true, 0.116_031_505_3),
    ];
    for (name, order, variable, alpha_s) in setups {
        let model = les_houches(order, variable);
        assert_close(model.coupling().alpha_s(100.0).unwrap(), alpha_s, 1e-9);
        let solution = solve(&problem(model, Start::les_houches(), &[100.0], 1e-7), 1e-8);
        assert_matches(&solution, &format!("les-houches-{name}-points"), [1e-8, 1e-7]);
    }
}

#[test]
fn les_houches_at_nnlo_and_with_a_varied_scale() {
    let setups = [
        ("les-houches-nnlo-fixed", Order::Nnlo, 1.0),
        ("les-houches-nnlo-variable", Order::Nnlo, 1.0),
        ("les-houches-nnlo-fixed-mu-r-high", Order::Nnlo, SQRT_2),
        ("hoppet-nnlo-variable-mu-r-low", Order::Nnlo, FRAC_1_SQRT_2),
        ("hoppet-nlo-variable-mu-r-high", Order::Nlo, SQRT_2),
    ];
    for (name, order, mu_r) in setups {
        let model = Model::builder(Evolution::A).order(order).alpha_s(0.35, SQRT_2).mu_r(mu_r);
        // The start lies just below the charm mass, and so takes its matching.
        let masses = [SQRT_2 + 7.6e-9, 4.5, 175.0];
        let model = if name.contains("fixed") { model.flavours(4) } else { model.masses(&masses) };
        let solution =
            solve(&problem(model.build().unwrap(), Start::les_houches(), &[100.0], 1e-5), 1e-7);
        assert_matches(&solution, &format!("{name}-points"), [2e-7, 1e-6]);
    }
}

/// The tables themselves hold 2e-6.
fn assert_shower(name: &str, model: ModelBuilder, q: f64) {
    let setup = problem(model.build().unwrap(), standard_at(q), &[10.0, 100.0, 1000.0], 1e-4);
    assert_matches(&solve(&setup, 1e-5), &format!("{name}-points"), [3e-6, 1e-5]);
}

#[test]
fn angular_ordering_with_and_without_an_impact_parameter() {
    let law = custom("(1-z)*Q > 0.6547", "(1-z)*Q").alpha_s_freeze(0.935);
    let model = law.masses(&[1.5, 4.8, 173.0]).alpha_s(0.1185, 91.1876).loops(2);
    assert_shower("angular-ordered", model.clone(), 1.4);
    let model = model.recoil("(1-z)*Q".parse().unwrap()).build().unwrap();
    let setup = problem(model, standard_at(1.4), &[10.0, 100.0], 1e-4).with_impact(0.05).unwrap();
    assert_matches(&solve(&setup, 1e-5), "angular-ordered-impact-points", [3e-6, 1e-5]);
}

#[test]
fn virtuality_ordering() {
    let model = custom("(1-z)*Q^2 > 1", "sqrt(1-z)*Q").flavours(3).alpha_s(0.5, 1.0);
    assert_shower("virtuality-ordered", model, 1.0);
}

#[test]
fn the_primed_evolutions_at_nlo() {
    for evolution in [Evolution::BPrime, Evolution::CPrime] {
        let model = Model::builder(evolution).order(Order::Nlo).flavours(3).kt_min(1.0);
        assert_shower(&format!("{}-nlo", evolution.slug()), model.alpha_s(0.37, 1.0), 1.0);
    }
}

#[test]
fn parton_branching() {
    let setups = [
        ("pb-dynamic", custom("(1-z)*Q > 1", "(1-z)*Q"), 1.4),
        ("pb-fixed-cut", custom("1-z > 1e-5", "Q"), 1.4),
        ("pb-frozen", custom("1-z > 1e-5", "(1-z)*Q").alpha_s_freeze(1.0), 1.2),
    ];
    for (name, law, q) in setups {
        assert_shower(
            name,
            law.order(Order::Nlo).masses(&[1.47, 4.5, 173.0]).alpha_s(0.118, 91.1876),
            q,
        );
    }
}
