//! The simplified kernel and form factor of the global algorithm: z·K̄ = a·h(y)/y, with y = 1 − z.
//!
//! h is a staircase just above y·Σ z·P, and a is the coupling of bremsstrahlung, which is the larger
//! one. Each step of h is a pole with its own upper limit, so Φ̄ is a sum of the paper's ϱ2.

use super::emitter::{Cut, Emitter};
use super::root::{Local, rise_by};
use super::spectrum::Spectrum;
use std::array::from_fn;

/// The steps lie at y = exp(−edge): 1, 0.78, 0.27 and 0.09.
const EDGES: [f64; 4] = [0.0, 0.25, 1.3, 2.4];

/// The heights of h below each edge.
#[derive(Debug, Clone, Copy)]
pub(super) struct Steps([f64; 4]);

impl Steps {
    /// The lowest staircase above a function with no maximum inside (0, 1).
    pub(super) fn above(function: impl Fn(f64) -> f64) -> Self {
        let at_edge = |step: usize| function(EDGES.get(step).map_or(0.0, |edge| (-edge).exp()));
        Self(from_fn(|step| at_edge(step).max(at_edge(step + 1))))
    }

    /// Each edge, and how much h rises there towards small y.
    #[inline]
    fn rises(&self) -> impl Iterator<Item = (f64, f64)> {
        (0..4)
            .map(|step| (EDGES[step], self.0[step] - if step > 0 { self.0[step - 1] } else { 0.0 }))
    }

    /// ∫ h d ln y over a range of this length.
    #[inline]
    fn integral(&self, span: f64) -> f64 {
        self.rises().map(|(edge, rise)| rise * (span - edge).max(0.0)).sum()
    }

    /// Σ rise·ϱ, where the range of ln y is `span` and ln(λ/Λ0) is `cut`.
    #[inline]
    fn primitive(&self, span: f64, cut: f64) -> Local {
        let mut sum = Local { value: 0.0, slope: 0.0, curvature: 0.0, scale: 1.0 };
        for (edge, rise) in self.rises() {
            let depth = span - edge;
            sum.scale = sum.scale.min(depth.abs());
            if depth >= 0.0 {
                let log = (1.0 + depth / cut).ln();
                sum.value += rise * ((cut + depth) * log - depth);
                sum.slope += rise * log;
                sum.curvature += rise / (cut + depth);
            }
        }
        sum
    }
}

impl Emitter<'_> {
    /// Φ̄(t1, t0).
    #[inline]
    pub(crate) fn simplified_exponent(&self, t1: f64, t0: f64) -> f64 {
        let (species, steps) = (self.species, &self.species.steps);
        let integral = match &species.cut {
            _ if t1 <= self.t_open => 0.0,
            &Cut::Epsilon { span, .. } => {
                steps.integral(span) * ((t1 - t0) / (t0 - species.t_pole)).ln_1p()
            }
            Cut::Scale { running, .. } => {
                let at = |t: f64| steps.primitive(t - self.t_open, running.cut).value;
                at(t1) - at(t0)
            }
        };
        species.slope * integral
    }

    /// The time before `t_end` at which Φ̄(t, t0) reaches `exponent`.
    #[inline]
    pub(crate) fn invert_simplified(&self, exponent: f64, t0: f64, t_end: f64) -> Option<f64> {
        let (species, steps) = (self.species, &self.species.steps);
        let rise = exponent / species.slope;
        match &species.cut {
            _ if t_end <= self.t_open => None,
            &Cut::Epsilon { span, .. } => {
                let growth = (rise / steps.integral(span)).exp_m1();
                Some(t0 + (t0 - species.t_pole) * growth).filter(|&t| t < t_end)
            }
            Cut::Scale { running, .. } => {
                let primitive = |t| steps.primitive(t - self.t_open, running.cut);
                rise_by(primitive, rise, [t0.max(self.t_open), t_end])
            }
        }
    }

    /// A point ξ of the bremsstrahlung spectrum, distributed as K̄, and the height of h there.
    #[inline]
    pub(crate) fn draw_simplified(&self, spectrum: &Spectrum, uniform: f64) -> (f64, f64) {
        let heights = self.species.steps.0;
        let xi_at = |edge: f64| spectrum.xi_at((spectrum.span - edge).max(0.0));
        let tops = [spectrum.length, xi_at(EDGES[1]), xi_at(EDGES[2]), xi_at(EDGES[3]), 0.0];
        let areas: [f64; 4] = from_fn(|step| heights[step] * (tops[step] - tops[step + 1]));
        let (mut rest, mut step) = (uniform * areas.iter().sum::<f64>(), 3);
        while step > 0 && rest >= areas[step] {
            rest -= areas[step];
            step -= 1;
        }
        (tops[step + 1] + rest / heights[step], heights[step])
    }
}
