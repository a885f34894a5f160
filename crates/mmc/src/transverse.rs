//! The transverse momentum of the evolving parton, which takes the recoil of each emission, and the
//! non-Sudakov form factor, which depends on it.

use crate::chain::Emission;
use crate::streams::Uniforms;
use model::splitting::{CA, Channel};
use model::{Model, Problem, Scale};
use std::f64::consts::TAU;

/// Follows kT along a walk.
#[derive(Debug, Clone)]
pub(crate) struct Transverse {
    impact: f64,
    intrinsic_kt: f64,
    pub(crate) recoil: Scale,
    non_sudakov: Option<NonSudakov>,
}

impl Transverse {
    /// `None` where the result does not depend on kT.
    pub(crate) fn new(problem: &Problem) -> Option<Self> {
        let this = Self::always(problem);
        if this.impact > 0.0 || this.non_sudakov.is_some() { Some(this) } else { None }
    }

    pub(crate) fn always(problem: &Problem) -> Self {
        let model = problem.model();
        Self {
            impact: problem.impact().unwrap_or(0.0),
            intrinsic_kt: problem.start().intrinsic_kt(),
            recoil: model.law().recoil,
            non_sudakov: model.has_non_sudakov().then(|| NonSudakov(model.clone())),
        }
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
        self.recoil_against(at_random_azimuth(emission.kt(self.recoil), random), kt, emission)
    }

    /// The same, where the azimuth of the `emitted` transverse momentum is already drawn.
    pub(crate) fn recoil_against(
        &self,
        emitted: [f64; 2],
        kt: &mut [f64; 2],
        emission: &Emission,
    ) -> f64 {
        *kt = [kt[0] - emitted[0], kt[1] - emitted[1]];
        self.non_sudakov.as_ref().map_or(1.0, |factor| factor.weight(emission, length(*kt)))
    }

    /// The factor with which a walker is tallied: J0(b·|kT|).
    pub(crate) fn tally_factor(&self, kt: [f64; 2]) -> f64 {
        libm::j0(self.impact * length(kt))
    }
}

pub(crate) fn length([x, y]: [f64; 2]) -> f64 {
    (x * x + y * y).sqrt()
}

pub(crate) fn at_random_azimuth(length: f64, random: &mut impl Uniforms) -> [f64; 2] {
    let (sin, cos) = (TAU * random.uniform()).sin_cos();
    [length * cos, length * sin]
}

/// The CCFM form factor Δ_ns, which multiplies the term 2C_A/z of P_gg.
#[derive(Debug, Clone)]
struct NonSudakov(Model);

impl NonSudakov {
    /// ln Δ_ns, with q = kT/(1−z) of the emission and k of the evolving parton after it.
    fn exponent(&self, z: f64, q: f64, k: f64) -> f64 {
        let ratio = k / q;
        if ratio <= z {
            return 0.0;
        }
        let z0 = ratio.min(1.0);
        let law = self.0.law();
        let lowest = law.cut.map_or(0.0, |cut| cut.kappa).max(law.alpha_s_freeze.unwrap_or(0.0));
        let a = self.0.coupling().a(k.max(lowest).ln());
        -CA * a * (z0 / z).ln() * (ratio * ratio / (z0 * z)).ln()
    }

    /// The kernel with Δ_ns over the kernel without it.
    fn weight(&self, emission: &Emission, k: f64) -> f64 {
        if !(emission.before.is_gluon() && emission.after.is_gluon()) {
            return 1.0;
        }
        let (z, one_minus_z) = (1.0 - emission.one_minus_z, emission.one_minus_z);
        let terms = self.0.splitting_functions(self.0.flavours().most());
        let whole: f64 = terms.map(|p| p.real(Channel::GluonToGluon, z, one_minus_z)).sum();
        let exponent = self.exponent(z, emission.kt(Scale::KT) / one_minus_z, k);
        1.0 + exponent.exp_m1() * 2.0 * CA / (z * whole)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use model::Evolution;
    use quadrature::integrate;

    /// ln Δ_ns = −(C_A α_s/π) ∫ dz′/z′ ∫ dq′²/q′² over z < z′ < 1 and z′q < q′ < k.
    #[test]
    fn the_non_sudakov_form_factor_is_its_double_integral() {
        let factor = NonSudakov(Model::standard(Evolution::C));
        let q = 4.0;
        for z in [1e-4, 0.03, 0.4, 0.9] {
            for k in [1e-4f64, 0.1, 0.9, 2.0, 4.0, 50.0] {
                let inner = |z: f64| match z * q {
                    low if low < k => integrate(|q| 2.0 / q, low, k, 1e-12).integral,
                    _ => 0.0,
                };
                // The inner range closes at z′ = k/q, a kink that the outer rule must not cross.
                let kink = (k / q).clamp(z, 1.0).ln();
                let outer = |from, to| integrate(|v| inner(v.exp()), from, to, 1e-12).integral;
                let a = 2.0 / (9.0 * (k.max(1.0) / 0.2457).ln());
                let expected = -3.0 * a * (outer(z.ln(), kink) + outer(kink, 0.0));
                let found = factor.exponent(z, q, k);
                assert!((found - expected).abs() < 1e-8, "z {z}, k {k}: {found}, {expected}");
            }
        }
    }
}
