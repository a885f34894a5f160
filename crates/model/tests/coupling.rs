//! The coupling against the Les Houches benchmark, and at its edges.

use model::{Error, Evolution, Model, Order};
use std::f64::consts::{PI, SQRT_2};

fn les_houches(order: Order, variable: bool, value: f64, q: f64) -> Model {
    let settings = Model::builder(Evolution::A).order(order).alpha_s(value, q);
    let settings =
        if variable { settings.masses(&[SQRT_2, 4.5, 175.0]) } else { settings.flavours(4) };
    settings.build().expect("valid")
}

#[test]
fn les_houches_values_at_100_gev_and_back() {
    for (order, variable, expected) in [
        (Order::Lo, false, 0.117_573_996_8),
        (Order::Lo, true, 0.122_305_520_0),
        (Order::Nlo, false, 0.110_901_752_1),
        (Order::Nlo, true, 0.116_031_505_3),
    ] {
        let upwards = les_houches(order, variable, 0.35, SQRT_2);
        let at = |model: &Model, q| model.coupling().alpha_s(q).unwrap();
        assert!((at(&upwards, 100.0) - expected).abs() < 1e-10, "{order} {variable}");
        assert_eq!(at(&upwards, SQRT_2), 0.35);
        let downwards = les_houches(order, variable, at(&upwards, 1e4), 1e4);
        for q in [0.8, SQRT_2, 4.5, 30.0, 175.0] {
            assert!(
                (at(&downwards, q) / at(&upwards, q) - 1.0).abs() < 1e-12,
                "{order} {variable} {q}"
            );
        }
    }
}

#[test]
fn one_loop_follows_the_papers_formula() {
    let alpha_s = Model::standard(Evolution::C).coupling().alpha_s(10.0).unwrap();
    assert!((alpha_s - 2.0 * PI / (9.0 * (10.0f64 / 0.2457).ln())).abs() < 1e-15);
}

#[test]
fn a_diverging_coupling_is_refused_and_never_nan() {
    // With 0.2 at 100 GeV the pole lies above the charm threshold.
    for (order, value) in [(Order::Lo, 0.118), (Order::Nlo, 0.118), (Order::Nlo, 0.2)] {
        let model = les_houches(order, true, value, 100.0);
        let (coupling, pole) = (model.coupling(), model.coupling().landau_pole());
        for q in [pole, 0.5 * pole] {
            assert!(matches!(coupling.alpha_s(q), Err(Error::LandauPole { .. })));
        }
        assert_eq!(coupling.a((0.5 * pole).ln()), f64::INFINITY);
        assert!(coupling.alpha_s(pole * (1.0 + 1e-9)).unwrap() > 1e3);
    }
}
