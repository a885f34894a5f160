//! The importance of each class and cell at each slab boundary: what a unit of momentum is worth.
//!
//! At an output scale it is worth its share of its bin, times that bin's demand. Before that it is
//! worth what it will become. Target weights are the inverse, so each bin gets particles in
//! proportion to its demand, and they come from where its momentum comes from.
//! This is the adjoint of `eq:genevoleq`, solved roughly on the sketch.

use super::grid::Grid;
use super::particle::{Field, GLUON, QUARK};
use super::sketch::Sketch;
use crate::Tally;
use model::{Bins, Observable};
use std::ops::Range;

/// A demand follows this power of its variance in the first pilot run. Later ones move it less and
/// less, so that their noise averages out.
const RESPONSES: [f64; 3] = [0.8, 0.6, 0.4];
/// What a particle adds after moving is smooth in where it was, so stratification leaves little
/// noise of it. It counts with this share.
const SMOOTH_SHARE: f64 = 0.25;
/// The least worth, where a bin that holds all the momentum has 1.
const LEAST_WORTH: f64 = 1e-3;
/// A region of no more cells than this has about the variance of its neighbours.
const NARROW: usize = 2;

/// A run of cells that is given particles as one, and the bins or the decade by which it is judged.
#[derive(Debug, Clone)]
struct Region {
    cells: Range<usize>,
    judged_by: Range<usize>,
}

#[derive(Debug, Clone)]
pub(super) struct Demands {
    regions: Vec<Region>,
    decades_only: bool,
    /// By output scale, class and region.
    demands: Vec<Field>,
    /// The sketch's momentum in each state at each slab boundary.
    pub(super) momenta: Vec<Vec<f64>>,
}

fn regions(grid: &Grid, bins: &Bins, decades_only: bool) -> Vec<Region> {
    let decades = bins.decades();
    let unit_at = |cell: usize, share: f64| {
        let [low, high] = grid.bounds(cell);
        let bin = bins.index(1.0 / (1.0 + low + share * (high - low))).unwrap_or(0);
        if decades_only { decades.partition_point(|decade| decade.end <= bin) } else { bin }
    };
    let mut regions: Vec<Region> = Vec::new();
    for cell in 0..grid.cells() {
        let judged_by = unit_at(cell, 0.9)..unit_at(cell, 0.1) + 1;
        match regions.last_mut() {
            Some(last) if unit_at(last.cells.start, 0.5) == unit_at(cell, 0.5) => {
                last.cells.end = cell + 1
            }
            _ => regions.push(Region { cells: cell..cell + 1, judged_by }),
        }
    }
    regions
}

impl Demands {
    /// Equal demands for all bins, or for all decades.
    pub(super) fn new(
        grid: &Grid,
        bins: &Bins,
        start: &Field,
        sketches: &[Sketch],
        scales: usize,
        decades_only: bool,
    ) -> Self {
        let mut momenta = vec![start.concat()];
        for sketch in sketches {
            let mut next = momenta[momenta.len() - 1].clone();
            sketch.forwards(&mut next);
            momenta.push(next);
        }
        let regions = regions(grid, bins, decades_only);
        let equal: Vec<f64> = regions.iter().map(|region| region.judged_by.len() as f64).collect();
        Self { demands: vec![[equal.clone(), equal]; scales], regions, decades_only, momenta }
    }

