//! Collects the settings of a [`Model`] and refuses combinations that have no meaning.

use crate::error::require_scale;
use crate::{Coupling, Error, Evolution, Flavours, Model, Order};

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
    kt_min: Option<f64>,
    bremsstrahlung: bool,
    non_sudakov: bool,
}

impl Model {
    /// Starts a model. It needs flavours or masses, a coupling, and for B and C a cut.
    pub fn builder(evolution: Evolution) -> ModelBuilder {
        ModelBuilder {
            evolution,
            order: Order::Lo,
            flavours: None,
            masses: None,
            lambda_qcd: None,
            alpha_s: None,
            kt_min: None,
            bremsstrahlung: false,
            non_sudakov: false,
        }
    }

    /// The settings of this model, from which to build a variant of it.
    pub fn to_builder(&self) -> ModelBuilder {
        let masses = self.flavours.masses();
        let alpha_s = self.coupling.reference();
        ModelBuilder {
            evolution: self.evolution,
            order: self.order,
            flavours: masses.is_empty().then(|| self.flavours.most().into()),
            masses: (!masses.is_empty()).then(|| masses.to_vec()),
            lambda_qcd: alpha_s.is_none().then(|| self.coupling.landau_pole()),
            alpha_s,
            kt_min: self.kt_min,
            bremsstrahlung: self.bremsstrahlung,
            non_sudakov: self.non_sudakov,
        }
    }
}

impl ModelBuilder {
    /// Replaces the evolution.
    pub fn evolution(self, evolution: Evolution) -> Self {
        Self { evolution, ..self }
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

    /// The coupling by its value at the scale `q`.
    pub fn alpha_s(self, value: f64, q: f64) -> Self {
        Self { alpha_s: Some((value, q)), ..self }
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

    /// Checks the settings and makes the model.
    pub fn build(self) -> Result<Model, Error> {
        self.refuse_unsupported()?;
        let flavours = self.build_flavours()?;
        let coupling = self.build_coupling(&flavours)?;
        let kt_min = self.build_cut(&coupling)?;
        Ok(Model {
            evolution: self.evolution,
            order: self.order,
            flavours,
            coupling,
            kt_min,
            bremsstrahlung: self.bremsstrahlung,
            non_sudakov: self.non_sudakov,
        })
    }

    fn refuse_unsupported(&self) -> Result<(), Error> {
        let cut = self.evolution != Evolution::A;
        let beyond_lo = self.order != Order::Lo;
        let variable = self.masses.is_some();
        let refusals = [
            (
                cut && beyond_lo,
                "model.order",
                "B, B', C and C' are defined at LO only; NLO needs evolution A",
            ),
            (
                cut && variable,
                "model.masses",
                "B, B', C and C' are defined with fixed flavours only; thresholds need evolution A",
            ),
            (
                self.lambda_qcd.is_some() && (beyond_lo || variable),
                "model.lambda_qcd",
                "Λ0 defines the coupling only at LO with fixed flavours; give alpha_s = { value, q }",
            ),
            (
                self.bremsstrahlung && beyond_lo,
                "model.bremsstrahlung",
                "pure bremsstrahlung is defined at LO only",
            ),
            (
                self.non_sudakov && !self.evolution.is_ccfm_like(),
                "model.non_sudakov",
                "the non-Sudakov form factor belongs to C and C' only",
            ),
        ];
        match refusals.into_iter().find(|refusal| refusal.0) {
            Some((_, key, reason)) => Err(Error::Unsupported { key, reason }),
            None => Ok(()),
        }
    }

    fn build_flavours(&self) -> Result<Flavours, Error> {
        match (self.flavours, &self.masses) {
            (Some(nf), None) => Flavours::fixed(nf),
            (None, Some(masses)) => Flavours::variable(masses),
            (Some(_), Some(_)) => {
                Err(Error::Conflict { key: "model.flavours", other: "model.masses" })
            }
            (None, None) => {
                Err(Error::Missing { key: "model.flavours", hint: "give flavours or masses" })
            }
        }
    }

    fn build_coupling(&self, flavours: &Flavours) -> Result<Coupling, Error> {
        match (self.lambda_qcd, self.alpha_s) {
            (Some(lambda_qcd), None) => Coupling::from_lambda(flavours.most(), lambda_qcd),
            (None, Some((value, q))) => Coupling::from_value(self.order, flavours, value, q),
            (Some(_), Some(_)) => {
                Err(Error::Conflict { key: "model.lambda_qcd", other: "model.alpha_s" })
            }
            (None, None) => {
                Err(Error::Missing { key: "model.lambda_qcd", hint: "give lambda_qcd or alpha_s" })
            }
        }
    }

    fn build_cut(&self, coupling: &Coupling) -> Result<Option<f64>, Error> {
        let kt_min = self.kt_min.map(|cut| require_scale("model.kt_min", cut)).transpose()?;
        if self.evolution == Evolution::A {
            return Ok(kt_min);
        }
        let cut = kt_min
            .ok_or(Error::Missing {
                key: "model.kt_min", hint: "B and C need the cut λ in GeV"
            })?;
        match coupling.require_above_pole("model.kt_min", cut) {
            Ok(()) => Ok(kt_min),
            Err(_) => Err(Error::CutBelowPole { kt_min: cut, lambda_qcd: coupling.landau_pole() }),
        }
    }
}
