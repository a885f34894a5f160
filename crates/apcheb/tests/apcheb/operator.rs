//! One operator for many starts.

use crate::setups::{assert_close, les_houches, problem, solve, terms};
use apcheb::{Error, Solver};
use model::{Evolution, Model, Order, Parton, Start};

fn variant(q: f64, index: u32) -> Start {
    let (norm, shift) = (1e3f64.powi(index as i32), 0.1 * f64::from(index));
    terms(q, &[(Parton::G, [norm, -0.2, 5.0 + shift]), (Parton::DBAR, [norm, shift, 3.5])])
}

#[test]
fn an_operator_gives_what_separate_solutions_give_with_and_without_its_table() {
    let cases = [
        (les_houches(Order::Nlo, true), Start::les_houches(), vec![1.2, 10.0]),
        (les_houches(Order::Nnlo, true), Start::les_houches(), vec![1.2, 10.0]),
        (les_houches(Order::Lo, true), Start::les_houches(), vec![1.5, 1.6]),
        (Model::standard(Evolution::C), Start::standard(), vec![1.0, 2.0]),
    ];
    for (model, own, scales) in cases {
        let starts: Vec<Start> = (0..3).map(|index| variant(own.q(), index)).collect();
        let operator = Solver::new()
            .accuracy(1e-4)
            .operator(&problem(model.clone(), own, &scales, 0.05))
            .unwrap();
        let together = operator.apply_all(&starts).unwrap();
        let tabulated = operator.tabulated().unwrap();
        for (start, together) in starts.into_iter().zip(together) {
            let by_table = tabulated.apply(&start).unwrap();
            let setup = problem(model.clone(), start, &scales, 0.05);
            let alone = solve(&setup, 1e-6);
            for (scale, observable) in setup.observables().flat_map(|own| [(0, own), (1, own)]) {
                let expected = alone.point(scale, observable, 0.2).unwrap().value;
                for solution in [&together, &by_table] {
                    assert_close(
                        solution.point(scale, observable, 0.2).unwrap().value,
                        expected,
                        1e-4,
                    );
                }
            }
        }
    }
}

#[test]
fn a_start_that_does_not_fit_is_refused_or_reported() {
    let setup = problem(Model::standard(Evolution::A), Start::standard(), &[10.0], 1e-3);
    let operator = Solver::new().operator(&setup).unwrap();
    assert!(matches!(operator.apply(&variant(2.0, 0)), Err(Error::OtherStartingScale { .. })));
    assert!(matches!(
        operator.apply(&terms(1.0, &[(Parton::C, [1.0, 0.0, 3.0])])),
        Err(Error::Model(_))
    ));
    let short = variant(1.0, 0).with_knots(vec![0.01, 1.0]).unwrap();
    assert!(matches!(operator.apply(&short), Err(Error::Model(_))));
    for power in [-0.5, 40.0] {
        let unlike = operator.apply(&terms(1.0, &[(Parton::G, [1.0, 0.0, power])])).unwrap();
        assert!(unlike.shortfall().is_some());
    }
}

#[test]
fn a_table_that_would_fill_the_memory_is_refused() {
    let scales: Vec<f64> = (2..202).map(|step| 1.0 + 1e-3 * f64::from(step)).collect();
    let setup = problem(Model::standard(Evolution::A), Start::standard(), &scales, 1e-12);
    let refusal =
        Solver::new().accuracy(1e-9).covering(1e-30).operator(&setup).unwrap().tabulated().err();
    assert!(matches!(refusal, Some(Error::TableTooLarge { .. })));
}
