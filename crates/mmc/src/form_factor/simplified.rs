//! The simplified kernel and form factor of the global algorithm: z·K̄ = a·h(y)/y, with y = 1 − z.
//! h is a staircase, and a is the coupling of bremsstrahlung, which is the larger one.

use super::emitter::{Emitter, LowerLimit};
use super::root::rise_by;
use super::spectrum::Spectrum;
use super::staircase::EDGES;
use std::array::from_fn;

impl Emitter<'_> {
    /// Φ̄(t1, t0).
    #[inline]
    pub(crate) fn simplified_exponent(&self, t1: f64, t0: f64) -> f64 {
        let (species, steps) = (self.species, &self.species.steps);
        let integral = match &species.cut {
            _ if t1 <= self.t_open => 0.0,
            &LowerLimit::Epsilon { span, .. } => {
                steps.integral(span) * ((t1 - t0) / (t0 - species.t_pole)).ln_1p()
            }
            LowerLimit::Scale { running, .. } => {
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
            &LowerLimit::Epsilon { span, .. } => {
                let growth = (rise / steps.integral(span)).exp_m1();
                Some(t0 + (t0 - species.t_pole) * growth).filter(|&t| t < t_end)
            }
            LowerLimit::Scale { running, .. } => {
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
