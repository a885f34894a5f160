//! The `[model]` table, and the `[control]` table that overrides it for the Monte Carlo.

use super::document::{Entry, Section};
use crate::Error;
use model::{Cut, Evolution, MatchedAt, Model, Order, Scale};

pub(super) const KEYS: &[&str] = &[
    "evolution",
    "order",
    "flavours",
    "masses",
    "lambda_qcd",
    "alpha_s",
    "mu_r",
    "kt_min",
    "cut",
    "alpha_s_scale",
    "alpha_s_scale_changing",
    "alpha_s_freeze",
    "counter_term",
    "recoil",
    "bremsstrahlung",
    "non_sudakov",
];

const ALPHA_S_KEYS: &[&str] = &["value", "q", "flavours", "loops", "matched_at"];

/// The keys as they were given.
#[derive(Debug, Clone)]
pub(super) struct ModelKeys {
    pub(super) evolution: Evolution,
    pub(super) order: Option<Order>,
    pub(super) flavours: Option<usize>,
    pub(super) masses: Option<Vec<f64>>,
    pub(super) lambda_qcd: Option<f64>,
    pub(super) alpha_s: Option<(f64, f64)>,
    pub(super) alpha_s_flavours: Option<usize>,
    pub(super) loops: Option<usize>,
    matched_at: Option<MatchedAt>,
    pub(super) mu_r: Option<f64>,
    kt_min: Option<f64>,
    cut: Option<Cut>,
    alpha_s_scale: Option<Scale>,
    pub(super) alpha_s_scale_changing: Option<Scale>,
    alpha_s_freeze: Option<f64>,
    pub(super) counter_term: Option<Option<Scale>>,
    recoil: Option<Scale>,
    pub(super) bremsstrahlung: Option<bool>,
    pub(super) non_sudakov: Option<bool>,
}

impl ModelKeys {
    /// Beside a `[shower]` table, the evolution is DGLAP unless another is named.
    pub(super) fn read(root: &Section) -> Result<Self, Error> {
        let section = &root.section("model", KEYS)?;
        if root.get("shower").is_some() && section.get("evolution").is_none() {
            return Self::read_for(Evolution::A, section);
        }
        let evolution = section.required("evolution", "give A, B, B', C, C' or custom")?;
        Self::read_for(evolution.name()?, section)
    }

    fn read_for(evolution: Evolution, section: &Section) -> Result<Self, Error> {
        let alpha_s = section.section("alpha_s", ALPHA_S_KEYS)?;
        let scale = |name, key| {
            section.optional(name, |entry| read_formula(entry, |text| Scale::parse(key, text)))
        };
        Ok(Self {
            evolution,
            order: section.optional("order", Entry::name)?,
            flavours: section.optional("flavours", Entry::count)?,
            masses: section.optional("masses", Entry::numbers)?,
            lambda_qcd: section.optional("lambda_qcd", Entry::number)?,
            alpha_s: section.optional("alpha_s", |_| read_reference(&alpha_s))?.flatten(),
            alpha_s_flavours: alpha_s.optional("flavours", Entry::count)?,
            loops: alpha_s.optional("loops", Entry::count)?,
            matched_at: alpha_s.optional("matched_at", Entry::name)?,
            mu_r: section.optional("mu_r", Entry::number)?,
            kt_min: section.optional("kt_min", Entry::number)?,
            cut: section.optional("cut", |entry| read_formula(entry, str::parse))?,
            alpha_s_scale: scale("alpha_s_scale", "model.alpha_s_scale")?,
            alpha_s_scale_changing: scale(
                "alpha_s_scale_changing",
                "model.alpha_s_scale_changing",
            )?,
            alpha_s_freeze: section.optional("alpha_s_freeze", Entry::number)?,
            counter_term: section
                .optional("counter_term", |entry| read_formula(entry, Scale::parse_counter_term))?,
            recoil: scale("recoil", "model.recoil")?,
            bremsstrahlung: section.optional("bremsstrahlung", Entry::switch)?,
            non_sudakov: section.optional("non_sudakov", Entry::switch)?,
        })
    }

    pub(super) fn has_flavours(&self) -> bool {
        self.flavours.is_some() || self.masses.is_some()
    }

    pub(super) fn has_coupling(&self) -> bool {
        self.lambda_qcd.is_some() || self.alpha_s.is_some()
    }

