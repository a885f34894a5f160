//! The coupling against the Les Houches benchmark, and at its edges.

use model::{Error, Evolution, MatchedAt, Model, ModelBuilder, Order, beta0, beta1, beta2};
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

#[test]
fn three_loops_with_their_matching_follow_hoppet() {
    // HOPPET 2.3.0 at 1, 3, 100 and 1e4 GeV. Its own integration is good to about 1e-9.
    for (value, q, expected) in [
        (0.35, SQRT_2, [0.451_660_732_3, 0.249_079_041_6, 0.115_604_728_7, 0.071_514_160_2]),
        (0.118, 91.1876, [0.466_294_833_1, 0.252_924_588_8, 0.116_378_326_5, 0.071_805_501_8]),
        (0.09, 1000.0, [0.524_375_968_0, 0.266_725_068_9, 0.119_037_865_6, 0.072_795_336_5]),
    ] {
        let settings = Model::builder(Evolution::A).order(Order::Nnlo).alpha_s(value, q);
        let model = settings.masses(&[1.414_213_57, 4.5, 175.0]).build().unwrap();
        for (q, expected) in [1.0, 3.0, 100.0, 1e4].into_iter().zip(expected) {
            let found = model.coupling().alpha_s(q).unwrap();
            assert!((found / expected - 1.0).abs() < 1e-8, "{value}, {q} GeV: {found}");
        }
    }
}

#[test]
fn three_loop_running_solves_its_equation_down_to_the_pole() {
    for nf in 3..=6 {
        let settings = Model::builder(Evolution::A).order(Order::Nnlo).flavours(nf.into());
        let model = settings.alpha_s(0.2, 10.0).build().unwrap();
        let (coupling, t_pole) = (model.coupling(), model.coupling().landau_pole().ln());
        for distance in [1e-3, 0.1, 3.0, 40.0] {
            let s = |shift: f64| 4.0 / coupling.a(t_pole + distance * (1.0 + shift));
            let slope = (s(1e-4) - s(-1e-4)) / (2e-4 * distance);
            let beta = 2.0 * (beta0(nf) + (beta1(nf) + beta2(nf) / s(0.0)) / s(0.0));
            assert!((slope / beta - 1.0).abs() < 1e-7, "{nf} flavours, {distance}");
        }
    }
}

/// The benchmark as it is printed: α_s(m_c) = 0.35 with three flavours, matched where μF = m.
fn as_published(order: Order, mu_r: f64) -> ModelBuilder {
    let settings = Model::builder(Evolution::A).order(order).masses(&[SQRT_2, 4.5, 175.0]);
    settings.alpha_s(0.35, SQRT_2).alpha_s_flavours(3).mu_r(mu_r).matched_at(MatchedAt::MuF)
}

#[test]
fn the_benchmarks_matching_gives_its_alpha_s() {
    for (mu_r, expected) in [(1.0, 0.115_605), (SQRT_2, 0.115_410)] {
        let model = as_published(Order::Nnlo, mu_r).build().unwrap();
        assert!((model.coupling().alpha_s(100.0).unwrap() - expected).abs() < 5e-7, "{mu_r}");
        assert!((PI * model.coupling().a_with(3, SQRT_2.ln()) - 0.35).abs() < 1e-14);
        assert!(model.coupling().alpha_s(SQRT_2).unwrap() != 0.35, "the upper side has jumped");
        assert_eq!(model.to_builder().build(), Ok(model));
    }
}

#[test]
fn the_scale_of_the_matching_matters_only_at_the_next_order() {
    // From above all thresholds and from below, so that both directions are held to the β function.
    for (order, power) in [(Order::Lo, 1), (Order::Nlo, 2), (Order::Nnlo, 3)] {
        for (from, to) in [(1.0, 1000.0), (1000.0, 1.0)] {
            let gap = |alpha_s: f64| {
                let [one, other] = [1.0, 3.0].map(|mu_r| {
                    let model = as_published(order, mu_r).alpha_s(alpha_s, from).build().unwrap();
                    model.coupling().alpha_s(to).unwrap()
                });
                one / other - 1.0
            };
            let slope = (gap(0.01) / gap(0.005)).log2();
            assert!((slope - f64::from(power)).abs() < 0.25, "{order} from {from}: {slope}");
        }
    }
}

#[test]
fn flavours_off_a_threshold_and_a_matching_at_the_pole_are_refused() {
    let key = |settings: ModelBuilder| settings.build().unwrap_err().key().unwrap();
    let nlo = |mu_r| as_published(Order::Nlo, mu_r);
    assert_eq!(key(nlo(1.0).alpha_s_flavours(5)), "model.alpha_s.flavours");
    assert_eq!(key(nlo(1.0).masses(&[1.4])), "model.alpha_s.flavours");
    assert_eq!(key(nlo(0.1)), "model.mu_r");
    let from_above = nlo(0.1).alpha_s(0.118, 91.0).build().unwrap();
    assert!((from_above.coupling().landau_pole() - SQRT_2).abs() < 1e-12);
}
