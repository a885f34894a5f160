//! One comparison of two numbers.

use crate::numbers::{percent, range, rounded, short};
use crate::region::place;
use crate::{EmissionBin, Measurement, Region};
use model::Observable;

/// A property of a parton's ancestor at a lower scale, whose mean lies between 0 and 1.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Tag {
    /// Such as "gluon".
    pub name: &'static str,
    /// The ancestor's scale in GeV.
    pub mu: f64,
    /// The top of the range of Q, where that varies from event to event; else the row's `q`.
    pub q_high: f64,
    /// The same for μ.
    pub mu_high: f64,
}

/// The value under test and the value it is held against.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The scale in GeV.
    pub q: f64,
    /// The parton or sum of partons.
    pub observable: Observable,
    /// The place in x.
    pub region: Region,
    /// The value under test.
    pub candidate: Measurement,
    /// The value that it should have.
    pub reference: Measurement,
    /// An optional row may stay undecided in a pass, but it can fail.
    pub optional: bool,
    /// What the two values are the mean of, if they are not x·f.
    pub tag: Option<Tag>,
    /// Which emissions the two values count, if they are counts. `q`, `observable` and `region`
    /// then mean nothing.
    pub emissions: Option<EmissionBin>,
    pub(crate) normalisation: Normalisation,
}

/// What the tolerance is a share of.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Normalisation {
    Reference,
    Fixed(f64),
    /// For a flavour: the singlet in the same place, with the candidate's error if that is trusted.
    Singlet {
        value: f64,
        error: Option<f64>,
    },
}

impl Row {
    /// A row that is not optional.
    pub fn new(
        q: f64,
        observable: Observable,
        region: Region,
        candidate: Measurement,
        reference: Measurement,
    ) -> Self {
        let normalisation = Normalisation::Reference;
        Self {
            q,
            observable,
            region,
            candidate,
            reference,
            optional: false,
            tag: None,
            emissions: None,
            normalisation,
        }
    }

    /// The `observed` emissions of a bin, with the error of their difference from those `expected`.
    pub(crate) fn of_emissions(bin: EmissionBin, observed: Measurement, expected: f64) -> Self {
        let expected = Measurement::new(expected, 0.0);
        let row = Self::new(0.0, Observable::GLUON, Region::Bin(0.0, 1.0), observed, expected);
        Self { emissions: Some(bin), ..row }
    }

    /// Takes the tolerance as a share of `unit`, in place of the reference value.
    #[must_use]
    pub fn measured_against(self, unit: f64) -> Self {
        Self { normalisation: Normalisation::Fixed(unit), ..self }
    }

    /// Makes this the mean of a [`Tag`], which is judged by the absolute difference.
    #[doc(hidden)]
    #[must_use]
    pub fn tagged(self, name: &'static str, mu: f64) -> Self {
        Self {
            tag: Some(Tag { name, mu, q_high: self.q, mu_high: mu }),
            ..self.measured_against(1.0)
        }
    }

    /// Lets the two scales of a [tagged](Self::tagged) row be ranges that reach up to these.
    #[doc(hidden)]
    #[must_use]
    pub fn up_to(self, q_high: f64, mu_high: f64) -> Self {
        Self { tag: self.tag.map(|tag| Tag { q_high, mu_high, ..tag }), ..self }
    }

    /// Makes this a flavour, which is measured against the singlet in the same place.
    pub(crate) fn part_of(self, singlet: &Self) -> Self {
        let error = singlet.candidate.trusted.then_some(singlet.candidate.error);
        Self {
            normalisation: Normalisation::Singlet { value: singlet.reference.value, error },
            ..self
        }
    }

    /// Says whether the row may stay undecided in a pass.
    #[must_use]
    pub fn optional(self, optional: bool) -> Self {
        Self { optional, ..self }
    }

    /// The candidate over the reference; 1 if both are exactly zero.
    pub fn ratio(&self) -> f64 {
        if self.is_zero() { 1.0 } else { self.candidate.value / self.reference.value }
    }

