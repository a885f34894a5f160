//! The kernels, point by point (arXiv:0708.1906, "Three types of kernels").
//!
//! With F = x·f and K the real kernel defined here, the equation is (`eq:genevoleq`, `eq:kernv`)
//!
//! ∂t F_f(x) = Σ_f' ∫dz K_ff'(t, x/z, z) F_f'(x/z) − F_f(x) Σ_f' ∫dz z K_f'f(t, x, z).

use crate::splitting::{Channel, Matching, SplittingFunctions};
use crate::{Coupling, Evolution, Flavours, Law, MatchedAt, Order, Scale, beta0};

/// An evolution equation: its kernels, emission law, coupling and flavours.
#[derive(Debug, Clone, PartialEq)]
pub struct Model {
    pub(crate) evolution: Evolution,
    pub(crate) law: Law,
    pub(crate) order: Order,
    pub(crate) flavours: Flavours,
    pub(crate) coupling: Coupling,
    pub(crate) mu_r: f64,
    pub(crate) matched_at: MatchedAt,
    pub(crate) kt_min: Option<f64>,
    pub(crate) bremsstrahlung: bool,
    pub(crate) non_sudakov: bool,
}

impl Model {
    /// The project's standard parameters: LO, three flavours, Λ0 = 0.2457 GeV and λ = 1 GeV.
    /// The standard custom law spells out B′.
    pub fn standard(evolution: Evolution) -> Self {
        let settings = Self::builder(evolution).flavours(3).lambda_qcd(0.2457);
        let settings = match evolution {
            Evolution::Custom => settings.law(Law::of(Evolution::BPrime, Order::Lo, 1.0)),
            _ => settings.kt_min(1.0),
        };
        settings.build().expect("the standard parameters are valid")
    }

    /// The cut, the scales of α_s and the recoil.
    pub fn law(&self) -> &Law {
        &self.law
    }

    /// The name under which the law was given.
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

    /// The paper's cut λ; `None` for A and for a custom law. [`law`](Self::law) has any cut.
    pub fn kt_min(&self) -> Option<f64> {
        self.kt_min.filter(|_| self.evolution != Evolution::A)
    }

    /// The ratio μR/μF of evolution A; 1 for any other.
    pub fn mu_r(&self) -> f64 {
        self.mu_r
    }

    /// Where α_s is matched at a threshold.
    pub fn matched_at(&self) -> MatchedAt {
        self.matched_at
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
    /// They hold the logarithms of [`mu_r`](Self::mu_r).
    pub fn splitting_functions(
        &self,
        nf: u8,
    ) -> impl Iterator<Item = SplittingFunctions> + Clone + use<> {
        SplittingFunctions::up_to(self.order, nf, self.bremsstrahlung, self.mu_r)
    }

    /// α_s/π in evolution A's kernel with `nf` flavours at time `t`. It is taken at μR, but with
    /// those flavours even where μR lies beyond a threshold.
    #[inline]
    pub fn kernel_coupling(&self, nf: u8, t: f64) -> f64 {
        self.coupling.a_with(nf, t + self.mu_r.ln())
    }

    /// The jump of the distributions at the threshold above which there are `nf` flavours.
    /// Up to NLO there is none. It takes α_s at `mu_r` times the mass, with `nf` flavours.
    pub fn matching(&self, nf: u8) -> Option<Matching> {
        let mass = self.flavours.masses().iter().find(|&&mass| self.flavours.at(mass) == nf)?;
        (self.order >= Order::Nnlo).then(|| Matching::new(self.kernel_coupling(nf, mass.ln())))
    }

    /// α_s/π of an emission at time `t` off a parton with fraction `u`; 0 where the cut forbids it.
    #[inline]
    pub fn emission_coupling(&self, channel: Channel, t: f64, u: f64, one_minus_z: f64) -> f64 {
        let (q, scale) = (t.exp(), self.law.scale_in(channel));
        let Some(cut) = self.law.cut else {
            let crossed = self.flavours.masses().iter().filter(|mass| mass.ln() <= t).count();
            return self.kernel_coupling(self.flavours.at(0.0) + crossed as u8, t);
        };
        if !cut.allows(q, u, one_minus_z) {
            return 0.0;
        }
        let ln_scale = if scale == Scale::Q { t } else { scale.at(q, u, one_minus_z).ln() };
        self.coupling.a(self.law.alpha_s_freeze.map_or(ln_scale, |floor| ln_scale.max(floor.ln())))
    }

    /// The real kernel K(t, u, z) of a channel with `nf` flavours, with its coupling and cut:
    /// K = a·P⁽⁰⁾ + a²·(P⁽¹⁾ + (β0/2)·ln R·P⁽⁰⁾) + a³·P⁽²⁾, with R = 1 if the law has no counter-term.
    ///
    /// It takes 1 − z rather than z, because that is the small number near the pole.
    pub fn real_kernel(&self, channel: Channel, nf: u8, t: f64, u: f64, one_minus_z: f64) -> f64 {
        let a = match self.law.cut {
            Some(_) => self.emission_coupling(channel, t, u, one_minus_z),
            None => self.kernel_coupling(nf, t),
        };
        let ln_ratio =
            self.law.counter_term.map_or(0.0, |ratio| ratio.at(1.0, u, one_minus_z).ln());
        let weight = |power| match power {
            1 => a * (1.0 + 0.5 * beta0(nf) * ln_ratio * a),
            _ => a.powi(power),
        };
        let terms = self.splitting_functions(nf).zip(1..);
        terms
            .map(|(p, power)| weight(power) * p.real(channel, 1.0 - one_minus_z, one_minus_z))
            .sum()
    }
}
