//! Collects the settings of a [`Model`].

mod build;

use crate::{Cut, Evolution, Law, MatchedAt, Model, Order, Scale};

/// The settings of a [`Model`], named as in a scenario's `[model]` table.
#[derive(Debug, Clone)]
#[must_use]
pub struct ModelBuilder {
    evolution: Evolution,
    order: Order,
    flavours: Option<usize>,
    masses: Option<Vec<f64>>,
    lambda_qcd: Option<f64>,
    alpha_s: Option<(f64, f64)>,
    alpha_s_flavours: Option<usize>,
    matched_at: MatchedAt,
    loops: Option<usize>,
    mu_r: f64,
    kt_min: Option<f64>,
    cut: Option<Cut>,
    alpha_s_scale: Option<Scale>,
    alpha_s_scale_changing: Option<Scale>,
    alpha_s_freeze: Option<f64>,
    counter_term: Option<Option<Scale>>,
    recoil: Option<Scale>,
    bremsstrahlung: bool,
    non_sudakov: bool,
}

impl Model {
    /// Starts a model. It needs flavours or masses, a coupling, and but for A a cut.
    pub fn builder(evolution: Evolution) -> ModelBuilder {
        ModelBuilder {
            evolution,
            order: Order::Lo,
            flavours: None,
            masses: None,
            lambda_qcd: None,
            alpha_s: None,
            alpha_s_flavours: None,
            matched_at: MatchedAt::MuR,
            loops: None,
            mu_r: 1.0,
            kt_min: None,
            cut: None,
            alpha_s_scale: None,
            alpha_s_scale_changing: None,
            alpha_s_freeze: None,
            counter_term: None,
            recoil: None,
            bremsstrahlung: false,
            non_sudakov: false,
        }
    }

    /// The settings of this model, from which to build a variant of it.
    pub fn to_builder(&self) -> ModelBuilder {
        let masses = self.flavours.masses();
        let alpha_s = self.coupling.reference();
        // What follows from the evolution and the order is left unset, and so follows a change of them.
        let (loops, counter_term) = (self.coupling.loops(), self.law.counter_term);
        let usual = Law::of(self.evolution, self.order, 1.0).counter_term;
        ModelBuilder {
            order: self.order,
            flavours: masses.is_empty().then(|| self.flavours.most().into()),
            masses: (!masses.is_empty()).then(|| masses.to_vec()),
            lambda_qcd: alpha_s.is_none().then(|| self.coupling.landau_pole()),
            alpha_s,
            alpha_s_flavours: self.coupling.reference_flavours().map(usize::from),
            matched_at: self.matched_at,
            loops: (loops != self.order.loops()).then_some(loops),
            mu_r: self.mu_r,
            kt_min: self.kt_min,
            counter_term: (counter_term != usual).then_some(counter_term),
            bremsstrahlung: self.bremsstrahlung,
            non_sudakov: self.non_sudakov,
            ..Self::builder(self.evolution).law(self.law).evolution(self.evolution)
        }
    }
}

impl ModelBuilder {
    /// Replaces the evolution. One of the paper's brings its own cut and scales.
    pub fn evolution(self, evolution: Evolution) -> Self {
        if evolution == Evolution::Custom {
            return Self { evolution, kt_min: None, ..self };
        }
        Self { evolution, cut: None, alpha_s_scale: None, alpha_s_scale_changing: None, ..self }
    }

    /// The perturbative order; LO unless set.
    pub fn order(self, order: Order) -> Self {
        Self { order, ..self }
    }

    /// A fixed number of flavours, from 3 to 6.
    pub fn flavours(self, nf: usize) -> Self {
        Self { flavours: Some(nf), ..self }
    }

    /// Variable flavours, with thresholds at the masses of charm, bottom and top.
    pub fn masses(self, masses: &[f64]) -> Self {
        Self { masses: Some(masses.to_vec()), ..self }
    }

