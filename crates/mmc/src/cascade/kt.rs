//! The distribution of the evolving parton in x and in its transverse momentum.

use super::walk::WalkSetup;
use crate::transverse::length;
use crate::{Error, Estimate, Settings};
use model::{Bins, Cut, Model, Observable, Problem};
use rayon::prelude::*;
use std::ops::Range;

const BINS_PER_DECADE: f64 = 5.0;
const MOST_DECADES: f64 = 20.0;
/// A Gaussian kT made from a 52-bit uniform number stays below this many times its r.m.s.
const GAUSSIAN_REACH: f64 = 6.1;
/// For a < 1 the sum has no bound. It takes hundreds of recoils of nearly r·Q to get this far.
const RANDOM_WALK_REACH: f64 = 100.0;
/// How many entries are made in parallel before they are added, in the order of their events.
const ROUND_ENTRIES: u64 = 1 << 18;
const TRUSTED_ENTRIES: u64 = 100;

/// x·f of the gluon and of the singlet, shared out over bins of |kT|, at each output scale.
///
/// ```
/// use mmc::{KtDistribution, Settings};
/// use model::{Evolution, Observable, Problem};
///
/// let mut distribution = KtDistribution::new(&Problem::standard(Evolution::C), &Settings::new())?;
/// distribution.add_events(20_000);
/// // At 10 GeV, the gluons of all x that have not yet emitted: those in the first bin of kT.
/// let still = distribution.estimate(0, Observable::GLUON, 0..40, 0).expect("the bin exists");
/// assert!(still.trusted && still.value > 0.0);
/// # Ok::<(), mmc::Error>(())
/// ```
#[derive(Debug)]
pub struct KtDistribution {
    setup: WalkSetup,
    model: Model,
    scales: Vec<f64>,
    bins: Bins,
    kt_edges: Vec<f64>,
    events: u64,
    /// By scale, then gluon or singlet, then kT, then x.
    cells: Vec<KtSums>,
}

#[derive(Debug, Clone, Copy, Default)]
struct KtSums {
    sum: f64,
    squares: f64,
    entries: u64,
}

impl KtDistribution {
    /// The sums of partons that are tallied.
    pub const OBSERVABLES: &'static [Observable] = &[Observable::GLUON, Observable::Singlet];

    /// An empty distribution, to be filled by the algorithm and seed of the settings.
    pub fn new(problem: &Problem, settings: &Settings) -> Result<Self, Error> {
        let (scales, bins, kt_edges) = (problem.scales(), problem.bins(), kt_edges(problem));
        let cells = scales.len() * Self::OBSERVABLES.len() * (kt_edges.len() - 1) * bins.count();
        Ok(Self {
            setup: WalkSetup::new(problem, settings)?,
            model: problem.model().clone(),
            scales: scales.to_vec(),
            bins: bins.clone(),
            kt_edges,
            events: 0,
            cells: vec![KtSums::default(); cells],
        })
    }

    /// Runs more events of plain sampling on the current rayon pool. The result depends only on
    /// their total number.
    pub fn add_events(&mut self, events: u64) {
        let end = self.events.saturating_add(events);
        let times: Vec<f64> = self.scales.iter().map(|q| q.ln()).collect();
        while self.events < end {
            let round = (ROUND_ENTRIES / times.len() as u64).min(end - self.events);
            let mut entries = vec![None; round as usize * times.len()];
            entries.par_chunks_mut(times.len()).enumerate().for_each(|(index, entries)| {
                self.run_event(self.events + index as u64, &times, entries);
            });
            for (cell, weight) in entries.into_iter().flatten() {
                self.cells[cell].add(&KtSums { sum: weight, squares: weight * weight, entries: 1 });
            }
            self.events += round;
        }
    }

    /// Notes the cell and the weight at each scale, until the parton is below x_min.
    fn run_event(&self, event: u64, times: &[f64], entries: &mut [Option<(usize, f64)>]) {
        let mut walk = self.setup.start(event);
        for (scale, (&t, entry)) in times.iter().zip(entries).enumerate() {
            while walk.step(t).is_some() {}
            let Some(bin) = self.bins.index(walk.walker.x) else { return };
            let (kt, inner_edges) = (length(walk.kt), &self.kt_edges[1..self.kt_edges.len() - 1]);
            let kt_bin = inner_edges.partition_point(|&edge| edge <= kt);
            let row = self.row(scale, usize::from(!walk.walker.parton.is_gluon()), kt_bin);
            *entry = Some((row.start + bin, walk.walker.weight));
        }
    }

