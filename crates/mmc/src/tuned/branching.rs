//! Takes a population through a slab, with rare jumps spawned as weighted children.
//!
//! The real kernel of `eq:evkernel` is split as z·K = S + H. The soft part S holds the pole and moves
//! the particle itself. The hard part H lowers its weight w at the rate ∫H dz, and spawns children
//! at any rate r(z), with the weights w·H/r. So r changes the noise and never the mean.
//!
//! A flight leads from one trial emission to the next. After each, those that are still on their
//! way are sorted and resampled together with the new children.

use super::grid::CellGrid;
use super::lattice::ShiftedLattice;
use super::particle::{Class, Field, GLUON, Particle, QUARK};
use super::pile::{Pile, TwoWays};
use super::population::Population;
use super::resampling::{Resampler, jitter};
use super::slab::Slab;
use super::spawning::Spawner;
use super::split::{ParticleLanes, Split};
use super::targets::SlabTargets;
use crate::lanes::{LANES, dispatch};
use crate::streams::Stream;

/// Particles with a part of the slab before them are this many times lighter than their target.
const WAITING: f64 = 1.3;
/// A queue that fills less than one over this of the room adds too little noise to be worth sorting.
const SHORT_QUEUE: usize = 64;

/// The queues, which are kept from slab to slab for their memory.
#[derive(Debug, Default)]
pub(super) struct Queues {
    flying: [Pile<Particle>; 2],
    waiting: [Pile<Particle>; 2],
    resampler: Resampler,
}

impl Queues {
    /// Resamples a population to about `size` particles, as a slab begins. Returns the scale.
    pub(super) fn resample(
        &mut self,
        population: &mut Population,
        targets: (&CellGrid, &Field),
        size: f64,
        random: &mut Stream,
    ) -> f64 {
        let (size, particles) = (size * jitter(random), &mut population.particles);
        let scale = self.resampler.resample(
            particles,
            &mut self.flying,
            targets,
            |count| size / count,
            random,
        );
        std::mem::swap(particles, &mut self.flying);
        scale
    }
}

/// One batch's passage through one slab.
pub(super) struct Passage<'a> {
    pub(super) slab: Slab,
    pub(super) grid: &'a CellGrid,
    pub(super) targets: &'a SlabTargets,
    /// The target weights are 1/(`scale` × importance).
    pub(super) scale: f64,
    pub(super) population: &'a mut Population,
    pub(super) queues: &'a mut Queues,
    pub(super) random: &'a mut Stream,
}

impl Passage<'_> {
    /// Moves all particles one flight further, again and again, until the last has arrived.
    pub(super) fn branch(mut self, split: &impl Split) {
        let count = |piles: &[Pile<Particle>; 2]| piles[GLUON].len() + piles[QUARK].len();
        let room = 2 * count(&self.population.particles) + 1024;
        std::mem::swap(&mut self.population.particles, &mut self.queues.flying);
        self.population.particles.iter_mut().for_each(Pile::clear);
        let mut first = true;
        while count(&self.queues.flying) > 0 {
            self.queues.waiting.iter_mut().for_each(Pile::clear);
            for class in [GLUON, QUARK] {
                fly(&mut self, split, class, first);
            }
            first = false;
            let Queues { flying, waiting, resampler } = self.queues;
            if count(waiting) < room / SHORT_QUEUE {
                std::mem::swap(flying, waiting);
                continue;
            }
            // Should the importances be far off, this keeps the memory bounded.
            let bounded = |count: f64| (WAITING * self.scale).min(room as f64 / count);
            let targets = (self.grid, &self.targets.during);
            self.scale =
                resampler.resample(waiting, flying, targets, bounded, self.random) / WAITING;
        }
    }

    /// Takes one class along its next flight. The `first` flight begins at time 0.
    #[inline(always)]
    fn fly<S: Split>(&mut self, split: &S, class: Class, first: bool) {
        let (Queues { flying, waiting, .. }, random) = (&mut *self.queues, &mut *self.random);
        let arrived = &mut self.population.particles[class];
        let (mut lattice, mut lanes) = (ShiftedLattice::new(random), ParticleLanes::new());
        let mut spawner =
            Spawner::new(&self.targets.jumps, class, self.slab.nf, self.scale, random);
        let (frozen, end, finishes) =
            (split.frozen_beyond(), self.grid.end(), split.needs_finish());
        for particles in flying[class].chunks(LANES) {
            if particles.iter().all(|particle| particle.odds > frozen) {
                arrived.extend(particles);
                continue;
            }
            for (lane, particle) in particles.iter().enumerate().take(LANES) {
                lanes.load::<S>(lane, particle);
            }
            self.grid.find_cells(&lanes.odds, &mut lanes.cells);
            if first {
                lanes.time = [0.0; LANES];
            }
            let weights = lanes.weight;
            let flights = split.fly(class, &mut lanes, &mut lattice, random);
            spawner.count(particles, &weights, &lanes, &flights);
            spawner.spawn(split, false, waiting, random);

            let mut piles = TwoWays::new([arrived, &mut waiting[class]]);
            for (lane, before) in particles.iter().enumerate().take(LANES) {
                let after = piles.put(lanes.time[lane] < 1.0, lanes.odds[lane] <= end);
                lanes.unload::<S>(lane, before, after);
                if finishes && after.odds != before.odds {
                    split.finish(before, after, random);
                }
            }
        }
        spawner.spawn(split, true, waiting, random);
    }
}

dispatch! {
    fn fly<S: Split>(passage: &mut Passage, split: &S, class: Class, first: bool) {
        passage.fly(split, class, first);
    }
}
