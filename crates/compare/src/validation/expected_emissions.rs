//! How many emissions a law expects of a parton that is held at the fraction u:
//!
//! N = ∫dt ∫dz z·K(t, u, z),
//!
//! over a range of t and of z. K is the model's own kernel, so nothing is shared with the chain.

use crate::Measurement;
use model::Model;
use model::splitting::Channel;
use std::f64::consts::PI;

/// The tanh-sinh rule has so many steps to each side, of this length. Its last nodes lie 3e-16 from
/// the ends, which resolves a cut next to the Landau pole.
const STEPS: i32 = 25;
const STEP: f64 = 0.125;

/// N in one channel at LO, between two times and two values of y = 1 − z.
pub(super) fn expected(
    model: &Model,
    channel: Channel,
    u: f64,
    [t_from, t_to]: [f64; 2],
    [y_low, y_high]: [f64; 2],
) -> Measurement {
    let cut = model.law().cut;
    let ln_y_of_cut = |t: f64| {
        cut.map_or(f64::NEG_INFINITY, |cut| cut.kappa.ln() - cut.q_power * t - cut.u_power * u.ln())
    };
    let rate = |nf: u8, t: f64| {
        let density = |ln_y: f64| {
            let y = ln_y.exp().min(1f64.next_down());
            [channel.multiplicity(nf) * y * (1.0 - y) * model.real_kernel(channel, nf, t, u, y); 2]
        };
        integrate(density, ln_y_of_cut(t).max(y_low.ln()), y_high.ln())
    };
    // The range of y may open late, and no node must be spent before that.
    let opening = match cut {
        Some(cut) if cut.q_power > 0.0 => (ln_y_of_cut(0.0) - y_high.ln()) / cut.q_power,
        _ => t_from,
    };
    let (mut fine, mut coarse) = (0.0, 0.0);
    for range in model.flavours().ranges(t_from.exp(), t_to.exp()) {
        let part =
            integrate(|t| rate(range.nf, t), opening.max(range.q_from.ln()), range.q_to.ln());
        fine += part[0];
        coarse += part[1];
    }
    Measurement::new(fine, (fine - coarse).abs())
}

/// The integral by the tanh-sinh rule, and by that with twice the step. Each takes its own of the
/// integrand's two values. An empty or reversed range gives 0.
fn integrate(integrand: impl Fn(f64) -> [f64; 2], from: f64, to: f64) -> [f64; 2] {
    let (mut fine, mut coarse) = (0.0, 0.0);
    if to <= from {
        return [fine, coarse];
    }
    for step in -STEPS..=STEPS {
        let s = STEP * f64::from(step);
        let share = 1.0 / (1.0 + (-PI * s.sinh()).exp());
        let weight = (to - from) * STEP * PI * s.cosh() * share * (1.0 - share);
        let values = integrand(from + share * (to - from));
        fine += weight * values[0];
        if step % 2 == 0 {
            coarse += 2.0 * weight * values[1];
        }
    }
    [fine, coarse]
}
