//! Tuned sampling: a population of weighted particles that moves forwards through slabs of time.
//!
//! Between slabs it is sorted by x and resampled to target weights ([`resampling`]) that follow each
//! cell's [`importance`]. Within a slab the veto algorithm spawns its rare jumps ([`branching`]);
//! the other algorithms, and the sampling `chain`, [`walk`] as the paper describes them.
//! Both draw from a [`lattice`].

mod allocation;
mod any_cut;
mod branching;
mod dglap;
mod engine;
mod grid;
mod importance;
mod jumps;
mod lattice;
mod particle;
mod pile;
mod population;
mod rare;
mod resampling;
mod sketch;
mod slab;
mod slabs;
mod spawning;
mod split;
mod starts;
mod targets;
mod walk;

use crate::histogram::Histogram;
use crate::start::odds;
use crate::streams::Stream;
use crate::tally::floors::Floors;
use crate::transverse::Transverse;
use crate::{Error, Settings, Tally};
use allocation::Allocation;
use any_cut::NegativePart;
use branching::{Passage, Queues};
use engine::Engine;
use grid::CellGrid;
use model::{Order, Parton, Problem};
use particle::Field;
use population::Population;
use rare::RareEntries;
use rayon::prelude::*;
use sketch::Sketch;
use slab::Slab;
use starts::StratifiedStarts;
use targets::TargetWeights;

/// The tables grow as slabs × cells², and this keeps them below 50 MB.
const TABLE_BUDGET: usize = 700_000;

/// The largest population over the number of events, where rare jumps are spawned. The variance falls
/// faster than 1/particles, so it pays where every bin is asked for.
const GROWTH: f64 = 2.3;
/// A shorter run than this is wanted quickly rather than precisely, and does not grow.
const SHORT_RUN: u64 = 1 << 20;

#[derive(Debug)]
pub(crate) struct Tuned {
    engine: Engine,
    transverse: Option<Transverse>,
    grid: CellGrid,
    /// The bins' edges as odds, rising.
    bin_edges: Vec<f64>,
    slabs: Vec<Slab>,
    /// For each output scale, the number of slabs before it.
    outputs: Vec<usize>,
    starts: StratifiedStarts,
    sketches: Vec<Sketch>,
    /// The sketch's momentum in each state, at each boundary between slabs.
    momenta: Vec<Vec<f64>>,
    allocation: Allocation,
    targets: TargetWeights,
    /// The largest population over the number of events.
    growth: f64,
    /// See [`Floors::shares`].
    shares: [f64; Parton::COUNT],
}

/// Memory that a thread keeps from batch to batch. Nothing else carries over.
#[derive(Debug, Default)]
pub(crate) struct BatchMemory {
    population: Population,
    queues: Queues,
}

impl Tuned {
    pub(crate) fn new(problem: &Problem, settings: &Settings) -> Result<Self, Error> {
        let model = problem.model();
        let (slabs, outputs) = slabs::slabs(problem)?;
        let grid = CellGrid::new(problem, (TABLE_BUDGET / slabs.len().max(1)).isqrt().max(16));
        let transverse = Transverse::new(problem);
        let engine = Engine::new(problem, settings, &slabs, &grid)?;
        let starts = StratifiedStarts::new(problem, &grid, engine.negative_part());
        let sketches: Vec<Sketch> =
            slabs.par_iter().map(|&slab| Sketch::new(model, slab, &grid)).collect();
        let momenta = sketch::flow(&starts.momenta, &sketches);
        let allocation =
            Allocation::equal(&grid, problem.bins(), outputs.len(), settings.decades_only);
        let bin_edges = problem.bins().edges().iter().rev().map(|&x| odds(x)).collect();
        // At LO, spawning makes no quarks but mixtures.
        let mixes = engine.spawns() && model.order() == Order::Lo;
        let mixed = 0.5 / f64::from(problem.start_flavours());
        let shares = starts.unmixed.map(|unmixed| if mixes && !unmixed { mixed } else { 1.0 });
        let long = settings.events.is_none_or(|events| events >= SHORT_RUN);
        let growth = if engine.spawns() && long && !settings.decades_only { GROWTH } else { 1.0 };
        let mut tuned = Self {
            engine,
            transverse,
            grid,
            bin_edges,
            slabs,
            outputs,
            starts,
            sketches,
            momenta,
            allocation,
            targets: TargetWeights::default(),
            growth,
            shares,
        };
        tuned.set_targets();
        Ok(tuned)
    }

