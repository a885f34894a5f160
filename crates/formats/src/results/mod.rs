//! Values of x·f at points or in bins: what the solvers print, and what other programs hand in.

mod columns;
mod conventions;
mod doubts;
mod errors;
mod layout;
mod read;
mod role;
mod scale;
mod write;
mod yoda;

pub use conventions::{Axis, Conventions, Per, Quantity};
pub use read::{Record, Results};
pub use write::write_results;

use model::Observable;

/// Where in x a value belongs.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Place {
    /// At one x.
    Point(f64),
    /// Averaged over x, from the first edge to the second.
    Bin(f64, f64),
}

impl Place {
    /// The lowest and the highest x, which are the same for a point.
    pub fn edges(self) -> (f64, f64) {
        match self {
            Self::Point(x) => (x, x),
            Self::Bin(low, high) => (low, high),
        }
    }
}

/// One value of x·f.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The scale, in GeV.
    pub q: f64,
    /// The parton or sum of partons.
    pub observable: Observable,
    /// The point or bin.
    pub place: Place,
    /// The momentum density.
    pub xf: f64,
    /// Its standard error, if it has one.
    pub error: Option<f64>,
}

impl Row {
    /// A value at one x.
    pub fn point(q: f64, observable: Observable, x: f64, xf: f64) -> Self {
        Self { q, observable, place: Place::Point(x), xf, error: None }
    }

    /// An average over a bin.
    pub fn bin(q: f64, observable: Observable, x_low: f64, x_high: f64, xf: f64) -> Self {
        Self { q, observable, place: Place::Bin(x_low, x_high), xf, error: None }
    }

    /// The same value with a standard error.
    #[must_use]
    pub fn with_error(self, error: f64) -> Self {
        Self { error: Some(error), ..self }
    }
}
