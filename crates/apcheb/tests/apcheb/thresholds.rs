//! Heavy-quark thresholds and downward evolution.

use crate::setups::{MASSES, assert_close, les_houches, problem, solve, terms};
use apcheb::Solver;
use model::{Evolution, MatchedAt, Model, Observable, Order, Parton, Problem, Start};
use std::f64::consts::SQRT_2;

const XS: [f64; 5] = [1e-5, 1e-3, 0.1, 0.4, 0.7];

#[test]
fn evolving_up_and_down_through_the_thresholds_returns_the_input() {
    for order in [Order::Lo, Order::Nlo, Order::Nnlo] {
        let (model, start) = (les_houches(order, true), Start::les_houches());
        let up = solve(&problem(model.clone(), start.clone(), &[500.0], 1e-6), 1e-9);
        let evolved =
            Start::from_function(500.0, move |parton, x| up.point(0, parton, x).unwrap().value);
        let back = problem(model, evolved.unwrap(), &[start.q()], XS[0]);
        let down = Solver::new().accuracy(1e-7).solve(&back).unwrap();
        let dropped: Vec<_> =
            down.dropped().iter().map(|own| (own.quark, own.is_significant())).collect();
        assert_eq!(dropped, [(Parton::T, false), (Parton::B, false)]);
        for (parton, x) in Parton::active(6).flat_map(|parton| XS.map(|x| (parton, x))) {
            let (value, expected) = (down.point(0, parton, x).unwrap().value, start.xf(parton, x));
            let size = expected.max(1e-3 * start.xf(Parton::G, x));
            assert!(
                (value - expected).abs() < 1e-7 * size,
                "{order} {parton} at {x}: {value} against {expected}"
            );
        }
    }
}

#[test]
fn a_flavour_is_exactly_zero_up_to_its_threshold_and_grows_from_there() {
    let bottom = MASSES[1];
    let scales = [bottom.next_down(), bottom, bottom.next_up(), bottom * 1.001];
    let solution =
        solve(&problem(les_houches(Order::Nlo, true), Start::les_houches(), &scales, 1e-5), 1e-8);
    for x in XS {
        let at = |scale, parton| solution.point(scale, parton, x).unwrap();
        assert_eq!(
            [at(0, Parton::B).value, at(1, Parton::BBAR).value, at(1, Parton::B).error],
            [0.0; 3]
        );
        assert!(at(2, Parton::B).value.abs() < 1e-12 * at(2, Parton::U).value);
        assert_ne!(at(3, Parton::B).value, 0.0);
        assert_eq!(at(3, Parton::T).value, 0.0);
        assert_close(at(0, Parton::G).value, at(2, Parton::G).value, 1e-12);
    }
}

#[test]
fn a_start_on_a_threshold_has_that_flavour_above_it_and_not_below() {
    let three = Model::builder(Evolution::A).order(Order::Nlo).flavours(3).alpha_s(0.35, MASSES[0]);
    let solve_at =
        |model, scales: &[f64]| solve(&problem(model, Start::les_houches(), scales, 1e-5), 1e-7);
    let variable = solve_at(les_houches(Order::Nlo, true), &[1.2, 4.0]);
    let fixed = [
        solve_at(three.build().unwrap(), &[1.2]),
        solve_at(les_houches(Order::Nlo, false), &[4.0]),
    ];
    for (scale, fixed) in fixed.iter().enumerate() {
        for parton in [Parton::G, Parton::U, Parton::C] {
            let expected = fixed.point(0, parton, 0.1).unwrap().value;
            assert_close(variable.point(scale, parton, 0.1).unwrap().value, expected, 1e-7);
        }
    }
}

#[test]
fn going_down_towards_the_landau_pole_never_gives_nan() {
    let model = les_houches(Order::Nlo, true);
    for distance in [1.5, 1.0 + 1e-9] {
        let q = distance * model.coupling().landau_pole();
        let setup = problem(model.clone(), Start::les_houches(), &[q], 0.1);
        match Solver::new().accuracy(1e-2).solve(&setup) {
            Ok(solution) => {
                let gluon = solution.point(0, Parton::G, 0.2).unwrap();
                assert!(gluon.value.is_finite() && gluon.error.is_finite());
                assert!(distance > 1.1 || solution.shortfall().is_some());
            }
            Err(error) => {
                assert_eq!((distance < 1.1, error), (true, apcheb::Error::Diverged { q }))
            }
        }
    }
}

