//! Starts like a fitted PDF set, whose small flavours wiggle from knot to knot.

use crate::errors::assert_honest;
use crate::setups::{assert_close, les_houches, problem, solve};
use apcheb::Solver;
use model::{Evolution, Model, Observable, Order, Parton, Start};

/// The Les Houches start on 50 knots, with noise of 0.3% of the u quark in every parton.
fn noisy_table(seed: u32) -> Start {
    let low = (0..14).map(|step| 1e-3 * 1.39f64.powi(step));
    let knots: Vec<f64> = low.chain((4..=40).map(|step| f64::from(step) / 40.0)).collect();
    let smooth = Start::les_houches();
    let column = |parton: Parton| {
        let noise = |x: f64| (1e4 * x * (parton.index() as f64 + f64::from(seed))).sin();
        let value = |&x: &f64| smooth.xf(parton, x) + 3e-3 * noise(x) * smooth.xf(Parton::U, x);
        (parton, knots.iter().map(value).collect())
    };
    Start::from_table(smooth.q(), &knots, Parton::active(3).map(column)).unwrap()
}

#[test]
fn the_accuracy_is_met_with_true_errors_near_the_start_and_far_from_it() {
    for (seed, accuracy, scales) in [(1, 1e-2, [3.0, 1e3]), (2, 1e-3, [1.42, 10.0])] {
        let setup = problem(les_houches(Order::Nlo, true), noisy_table(seed), &scales, 1e-3);
        assert_eq!(assert_honest(&setup, accuracy, 1e-5).shortfall(), None);
    }
}

#[test]
fn a_valence_moment_changes_by_the_same_factor_as_that_of_a_smooth_start() {
    let start = noisy_table(3);
    let setup = problem(les_houches(Order::Nlo, true), start.clone(), &[start.q(), 1.6], 1e-3);
    let solution = solve(&setup, 1e-6);
    // So high a moment leaves out what lies below the table.
    let moment = |scale, n| solution.moment(scale, Observable::Valence, n).unwrap().value;
    let smooth = problem(setup.model().clone(), Start::les_houches(), setup.scales(), 1e-3);
    let smooth = solve(&smooth, 1e-8);
    for n in [4.0, 8.0] {
        let of = |scale| smooth.moment(scale, Observable::Valence, n).unwrap().value;
        assert_close(moment(1, n) / moment(0, n), of(1) / of(0), 1e-7);
    }
}

#[test]
fn the_jump_at_nnlo_is_undone() {
    let (model, start) = (les_houches(Order::Nnlo, true), noisy_table(4).with_flavours(3));
    let up = solve(&problem(model.clone(), start.clone(), &[start.q()], 1e-3), 1e-4);
    let above = Start::from_function(start.q(), move |own, x| up.point(0, own, x).unwrap().value);
    let above = above.unwrap().with_knots(start.knots().to_vec()).unwrap();
    let back = problem(model, above, &[start.q().next_down()], 1e-3);
    let down = Solver::new().accuracy(1e-3).solve(&back).unwrap();
    for x in [0.002, 0.11, 0.33, 0.61] {
        for parton in [Parton::G, Parton::U] {
            assert_close(down.point(0, parton, x).unwrap().value, start.xf(parton, x), 2e-5);
        }
    }
}

#[test]
fn a_step_keeps_its_momentum_within_the_errors_and_gets_a_shortfall() {
    let step = |parton: Parton, x: f64| f64::from(parton.is_gluon() && x < 0.3);
    let start = Start::from_function(1.0, step).unwrap();
    let setup = problem(Model::standard(Evolution::A), start, &[3.0], 1e-2);
    let solution = Solver::new().covering(1e-9).solve(&setup).unwrap();
    let [gluon, singlet] =
        [Observable::GLUON, Observable::Singlet].map(|sum| solution.moment(0, sum, 2.0).unwrap());
    let (miss, error) = ((gluon.value + singlet.value - 0.3).abs(), gluon.error + singlet.error);
    assert!(miss <= error && error < 1e-4, "{gluon:?} {singlet:?}");
    assert!(solution.shortfall().is_some());
}
