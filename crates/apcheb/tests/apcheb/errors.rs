//! The reported errors and the accuracy, against solutions on much finer grids.

use crate::setups::{les_houches, problem, solve, standard_at, terms};
use apcheb::{Estimate, Solution, Solver};
use model::{Evolution, Model, Observable, Order, Parton, Problem, Start};

/// Every result lies within its error of a finer one, and within the accuracy where that is claimed.
pub(crate) fn assert_honest(setup: &Problem, accuracy: f64, finer: f64) -> Solution {
    let rough = Solver::new().accuracy(accuracy).solve(setup).unwrap();
    let fine = Solver::new().accuracy(finer).covering(0.99).solve(setup).unwrap();
    let claimed = rough.shortfall().map_or(accuracy, |shortfall| shortfall.reached);
    let x_min = setup.bins().x_min();
    let xs = (0..24)
        .map(|step| x_min.powf(1.0 - f64::from(step) / 24.0))
        .chain([0.7, 0.9, 0.99, 0.9999]);
    let bins = setup.bins().edges().windows(2).map(|edges| (edges[0], edges[1]));
    for (low, high) in xs.map(|x| (x, x)).chain(bins) {
        for scale in 0..setup.scales().len() {
            let of = |solution: &Solution, observable: Observable| -> Estimate {
                if low == high {
                    solution.point(scale, observable, low)
                } else {
                    solution.average(scale, observable, low, high)
                }
                .unwrap()
            };
            let all: f64 =
                Parton::active(6).map(|parton| of(&fine, parton.into()).value.abs()).sum();
            for observable in setup.observables() {
                let (ours, truth) = (of(&rough, observable), of(&fine, observable));
                let distance = (ours.value - truth.value).abs() - truth.error;
                let place = || {
                    format!(
                        "{observable} at scale {scale}, x from {low} to {high}: {ours:?} against {truth:?}"
                    )
                };
                assert!(distance <= ours.error, "{}", place());
                let is_promised = low < high || low <= 0.7;
                assert!(
                    !is_promised || distance <= claimed * truth.value.abs().max(1e-3 * all),
                    "{}",
                    place()
                );
            }
        }
    }
    rough
}

#[test]
fn the_error_at_x_near_one_is_small_and_true() {
    let setup = problem(les_houches(Order::Nlo, true), Start::les_houches(), &[100.0], 1e-7);
    let point = assert_honest(&setup, 1e-6, 1e-10).point(0, Parton::U, 0.99).unwrap();
    assert!(point.error < 1e-2 * point.value, "{point:?}");
    let covered =
        Solver::new().covering(0.99).solve(&setup).unwrap().point(0, Parton::U, 0.99).unwrap();
    assert!(covered.error < 1e-6 * covered.value, "{covered:?}");
}

#[test]
fn starts_that_are_singular_at_either_end_or_very_steep_meet_the_accuracy_in_a() {
    for powers in [[-0.95, -0.7], [0.0, 0.0], [12.0, 0.5], [-0.2, 80.0], [30.0, 30.0], [8.0, 300.0]]
    {
        let start = terms(1.0, &[(Parton::G, [1.0, powers[0], powers[1]])]);
        let setup = problem(Model::standard(Evolution::A), start, &[1.01, 50.0], 1e-12);
        assert_eq!(assert_honest(&setup, 1e-5, 1e-8).shortfall(), None, "{powers:?}");
    }
}

#[test]
fn an_end_that_is_barely_integrable_keeps_its_momentum_within_the_error() {
    for power in [-0.9, -0.995] {
        let start = terms(1.0, &[(Parton::G, [1.0 + power, 0.0, power])]);
        let solver = Solver::new().accuracy(1e-5).covering(1e-10);
        let solution =
            solver.solve(&problem(Model::standard(Evolution::A), start, &[1.2], 0.1)).unwrap();
        let [gluon, singlet] = [Observable::GLUON, Observable::Singlet]
            .map(|sum| solution.moment(0, sum, 2.0).unwrap());
        assert!(
            (gluon.value + singlet.value - 1.0).abs() <= gluon.error + singlet.error,
            "{gluon:?} {singlet:?}"
        );
        assert_eq!(solution.shortfall().is_some(), power < -0.99);
    }
}

#[test]
fn many_close_scales_have_true_errors() {
    let scales: Vec<f64> = (1..=40).map(|step| 1.5 * 1.03f64.powi(step)).collect();
    let setup = problem(les_houches(Order::Lo, true), Start::les_houches(), &scales, 1e-4);
    assert_eq!(assert_honest(&setup, 1e-6, 1e-9).shortfall(), None);
}

#[test]
fn close_scales_up_and_down_and_on_a_threshold_give_what_each_gives_alone() {
    let (model, start) = (les_houches(Order::Nnlo, true), standard_at(4.6));
    let scales = [4.2, 4.3, 4.5f64.next_down(), 4.5, 4.55, 4.6, 4.7, 4.8];
    let all = solve(&problem(model.clone(), start.clone(), &scales, 0.01), 1e-6);
    for (index, q) in scales.into_iter().enumerate() {
        let alone = solve(&problem(model.clone(), start.clone(), &[q], 0.01), 1e-6);
        let partons = all.partons(index, 0.1).unwrap();
        for parton in Parton::active(5) {
            let expected = alone.point(0, parton, 0.1).unwrap().value;
            assert!((partons[parton.index()] - expected).abs() < 1e-8, "{parton} at {q}");
        }
    }
}

#[test]
fn a_hard_end_behind_the_cut_has_true_errors() {
    let start = terms(1.0, &[(Parton::U, [1.0, 0.5, -0.3])]);
    assert_honest(&problem(Model::standard(Evolution::B), start, &[3.0], 0.05), 1e-2, 1e-3);
}

#[test]
fn a_narrow_feature_of_a_table_is_not_overlooked() {
    let hat = |x: f64| (1.0 - (x - 0.3).abs() / 1e-3).max(0.0);
    let start = Start::from_function(
        1.0,
        move |parton, x| if parton.is_gluon() { 1.0 - x + hat(x) } else { 0.0 },
    );
    let start = start.unwrap().with_knots(vec![0.01, 0.299, 0.3, 0.301, 1.0]).unwrap();
    let solution =
        assert_honest(&problem(Model::standard(Evolution::A), start, &[1.0001], 0.1), 1e-3, 1e-4);
    assert!((solution.point(0, Parton::G, 0.3).unwrap().value - 1.7).abs() < 0.01);
}

#[test]
fn an_accuracy_beyond_rounding_is_reported_as_a_shortfall() {
    let setup = problem(Model::standard(Evolution::A), Start::standard(), &[10.0], 0.1);
    let shortfall = Solver::new().accuracy(1e-12).solve(&setup).unwrap().shortfall().unwrap();
    assert!(shortfall.reached > 1e-12 && shortfall.reached < 1e-9, "{shortfall}");
}
