//! Foresees, from the sketch and the target weights, the [floors](crate::tally::floors) of the bins.
//!
//! A child is born with the weight of the place where it lands. A particle that moves by itself
//! keeps its own, which may be far greater.

use super::grid::CellGrid;
use super::particle::{GLUON, QUARK};
use super::sketch::Sketch;
use crate::tally::floors::{Floor, floor};

/// The rare entries of each state, as the population goes through the slabs.
pub(super) struct RareEntries {
    /// The target weights of the latest resampling.
    weights: Vec<f64>,
    /// The floor for the particles that have come from other states.
    foreign: Vec<f64>,
}

impl RareEntries {
    pub(super) fn new(weights: Vec<f64>) -> Self {
        Self { foreign: vec![0.0; weights.len()], weights }
    }

    /// Follows `momenta` through a slab, in particles of these `weights`.
    pub(super) fn advance(
        &mut self,
        sketch: &Sketch,
        spawns: bool,
        momenta: &[f64],
        weights: Vec<f64>,
    ) {
        for (state, foreign) in self.foreign.iter_mut().enumerate() {
            // A variance fades as the square of the share that stays.
            *foreign *= (-2.0 * sketch.all.leaving(state)).exp();
        }
        for (state, (momentum, &weight)) in momenta.iter().zip(&weights).enumerate() {
            let (all, hard) = (sketch.all.row(state), sketch.hard.row(state));
            for ((foreign, all), hard) in self.foreign.iter_mut().zip(all).zip(hard) {
                let moving = if spawns { all - hard } else { *all }.clamp(0.0, 1.0);
                *foreign = foreign.max(floor(momentum * f64::from(moving), weight));
            }
        }
        self.weights = weights;
    }

    /// The floors of the bins, by rising x, whose edges are these rising odds.
    pub(super) fn floors(
        &self,
        grid: &CellGrid,
        edges: &[f64],
        momenta: &[f64],
    ) -> Vec<[Floor; 2]> {
        let of_class = |class: usize, from: f64, to: f64| {
            (grid.cell(from)..=grid.cell(to)).fold(Floor::default(), |so_far, cell| {
                let ([low, high], state) = (grid.bounds(cell), class * grid.cells() + cell);
                let share = ((high.min(to) - low.max(from)) / (high - low)).max(0.0);
                Floor {
                    own: so_far.own.max(floor(share * momenta[state], self.weights[state])),
                    foreign: so_far.foreign.max(share * self.foreign[state]),
                }
            })
        };
        let bins = edges.windows(2).rev();
        bins.map(|bin| [GLUON, QUARK].map(|class| of_class(class, bin[0], bin[1]))).collect()
    }
}
