//! One comparison of two numbers.

use crate::numbers::{rounded, short};
use model::Observable;
use std::fmt;

/// Where in x two values are compared.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Region {
    /// x·f at this x.
    Point(f64),
    /// The average of x·f between two edges.
    Bin(f64, f64),
    /// The same, over the bins of one power of ten.
    Decade(f64, f64),
}

impl Region {
    /// The lower and the upper edge, which are equal for a point.
    pub fn edges(self) -> (f64, f64) {
        match self {
            Self::Point(x) => (x, x),
            Self::Bin(low, high) | Self::Decade(low, high) => (low, high),
        }
    }

    pub(crate) fn centre(self) -> f64 {
        let (low, high) = self.edges();
        if low > 0.0 { (low * high).sqrt() } else { 0.5 * high }
    }

    pub(crate) fn is_decade(self) -> bool {
        matches!(self, Self::Decade(..))
    }

    pub(crate) fn kind(self) -> &'static str {
        match self {
            Self::Point(_) => "point",
            Self::Bin(..) => "bin",
            Self::Decade(..) => "decade",
        }
    }
}

impl fmt::Display for Region {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (low, high) = self.edges();
        match self {
            Self::Point(_) => write!(f, "x = {}", short(low)),
            _ => write!(f, "x = {} to {}", short(low), short(high)),
        }
    }
}

/// Such as "g at Q = 10 GeV, x = 0.1".
pub(crate) fn place(observable: Observable, q: f64, region: Region) -> String {
    format!("{observable} at Q = {} GeV, {region}", rounded(q, 6))
}

/// A value with its standard error.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Measurement {
    /// x·f, or its average.
    pub value: f64,
    /// The standard error; 0 if none is known.
    pub error: f64,
    /// False if the error comes from too few entries. The row is then undecided.
    pub trusted: bool,
}

impl Measurement {
    /// A value whose error can be trusted.
    pub fn new(value: f64, error: f64) -> Self {
        Self { value, error, trusted: true }
    }

    /// Says whether the error can be trusted.
    #[must_use]
    pub fn trusted(self, trusted: bool) -> Self {
        Self { trusted, ..self }
    }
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
        Self { q, observable, region, candidate, reference, optional: false }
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
