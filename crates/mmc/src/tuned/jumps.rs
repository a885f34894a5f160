//! Where children land: for each class and cell of a parent, a distribution over the cells below.
//!
//! A cell gets the rate H × importance, with H from the sketch, and is even in odds within.

use super::grid::CellGrid;
use super::particle::{Class, Field, GLUON, QUARK};
use super::sketch::Rates;
use crate::lanes::max;

/// The slices of each distribution for which the first destination is noted, to shorten the search.
const SLICES: usize = 256;

#[derive(Debug, Clone)]
pub(super) struct Jumps {
    edges: Vec<f64>,
    /// Children per unit of weight × scale, over the whole slab.
    rates: Field,
    /// For each parent, the cumulative probability of each class and cell, after a leading 0.
    cumulative: Vec<f64>,
    first_destinations: Vec<[u16; SLICES]>,
}

pub(super) struct Jump {
    pub(super) class: Class,
    pub(super) odds: f64,
    /// One over the probability density of `odds`.
    pub(super) spacing: f64,
}

impl Jumps {
    pub(super) fn new(grid: &CellGrid, hard: &Rates, importance: &Field) -> Self {
        let cells = grid.cells();
        let mut jumps = Self {
            edges: grid.edges().to_vec(),
            rates: [Vec::new(), Vec::new()],
            cumulative: Vec::new(),
            first_destinations: Vec::new(),
        };
        for class in [GLUON, QUARK] {
            for cell in 0..cells {
                let wanted = hard
                    .from(class, cell)
                    .iter()
                    .zip(importance.iter().flatten())
                    .map(|(&rate, importance)| f64::from(rate) * importance);
                let mut sums = vec![0.0];
                wanted.for_each(|rate| sums.push(sums[sums.len() - 1] + rate));
                let total = sums[2 * cells];
                sums.iter_mut().for_each(|sum| *sum = if total > 0.0 { *sum / total } else { 0.0 });
                let first_destination = |slice: usize| {
                    sums[1..].partition_point(|&sum| sum <= slice as f64 / SLICES as f64) as u16
                };
                jumps.first_destinations.push(std::array::from_fn(first_destination));
                jumps.cumulative.extend(sums);
                jumps.rates[class].push(total);
            }
        }
        jumps
    }

    pub(super) fn rates(&self, class: Class) -> &[f64] {
        &self.rates[class]
    }

    /// For a parent whose rate is not zero.
    #[inline(always)]
    pub(super) fn draw(&self, class: Class, cell: usize, odds: f64, uniform: f64) -> Jump {
        let cells = self.edges.len() - 1;
        let parent = class * cells + cell;
        let sums = &self.cumulative[parent * (2 * cells + 1)..][..=2 * cells];
        let mut index = usize::from(
            self.first_destinations[parent][(uniform * SLICES as f64) as i32 as usize % SLICES],
        );
        index += usize::from(sums[index + 1] <= uniform);
        while sums[index + 1] <= uniform {
            index += 1;
        }
        let class = usize::from(index >= cells);
        let cell = index - class * cells;
        let low = max(self.edges[cell], odds);
        let spacing = (self.edges[cell + 1] - low) / (sums[index + 1] - sums[index]);
        Jump { class, odds: low + (uniform - sums[index]) * spacing, spacing }
    }
}
