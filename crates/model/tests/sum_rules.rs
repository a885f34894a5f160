//! The splitting functions against the conservation laws that tie their channels together.

use model::splitting::{Channel, SplittingFunctions};
use model::{Evolution, Model, Order, Start};

/// ∫ z^power P(z) dz, with the plus prescription and the δ function.
fn moment(p: &SplittingFunctions, channel: Channel, power: i32) -> f64 {
    let real = |y: f64| {
        let (z, rest) = (1.0 / (1.0 + (-y).exp()), 1.0 / (1.0 + y.exp()));
        z * rest * z.powi(power) * p.regular(channel, z, rest)
    };
    let regular: f64 = (-2000..2000).map(|step| 0.025 * real(0.025 * f64::from(step))).sum();
    regular - f64::from(power) * p.pole(channel) + p.delta(channel)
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
