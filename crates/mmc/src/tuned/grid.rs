//! Cells in x, each with its own target weight. They steer the effort and never round a position.

use crate::choice::size;
use crate::lanes::{Indices, Lanes};
use crate::start::{last_cell, odds};
use model::Problem;

/// A table finds a cell from this many bits of mantissa. Between two of its keys is one edge at most.
const MANTISSA_BITS: u32 = 8;
/// The widest cell, in ln(odds).
const WIDEST: f64 = 0.24;
/// The most that the start may fall within a cell, as a logarithm.
const STEEPEST: f64 = 0.9;
/// See [`last_cell`].
const LAST_CELL: f64 = 1.0 / 64.0;

/// Cells are numbered from x = 1 downwards, the way that partons move.
#[derive(Debug, Clone)]
pub(super) struct CellGrid {
    /// In odds, (1−x)/x: from 0 to those of x_min.
    edges: Vec<f64>,
    /// The upper edge of each cell; the last has none.
    tops: [f64; 256],
    first_key: u64,
    cell_of_key: Vec<u8>,
}

fn key(odds: f64) -> u64 {
    odds.to_bits() >> (52 - MANTISSA_BITS)
}

fn odds_of(key: u64) -> f64 {
    f64::from_bits(key << (52 - MANTISSA_BITS))
}

impl CellGrid {
    /// At most `most` cells, and no more than 255.
    pub(super) fn new(problem: &Problem, most: usize) -> Self {
        let bin_edges: Vec<f64> = problem.bins().edges().iter().rev().map(|&x| odds(x)).collect();
        let end = bin_edges[bin_edges.len() - 1];
        let keys = key(last_cell(problem, LAST_CELL))..key(end);
        let costs: Vec<f64> = keys
            .clone()
            .map(|key| cost(problem, odds_of(key), odds_of(key + 1), bin_edges[1]))
            .collect();
        // The target weight jumps at a bin's edge, so a cell should end exactly there.
        // A sliver of heavy particles in a bin of light ones would be a rare, large entry.
        let stops: Vec<usize> =
            bin_edges[1..].iter().map(|&edge| (key(edge) + 1 - keys.start) as usize).collect();

        let coarser = std::iter::successors(Some(1.0), |allowed| Some(allowed * 1.1));
        let mut divisions = coarser.map(|allowed| divide(&costs, &stops, allowed));
        let firsts = divisions.find(|firsts| firsts.len() < most.min(255)).unwrap_or_default();

        let inner = firsts.iter().map(|first| match stops.binary_search(first) {
            Ok(stop) => bin_edges[stop + 1],
            Err(_) => odds_of(keys.start + *first as u64),
        });
        let cell = |index: usize| firsts.partition_point(|&first| first < index) as u8;
        let edges: Vec<f64> = [0.0].into_iter().chain(inner).chain([end]).collect();
        Self {
            tops: std::array::from_fn(|cell| {
                if cell < firsts.len() { edges[cell + 1] } else { f64::INFINITY }
            }),
            edges,
            first_key: keys.start - 1,
            cell_of_key: (0..=costs.len()).map(cell).collect(),
        }
    }

    pub(super) fn cells(&self) -> usize {
        self.edges.len() - 1
    }

    pub(super) fn edges(&self) -> &[f64] {
        &self.edges
    }

    /// The odds of x_min.
    pub(super) fn end(&self) -> f64 {
        self.edges[self.cells()]
    }

    #[inline]
    pub(super) fn bounds(&self, cell: usize) -> [f64; 2] {
        [self.edges[cell], self.edges[cell + 1]]
    }

    #[inline]
    pub(super) fn cell(&self, odds: f64) -> usize {
        let index = key(odds).saturating_sub(self.first_key) as usize;
        let cell = usize::from(self.cell_of_key[index.min(self.cell_of_key.len() - 1)]);
        cell + usize::from(odds > self.tops[cell])
    }

    /// The cell of each lane.
    #[inline(always)]
    pub(super) fn find_cells(&self, odds: &Lanes, cells: &mut Indices) {
        let first = self.cell(odds[0]);
        let [low, high] = self.bounds(first);
        *cells = Indices::all(first);
        let inside = odds.iter().filter(|&&odds| (low < odds) & (odds <= high)).count();
        if inside < odds.len() {
            for (lane, &odds) in odds.iter().enumerate() {
                cells.set(lane, self.cell(odds));
            }
        }
    }
}

/// The share of a cell that the odds from `low` to `high` use up.
fn cost(problem: &Problem, low: f64, high: f64, last_bin: f64) -> f64 {
    let sizes = |odds: f64| {
        let xf = problem.start().all_xf(1.0 / (1.0 + odds), odds / (1.0 + odds));
        [xf[0].abs(), size(&xf[1..])].map(|size| size.max(1e-250).ln())
    };
    let (near, far, at_last_bin) = (sizes(low), sizes(high), sizes(last_bin));
    let width = (high / low).ln();
    // What is negligible even in the last bin needs no fine cells, nor does a start's zero.
    let matters = |class: &usize| low >= last_bin || far[*class] > at_last_bin[*class] - 8.0;
    let fall = (0..2).filter(matters).map(|class| far[class] - near[class]).fold(0.0, f64::max);
    let widest = if high < last_bin.min(1.0) / 8.0 { 3.0 * WIDEST } else { WIDEST };
    (width / widest).max(fall.min(100.0 * width) / STEEPEST)
}

/// The first index of each cell, such that cells cost about `allowed` and end at the `stops`
/// that are not too close together.
fn divide(costs: &[f64], stops: &[usize], allowed: f64) -> Vec<usize> {
    let (mut firsts, mut from) = (Vec::new(), 0);
    for stop in stops.iter().map(|&stop| stop.min(costs.len())) {
        let total: f64 = costs[from..stop].iter().sum();
        if total < 0.45 * allowed && stop < costs.len() {
            continue;
        }
        let share = total / (total / allowed - 0.05).ceil().max(1.0);
        let mut spent = share;
        for (index, cost) in costs.iter().enumerate().take(stop).skip(from) {
            if spent + 0.5 * cost >= share {
                firsts.push(index);
                spent -= share;
            }
            spent += cost;
        }
        from = stop;
    }
    firsts
}
