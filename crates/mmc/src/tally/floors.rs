//! The least variance that a result is given, for entries too rare to show in the scatter.
//!
//! Entries of the weight w that come p times a batch add p·w² to its variance. Should none come in
//! n batches, which has the chance e^(−pn), the mean is short of p·w and the scatter knows nothing
//! of it. With the variance min(2p, [`ENTRIES`])·w², that pull is at most about pn/3 for n ≥ 64.
//! Where such entries are common, the scatter is the larger and the floor does nothing.

use model::{Observable, Parton};
use std::ops::Range;

/// Just below 1/6, the variance of rounding a count up or down at random.
const ENTRIES: f64 = 0.15;

/// The floor for a `momentum` that comes in entries of one `weight`.
pub(crate) fn floor(momentum: f64, weight: f64) -> f64 {
    weight * (2.0 * momentum).min(ENTRIES * weight)
}

/// The floors of the gluons or the quarks in one bin, as variances of a batch's momentum.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Floor {
    /// For one of the bin's own particles more or less.
    pub(crate) own: f64,
    /// For particles that bring the greater weight of another place.
    pub(crate) foreign: f64,
}

/// The floors of a run. The default has none.
#[derive(Debug, Clone, Default)]
pub(crate) struct Floors {
    /// By scale and bin: for gluons, then for quarks.
    pub(crate) bins: Vec<Vec<[Floor; 2]>>,
    /// The share of a particle that can fall to each flavour: less than 1 if only mixtures hold it.
    pub(crate) shares: [f64; Parton::COUNT],
}

impl Floors {
    /// For walkers that all have one `weight`.
    pub(crate) fn uniform(scales: usize, bins: usize, weight: f64) -> Self {
        let floor = Floor { own: ENTRIES * weight * weight, foreign: 0.0 };
        Self { bins: vec![vec![[floor; 2]; bins]; scales], shares: [1.0; Parton::COUNT] }
    }

    /// The floor over some bins, of an observable that is this `part` of its gluons or quarks.
    pub(super) fn of(
        &self,
        scale: usize,
        bins: Range<usize>,
        observable: Observable,
        part: f64,
    ) -> f64 {
        let share = match observable {
            Observable::Parton(parton) => self.shares[parton.index()],
            _ => 1.0,
        };
        let class = usize::from(observable != Observable::GLUON);
        let floors = self.bins.get(scale).map_or(&[][..], |row| &row[bins]).iter();
        let either = |Floor { own, foreign }| (own * share * share).max(foreign * part * part);
        floors.map(|floors| either(floors[class])).fold(0.0, f64::max)
    }
}
