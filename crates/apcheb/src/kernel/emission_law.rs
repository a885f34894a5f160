//! The emission law at one time t. An emission from u to x = z·u has the rate
//!
//! K = θ((1−z)·Q^p·u^c > κ) · J0(b·kT) · [a·P⁽⁰⁾ + a²·(P⁽¹⁾ + (β0/2)·ln R·P⁽⁰⁾)],   a = α_s(μ)/π.
//!
//! At LO that is `eq:kernBremsB`, `eq:kernBremsC`, `eq:kernGen` and `eq:kernGen1`, for any powers.
//! The cut, the scale μ, the ratio R and the phase b·kT are each a [`Monomial`]. This file fixes
//! their Q, and `panel_kernel` evaluates K from them.
//!
//! Evolution A has no cut, and its constant matrices already hold K with J0 = 1. So an impact
//! parameter adds a term with J0 − 1, whose "cut" leaves out the phases at which that vanishes.

use super::coupling_table::CouplingTable;
use super::monomial::Monomial;
use model::{Model, Scale, beta0};

/// Below this b·kT, J0 − 1 is lost in rounding.
const SOFTEST_PHASE: f64 = 1e-7;

/// The places in a pair of scales or couplings: an emission keeps the flavour, or changes it.
pub(super) const SAME_FLAVOUR: usize = 0;
pub(super) const NEW_FLAVOUR: usize = 1;

/// The law at all times.
#[derive(Debug)]
pub(super) struct EmissionLaw {
    model: Model,
    cut: Monomial,
    phase: Option<Monomial>,
    coupling_table: CouplingTable,
}

impl EmissionLaw {
    /// `None` if nothing but a common factor depends on t, as in A without an impact parameter.
    pub(super) fn new(model: &Model, impact: f64, q_max: f64) -> Option<Self> {
        let law = model.law();
        let phase = (impact > 0.0).then(|| Monomial::of_scale(law.recoil).plus(impact.ln()));
        let cut = match law.cut {
            Some(cut) => Monomial::of_cut(cut),
            None => phase?.plus(-SOFTEST_PHASE.ln()),
        };
        let highest = q_max * law.alpha_s_scale.factor.max(law.alpha_s_scale_changing.factor);
        Some(Self {
            model: model.clone(),
            cut,
            phase,
            coupling_table: CouplingTable::new(model, highest.ln()),
        })
    }

    pub(super) fn at(&self, nf: u8, t: f64) -> LawAtTime<'_> {
        let (law, cut) = (self.model.law(), self.cut.at_time(t));
        let scales = [law.alpha_s_scale, law.alpha_s_scale_changing]
            .map(|scale| Monomial::of_scale(scale).at_time(t));
        let [same, new] = scales;
        LawAtTime {
            cut,
            scales,
            has_one_scale: same == new,
            lowest_scale: lowest_allowed(same, cut).min(lowest_allowed(new, cut)),
            uniform_couplings: scales.map(|scale| self.uniform_coupling(scale, nf, t)),
            // R is a scale over Q, so it is that scale at t = 0.
            counter_term: Monomial::of_scale(law.counter_term.unwrap_or(Scale::Q)),
            half_beta0: 0.5 * beta0(nf),
            phase: self.phase.map(|phase| phase.at_time(t)),
            j0_offset: if law.cut.is_none() { 1.0 } else { 0.0 },
            coupling_table: &self.coupling_table,
        }
    }

    /// α_s/π at `scale`, if that is the same for all emissions.
    fn uniform_coupling(&self, scale: Monomial, nf: u8, t: f64) -> Option<f64> {
        if self.model.law().cut.is_none() {
            Some(self.model.kernel_coupling(nf, t))
        } else if scale.powers == [0.0; 2] {
            Some(self.coupling_table.exact(scale.constant))
        } else {
            None
        }
    }
}

/// The lowest ln μ of any emission that the cut allows.
///
/// The cut bounds −ln(1−z) − c·ln u by S = p·t − ln κ. A unit of S lowers ln μ by a if it goes to
/// 1 − z, and by d/c if it goes to u. So ln μ is at least ln(r·Q) − S·max(a, d/c).
fn lowest_allowed(scale: Monomial, cut: Monomial) -> f64 {
    let ([a, d], [_, c]) = (scale.powers, cut.powers);
    // `max` passes over the NaN of d = c = 0.
    scale.constant - cut.constant * a.max(d / c)
}

/// The law at one time.
#[derive(Debug, Clone, Copy)]
pub(super) struct LawAtTime<'a> {
    /// Positive where an emission is allowed.
    pub(super) cut: Monomial,
    /// μ for the [`SAME_FLAVOUR`] and for a [`NEW_FLAVOUR`].
    pub(super) scales: [Monomial; 2],
    pub(super) has_one_scale: bool,
    /// No allowed emission has a lower ln μ.
    pub(super) lowest_scale: f64,
    /// α_s/π at each scale that is the same for all emissions.
    pub(super) uniform_couplings: [Option<f64>; 2],
    /// R.
    pub(super) counter_term: Monomial,
    pub(super) half_beta0: f64,
    /// b·kT.
    pub(super) phase: Option<Monomial>,
    /// What is subtracted from J0.
    pub(super) j0_offset: f64,
    pub(super) coupling_table: &'a CouplingTable,
}

impl LawAtTime<'_> {
    /// The law of the virtual term at x: u is measured in units of x, and there is no recoil.
    #[inline(always)]
    pub(super) fn leaving(&self, ln_x: f64) -> Self {
        Self {
            cut: self.cut.in_units_of(ln_x),
            scales: [self.scales[0].in_units_of(ln_x), self.scales[1].in_units_of(ln_x)],
            counter_term: self.counter_term.in_units_of(ln_x),
            phase: None,
            ..*self
        }
    }

    pub(super) fn depends_on_u(&self) -> bool {
        [self.cut, self.scales[0], self.scales[1], self.counter_term].iter().any(Monomial::holds_u)
    }

    /// The different scales of α_s that change along a row's integral.
    #[inline(always)]
    pub(super) fn varying_scales(&self) -> &[Monomial] {
        let [same, new] = self.uniform_couplings;
        let first = if same.is_some() { 1 } else { 0 };
        let end = if self.has_one_scale || new.is_some() { 1 } else { 2 };
        &self.scales[first..end]
    }
}
