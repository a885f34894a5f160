//! The `[model]` table, and the `[control]` table that overrides it for the Monte Carlo.

use super::document::{Entry, Section};
use crate::Error;
use model::{Evolution, Model, ModelBuilder, Order};

pub(super) const KEYS: &[&str] = &[
    "evolution",
    "order",
    "flavours",
    "masses",
    "lambda_qcd",
    "alpha_s",
    "kt_min",
    "bremsstrahlung",
    "non_sudakov",
];

/// The keys as they were given.
#[derive(Debug, Clone)]
pub(super) struct ModelKeys {
    pub(super) evolution: Evolution,
    pub(super) order: Option<Order>,
    pub(super) flavours: Option<usize>,
    pub(super) masses: Option<Vec<f64>>,
    pub(super) lambda_qcd: Option<f64>,
    pub(super) alpha_s: Option<(f64, f64)>,
    kt_min: Option<f64>,
    pub(super) bremsstrahlung: Option<bool>,
    non_sudakov: Option<bool>,
}

impl ModelKeys {
    pub(super) fn read(section: &Section) -> Result<Self, Error> {
        Self::read_for(section.required("evolution", "give A, B, B', C or C'")?.name()?, section)
    }

    fn read_for(evolution: Evolution, section: &Section) -> Result<Self, Error> {
        Ok(Self {
            evolution,
            order: section.optional("order", Entry::name)?,
            flavours: section.optional("flavours", Entry::count)?,
            masses: section.optional("masses", Entry::numbers)?,
            lambda_qcd: section.optional("lambda_qcd", Entry::number)?,
            alpha_s: section.optional("alpha_s", read_alpha_s)?,
            kt_min: section.optional("kt_min", Entry::number)?,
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
        Ok(Self {
            evolution,
            order: own.order.or(self.order),
            flavours: flavours.flavours,
            masses: flavours.masses.clone(),
            lambda_qcd: coupling.lambda_qcd,
            alpha_s: coupling.alpha_s,
            kt_min: own.kt_min.or(self.kt_min),
            bremsstrahlung: own.bremsstrahlung.or(self.bremsstrahlung),
            non_sudakov: own.non_sudakov.or(self.non_sudakov),
        })
    }

    pub(super) fn build(&self) -> Result<Model, model::Error> {
        let builder = Model::builder(self.evolution)
            .order(self.order.unwrap_or_default())
            .bremsstrahlung(self.bremsstrahlung.unwrap_or_default())
            .non_sudakov(self.non_sudakov.unwrap_or_default());
        let builder = self.flavours.into_iter().fold(builder, ModelBuilder::flavours);
        let builder = self.masses.as_deref().into_iter().fold(builder, ModelBuilder::masses);
        let builder = self.lambda_qcd.into_iter().fold(builder, ModelBuilder::lambda_qcd);
        let builder = self.alpha_s.into_iter().fold(builder, |to, (value, q)| to.alpha_s(value, q));
        self.kt_min.into_iter().fold(builder, ModelBuilder::kt_min).build()
    }
}

fn read_alpha_s(entry: &Entry) -> Result<(f64, f64), Error> {
    let section = entry.section(&["value", "q"])?;
    let number = |name| section.required(name, "write { value = 0.118, q = 91.1876 }")?.number();
    Ok((number("value")?, number("q")?))
}