    fn row(&self, scale: usize, observable: usize, kt_bin: usize) -> Range<usize> {
        let row =
            (scale * Self::OBSERVABLES.len() + observable) * (self.kt_edges.len() - 1) + kt_bin;
        row * self.bins.count()..(row + 1) * self.bins.count()
    }

    /// The model that is evolved.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The output scales, rising.
    pub fn scales(&self) -> &[f64] {
        &self.scales
    }

    /// The bins in x.
    pub fn bins(&self) -> &Bins {
        &self.bins
    }

    /// The edges in kT, in GeV: 0, and then five a decade up to beyond the largest possible kT.
    pub fn kt_edges(&self) -> &[f64] {
        &self.kt_edges
    }

    /// The part of x·f, averaged over a range of bins in x, that lies in one bin of kT.
    /// The parts sum to x·f. `None` if there is no such bin.
    pub fn estimate(
        &self,
        scale: usize,
        observable: Observable,
        bins: Range<usize>,
        kt_bin: usize,
    ) -> Option<Estimate> {
        let observable = Self::OBSERVABLES.iter().position(|&known| known == observable)?;
        if scale >= self.scales.len() || kt_bin >= self.kt_edges.len() - 1 || bins.is_empty() {
            return None;
        }
        // An event fills one cell at each scale, so cells add without cross terms.
        let mut total = KtSums::default();
        let row = &self.cells[self.row(scale, observable, kt_bin)];
        row.get(bins.clone())?.iter().for_each(|cell| total.add(cell));
        let width = self.bins.edges()[bins.end] - self.bins.edges()[bins.start];
        let events = self.events.max(1) as f64;
        let scatter = (total.squares - total.sum * total.sum / events).max(0.0).sqrt();
        let estimate = Estimate::new(total.sum / (events * width), scatter / (events * width));
        Some(estimate.trusted(total.entries >= TRUSTED_ENTRIES))
    }
}

impl KtSums {
    fn add(&mut self, other: &Self) {
        self.sum += other.sum;
        self.squares += other.squares;
        self.entries += other.entries;
    }
}

/// With the recoil r·Q·(1−z)^a·u^d, the emitted kT sum to less than r·Q if a = d = 1, since each is
/// at most r·Q times the fall in x. For a = 1 they sum to less than r·Q times the fall in ln x.
fn kt_edges(problem: &Problem) -> Vec<f64> {
    let (start, intrinsic) = (problem.start().q(), problem.start().intrinsic_kt());
    let (law, recoil) = (problem.model().law(), problem.model().law().recoil);
    let reach = match (recoil.one_minus_z_power, recoil.u_power) {
        (1.0, 1.0) => 1.0,
        (1.0, _) => -problem.bins().x_min().ln(),
        _ => RANDOM_WALK_REACH,
    };
    let q = problem.scales().iter().copied().fold(start, f64::max);
    let highest = (reach * recoil.factor * q).max(start) + GAUSSIAN_REACH * intrinsic;
    let moving_cut = law.cut.filter(|cut| cut.q_power > 0.0);
    let on_cut = |cut: Cut| recoil.at(start, 1.0, cut.kappa / start.powf(cut.q_power));
    let soft_scales = [Some(start), moving_cut.map(on_cut), Some(intrinsic).filter(|&kt| kt > 0.0)];
    let softest = soft_scales.into_iter().flatten().fold(start, f64::min);
    let last = (BINS_PER_DECADE * libm::log10(highest)).ceil();
    let first = (libm::log10(softest).round() - 1.0) * BINS_PER_DECADE;
    let steps = first.max(last - MOST_DECADES * BINS_PER_DECADE) as i32..=last as i32;
    let edges = steps.map(|step| libm::exp10(f64::from(step) / BINS_PER_DECADE));
    [0.0].into_iter().chain(edges).collect()
}
