//! Takes a population through a slab, with rare jumps spawned as weighted children.
//!
//! The real kernel of `eq:evkernel` is split as z·K = S + H. The soft part S holds the pole and moves
//! the particle itself. The hard part H lowers its weight w at the rate ∫H dz, and spawns children
//! at any rate r(z), with the weights w·H/r. So r changes the noise and never the mean.

use super::grid::Grid;
use super::jumps::Jumps;
use super::lattice::Lattice;
use super::particle::{Class, GLUON, Particle, QUARK};
use super::population::{Pile, Population, Systematic};
use super::slab::Slab;
#[allow(unused_imports, reason = "the engines are moving off this path")]
pub(super) use super::split::{Births, Group, Legs, Split};
use crate::histogram::Label;
use crate::lanes::{LANES, min};
use crate::streams::Stream;

/// A particle far heavier than its target spawns no more children than this, but heavier ones.
const MOST_CHILDREN: f64 = 256.0;

/// A child to be: its parent at the start of the leg, with the weight of one child's share of it.
#[derive(Debug, Clone, Copy, Default)]
struct Spawn {
    parent: Particle,
    length: f64,
    decay: f64,
}

/// The queues, which are kept from slab to slab for their memory.
#[derive(Debug, Default)]
pub(super) struct Queues {
    flying: [Pile<Particle>; 2],
    waiting: [Pile<Particle>; 2],
    spawns: Pile<Spawn>,
}

/// One batch's passage through one slab.
pub(super) struct Passage<'a> {
    pub(super) slab: Slab,
    pub(super) grid: &'a Grid,
    pub(super) jumps: &'a Jumps,
    pub(super) scale: f64,
    pub(super) population: &'a mut Population,
    pub(super) queues: &'a mut Queues,
    pub(super) random: &'a mut Stream,
}

impl Passage<'_> {
    pub(super) fn branch(self, split: &impl Split) {
        let Self { slab, grid, jumps, scale, population, queues, random } = self;
        Branching { split, grid, jumps, nf: slab.nf }.advance(population, queues, scale, random);
    }
}

struct Branching<'a, S> {
    split: &'a S,
    grid: &'a Grid,
    jumps: &'a Jumps,
    nf: u8,
}

impl Group {
    fn new() -> Self {
        Self {
            odds: [1.0; LANES],
            weight: [0.0; LANES],
            time: [0.0; LANES],
            gamma_shape: [0.0; LANES],
            cell: [0; LANES],
        }
    }

    #[inline]
    fn load(&mut self, lane: usize, particle: &Particle, grid: &Grid) {
        self.odds[lane] = particle.odds;
        self.weight[lane] = particle.weight;
        self.time[lane] = particle.time.into();
        self.gamma_shape[lane] = particle.carried[0].into();
        self.cell[lane] = grid.cell(particle.odds);
    }

    #[inline]
    fn unload<S: Split>(&self, lane: usize, before: &Particle) -> Particle {
        let carried =
            if S::SUMS_SOFT { [self.gamma_shape[lane] as f32, 0.0] } else { before.carried };
        Particle {
            odds: self.odds[lane],
            weight: self.weight[lane],
            time: self.time[lane] as f32,
            carried,
            label: before.label,
        }
    }
}

