//! The backward Monte Carlo: from a parton at the hard scale to its ancestor, as real showers go.
//!
//! Write the equation as ∂t F_f = R_f − V_f·F_f. Going backwards, a parton (f, x) comes from the
//! mother (f′, u = x/z) at the rate
//!
//! K_ff′(t, u, z) · G_f′(u, t) / G_f(x, t) dz dt,
//!
//! where G is the [guide](model::guide::Guide). Only the real kernel K appears. The ancestors are
//! those of the forward evolution if G solves the equation, virtual term included, and not otherwise.
//!
//! # Stranded partons
//!
//! Where its guide falls to 0, as a heavy quark's does at its threshold, a parton must emit. If the
//! guide solves another equation, the law may offer no mother there. The parton is then stranded, and
//! keeps its flavour and x down to μ, even as a heavy quark below its threshold. So does one that has
//! not crossed a slab of time after 1000 trials, and that history counts as
//! [misplaced](Backward::evolve). The chain therefore ends on any guide.
//!
//! ```
//! use mmc::backward::Backward;
//! use model::guide::Guide;
//! use model::{Evolution, Model, Parton, Start};
//!
//! /// The same distributions at every scale, which solve no evolution equation.
//! struct Unevolved;
//!
//! impl Guide for Unevolved {
//!     type Error = model::Error;
//!
//!     fn at(&self, scales: &[f64], _x_min: f64) -> Result<Vec<Start>, model::Error> {
//!         Ok(vec![Start::standard(); scales.len()])
//!     }
//! }
//!
//! let chain = Backward::new(&Model::standard(Evolution::B), &Unevolved, 1.0..=10.0, 0.01, 1e-3)?;
//! let incoming = chain.incoming(10.0, &[Parton::G], 0.01..0.1).expect("the guide has gluons");
//! let (seed, batch) = (7, 0);
//! let mut histories = incoming.draw(100, seed, batch);
//! chain.evolve(&mut histories, seed, batch);
//! assert!(histories.iter().all(|history| history.mu == 1.0 && history.y >= history.x));
//! # Ok::<(), model::Error>(())
//! ```

mod branching;
mod cell;
mod incoming;
mod overestimate;
mod quality;
mod slabs;
mod table;
#[cfg(test)]
mod tests;
mod veto;

pub use incoming::Incoming;
#[doc(hidden)]
pub use quality::NegativeValue;

use crate::chain::Limits;
use crate::streams::{Purpose, stream};
use model::guide::{Guide, History};
use model::{Model, Order, Parton, require};
use overestimate::CellLayout;
use std::ops::{Range, RangeInclusive};
use table::GuideTable;
use veto::{BackwardWalker, SlabVeto};

/// Without a cut, the bremsstrahlung below 1 − z = ε·(1−x) is replaced by the drift in x that it causes
/// on average. The error that is left in a tag is of second order, and below this many times ε².
const DRIFT_ERROR: f64 = 20.0;

/// The backward chain of one law, steered by one guide.
#[derive(Debug)]
pub struct Backward {
    model: Model,
    lowest_scale: f64,
    table: GuideTable,
    overestimate: CellLayout,
}

impl Backward {
    /// A chain for the given `scales` and for x from `x_min`, whose means of tags between 0 and 1
    /// should be right to `accuracy`. The law must be LO.
    pub fn new<G: Guide>(
        model: &Model,
        guide: &G,
        scales: RangeInclusive<f64>,
        x_min: f64,
        accuracy: f64,
    ) -> Result<Self, G::Error> {
        let refusal = |key, reason| Err(model::Error::Unsupported { key, reason }.into());
        if model.order() != Order::Lo {
            return refusal("model.order", "a backward chain needs the positive kernels of LO");
        }
        if model.has_non_sudakov() {
            return refusal("model.non_sudakov", "a backward chain follows x alone, and not kT");
        }
        let (low, high) = scales.into_inner();
        require("accuracy", accuracy, (1e-9..=0.1).contains(&accuracy), "from 1e-9 to 0.1")?;
        let known = (model::limits::X_MIN..=1.0 - 1e-6).contains(&x_min);
        require("output.x_min", x_min, known, "from 1e-12 to 0.999999")?;
        model.coupling().alpha_s(low)?;
        model.coupling().alpha_s(high)?;
        let floor = low.max(Limits::new(model).map_or(0.0, |limits| limits.opening_scale()));
        require(
            "output.q",
            high,
            high > floor,
            "above the start and the cut, or nothing is emitted",
        )?;

        let table = GuideTable::new(model, guide, (floor, high), x_min, accuracy)?;
        let overestimate = CellLayout::new(&table, (accuracy / DRIFT_ERROR).sqrt());
        Ok(Self { model: model.clone(), lowest_scale: low, table, overestimate })
    }

    /// An estimate of the relative error of the chain's own table of the guide.
    pub fn guide_error(&self) -> f64 {
        self.table.quality.error_in_x + self.table.quality.error_in_time
    }

    /// The share of the guide that is negative, in the worst decade of x. The chain takes it as 0.
    pub fn negative_share(&self) -> f64 {
        self.table.quality.negative_share
    }

    /// The value that adds most to the [negative share](Self::negative_share), if there is any.
    #[doc(hidden)]
    pub fn negative_value(&self) -> Option<NegativeValue> {
        self.table.quality.negative_value
    }

    /// A hard process at the scale `q` that takes any of `partons` in a range of x, in proportion to
    /// the guide. `None` if the guide has none there.
    pub fn incoming(&self, q: f64, partons: &[Parton], x: Range<f64>) -> Option<Incoming> {
        Incoming::new(&self.table, (q, self.lowest_scale), partons, x)
    }

    /// Gives each history the ancestor of its parton at its `mu`. The random numbers depend on
    /// `seed` and `batch` alone. Nothing is emitted outside the chain's scales and range of x.
    ///
    /// Returns how many emissions are expected to be missing or spurious, because their rate left its
    /// bounds or took too many trials. Over the number of histories, that bounds the bias which this has caused.
    pub fn evolve(&self, histories: &mut [History], seed: u64, batch: u64) -> f64 {
        let mut random = stream(Purpose::Batch, seed, batch);
        let mut walkers: Vec<_> =
            histories.iter().map(|one| BackwardWalker::new(one, &mut random)).collect();
        // All walkers cross a slab together, so that its tables stay in the cache.
        for slab in self.table.slabs.iter().rev() {
            let veto = SlabVeto::new(&self.model, &self.table, &self.overestimate, slab);
            walkers.iter_mut().for_each(|walker| veto.cross(walker, &mut random));
        }
        for (history, walker) in histories.iter_mut().zip(&walkers) {
            (history.ancestor, history.y) = (walker.parton, walker.fraction.x);
        }
        walkers.iter().map(|walker| walker.misplaced.min(1.0)).sum()
    }
}
