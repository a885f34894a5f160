//! The errors on seeded random laws, orders and starts, to which no constant was fitted.
//!
//! `APCHEB_CASES` and `APCHEB_SEED` ask for a longer sweep, or another one.

use crate::errors::assert_honest;
use crate::setups::{problem, terms};
use model::{Bins, Cut, Evolution, Model, ModelBuilder, Observable, Order, Parton, Problem, Scale};
use proptest::option;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn setting<T: std::str::FromStr>(name: &str, default: T) -> T {
    std::env::var(name).ok().and_then(|text| text.parse().ok()).unwrap_or(default)
}

fn odd_terms() -> impl Strategy<Value = Vec<(Parton, [f64; 3])>> {
    let parton = prop::sample::select(vec![Parton::G, Parton::U, Parton::SBAR]);
    let term = (parton, -0.5..3.0, -0.9..3.0, 2.0..15.0);
    prop::collection::vec(term.prop_map(|(parton, norm, a, b)| (parton, [norm, a, b])), 1..4)
}

/// The usual powers, and those between.
fn power() -> impl Strategy<Value = f64> {
    prop_oneof![Just(0.0), Just(1.0), 0.0..1.0, 0.0..1.0]
}

fn scale() -> impl Strategy<Value = Scale> {
    (0.5..2.0, power(), power()).prop_map(|(factor, a, d)| Scale::new(factor, a, d))
}

/// Flavours, fixed or with thresholds, and a coupling.
fn running(model: impl Strategy<Value = ModelBuilder>) -> impl Strategy<Value = ModelBuilder> {
    (model, option::of(1.2..2.0), 0.09..0.12).prop_map(|(model, charm, alpha_s)| match charm {
        Some(charm) => model.masses(&[charm, 3.0 * charm]).alpha_s(alpha_s, 91.0),
        None => model.flavours(4).alpha_s(alpha_s, 91.0),
    })
}

fn law() -> impl Strategy<Value = ModelBuilder> {
    let cut = (power(), power(), -4.0..0.5f64);
    let all = (cut, scale(), option::of(scale()), option::of(0.6..1.5), scale(), 0..3usize);
    all.prop_map(|((half_p, c, ln_kappa), scale, other, freeze, recoil, loops)| {
        let cut = Cut::new(2.0 * half_p, c, ln_kappa.exp());
        let model = Model::builder(Evolution::Custom).cut(cut).alpha_s_scale(scale);
        let model = if let Some(q) = freeze { model.alpha_s_freeze(q) } else { model };
        match loops {
            0 => model.order(Order::Nlo).counter_term(other),
            _ => model.loops(loops).alpha_s_scale_changing(other.unwrap_or(scale)).recoil(recoil),
        }
    })
}

fn dglap() -> impl Strategy<Value = ModelBuilder> {
    let order = prop::sample::select(vec![Order::Lo, Order::Nlo, Order::Nnlo]);
    (order, 0.7..2.0).prop_map(|(order, mu_r)| Model::builder(Evolution::A).order(order).mu_r(mu_r))
}

/// Those that the model takes, with `ln_ratios` between the start and the output.
fn setup(
    model: impl Strategy<Value = ModelBuilder>,
    ln_ratios: std::ops::Range<f64>,
) -> impl Strategy<Value = Problem> {
    let all = (running(model), odd_terms(), 1.0..5.0, ln_ratios, -12.0..-2.0f64);
    all.prop_filter_map("refused", |(model, own, q, ln_ratio, ln_x_min)| {
        let (bins, end) = (Bins::logarithmic(ln_x_min.exp(), 8).ok()?, q * ln_ratio.exp());
        Problem::new(model.build().ok()?, terms(q, &own), &[end.max(1.0)], bins).ok()
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: setting("APCHEB_CASES", 12),
        rng_seed: RngSeed::Fixed(setting("APCHEB_SEED", 1)),
        max_shrink_iters: 0,
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn errors_are_true_for_the_papers_evolutions(
        evolution in prop::sample::select(Evolution::ALL),
        (nf, pole, cut) in (3..=6usize, 0.05..0.4, 0.42..3.0),
        (q, ln_ratio) in (0.6..5.0, 0.0..5.0f64),
        ln_x_min in -20.0..-1.0f64,
        own in odd_terms(),
    ) {
        let model = Model::builder(evolution).flavours(nf).lambda_qcd(pole).kt_min(cut).build().unwrap();
        let setup = problem(model, terms(q, &own), &[q * ln_ratio.exp()], ln_x_min.exp());
        prop_assert_eq!(assert_honest(&setup, 1e-3, 2e-5).shortfall(), None);
    }

    #[test]
    fn errors_are_true_at_every_order_up_and_down(
        setup in setup(dglap(), -1.5..5.0),
        digits in 4.0..8.0,
        count in prop_oneof![Just(1), Just(1), 2..30],
    ) {
        let (from, to) = (setup.start().q(), setup.scales()[0]);
        let scale = |step| from * (to / from).powf(f64::from(step) / f64::from(count));
        let scales: Vec<f64> = (1..=count).map(scale).collect();
        let setup = problem(setup.model().clone(), setup.start().clone(), &scales, setup.bins().x_min());
        let accuracy = 0.1f64.powf(digits);
        prop_assert_eq!(assert_honest(&setup, accuracy, 0.01 * accuracy).shortfall(), None);
    }

    #[test]
    fn errors_are_true_and_momentum_is_kept_for_any_law(
        setup in setup(law(), 0.0..2.0),
        impact in option::weighted(0.3, 0.0..0.2),
    ) {
        // Only LO has an impact parameter.
        let weighted = impact.and_then(|impact| setup.clone().with_impact(impact).ok());
        let solution = assert_honest(weighted.as_ref().unwrap_or(&setup), 3e-3, 1e-4);
        if weighted.is_none() {
            let start: f64 = setup.start().terms().unwrap().iter().map(|own| own.1.momentum()).sum();
            let [gluon, singlet] =
                [Observable::GLUON, Observable::Singlet].map(|sum| solution.moment(0, sum, 2.0).unwrap());
            let miss = (gluon.value + singlet.value - start).abs();
            prop_assert!(miss <= gluon.error + singlet.error + 1e-12, "{start} {gluon:?} {singlet:?}");
        }
    }
}
