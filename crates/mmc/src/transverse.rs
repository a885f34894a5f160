//! The transverse momentum of the evolving parton, which takes the recoil of each emission.

use crate::chain::{Emission, Uniforms};
use model::Problem;
use std::f64::consts::TAU;

/// Follows kT along a walk, for the problems whose result depends on it.
#[derive(Debug, Clone)]
pub(crate) struct Transverse {
    impact: f64,
    intrinsic_kt: f64,
}

impl Transverse {
    /// `None` where the result does not depend on kT.
    pub(crate) fn new(problem: &Problem) -> Option<Self> {
        let impact = problem.impact().unwrap_or(0.0);
        (impact > 0.0 || problem.model().has_non_sudakov())
            .then(|| Self { impact, intrinsic_kt: problem.start().intrinsic_kt() })
    }

    /// The Gaussian kT at the starting scale.
    pub(crate) fn start(&self, random: &mut impl Uniforms) -> [f64; 2] {
        at_random_azimuth(self.intrinsic_kt * (-random.uniform().ln()).sqrt(), random)
    }

    /// Adds the recoil to `kt`, and returns the factor by which the emission's weight changes.
    pub(crate) fn recoil(
        &self,
        kt: &mut [f64; 2],
        emission: &Emission,
        random: &mut impl Uniforms,
    ) -> f64 {
        let emitted =
            at_random_azimuth(emission.t.exp() * emission.u * emission.one_minus_z, random);
        *kt = [kt[0] - emitted[0], kt[1] - emitted[1]];
        1.0
    }

    /// The factor with which a walker is tallied: J0(b·|kT|).
    pub(crate) fn tally_factor(&self, kt: [f64; 2]) -> f64 {
        libm::j0(self.impact * (kt[0] * kt[0] + kt[1] * kt[1]).sqrt())
    }
}

fn at_random_azimuth(length: f64, random: &mut impl Uniforms) -> [f64; 2] {
    let (sin, cos) = (TAU * random.uniform()).sin_cos();
    [length * cos, length * sin]
}
