//! What a backward evolution takes and gives: the distributions that guide it, and its histories.

use crate::{Monitor, Parton, Start};

/// Distributions at any scale, such as a solution of the evolution equation or a PDF set.
///
/// The backward Monte Carlo knows its guide through this interface alone, so it never meets the
/// solver behind it.
pub trait Guide {
    /// Why the distributions cannot be given.
    type Error: From<crate::Error>;

    /// x·f of every parton, from `x_min` to 1, at each of the rising `scales`.
    fn at(&self, scales: &[f64], x_min: f64) -> Result<Vec<Start>, Self::Error>;

    /// The scales at which the distributions have a kink or a jump.
    fn thresholds(&self) -> Vec<f64> {
        Vec::new()
    }

    /// Is asked whether to go on while the distributions are tabulated, which can take seconds.
    #[doc(hidden)]
    fn monitor(&self) -> Monitor {
        Monitor::default()
    }
}

/// An incoming parton, and the ancestor that a backward shower has given it at a lower scale.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct History {
    /// The scale at which the shower starts, in GeV.
    pub q: f64,
    /// The parton that enters the hard process.
    pub parton: Parton,
    /// Its momentum fraction.
    pub x: f64,
    /// The lower scale, in GeV.
    pub mu: f64,
    /// The parton after all the backward steps above `mu`.
    pub ancestor: Parton,
    /// Its momentum fraction, which is `x` if nothing was emitted.
    pub y: f64,
    /// The weight of the event.
    pub weight: f64,
}

impl History {
    /// A history of weight 1.
    pub fn new((q, parton, x): (f64, Parton, f64), (mu, ancestor, y): (f64, Parton, f64)) -> Self {
        Self { q, parton, x, mu, ancestor, y, weight: 1.0 }
    }

    /// Gives it a weight, which may be negative.
    #[must_use]
    pub fn weighted(self, weight: f64) -> Self {
        Self { weight, ..self }
    }
}
