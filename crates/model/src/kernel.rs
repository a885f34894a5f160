//! The kernels of the five evolutions, point by point (arXiv:0708.1906, "Three types of kernels").
//!
//! With F = x·f and K the real kernel defined here, the equation is
//!
//! ∂t F_f(x) = Σ_f' ∫dz K_ff'(t, x/z, z) F_f'(x/z) − F_f(x) Σ_f' ∫dz z K_f'f(t, x, z).

use crate::splitting::{Channel, SplittingFunctions};
use crate::{Coupling, Evolution, Flavours, Order};

/// An evolution equation: its kernels, cut, coupling and flavours.
#[derive(Debug, Clone, PartialEq)]
pub struct Model {
    pub(crate) evolution: Evolution,
    pub(crate) order: Order,
    pub(crate) flavours: Flavours,
    pub(crate) coupling: Coupling,
    pub(crate) kt_min: Option<f64>,
    pub(crate) bremsstrahlung: bool,
    pub(crate) non_sudakov: bool,
}

impl Model {
    /// The project's standard parameters: LO, three flavours, Λ0 = 0.2457 GeV and λ = 1 GeV.
    pub fn standard(evolution: Evolution) -> Self {
        let settings = Self::builder(evolution).flavours(3).lambda_qcd(0.2457).kt_min(1.0);
        settings.build().expect("the standard parameters are valid")
    }

    /// Which of the five evolutions this is.
    pub fn evolution(&self) -> Evolution {
        self.evolution
    }

    /// The perturbative order.
    pub fn order(&self) -> Order {
        self.order
    }

    /// The flavours and their thresholds.
    pub fn flavours(&self) -> &Flavours {
        &self.flavours
    }

    /// The running coupling.
    pub fn coupling(&self) -> &Coupling {
        &self.coupling
    }

    /// The infrared cut λ; `None` for A, which has none.
    pub fn kt_min(&self) -> Option<f64> {
        self.kt_min.filter(|_| self.evolution != Evolution::A)
    }

    /// Whether flavour changes are switched off.
    pub fn is_bremsstrahlung(&self) -> bool {
        self.bremsstrahlung
    }

    /// Whether the non-Sudakov form factor is applied.
    pub fn has_non_sudakov(&self) -> bool {
        self.non_sudakov
    }

    /// The terms of the kernel with `nf` flavours: the first goes with α_s/π, the next with its square.
    pub fn splitting_functions(
        &self,
        nf: u8,
    ) -> impl Iterator<Item = SplittingFunctions> + Clone + use<> {
        SplittingFunctions::up_to(self.order, nf, self.bremsstrahlung)
    }

    /// The scale that the cut compares with λ: (1−z)Q for B, and kT = u(1−z)Q for C.
    #[inline]
    fn emission_scale(&self, q: f64, u: f64, one_minus_z: f64) -> f64 {
        match self.evolution {
            Evolution::A => q,
            Evolution::B | Evolution::BPrime => one_minus_z * q,
            Evolution::C | Evolution::CPrime => u * one_minus_z * q,
        }
    }

    /// α_s/π of an emission at time `t` off a parton with fraction `u`; 0 where the cut forbids it.
    #[inline]
    pub fn emission_coupling(&self, channel: Channel, t: f64, u: f64, one_minus_z: f64) -> f64 {
        let scale = self.emission_scale(t.exp(), u, one_minus_z);
        if self.kt_min().is_some_and(|cut| scale <= cut) {
            0.0
        } else if channel.keeps_flavour() || self.evolution.is_primed() {
            self.coupling.a(scale.ln())
        } else {
            self.coupling.a(t)
        }
    }

    /// The real kernel K(t, u, z) of a channel with `nf` flavours, with its coupling and cut.
    ///
    /// It takes 1 − z rather than z, because that is the small number near the pole.
    pub fn real_kernel(&self, channel: Channel, nf: u8, t: f64, u: f64, one_minus_z: f64) -> f64 {
        let a = self.emission_coupling(channel, t, u, one_minus_z);
        let terms = self.splitting_functions(nf).zip(1..);
        terms
            .map(|(p, power)| a.powi(power) * p.real(channel, 1.0 - one_minus_z, one_minus_z))
            .sum()
    }
}