    /// These keys under those of `control`. Either way of giving a setting replaces both.
    pub(super) fn overridden(&self, control: &Section) -> Result<Self, Error> {
        let evolution = control.optional("evolution", Entry::name)?.unwrap_or(self.evolution);
        let own = Self::read_for(evolution, control)?;
        let flavours = if own.has_flavours() { &own } else { self };
        let coupling = if own.has_coupling() { &own } else { self };
        // A custom law and one of the paper's give their cuts by different keys.
        let custom = evolution == Evolution::Custom;
        let law = if custom == (self.evolution == Evolution::Custom) { self } else { &own };
        Ok(Self {
            evolution,
            order: own.order.or(self.order),
            flavours: flavours.flavours,
            masses: flavours.masses.clone(),
            lambda_qcd: coupling.lambda_qcd,
            alpha_s: coupling.alpha_s,
            alpha_s_flavours: coupling.alpha_s_flavours,
            matched_at: own.matched_at.or(self.matched_at),
            loops: own.loops.or(self.loops).filter(|_| coupling.lambda_qcd.is_none()),
            mu_r: own.mu_r.or(self.mu_r),
            kt_min: own.kt_min.or(law.kt_min),
            cut: own.cut.or(law.cut),
            alpha_s_scale: own.alpha_s_scale.or(law.alpha_s_scale),
            alpha_s_scale_changing: own.alpha_s_scale_changing.or(law.alpha_s_scale_changing),
            alpha_s_freeze: own.alpha_s_freeze.or(law.alpha_s_freeze),
            counter_term: own.counter_term.or(law.counter_term),
            recoil: own.recoil.or(self.recoil),
            bremsstrahlung: own.bremsstrahlung.or(self.bremsstrahlung),
            non_sudakov: own.non_sudakov.or(self.non_sudakov),
        })
    }

    pub(super) fn build(&self) -> Result<Model, model::Error> {
        let mut model = Model::builder(self.evolution)
            .order(self.order.unwrap_or_default())
            .matched_at(self.matched_at.unwrap_or_default())
            .mu_r(self.mu_r.unwrap_or(1.0))
            .bremsstrahlung(self.bremsstrahlung.unwrap_or_default())
            .non_sudakov(self.non_sudakov.unwrap_or_default());
        if let Some(nf) = self.flavours {
            model = model.flavours(nf);
        }
        if let Some(masses) = &self.masses {
            model = model.masses(masses);
        }
        if let Some(lambda_qcd) = self.lambda_qcd {
            model = model.lambda_qcd(lambda_qcd);
        }
        if let Some((value, q)) = self.alpha_s {
            model = model.alpha_s(value, q);
        }
        if let Some(nf) = self.alpha_s_flavours {
            model = model.alpha_s_flavours(nf);
        }
        if let Some(loops) = self.loops {
            model = model.loops(loops);
        }
        if let Some(kt_min) = self.kt_min {
            model = model.kt_min(kt_min);
        }
        if let Some(cut) = self.cut {
            model = model.cut(cut);
        }
        if let Some(scale) = self.alpha_s_scale {
            model = model.alpha_s_scale(scale);
        }
        if let Some(scale) = self.alpha_s_scale_changing {
            model = model.alpha_s_scale_changing(scale);
        }
        if let Some(q) = self.alpha_s_freeze {
            model = model.alpha_s_freeze(q);
        }
        if let Some(ratio) = self.counter_term {
            model = model.counter_term(ratio);
        }
        if let Some(recoil) = self.recoil {
            model = model.recoil(recoil);
        }
        model.build()
    }
}

/// The value of α_s and its scale. How it runs may stand alone, beside a PDF set's value or in a control.
fn read_reference(alpha_s: &Section) -> Result<Option<(f64, f64)>, Error> {
    let has_any = |names: &[&str]| names.iter().any(|name| alpha_s.get(name).is_some());
    if has_any(&["loops", "matched_at"]) && !has_any(&["value", "q", "flavours"]) {
        return Ok(None);
    }
    let number = |name| alpha_s.required(name, "write { value = 0.118, q = 91.1876 }")?.number();
    Ok(Some((number("value")?, number("q")?)))
}

fn read_formula<T>(
    entry: &Entry,
    parse: impl FnOnce(&str) -> Result<T, model::Error>,
) -> Result<T, Error> {
    parse(&entry.formula()?).map_err(|cause| entry.refusal(cause))
}