    /// The coupling by its one-loop Landau pole Λ0.
    pub fn lambda_qcd(self, lambda_qcd: f64) -> Self {
        Self { lambda_qcd: Some(lambda_qcd), ..self }
    }

    /// The coupling by its value at the scale `q`. It forgets the flavours of a value at another scale.
    pub fn alpha_s(mut self, value: f64, q: f64) -> Self {
        if self.alpha_s.is_some_and(|(_, earlier)| earlier != q) {
            self.alpha_s_flavours = None;
        }
        Self { alpha_s: Some((value, q)), ..self }
    }

    /// The flavours of that value, where its scale lies on a threshold; the upper side's unless set.
    pub fn alpha_s_flavours(self, nf: usize) -> Self {
        Self { alpha_s_flavours: Some(nf), ..self }
    }

    /// Where α_s is matched at a threshold; where μR = m unless set.
    pub fn matched_at(self, matched_at: MatchedAt) -> Self {
        Self { matched_at, ..self }
    }

    /// The infrared cut λ of B and C. A has no cut and does not use it.
    pub fn kt_min(self, kt_min: f64) -> Self {
        Self { kt_min: Some(kt_min), ..self }
    }

    /// Pure bremsstrahlung: only q → q and g → g, in the real and the virtual term alike.
    pub fn bremsstrahlung(self, bremsstrahlung: bool) -> Self {
        Self { bremsstrahlung, ..self }
    }

    /// Weights the 1/z part of P_gg with the CCFM non-Sudakov form factor.
    pub fn non_sudakov(self, non_sudakov: bool) -> Self {
        Self { non_sudakov, ..self }
    }

    /// The number of loops in the running of α_s; the kernel's unless set.
    pub fn loops(self, loops: usize) -> Self {
        Self { loops: Some(loops), ..self }
    }

    /// The ratio μR/μF of evolution A; 1 unless set.
    pub fn mu_r(self, mu_r: f64) -> Self {
        Self { mu_r, ..self }
    }

    /// The cut of a custom law.
    pub fn cut(self, cut: Cut) -> Self {
        Self { cut: Some(cut), ..self }
    }

    /// The scale of α_s in a custom law; Q unless set.
    pub fn alpha_s_scale(self, scale: Scale) -> Self {
        Self { alpha_s_scale: Some(scale), ..self }
    }

    /// The scale of α_s where the flavour changes, in a custom law at LO.
    pub fn alpha_s_scale_changing(self, scale: Scale) -> Self {
        Self { alpha_s_scale_changing: Some(scale), ..self }
    }

    /// The scale below which α_s stands still, in a law with a cut.
    pub fn alpha_s_freeze(self, q: f64) -> Self {
        Self { alpha_s_freeze: Some(q), ..self }
    }

    /// The counter-term of an NLO law with a cut. Unless set, B′ and C′ have R = 1 − z.
    pub fn counter_term(self, ratio: Option<Scale>) -> Self {
        Self { counter_term: Some(ratio), ..self }
    }

    /// The transverse momentum of an emission; u·(1−z)·Q unless set.
    pub fn recoil(self, recoil: Scale) -> Self {
        Self { recoil: Some(recoil), ..self }
    }

    /// Replaces the whole law. The evolution becomes custom, or A if the law has no cut.
    pub fn law(self, law: Law) -> Self {
        let differs = |scale: Scale, default: Scale| (scale != default).then_some(scale);
        Self {
            evolution: if law.cut.is_some() { Evolution::Custom } else { Evolution::A },
            kt_min: None,
            cut: law.cut,
            alpha_s_scale: differs(law.alpha_s_scale, Scale::Q),
            alpha_s_scale_changing: differs(law.alpha_s_scale_changing, law.alpha_s_scale),
            alpha_s_freeze: law.alpha_s_freeze,
            counter_term: law.counter_term.map(Some),
            recoil: Some(law.recoil),
            ..self
        }
    }
}