    /// The error σ of the ratio, from both errors.
    pub fn ratio_error(&self) -> f64 {
        if self.is_zero() { 0.0 } else { self.error() / self.reference.value.abs() }
    }

    /// The difference as the tolerance sees it: r − 1, unless it is measured against something else.
    pub fn deviation(&self) -> f64 {
        if self.is_zero() { 0.0 } else { self.difference() / self.unit() }
    }

    /// The error σ of the [deviation](Self::deviation).
    pub fn deviation_error(&self) -> f64 {
        let error = self.usable_error().unwrap_or(self.candidate.error).hypot(self.reference.error);
        if self.is_zero() { 0.0 } else { error / self.unit().abs() }
    }

    /// The candidate less the reference, in units of their joint error.
    pub fn pull(&self) -> f64 {
        if self.difference() == 0.0 { 0.0 } else { self.difference() / self.error() }
    }

    pub(crate) fn difference(&self) -> f64 {
        self.candidate.value - self.reference.value
    }

    pub(crate) fn error(&self) -> f64 {
        self.candidate.error.hypot(self.reference.error)
    }

    /// What the tolerance is a share of. It has the sign of the reference, if it is the reference.
    pub(crate) fn unit(&self) -> f64 {
        match self.normalisation {
            Normalisation::Reference => self.reference.value,
            Normalisation::Fixed(unit) => unit.abs(),
            // Flavours of opposite signs can cancel in the singlet.
            Normalisation::Singlet { value, .. } => value.abs().max(self.reference.value.abs()),
        }
    }

    /// The candidate's error, if the row can be held against the tolerance. A flavour with too few
    /// entries of its own takes the error of the singlet, whose entries include them.
    pub(crate) fn usable_error(&self) -> Option<f64> {
        match self.normalisation {
            _ if self.is_trusted() => Some(self.candidate.error),
            Normalisation::Singlet { error, .. } => Some(error?.max(self.candidate.error)),
            _ => None,
        }
    }

    /// What a sentence calls the row.
    pub(crate) fn noun(&self) -> &'static str {
        if self.tag.is_some() { "mean" } else { self.region.kind() }
    }

    pub(crate) fn is_flavour(&self) -> bool {
        matches!(self.normalisation, Normalisation::Singlet { .. })
    }

    /// Whether the pull means something.
    pub(crate) fn has_pull(&self) -> bool {
        self.is_trusted() && !self.is_broken() && !self.is_zero()
    }

    pub(crate) fn place(&self) -> String {
        if let Some(bin) = self.emissions {
            return bin.to_string();
        }
        let Self { observable, q, region, .. } = *self;
        let Some(Tag { name, mu, q_high, mu_high }) = self.tag else {
            return place(observable, q, region);
        };
        let (q, mu) = (range(q, q_high, " to "), range(mu, mu_high, " to "));
        format!("⟨{name}⟩ at μ = {mu} GeV of {observable} at Q = {q} GeV, {region}")
    }

    /// A share of the row's unit in words, such as "0.2% of the singlet".
    pub(crate) fn share(&self, share: f64) -> String {
        match self.normalisation {
            _ if self.tag.is_some() => rounded(share, 2),
            Normalisation::Reference => percent(share),
            Normalisation::Fixed(unit) => format!("{} of {}", percent(share), short(unit.abs())),
            Normalisation::Singlet { .. } => format!("{} of the singlet", percent(share)),
        }
    }

    pub(crate) fn is_trusted(&self) -> bool {
        self.candidate.trusted && self.reference.trusted
    }

    /// Both say that nothing is here, as for a flavour below its threshold.
    pub(crate) fn is_zero(&self) -> bool {
        [self.candidate.value, self.candidate.error, self.reference.value] == [0.0; 3]
    }

    /// An infinite error only says that nothing is known; anything else that is no number is broken.
    pub(crate) fn is_broken(&self) -> bool {
        ![self.candidate, self.reference].iter().all(|m| m.value.is_finite() && m.error >= 0.0)
    }
}
