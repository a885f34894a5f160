//! Where a law makes the distributions bend sharply, so that the knots can follow.
//!
//! Emissions need the room S = p·t + c·ln x − ln κ > 0, and their rate grows like α_s·S. So x·f has
//! a kink along S = 0: the gluon's second derivative jumps by 6·(α_s/π)·c²/p in ln x, and by
//! 6·(α_s/π)·p in t.

use model::{Cut, Model};

/// The step that resolves a jump of 1 in the second derivative.
const STEP: f64 = 0.04;

/// How far the fine steps reach beyond the kink, in ln x and in t.
const MARGIN: f64 = 0.1;

/// The kink of a cut that holds u, which crosses the grid as x^c·Q^p = κ.
pub(super) struct DiagonalKink {
    cut: Cut,
    step: f64,
    ln_x_low: f64,
    t_high: f64,
}

impl DiagonalKink {
    pub(super) fn of(model: &Model, x_min: f64, [q_min, q_max]: [f64; 2]) -> Option<Self> {
        let (law, cut) = (model.law(), model.law().cut.filter(|cut| cut.u_power > 0.0)?);
        let (p, c, scale) = (cut.q_power, cut.u_power, law.alpha_s_scale);
        let ln_x_low = (cut.kappa / q_max.powf(p)).ln() / c;
        let t_high = (cut.kappa / x_min.powf(c)).ln() / p;
        // On the kink z = 0, so ln of the coupling's scale is linear in t there.
        let ln_scale = |t: f64| {
            let ratio = scale.u_power / c;
            let own = scale.factor.ln() + (1.0 - ratio * p) * t + ratio * cut.kappa.ln();
            law.alpha_s_freeze.map_or(own, |freeze| own.max(freeze.ln()))
        };
        let a = model.coupling().a(ln_scale(q_min.ln()).min(ln_scale(q_max.ln())));
        Some(Self { cut, step: STEP / (6.0 * a).sqrt().clamp(1.0, 3.0), ln_x_low, t_high })
    }

    /// The widest step at y = ln(x/(1−x)), if the kink passes there.
    pub(super) fn step_in_x(&self, y: f64) -> Option<f64> {
        let Cut { q_power: p, u_power: c, .. } = self.cut;
        let is_near = if p > 0.0 {
            y < 0.0 && y > self.ln_x_low - MARGIN
        } else {
            (y - self.ln_x_low + (-self.ln_x_low.exp()).ln_1p()).abs() < MARGIN
        };
        is_near.then(|| self.step * (p.sqrt() / c).clamp(0.1, 3.0))
    }

    /// The widest step at t, if the kink passes there.
    pub(super) fn step_in_t(&self, t: f64) -> Option<f64> {
        let p = self.cut.q_power;
        (p > 0.0 && t < self.t_high + MARGIN).then(|| self.step / p.sqrt())
    }
}

/// The rising scales at which the rate bends at every x: where a cut without u opens, and where a
/// coupling that goes with Q alone thaws or gains a flavour.
pub(super) fn scales(model: &Model) -> Vec<f64> {
    let law = model.law();
    let Some(cut) = law.cut else { return Vec::new() };
    let mut scales = Vec::new();
    if cut.u_power == 0.0 && cut.q_power > 0.0 {
        scales.push(cut.kappa.powf(cut.q_power.recip()));
    }
    for scale in [law.alpha_s_scale, law.alpha_s_scale_changing] {
        if scale.one_minus_z_power == 0.0 && scale.u_power == 0.0 {
            let bends = law.alpha_s_freeze.iter().chain(model.flavours().masses());
            scales.extend(bends.map(|q| q / scale.factor));
        }
    }
    scales.sort_by(f64::total_cmp);
    scales
}
