//! A model in words, for reports and the headers of files.

use crate::{MatchedAt, Model};
use std::fmt;

fn or_none(value: Option<impl ToString>) -> String {
    value.map_or("none".into(), |value| value.to_string())
}

impl Model {
    /// Every key of a scenario's `[model]` with its value, the defaults filled in.
    /// All models give the same keys in the same order, with `none` where one does not apply.
    pub fn parameters(&self) -> Vec<(&'static str, String)> {
        let (law, masses) = (self.law(), self.flavours().masses());
        let reference = self.coupling().reference();
        vec![
            ("evolution", self.evolution().to_string()),
            ("order", self.order().to_string()),
            ("flavours", or_none(masses.is_empty().then(|| self.flavours().most()))),
            ("masses", or_none((!masses.is_empty()).then(|| format!("{masses:?}")))),
            ("lambda_qcd", or_none(reference.is_none().then(|| self.coupling().landau_pole()))),
            ("alpha_s", or_none(reference.map(|(value, q)| format!("{value} at {q} GeV")))),
            ("alpha_s.flavours", or_none(self.coupling().reference_flavours())),
            ("alpha_s.loops", self.coupling().loops().to_string()),
            ("alpha_s.matched_at", or_none((!masses.is_empty()).then(|| self.matched_at()))),
            ("mu_r", self.mu_r().to_string()),
            ("kt_min", or_none(self.kt_min())),
            ("cut", or_none(law.cut)),
            ("alpha_s_scale", law.alpha_s_scale.to_string()),
            ("alpha_s_scale_changing", law.alpha_s_scale_changing.to_string()),
            ("alpha_s_freeze", or_none(law.alpha_s_freeze)),
            ("counter_term", or_none(law.counter_term.map(|ratio| ratio.ratio_text()))),
            ("recoil", law.recoil.to_string()),
            ("bremsstrahlung", self.is_bremsstrahlung().to_string()),
            ("non_sudakov", self.has_non_sudakov().to_string()),
        ]
    }
}

/// The whole model in one line.
impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {}: {}; ", self.evolution(), self.order(), self.law())?;
        let coupling = self.coupling();
        match coupling.reference() {
            Some((value, q)) => write!(f, "{}-loop α_s({q} GeV) = {value}", coupling.loops())?,
            None => write!(f, "Λ0 = {} GeV", coupling.landau_pole())?,
        }
        if let Some(nf) = coupling.reference_flavours() {
            write!(f, " with {nf} flavours")?;
        }
        match self.flavours().masses() {
            [] => write!(f, "; {} flavours", self.flavours().most())?,
            masses => write!(f, "; masses {masses:?} GeV")?,
        }
        if self.mu_r() != 1.0 {
            write!(f, "; μR/μF = {}", self.mu_r())?;
            if self.matched_at() == MatchedAt::MuF {
                f.write_str(", α_s matched where μF = m")?;
            }
        }
        if self.is_bremsstrahlung() {
            f.write_str("; bremsstrahlung only")?;
        }
        if self.has_non_sudakov() {
            f.write_str("; non-Sudakov form factor")?;
        }
        Ok(())
    }
}