    /// Moves effort to the bins that a pilot run found noisy.
    pub(crate) fn balance(&mut self, pilot: &Tally, round: usize) {
        self.allocation.balance(pilot, round);
        self.set_targets();
    }

    /// Whether rare jumps are spawned, in SIMD lanes. Otherwise an event takes several times longer.
    pub(crate) fn spawns(&self) -> bool {
        self.engine.spawns()
    }

    fn set_targets(&mut self) {
        let importances = importance::solve(
            &self.sketches,
            &self.momenta,
            &self.allocation,
            &self.outputs,
            self.spawns(),
        );
        // The old tables go first, to spare their memory.
        self.targets = TargetWeights::default();
        self.targets = TargetWeights::new(
            &self.grid,
            &self.sketches,
            &self.momenta,
            &importances,
            self.growth,
        );
    }

    /// The floors for batches of so many events.
    pub(crate) fn floors(&self, events: f64) -> Floors {
        let weights = |boundary: usize, importance: &Field, size: f64| {
            let unit =
                importance::population(&self.momenta[boundary], importance) / (size * events);
            importance.iter().flatten().map(|importance| unit / importance).collect()
        };
        let mut rare = RareEntries::new(weights(0, &self.targets.start, 1.0));
        let (momenta, mut done, mut bins) = (&self.momenta, 0, Vec::new());
        for &output in &self.outputs {
            for (slab, targets) in self.targets.slabs[..output].iter().enumerate().skip(done) {
                let weights = weights(slab, &targets.leaving, targets.size);
                rare.advance(&self.sketches[slab], self.spawns(), &momenta[slab], weights);
            }
            done = output;
            bins.push(rare.floors(&self.grid, &self.bin_edges, &momenta[output]));
        }
        Floors { bins, shares: self.shares }
    }

    pub(crate) fn run_batch(
        &self,
        events: u64,
        random: &mut Stream,
        memory: &mut BatchMemory,
        histogram: &mut Histogram,
        go_on: &dyn Fn() -> Result<(), model::Error>,
    ) -> Result<(), model::Error> {
        go_on()?;
        let BatchMemory { population, queues } = memory;
        self.starts.fill(
            population,
            &self.grid,
            &self.targets.start,
            events,
            self.transverse.as_ref(),
            random,
        );
        self.tally(0, population, random, histogram);
        let grid = &self.grid;
        for (index, (&slab, targets)) in self.slabs.iter().zip(&self.targets.slabs).enumerate() {
            let scale = queues.resample(
                population,
                (grid, &targets.leaving),
                targets.size * events as f64,
                random,
            );
            self.engine
                .advance(index, Passage { slab, grid, targets, scale, population, queues, random });
            self.tally(index + 1, population, random, histogram);
            go_on()?;
        }
        Ok(())
    }

    /// Tallies the outputs that lie at a slab boundary. It is quickest on sorted runs of particles.
    fn tally(
        &self,
        boundary: usize,
        population: &Population,
        random: &mut Stream,
        histogram: &mut Histogram,
    ) {
        let last = self.bin_edges.len() - 2;
        for scale in (0..self.outputs.len()).filter(|&scale| self.outputs[scale] == boundary) {
            let mut from_top = 0;
            for particle in population.particles.iter().flat_map(|particles| particles.iter()) {
                let undo = |part: &NegativePart| part.undo(boundary, particle.odds, random);
                let odds = self.engine.negative_part().map_or(particle.odds, undo);
                if odds > self.grid.end() {
                    continue;
                }
                while from_top > 0 && odds <= self.bin_edges[from_top] {
                    from_top -= 1;
                }
                while from_top < last && odds > self.bin_edges[from_top + 1] {
                    from_top += 1;
                }
                let factor = self.transverse.as_ref().map_or(1.0, |transverse| {
                    transverse.tally_factor(particle.carried.map(f64::from))
                });
                histogram.add(scale, last - from_top, particle.label, factor * particle.weight);
            }
        }
    }
}
