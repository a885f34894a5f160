//! The momentum integral of a kernel, from which its virtual term follows (`eq:kernv`).

use model::splitting::{Channel, SplittingFunctions};

/// Σ ∫dz z·(the regular part of P), over these channels and all the partons that they lead to.
///
/// The trapezoid rule in ln((1−z)/z) is exact to rounding.
pub(crate) fn regular_momentum(p: &SplittingFunctions, channels: &[Channel], nf: u8) -> f64 {
    const STEP: f64 = 0.4;
    let integrand = |step: i32| {
        let odds = (STEP * f64::from(step)).exp();
        let (z, one_minus_z) = (1.0 / (1.0 + odds), odds / (1.0 + odds));
        let kernel =
            |&channel: &Channel| channel.multiplicity(nf) * p.regular(channel, z, one_minus_z);
        z * z * one_minus_z * channels.iter().map(kernel).sum::<f64>()
    };
    STEP * (-120..=100).map(integrand).sum::<f64>()
}
