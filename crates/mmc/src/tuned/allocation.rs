//! How many particles each bin or decade is allotted, so that all get the same relative error.
//!
//! All begin with the same number n. A pilot run measures each one's relative variance v, and then
//!
//! n → n·(v/v̄)^r,
//!
//! where v̄ is a typical variance. With v ∝ 1/n, the power r = 1 would make them equal at once. It is
//! less, and falls from pilot to pilot, so that the noise of v averages out.

use super::grid::CellGrid;
use super::particle::{Field, GLUON, QUARK};
use crate::tally::Tally;
use model::{Bins, Observable};
use std::ops::Range;

/// r in each pilot run.
const RESPONSES: [f64; 3] = [0.8, 0.6, 0.4];
/// One pilot run changes no n by more than this factor.
const LARGEST_CHANGE: f64 = 4.0;
/// A stratum of no more cells than this has about the variance of its neighbours.
const NARROW: usize = 2;

/// A run of cells that is allotted its particles as one.
#[derive(Debug, Clone)]
struct Stratum {
    cells: Range<usize>,
    /// The bins, or the decades, that it holds.
    results: Range<usize>,
}

#[derive(Debug, Clone)]
pub(super) struct Allocation {
    strata: Vec<Stratum>,
    cells: usize,
    decades_only: bool,
    /// n, by output scale, class and stratum.
    particles: Vec<Field>,
}

/// One stratum for each bin or decade, or for each cell where those are narrower than the cells.
fn strata(grid: &CellGrid, bins: &Bins, decades_only: bool) -> Vec<Stratum> {
    let decades = bins.decades();
    let result_at = |cell: usize, share: f64| {
        let [low, high] = grid.bounds(cell);
        let bin = bins.index(1.0 / (1.0 + low + share * (high - low))).unwrap_or(0);
        if decades_only { decades.partition_point(|decade| decade.end <= bin) } else { bin }
    };
    let mut strata: Vec<Stratum> = Vec::new();
    for cell in 0..grid.cells() {
        if let Some(last) = strata.last_mut()
            && result_at(last.cells.start, 0.5) == result_at(cell, 0.5)
        {
            last.cells.end = cell + 1;
        } else {
            let results = result_at(cell, 0.9)..result_at(cell, 0.1) + 1;
            strata.push(Stratum { cells: cell..cell + 1, results });
        }
    }
    strata
}

impl Allocation {
    /// The same for all bins, or for all decades.
    pub(super) fn equal(grid: &CellGrid, bins: &Bins, scales: usize, decades_only: bool) -> Self {
        let strata = strata(grid, bins, decades_only);
        let equal: Vec<f64> = strata.iter().map(|stratum| stratum.results.len() as f64).collect();
        let particles = vec![[equal.clone(), equal]; scales];
        Self { strata, cells: grid.cells(), decades_only, particles }
    }

    /// The states of each stratum of either class, and their n at one output scale.
    pub(super) fn at(&self, scale: usize) -> impl Iterator<Item = (Range<usize>, f64)> {
        [GLUON, QUARK].into_iter().flat_map(move |class| {
            let first = class * self.cells;
            let states =
                move |stratum: &Stratum| first + stratum.cells.start..first + stratum.cells.end;
            self.strata.iter().map(states).zip(self.particles[scale][class].iter().copied())
        })
    }

    /// Moves particles to the strata whose variance was large in the pilot run with this number.
    pub(super) fn balance(&mut self, pilot: &Tally, number: usize) {
        let mut variances = Vec::new();
        for scale in 0..self.particles.len() {
            for observable in [Observable::GLUON, Observable::Singlet] {
                let variance = |stratum| self.variance(pilot, scale, observable, stratum);
                variances.extend(self.smoothed(self.strata.iter().map(variance).collect()));
            }
        }
        let Some(typical) = upper_quartile(&variances) else { return };
        for (particles, variance) in self.particles.iter_mut().flatten().flatten().zip(variances) {
            if variance.is_finite() {
                let change = (variance / typical).powf(RESPONSES[number]);
                *particles *= change.clamp(1.0 / LARGEST_CHANGE, LARGEST_CHANGE);
            }
        }
    }

    /// v, as the mean over a stratum's results. It is not finite if one of them is empty.
    fn variance(
        &self,
        pilot: &Tally,
        scale: usize,
        observable: Observable,
        stratum: &Stratum,
    ) -> f64 {
        let look_up = if self.decades_only { Tally::decade } else { Tally::bin };
        let found =
            stratum.results.clone().filter_map(|index| look_up(pilot, scale, observable, index));
        let sum: f64 = found.map(|found| (found.error / found.value).powi(2)).sum();
        sum / stratum.results.len() as f64
    }

    /// Averages the variance of each narrow stratum with those of its two narrow neighbours.
    fn smoothed(&self, variances: Vec<f64>) -> Vec<f64> {
        let is_narrow =
            |index: usize| self.strata[index].cells.len() <= NARROW && variances[index].is_finite();
        let mut smoothed = variances.clone();
        for (first, three) in variances.windows(3).enumerate() {
            if (first..first + 3).all(is_narrow) {
                smoothed[first + 1] = three.iter().sum::<f64>() / 3.0;
            }
        }
        smoothed
    }
}

/// v̄, among the variances that could be measured.
fn upper_quartile(variances: &[f64]) -> Option<f64> {
    let mut measured = variances.to_vec();
    measured.retain(|&variance| variance.is_finite() && variance > 0.0);
    measured.sort_by(f64::total_cmp);
    measured.get(measured.len() * 3 / 4).copied()
}
