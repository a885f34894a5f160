//! Makes a [`Model`] of its settings, and refuses combinations that have no meaning.

use super::ModelBuilder;
use crate::error::{require, require_count, require_scale};
use crate::{Coupling, Error, Evolution, Flavours, Law, MatchedAt, Model, Order, Scale};

impl ModelBuilder {
    /// Checks the settings and makes the model.
    pub fn build(self) -> Result<Model, Error> {
        self.refuse_unsupported()?;
        let flavours = self.build_flavours()?;
        let mu_r = self.mu_r;
        require("model.mu_r", mu_r, (0.01..=100.0).contains(&mu_r), "from 0.01 to 100")?;
        let coupling = self.build_coupling(&flavours)?;
        Ok(Model {
            evolution: self.evolution,
            law: self.build_law(&coupling)?,
            order: self.order,
            flavours,
            coupling,
            mu_r,
            matched_at: self.matched_at,
            kt_min: self.kt_min,
            bremsstrahlung: self.bremsstrahlung,
            non_sudakov: self.non_sudakov,
        })
    }

    fn refuse_unsupported(&self) -> Result<(), Error> {
        const CUSTOM_ONLY: &str = "this evolution has its own; set evolution = \"custom\"";
        let (cut, custom) = (self.evolution != Evolution::A, self.evolution == Evolution::Custom);
        let (beyond_lo, variable) = (self.order != Order::Lo, self.masses.is_some());
        let scale = self.alpha_s_scale.unwrap_or(Scale::Q);
        let refusals = [
            (!custom && self.cut.is_some(), "model.cut", CUSTOM_ONLY),
            (!custom && self.alpha_s_scale.is_some(), "model.alpha_s_scale", CUSTOM_ONLY),
            (
                !custom && self.alpha_s_scale_changing.is_some(),
                "model.alpha_s_scale_changing",
                CUSTOM_ONLY,
            ),
            (
                custom && self.kt_min.is_some(),
                "model.kt_min",
                "a custom law has its whole cut in one formula, such as cut = \"(1-z)*Q > 1\"",
            ),
            (
                cut && self.order > Order::Nlo,
                "model.order",
                "a law with a cut is defined up to NLO; NNLO needs evolution A",
            ),
            (
                cut && self.mu_r != 1.0,
                "model.mu_r",
                "it belongs to evolution A; a custom law has alpha_s_scale and counter_term for that",
            ),
            (
                beyond_lo && matches!(self.evolution, Evolution::B | Evolution::C),
                "model.order",
                "B and C take α_s at two scales, which is defined at LO only; B' and C' have NLO",
            ),
            (
                beyond_lo && self.alpha_s_scale_changing.is_some_and(|own| own != scale),
                "model.alpha_s_scale_changing",
                "a second scale is defined at LO only",
            ),
            (
                !cut && self.alpha_s_freeze.is_some(),
                "model.alpha_s_freeze",
                "A takes α_s at Q; freezing needs a law with a cut, or in a [shower] table \
                 alpha_s_scale = \"max(Q, 1)\"",
            ),
            (
                self.counter_term.flatten().is_some() && !(cut && beyond_lo),
                "model.counter_term",
                "it belongs to order = \"NLO\" with a cut",
            ),
            (
                self.lambda_qcd.is_some() && variable && self.flavours.is_some(),
                "model.masses",
                "thresholds take the place of flavours, and need alpha_s = { value, q } for Λ0",
            ),
            (
                self.lambda_qcd.is_some() && (beyond_lo || variable || self.loops > Some(1)),
                "model.lambda_qcd",
                "Λ0 defines the coupling only at LO with fixed flavours; give alpha_s = { value, q }",
            ),
            (
                self.lambda_qcd.is_some() && self.alpha_s_flavours.is_some(),
                "model.alpha_s.flavours",
                "it belongs to a value of α_s, and not to Λ0",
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
            (
                self.non_sudakov && (beyond_lo || self.recoil.is_some_and(|kt| kt != Scale::KT)),
                "model.non_sudakov",
                "the non-Sudakov form factor is defined at LO, with the paper's recoil",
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
        let loops = self.loops.unwrap_or(self.order.loops());
        // The three-loop coupling jumps at the masses, together with the distributions.
        let (fewest, most) = if self.order > Order::Nlo { (3, 3) } else { (1, 2) };
        require_count("model.alpha_s.loops", loops, fewest, most)?;
        match (self.lambda_qcd, self.alpha_s) {
            (Some(lambda_qcd), None) => Coupling::from_lambda(flavours.most(), lambda_qcd),
            (None, Some(reference)) => {
                let ratio = if self.matched_at == MatchedAt::MuF { self.mu_r } else { 1.0 };
                Coupling::from_value(loops, flavours, reference, self.alpha_s_flavours, ratio)
            }
            (Some(_), Some(_)) => {
                Err(Error::Conflict { key: "model.lambda_qcd", other: "model.alpha_s" })
            }
            (None, None) if self.order == Order::Lo && loops == 1 && self.masses.is_none() => {
                Err(Error::Missing { key: "model.lambda_qcd", hint: "give lambda_qcd or alpha_s" })
            }
            (None, None) => Err(Error::Missing {
                key: "model.alpha_s",
                hint: "write alpha_s = { value = 0.118, q = 91.1876 }",
            }),
        }
    }

    fn build_law(&self, coupling: &Coupling) -> Result<Law, Error> {
        let kt_min = self.kt_min.map(|cut| require_scale("model.kt_min", cut)).transpose()?;
        if let Some(freeze) = self.alpha_s_freeze {
            coupling.require_above_pole("model.alpha_s_freeze", freeze)?;
        }
        let law = match self.evolution {
            Evolution::A => Law::DGLAP,
            Evolution::Custom => self.custom_law()?,
            named => {
                let hint = "B and C need the cut λ in GeV";
                let kt_min = kt_min.ok_or(Error::Missing { key: "model.kt_min", hint })?;
                let lowest = self.alpha_s_freeze.unwrap_or(kt_min);
                coupling.require_above_pole("model.kt_min", lowest).map_err(|_| {
                    Error::CutBelowPole { kt_min, lambda_qcd: coupling.landau_pole() }
                })?;
                Law::of(named, self.order, kt_min)
            }
        };
        let counter_term = self.counter_term.unwrap_or(law.counter_term);
        Ok(Law {
            alpha_s_freeze: self.alpha_s_freeze,
            counter_term: counter_term.map(|r| r.checked("model.counter_term")).transpose()?,
            recoil: self.recoil.unwrap_or(law.recoil).checked("model.recoil")?,
            ..law
        })
    }

    fn custom_law(&self) -> Result<Law, Error> {
        let hint = "a custom law needs one, such as cut = \"(1-z)*Q > 1\"";
        let cut = self.cut.ok_or(Error::Missing { key: "model.cut", hint })?;
        let scale = self.alpha_s_scale.unwrap_or(Scale::Q);
        let changing = self.alpha_s_scale_changing.unwrap_or(scale);
        Ok(Law {
            cut: Some(cut.checked("model.cut")?),
            alpha_s_scale: scale.checked("model.alpha_s_scale")?,
            alpha_s_scale_changing: changing.checked("model.alpha_s_scale_changing")?,
            ..Law::DGLAP
        })
    }
}