#[test]
fn at_nnlo_a_value_on_a_threshold_holds_the_jump_which_keeps_the_momentum() {
    let (model, bottom) = (les_houches(Order::Nnlo, true), MASSES[1]);
    let scales = [bottom.next_down(), bottom, bottom.next_up()];
    let solution = solve(&problem(model, Start::les_houches(), &scales, 1e-12), 1e-7);
    for x in XS {
        let at = |scale, parton| solution.point(scale, parton, x).unwrap().value;
        assert_eq!(at(0, Parton::B), 0.0);
        assert!(at(1, Parton::B).abs() > 1e-5 * at(1, Parton::G));
        assert!((at(1, Parton::G) / at(0, Parton::G) - 1.0).abs() > 1e-5);
        [Parton::G, Parton::B]
            .into_iter()
            .for_each(|own| assert_close(at(2, own), at(1, own), 1e-10));
    }
    let momentum = |scale| -> f64 {
        let sums = [Observable::GLUON, Observable::Singlet];
        sums.map(|sum| solution.moment(scale, sum, 2.0).unwrap().value).iter().sum()
    };
    assert_close(momentum(1), momentum(0), 1e-6);
}

#[test]
fn a_heavy_quark_that_is_left_at_its_threshold_is_reported() {
    let start = terms(MASSES[1], &[(Parton::G, [3.0, 0.0, 3.0]), (Parton::BBAR, [1.0, 0.0, 3.0])]);
    let setup = problem(les_houches(Order::Lo, true), start, &[2.0, 10.0], 1e-9);
    let solution = solve(&setup, 1e-5);
    let [dropped] = solution.dropped() else { panic!("{:?}", solution.dropped()) };
    assert_eq!((dropped.quark, dropped.q, dropped.is_significant()), (Parton::B, MASSES[1], true));
    assert_close(dropped.momentum, 0.25, 1e-7);
    assert_close(dropped.share, 0.25, 1e-7);
    assert_eq!(solution.point(0, Parton::BBAR, 0.1).unwrap().value, 0.0);
}

/// The NNLO benchmark as it is printed: the start and α_s lie on the charm mass, with three flavours.
fn benchmark(mu_r: f64, scales: &[f64]) -> Problem {
    let model = Model::builder(Evolution::A).order(Order::Nnlo).masses(&MASSES).mu_r(mu_r);
    let model = model.alpha_s(0.35, MASSES[0]).alpha_s_flavours(3).matched_at(MatchedAt::MuF);
    problem(model.build().unwrap(), Start::les_houches().with_flavours(3), scales, 1e-5)
}

#[test]
fn a_start_on_the_lower_side_of_a_threshold_gives_the_published_gluon() {
    // Table 15 of hep-ph/0511119, at x = 1e-3.
    for (mu_r, published) in [(1.0, 30.404), (SQRT_2, 30.060)] {
        let gluon = solve(&benchmark(mu_r, &[100.0]), 1e-6).point(0, Parton::G, 1e-3).unwrap();
        assert!((gluon.value - published).abs() < 1e-3, "{mu_r}: {gluon:?}");
    }
}

#[test]
fn a_start_on_the_lower_side_jumps_at_its_own_scale_and_not_on_the_way_down() {
    let (charm, start) = (MASSES[0], Start::les_houches());
    let setup = benchmark(SQRT_2, &[charm.next_down(), charm, charm.next_up()]);
    let operator = Solver::new().accuracy(1e-5).operator(&setup).unwrap();
    let (all, alone) = (operator.apply(&start).unwrap(), solve(&benchmark(SQRT_2, &[charm]), 1e-5));
    assert!(all.dropped().is_empty());
    for x in XS {
        let at = |scale, parton| all.point(scale, parton, x).unwrap().value;
        assert_close(at(0, Parton::G), start.xf(Parton::G, x), 1e-5);
        assert!(at(0, Parton::C) == 0.0 && at(1, Parton::C) != 0.0);
        for parton in [Parton::G, Parton::C] {
            assert_close(at(2, parton), at(1, parton), 1e-10);
            assert_close(alone.point(0, parton, x).unwrap().value, at(1, parton), 1e-4);
        }
    }
    let other_side = operator.apply(&start.with_flavours(4)).unwrap_err();
    assert!(other_side.to_string().starts_with("start.flavours"), "{other_side}");
}

#[test]
fn going_down_to_the_lower_side_undoes_the_jumps_of_the_benchmark() {
    let setup = benchmark(SQRT_2, &[100.0]);
    let up = Solver::new().accuracy(1e-7).covering(1e-6).solve(&setup).unwrap();
    let evolved = Start::from_function(100.0, move |own, x| up.point(0, own, x).unwrap().value);
    let back = problem(setup.model().clone(), evolved.unwrap(), &[MASSES[0].next_down()], XS[0]);
    let down = Solver::new().accuracy(1e-5).solve(&back).unwrap();
    assert!(down.dropped().iter().all(|quark| !quark.is_significant()));
    for x in XS {
        let gluon = down.point(0, Parton::G, x).unwrap().value;
        assert_close(gluon, setup.start().xf(Parton::G, x), 1e-5);
    }
}
