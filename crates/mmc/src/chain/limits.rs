//! Any law with a cut, as straight lines in t, ln u and ln y, where y = 1 − z.
//!
//! The cut leaves −L < ln y < 0, with L = p·t + c·ln u − ln κ. A scale is
//! s = ln r + t + a·ln y + d·ln u, and the coupling is taken at s or at the frozen scale if that is higher.

use crate::lanes::max;
use model::{Model, Scale};

/// The longest window of one overestimate, in t.
const LONGEST_WINDOW: f64 = 1.0;
/// A shorter window could be lost in the rounding of t.
const SHORTEST_WINDOW: f64 = 1e-13;

/// The logarithm of a [`Scale`] over Q.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct ScaleLine {
    constant: f64,
    pub(super) per_ln_y: f64,
    per_ln_u: f64,
}

impl ScaleLine {
    fn new(scale: Scale) -> Self {
        Self {
            constant: scale.factor.ln(),
            per_ln_y: scale.one_minus_z_power,
            per_ln_u: scale.u_power,
        }
    }

    #[inline(always)]
    pub(crate) fn at(&self, ln_u: f64, ln_y: f64) -> f64 {
        self.constant + self.per_ln_u * ln_u + self.per_ln_y * ln_y
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Limits {
    q_power: f64,
    u_power: f64,
    kappa: f64,
    ln_kappa: f64,
    /// Where the flavour is kept, and where it changes.
    pub(crate) scales: [ScaleLine; 2],
    /// ln R, which is 0 without a counter-term.
    ratio: ScaleLine,
    /// The logarithm of the frozen scale, or −∞.
    pub(crate) frozen: f64,
    frozen_a: f64,
    /// The logarithm of the Landau pole.
    pub(crate) pole: f64,
}

impl Limits {
    /// `None` for a law without a cut.
    pub(crate) fn new(model: &Model) -> Option<Self> {
        let (law, cut) = (model.law(), model.law().cut?);
        Some(Self {
            q_power: cut.q_power,
            u_power: cut.u_power,
            kappa: cut.kappa,
            ln_kappa: cut.kappa.ln(),
            scales: [law.alpha_s_scale, law.alpha_s_scale_changing].map(ScaleLine::new),
            ratio: ScaleLine::new(law.counter_term.unwrap_or(Scale::Q)),
            frozen: law.alpha_s_freeze.map_or(f64::NEG_INFINITY, f64::ln),
            frozen_a: law.alpha_s_freeze.map_or(f64::INFINITY, |q| model.coupling().a(q.ln())),
            pole: model.coupling().landau_pole().ln(),
        })
    }

    /// L. Nothing is emitted unless it is positive.
    #[inline(always)]
    pub(crate) fn depth(&self, t: f64, ln_u: f64) -> f64 {
        self.q_power * t + self.u_power * ln_u - self.ln_kappa
    }

    /// The time from which L is positive. It is −∞ or +∞ for a cut that does not move.
    #[inline(always)]
    pub(crate) fn opening(&self, ln_u: f64) -> f64 {
        -self.depth(0.0, ln_u) * (1.0 / self.q_power.abs())
    }

    /// The scale in GeV below which no parton can emit; 0 for a cut that does not move.
    pub(crate) fn opening_scale(&self) -> f64 {
        if self.q_power > 0.0 { self.kappa.powf(1.0 / self.q_power) } else { 0.0 }
    }

    /// The ln u above which L is positive at `t`; `None` for a cut that does not depend on u.
    #[inline]
    pub(crate) fn least_open(&self, t: f64) -> Option<f64> {
        (self.u_power > 0.0).then(|| -self.depth(t, 0.0) / self.u_power)
    }

    /// The logarithm of the scale at which α_s is taken, with `changes` 1 where the flavour changes.
    #[inline(always)]
    pub(crate) fn scale(&self, changes: usize, t: f64, ln_u: f64, ln_y: f64) -> f64 {
        max(t + self.scales[changes].at(ln_u, ln_y), self.frozen)
    }

    /// α_s/π at the logarithm of a scale, or at the frozen scale if that is higher.
    #[inline]
    pub(super) fn a(&self, model: &Model, scale: f64) -> f64 {
        if scale <= self.frozen { self.frozen_a } else { model.coupling().a(scale) }
    }

    #[inline(always)]
    pub(crate) fn depends_on_u(&self) -> bool {
        let [kept, changed] = self.scales;
        [self.u_power, kept.per_ln_u, changed.per_ln_u, self.ratio.per_ln_u] != [0.0; 4]
    }

    #[inline(always)]
    pub(crate) fn has_two_scales(&self) -> bool {
        self.scales[0] != self.scales[1]
    }

    /// (β0/2)·ln R, with which the kernel is a·(1 + a·this)·P⁽⁰⁾ + a²·P⁽¹⁾.
    #[inline(always)]
    pub(crate) fn counter_term(&self, beta0: f64, ln_u: f64, ln_y: f64) -> f64 {
        0.5 * beta0 * self.ratio.at(ln_u, ln_y)
    }

    /// Points (t, ln u) that include the corners of the open part of a rectangle. A straight line
    /// has its extremes there.
    pub(super) fn corners(&self, [t0, t1]: [f64; 2], [low, high]: [f64; 2]) -> [(f64, f64); 6] {
        let times = [self.opening(high), self.opening(low), t1].map(|t| t.max(t0).min(t1));
        let least_open = |t: f64| self.least_open(t).map_or(low, |ln_u| ln_u.max(low).min(high));
        std::array::from_fn(|index| {
            let t = times[index / 2];
            (t, if index % 2 == 0 { least_open(t) } else { high })
        })
    }

    /// A time after `t` within which no scale on the cut gets much nearer to the pole, or farther.
    pub(super) fn window(&self, t: f64, ln_u: f64) -> f64 {
        let window = |line: &ScaleLine| {
            let on_cut = t + line.at(ln_u, -self.depth(t, ln_u));
            let distance = (on_cut - self.pole).abs().max(self.frozen - self.pole);
            0.5 * distance / (1.0 - line.per_ln_y * self.q_power).abs()
        };
        t + self.scales.iter().map(window).fold(LONGEST_WINDOW, f64::min).max(SHORTEST_WINDOW)
    }
}
