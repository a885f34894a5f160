//! The tables of reference-data/.

use crate::setups::{assert_close, les_houches, problem, solve};
use apcheb::Solution;
use model::{Evolution, Model, Observable, Order, Problem, Start};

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
