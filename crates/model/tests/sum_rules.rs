//! The splitting functions against the conservation laws that tie their channels together.

use model::splitting::{Channel, SplittingFunctions};
use model::{Evolution, Model, Order, Start};

/// ∫ z^power P(z) dz for the power 0 or 1, with the plus prescription and the δ function.
fn integral(power: i32, pole: f64, regular: impl Fn(f64, f64) -> f64, delta: f64) -> f64 {
    let real = |y: f64| {
        let (z, rest) = (1.0 / (1.0 + (-y).exp()), 1.0 / (1.0 + y.exp()));
        z * rest * z.powi(power) * regular(z, rest)
    };
    let regular: f64 = (-2000..2000).map(|step| 0.025 * real(0.025 * f64::from(step))).sum();
    regular - f64::from(power) * pole + delta
}

fn moment(p: &SplittingFunctions, channel: Channel, power: i32) -> f64 {
    integral(power, p.pole(channel), |z, rest| p.regular(channel, z, rest), p.delta(channel))
}

fn terms(order: Order, nf: u8, bremsstrahlung: bool) -> Vec<SplittingFunctions> {
    let settings =
        Model::builder(Evolution::A).order(order).flavours(nf.into()).alpha_s(0.118, 91.0);
    settings
        .bremsstrahlung(bremsstrahlung)
        .build()
        .expect("valid")
        .splitting_functions(nf)
        .collect()
}

#[test]
fn quark_and_gluon_momentum_conservation() {
    for nf in 3..=6 {
        for p in [terms(Order::Nlo, nf, false), terms(Order::Lo, nf, true)].concat() {
            for channels in [Channel::FROM_QUARK, Channel::FROM_GLUON] {
                let change: f64 =
                    channels.iter().map(|&c| c.multiplicity(nf) * moment(&p, c, 1)).sum();
                assert!(change.abs() < 1e-11, "{p:?} {channels:?}: {change}");
            }
        }
    }
}

#[test]
fn valence_number_conservation() {
    for p in (3..=6).flat_map(|nf| terms(Order::Nlo, nf, false)) {
        let change =
            moment(&p, Channel::QuarkToQuark, 0) - moment(&p, Channel::QuarkToAntiquark, 0);
        assert!(change.abs() < 1e-11, "{p:?}: {change}");
    }
}

#[test]
fn the_built_in_starts_carry_unit_momentum() {
    for (start, tolerance) in [(Start::standard(), 1e-9), (Start::les_houches(), 1e-7)] {
        let momentum: f64 =
            start.terms().expect("terms").iter().map(|(_, term)| term.momentum()).sum();
        assert!((momentum - 1.0).abs() < tolerance, "{momentum}");
    }
}

/// The parametrisation claims 1e-3 of each function, and its δ terms are shifted to do better here.
#[test]
fn three_loops_keep_the_sum_rules_to_1e_4_of_their_terms() {
    for nf in 3..=6 {
        let p = terms(Order::Nnlo, nf, false)[2];
        for channels in [Channel::FROM_QUARK, Channel::FROM_GLUON] {
            let change: f64 = channels.iter().map(|&c| c.multiplicity(nf) * moment(&p, c, 1)).sum();
            assert!((change / p.delta(channels[0])).abs() < 1e-4, "{nf} {channels:?}: {change}");
        }
        let minus = moment(&p, Channel::QuarkToQuark, 0) - moment(&p, Channel::QuarkToAntiquark, 0);
        let valence = 2.0 * f64::from(nf) * moment(&p, Channel::QuarkToValence, 0);
        for change in [minus, valence] {
            assert!((change / p.delta(Channel::QuarkToQuark)).abs() < 1e-4, "{nf}: {change}");
        }
    }
}

#[test]
fn the_matching_keeps_momentum_and_valence_number() {
    let settings = Model::builder(Evolution::A).masses(&[1.5]).alpha_s(0.35, 1.5);
    assert_eq!(settings.clone().order(Order::Nlo).build().unwrap().matching(4), None);
    let m = settings.order(Order::Nnlo).build().unwrap().matching(4).unwrap();
    let moment = |c, power| integral(power, m.pole(c), |z, rest| m.regular(c, z, rest), m.delta(c));
    let from_quark = moment(Channel::QuarkToQuark, 1)
        + moment(Channel::QuarkToGluon, 1)
        + 2.0 * moment(Channel::QuarkToSea, 1);
    assert!(from_quark.abs() < 1e-14 && moment(Channel::QuarkToQuark, 0).abs() < 1e-14);
    // A_Hg is parametrised.
    let to_heavy = 2.0 * moment(Channel::GluonToQuark, 1);
    assert!((moment(Channel::GluonToGluon, 1) / to_heavy + 1.0).abs() < 1e-4);
}

#[test]
fn the_renormalisation_scale_changes_the_kernel_at_the_next_order_only() {
    for order in [Order::Lo, Order::Nlo, Order::Nnlo] {
        let change = |alpha_s: f64| {
            let kernel = |mu_r| {
                let settings = Model::builder(Evolution::A).order(order).flavours(4).mu_r(mu_r);
                let model = settings.alpha_s(alpha_s, 1.0).build().unwrap();
                model.real_kernel(Channel::QuarkToGluon, 4, 0.0, 1.0, 0.4)
            };
            kernel(2.0) - kernel(1.0)
        };
        let power = (change(0.01) / change(0.005)).log2();
        assert!((power - (order.loops() + 1) as f64).abs() < 0.05, "{order}: {power}");
    }
}