    /// Moves effort to the regions whose relative variance was large in a pilot run.
    pub(super) fn balance(&mut self, pilot: &Tally, round: usize) {
        let variance = |scale: usize, observable: Observable, region: &Region| {
            let result = |unit| {
                if self.decades_only {
                    pilot.decade(scale, observable, unit)
                } else {
                    pilot.bin(scale, observable, unit)
                }
            };
            let relative = region
                .judged_by
                .clone()
                .filter_map(result)
                .map(|found| (found.error / found.value).powi(2));
            relative.sum::<f64>() / region.judged_by.len() as f64
        };
        let by_region = |scale, observable| {
            let own: Vec<f64> =
                self.regions.iter().map(|region| variance(scale, observable, region)).collect();
            let narrow =
                |index: usize| self.regions[index].cells.len() <= NARROW && own[index].is_finite();
            let smoothed = |index: usize| match (1..own.len() - 1).contains(&index)
                && (index - 1..=index + 1).all(narrow)
            {
                true => (own[index - 1] + own[index] + own[index + 1]) / 3.0,
                false => own[index],
            };
            (0..own.len()).map(smoothed).collect()
        };
        let variances: Vec<Field> = (0..self.demands.len())
            .map(|scale| {
                [Observable::GLUON, Observable::Singlet]
                    .map(|observable| by_region(scale, observable))
            })
            .collect();

        let mut measured: Vec<f64> = variances
            .iter()
            .flatten()
            .flatten()
            .copied()
            .filter(|variance| variance.is_finite() && *variance > 0.0)
            .collect();
        measured.sort_by(f64::total_cmp);
        let Some(&typical) = measured.get(measured.len() * 3 / 4) else { return };
        for (demand, variance) in
            self.demands.iter_mut().flatten().flatten().zip(variances.iter().flatten().flatten())
        {
            if variance.is_finite() {
                *demand *= (variance / typical).powf(RESPONSES[round]).clamp(0.25, 4.0);
            }
        }
    }

    /// The worth at each slab boundary, first just before its outputs are tallied and then just after.
    ///
    /// Without spawning, a rare jump carries the parent's whole weight, and the root mean square of
    /// what a particle will become counts rather than the mean.
    pub(super) fn importances(
        &self,
        sketches: &[Sketch],
        outputs: &[usize],
        spawning: bool,
    ) -> Vec<[Field; 2]> {
        let cells = self.momenta[0].len() / 2;
        let power = if spawning { 1.0 } else { 2.0 };
        let smooth = if spawning { SMOOTH_SHARE } else { 1.0 };
        // All that a particle will add to the bins, and what it adds by staying where it is.
        let (mut worth, mut direct) = (vec![0.0; 2 * cells], vec![0.0; 2 * cells]);
        let mut fields = Vec::new();
        for (boundary, momenta) in self.momenta.iter().enumerate().rev() {
            if let Some(sketch) = sketches.get(boundary) {
                sketch.backwards(&mut worth);
                for (state, (direct, worth)) in direct.iter_mut().zip(&worth).enumerate() {
                    let leaves: f32 = sketch.all.from(state / cells, state % cells).iter().sum();
                    *direct = worth.min(*direct * f64::from(-leaves).exp());
                }
            }
            let total = momenta.iter().sum::<f64>().max(1e-200);
            // Nothing is worthless, or a flaw in the sketch could lose it for good.
            let field = |worth: &[f64], direct: &[f64]| {
                let of = |state: usize| {
                    let value = smooth * worth[state] + (1.0 - smooth) * direct[state];
                    (value.powf(1.0 / power) + LEAST_WORTH) / total
                };
                [GLUON, QUARK].map(|class| (class * cells..(class + 1) * cells).map(of).collect())
            };
            let after = field(&worth, &direct);
            for (demands, _) in
                self.demands.iter().zip(outputs).filter(|(_, output)| **output == boundary)
            {
                for class in [GLUON, QUARK] {
                    for (region, demand) in self.regions.iter().zip(&demands[class]) {
                        let states =
                            class * cells + region.cells.start..class * cells + region.cells.end;
                        let share = momenta[states.clone()].iter().sum::<f64>() / total;
                        for state in states.filter(|_| share > 1e-100) {
                            worth[state] += (demand / share).powf(power);
                            direct[state] += (demand / share).powf(power);
                        }
                    }
                }
            }
            fields.push([field(&worth, &direct), after]);
        }
        fields.reverse();
        fields
    }

    /// The population that a field of worth asks for at a boundary, in arbitrary units.
    pub(super) fn population(&self, boundary: usize, worth: &Field) -> f64 {
        self.momenta[boundary]
            .iter()
            .zip(worth.iter().flatten())
            .map(|(momentum, value)| momentum * value)
            .sum()
    }
}
