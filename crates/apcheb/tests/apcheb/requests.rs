//! What a solution answers at its edges, and what is refused.

use crate::setups::{assert_close, problem, solve, terms};
use apcheb::{Error, Solver};
use model::{Evolution, Model, Monitor, Observable, Parton, Problem, Start};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

#[test]
fn the_starting_scale_returns_the_input_and_so_does_any_scale_below_the_cut() {
    let start = terms(0.5, &[(Parton::G, [1.0, 0.0, -0.5]), (Parton::U, [-2.0, 40.0, 0.0])]);
    for &evolution in Evolution::ALL {
        let scales: &[f64] = if evolution == Evolution::A { &[0.5] } else { &[0.5, 0.8, 1.0] };
        let solution =
            solve(&problem(Model::standard(evolution), start.clone(), scales, 1e-4), 1e-6);
        for scale in 0..scales.len() {
            let point = solution.point(scale, Parton::U, 0.999).unwrap();
            assert_eq!((point.value, point.error), (start.xf(Parton::U, 0.999), 0.0));
            assert_close(solution.average(scale, Parton::G, 0.75, 1.0).unwrap().value, 4.0, 1e-12);
            let steep = -2.0 * (0.5f64.powi(41) - 0.1f64.powi(41)) / 41.0 / 0.4;
            assert_close(solution.average(scale, Parton::U, 0.1, 0.5).unwrap().value, steep, 1e-12);
        }
    }
}

#[test]
fn a_function_gives_what_its_terms_give() {
    let start = terms(1.0, &[(Parton::G, [1.0, -0.3, -0.4]), (Parton::D, [2.0, 0.5, 3.0])]);
    let copy = start.clone();
    let function = Start::from_function(1.0, move |parton, x| copy.xf(parton, x)).unwrap();
    let [expected, ours] = [start, function].map(|start| {
        let solution = solve(&problem(Model::standard(Evolution::A), start, &[5.0], 1e-3), 1e-6);
        solution.average(0, Observable::GLUON, 0.5, 1.0).unwrap().value
    });
    assert_close(ours, expected, 1e-6);
}

#[test]
fn many_scales_with_a_cut_are_each_as_good_as_one_alone() {
    let scales: Vec<f64> = (0..10).map(|step| 1.0 + 0.3 * f64::from(step)).collect();
    let solve_at = |scales: &[f64]| {
        solve(&problem(Model::standard(Evolution::C), Start::standard(), scales, 0.1), 1e-5)
    };
    let all = solve_at(&scales);
    for scale in [4, 5, 9] {
        let on_the_kink = 1.0 / scales[scale];
        let expected = solve_at(&scales[scale..=scale]).point(0, Parton::G, on_the_kink).unwrap();
        assert_close(all.point(scale, Parton::G, on_the_kink).unwrap().value, expected.value, 1e-5);
    }
}

#[test]
fn an_empty_start_stays_empty() {
    for evolution in [Evolution::A, Evolution::C] {
        let solution =
            solve(&problem(Model::standard(evolution), terms(1.0, &[]), &[3.0], 0.1), 1e-4);
        let momentum = solution.moment(0, Observable::GLUON, 2.0).unwrap();
        assert_eq!((momentum.value, momentum.error), (0.0, 0.0));
    }
}

#[test]
fn requests_outside_the_solution_are_errors() {
    let setup = Problem::standard(Evolution::A);
    let solution = solve(&setup, 1e-4);
    assert_eq!(
        solution.point(0, Parton::G, 1e-5),
        Err(Error::NotCovered { x: 1e-5, lowest: 1e-4 })
    );
    assert_eq!(solution.point(3, Parton::G, 0.1), Err(Error::NoSuchScale { index: 3, count: 3 }));
    for bad in [f64::NAN, -1.0, 1e4, f64::INFINITY] {
        assert!(solution.point(0, Parton::G, bad).is_err());
        assert!(solution.average(0, Parton::G, 0.1, bad).is_err());
        assert!(solution.moment(0, Parton::G, bad).is_err());
        assert!(Solver::new().accuracy(bad).solve(&setup).is_err());
        assert!(Solver::new().covering(bad).solve(&setup).is_err());
    }
}

#[test]
fn a_function_that_is_not_finite_between_the_models_samples_is_refused() {
    let start =
        Start::from_function(
            1.0,
            |parton, x| if parton.is_gluon() && x > 0.999 { f64::NAN } else { 0.0 },
        );
    let setup = problem(Model::standard(Evolution::A), start.unwrap(), &[3.0], 1e-4);
    assert!(matches!(
        Solver::new().solve(&setup),
        Err(Error::Model(model::Error::StartNotFinite { .. }))
    ));
}

#[test]
fn the_non_sudakov_form_factor_is_refused() {
    let model = Model::standard(Evolution::C).to_builder().non_sudakov(true).build().unwrap();
    let setup = problem(model, Start::standard(), &[10.0], 0.1);
    assert_eq!(Solver::new().solve(&setup).unwrap_err(), Error::NonSudakov);
}

#[test]
fn a_monitor_hears_rising_shares_and_stops_the_work_at_once() {
    for evolution in [Evolution::A, Evolution::C] {
        let setup = problem(Model::standard(evolution), Start::standard(), &[2.0, 5.0], 0.1);
        let listen = |limit: f64| {
            let heard = Arc::new(Mutex::new(Vec::new()));
            let own = Arc::clone(&heard);
            let monitor = Monitor::new(move |done| {
                own.lock().unwrap().push(done);
                if done > limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
            (monitor, move || heard.lock().unwrap().clone())
        };
        let solver = Solver::new().accuracy(1e-4);
        let (monitor, heard) = listen(2.0);
        let operator = solver.clone().monitor(monitor).operator(&setup).unwrap();
        let shares = heard();
        assert!(shares.is_sorted_by(|before, after| *before <= after + 1e-12), "{shares:?}");
        assert!(shares.len() > 4 && shares.last() == Some(&1.0));

        let (monitor, heard) = listen(0.2);
        assert_eq!(solver.monitor(monitor.clone()).solve(&setup).unwrap_err(), Error::Cancelled);
        assert_eq!(heard().iter().filter(|&&done| done > 0.2).count(), 1);
        let operator = operator.monitor(monitor);
        assert_eq!(operator.apply(setup.start()).unwrap_err(), Error::Cancelled);
        assert_eq!(operator.tabulated().unwrap_err(), Error::Cancelled);
    }
}