impl<S: Split> Branching<'_, S> {
    /// `scale` × importance is the number of children for a unit of weight.
    fn advance(
        &self,
        population: &mut Population,
        queues: &mut Queues,
        mut scale: f64,
        random: &mut Stream,
    ) {
        let count = |piles: &[Pile<Particle>; 2]| piles[GLUON].len() + piles[QUARK].len();
        let room = 2 * count(&population.particles) + 1024;
        std::mem::swap(&mut population.particles, &mut queues.flying);
        population.particles.iter_mut().for_each(Pile::clear);
        while count(&queues.flying) > 0 {
            // Should the importances be far off, this keeps the memory bounded.
            scale /= (count(&queues.flying) as f64 / room as f64).max(1.0).powi(2);
            queues.waiting.iter_mut().for_each(Pile::clear);
            for class in [GLUON, QUARK] {
                self.fly(class, queues, &mut population.particles[class], scale, random);
                self.spawn(class, queues, random);
            }
            std::mem::swap(&mut queues.flying, &mut queues.waiting);
            // The lattice needs its order, but a short queue adds little noise.
            for particles in &mut queues.flying {
                if particles.len() > room / 64 {
                    population.sorter.sort(particles, self.grid);
                }
            }
        }
    }

    fn fly(
        &self,
        class: Class,
        queues: &mut Queues,
        arrived: &mut Pile<Particle>,
        scale: f64,
        random: &mut Stream,
    ) {
        let (mut lattice, mut counter, mut group) =
            (Lattice::new(random), Systematic::new(random), Group::new());
        let (rates, end) = (self.jumps.rates(class), self.grid.end());
        queues.spawns.clear();
        for particles in queues.flying[class].chunks(LANES) {
            for (lane, particle) in particles.iter().enumerate() {
                group.load(lane, particle, self.grid);
            }
            let legs = self.split.fly(class, &mut group, &mut lattice);

            let (done, waiting) = (arrived.room(LANES), queues.waiting[class].room(LANES));
            let (mut done_count, mut waiting_count) = (0, 0);
            for (lane, before) in particles.iter().enumerate() {
                let exposure = before.weight * legs.length[lane];
                let expected = min(exposure.abs() * scale * rates[group.cell[lane]], MOST_CHILDREN);
                let parent = Particle {
                    weight: exposure / expected,
                    time: legs.from[lane] as f32,
                    ..*before
                };
                let child = Spawn { parent, length: legs.length[lane], decay: legs.decay[lane] };
                queues.spawns.push_copies(child, counter.count(expected));

                let mut after = group.unload::<S>(lane, before);
                if !S::SUMS_SOFT && self.split.needs_finish() && after.odds != before.odds {
                    self.split.finish(before, &mut after, random);
                }
                let (alive, finished) = (after.odds <= end, group.time[lane] >= 1.0);
                done[done_count] = after;
                waiting[waiting_count] = after;
                done_count += usize::from(alive & finished);
                waiting_count += usize::from(alive & !finished);
            }
            arrived.keep(done_count);
            queues.waiting[class].keep(waiting_count);
        }
    }

    fn spawn(&self, class: Class, queues: &mut Queues, random: &mut Stream) {
        let (mut lattice, mut group) = (Lattice::new(random), Group::new());
        let half = [0.5; LANES];
        let mut births =
            Births { elapsed: half, decay: half, z: half, one_minus_z: half, changes: half };
        let other_label = if class == GLUON { Label::sea(self.nf) } else { Label::GLUON };
        for children in queues.spawns.chunks(LANES) {
            let (destinations, times) = (lattice.lanes(0), lattice.lanes(1));
            let mut landings = [0.0; LANES];
            for (lane, Spawn { parent, length, decay }) in children.iter().enumerate() {
                group.load(lane, parent, self.grid);
                let jump =
                    self.jumps.draw(class, group.cell[lane], parent.odds, destinations[lane]);
                let x = 1.0 / (1.0 + jump.odds);
                births.z[lane] = (1.0 + parent.odds) * x;
                births.one_minus_z[lane] = (jump.odds - parent.odds) * x;
                births.changes[lane] = f64::from(jump.class != class);
                births.elapsed[lane] = times[lane] * length;
                births.decay[lane] = *decay;
                group.weight[lane] *= jump.spacing * births.z[lane] * x;
                landings[lane] = jump.odds;
            }
            self.split.weigh(class, &mut group, &births);
            group.odds = landings;

            let [same, other] =
                queues.waiting.get_disjoint_mut([class, 1 - class]).expect("there are two classes");
            let (same_room, other_room) = (same.room(LANES), other.room(LANES));
            let (mut same_count, mut other_count) = (0, 0);
            for (lane, Spawn { parent, .. }) in children.iter().enumerate() {
                let changes = births.changes[lane] != 0.0;
                let mut child = group.unload::<S>(lane, parent);
                child.label = if changes { other_label } else { parent.label };
                let born = (child.weight != 0.0) & (births.one_minus_z[lane] > 0.0);
                if born {
                    self.split.finish_birth(parent, &mut child, random);
                }
                if self.split.needs_finish() && born {
                    self.split.finish(parent, &mut child, random);
                }
                same_room[same_count] = child;
                other_room[other_count] = child;
                same_count += usize::from(born & !changes);
                other_count += usize::from(born & changes);
            }
            same.keep(same_count);
            other.keep(other_count);
        }
    }
}
