//! How many particles each slab gets, and with what weights.

use super::grid::CellGrid;
use super::importance::{Importance, population};
use super::jumps::Jumps;
use super::particle::{Field, GLUON, QUARK};
use super::sketch::Sketch;

/// Children are born this many times lighter than their target. A birth costs less than a flight,
/// and they are sorted and thinned before they fly.
const CHILDREN: f64 = 3.0;
/// No slab's population is a smaller share of the largest.
const LEAST_SIZE: f64 = 0.05;

/// The targets of one slab.
#[derive(Debug)]
pub(super) struct SlabTargets {
    /// The importance as the slab begins.
    pub(super) leaving: Field,
    /// The importance within the slab.
    pub(super) during: Field,
    /// The population over the number of events.
    pub(super) size: f64,
    pub(super) jumps: Jumps,
}

#[derive(Debug, Default)]
pub(super) struct TargetWeights {
    /// The importance of the starts.
    pub(super) start: Field,
    pub(super) slabs: Vec<SlabTargets>,
}

impl TargetWeights {
    /// For these `momenta` and `importances` at each boundary, and this `largest` size.
    pub(super) fn new(
        grid: &CellGrid,
        sketches: &[Sketch],
        momenta: &[Vec<f64>],
        importances: &[Importance],
        largest: f64,
    ) -> Self {
        let population = |slab: usize| population(&momenta[slab], &importances[slab].after_outputs);
        let most = (0..sketches.len()).map(population).fold(1e-200, f64::max);
        let targets = |(slab, sketch): (usize, &Sketch)| {
            let (leaving, arriving) =
                (&importances[slab].after_outputs, &importances[slab + 1].before_outputs);
            let mean = |factor: f64| {
                [GLUON, QUARK].map(|class| {
                    leaving[class]
                        .iter()
                        .zip(&arriving[class])
                        .map(|(a, b)| factor * 0.5 * (a + b))
                        .collect()
                })
            };
            SlabTargets {
                leaving: leaving.clone(),
                during: mean(1.0),
                size: largest * (population(slab) / most).max(LEAST_SIZE),
                jumps: Jumps::new(grid, &sketch.hard, &mean(CHILDREN)),
            }
        };
        Self {
            start: importances[0].before_outputs.clone(),
            slabs: sketches.iter().enumerate().map(targets).collect(),
        }
    }
}
