//! The children that the hard part of a kernel spawns along its parents' flights.
//!
//! On a flight of the length L, a parent of the weight w has n = |w|·L·scale·rate children on average.
//! Each is born at a uniform time, at odds drawn with the density p, and has the weight
//! (w·L/n)·H·(dz/d odds)/p, times what is left of its parent's weight by then.

use super::jumps::Jumps;
use super::lattice::ShiftedLattice;
use super::particle::{Class, GLUON, Particle};
use super::pile::{Pile, TwoWays};
use super::resampling::Systematic;
use super::split::{Births, Flights, ParticleLanes, Split};
use crate::histogram::PartonLabel;
use crate::lanes::{LANES, Lanes, each, min};
use crate::streams::Stream;
use std::hint::select_unpredictable;

/// A particle far heavier than its target spawns no more children than this, but heavier ones.
const MOST_CHILDREN: f64 = 256.0;

/// A child to be: its parent at the start of the flight, with the weight of one child's share of it.
#[derive(Debug, Clone, Copy, Default)]
struct Spawn {
    parent: Particle,
    cell: usize,
    length: f64,
    decay: f64,
}

/// Spawns the children of one sorted queue of parents.
pub(super) struct Spawner<'a> {
    jumps: &'a Jumps,
    class: Class,
    nf: u8,
    scale: f64,
    counter: Systematic,
    lattice: ShiftedLattice,
    pending: Pile<Spawn>,
}

impl<'a> Spawner<'a> {
    pub(super) fn new(
        jumps: &'a Jumps,
        class: Class,
        nf: u8,
        scale: f64,
        random: &mut Stream,
    ) -> Self {
        let (counter, lattice) = (Systematic::new(random), ShiftedLattice::new(random));
        Self { jumps, class, nf, scale, counter, lattice, pending: Pile::default() }
    }

    /// Notes the children that `parents`, which had these `weights`, spawn on their flights.
    #[inline(always)]
    pub(super) fn count(
        &mut self,
        parents: &[Particle],
        weights: &Lanes,
        lanes: &ParticleLanes,
        flights: &Flights,
    ) {
        let by_cell = self.jumps.rates(self.class);
        let rates = lanes.cells.gather(|cell| by_cell[cell]);
        let exposures = each(|i| weights[i] * flights.length[i]);
        let expected = each(|i| min(exposures[i].abs() * self.scale * rates[i], MOST_CHILDREN));
        let (mut spawning, mut found, mut total) = ([(0, 0); LANES], 0, 0);
        for (lane, &expected) in expected.iter().enumerate().take(parents.len()) {
            let count = self.counter.count(expected);
            spawning[found % LANES] = (lane as u32, count as u32);
            (found, total) = (found + usize::from(count > 0), total + count);
        }
        let (room, mut next) = (self.pending.room(total), 0);
        for &(lane, count) in &spawning[..found] {
            let (lane, count) = (lane as usize % LANES, count as usize);
            let (parent, weight) = (&parents[lane], exposures[lane] / expected[lane]);
            for spawn in &mut room[next..next + count] {
                spawn.parent = *parent;
                (spawn.parent.weight, spawn.parent.time) = (weight, flights.from[lane] as f32);
                (spawn.cell, spawn.length, spawn.decay) =
                    (lanes.cells.at(lane), flights.length[lane], flights.decay[lane]);
            }
            next += count;
        }
        self.pending.keep(total);
    }

    /// Draws where and when the children are born, and queues them by their class. Unless these are
    /// the `last`, those that do not fill the lanes wait for more.
    #[inline(always)]
    pub(super) fn spawn<S: Split>(
        &mut self,
        split: &S,
        last: bool,
        waiting: &mut [Pile<Particle>; 2],
        random: &mut Stream,
    ) {
        let count = if last { self.pending.len() } else { self.pending.len() / LANES * LANES };
        if count == 0 {
            return;
        }
        let class = self.class;
        let other_label =
            if class == GLUON { PartonLabel::sea(self.nf) } else { PartonLabel::GLUON };
        for spawns in self.pending[..count].chunks(LANES) {
            let mut lanes = ParticleLanes::new();
            let (destinations, times) = (self.lattice.lanes(0), self.lattice.lanes(1));
            let (mut landings, mut spacings) = ([3.0; LANES], [0.0; LANES]);
            let (mut lengths, mut decay, mut changes) = ([0.0; LANES], [0.0; LANES], [0.0; LANES]);
            for (lane, spawn) in spawns.iter().enumerate().take(LANES) {
                lanes.load::<S>(lane, &spawn.parent);
                let jump =
                    self.jumps.draw(class, spawn.cell, spawn.parent.odds, destinations[lane]);
                (landings[lane], spacings[lane]) = (jump.odds, jump.spacing);
                (lengths[lane], decay[lane]) = (spawn.length, spawn.decay);
                changes[lane] = f64::from(jump.class != class);
            }
            let x = each(|i| 1.0 / (1.0 + landings[i]));
            let births = Births {
                elapsed: each(|i| times[i] * lengths[i]),
                decay,
                z: each(|i| (1.0 + lanes.odds[i]) * x[i]),
                one_minus_z: each(|i| (landings[i] - lanes.odds[i]) * x[i]),
                changes,
            };
            // dz = z·x·d(odds)
            lanes.weight = each(|i| lanes.weight[i] * spacings[i] * births.z[i] * x[i]);
            split.weigh(class, &mut lanes, &births, random);
            lanes.odds = landings;

            let piles =
                waiting.get_disjoint_mut([class, 1 - class]).expect("there are two classes");
            let mut sorting = TwoWays::new(piles);
            for (lane, Spawn { parent, .. }) in spawns.iter().enumerate().take(LANES) {
                let changes = changes[lane] != 0.0;
                let born = (lanes.weight[lane] != 0.0) & (births.one_minus_z[lane] > 0.0);
                let child = sorting.put(changes, born);
                lanes.unload::<S>(lane, parent, child);
                child.label = select_unpredictable(changes, other_label, parent.label);
                if born {
                    split.finish_birth(parent, child, random);
                    split.finish(parent, child, random);
                }
            }
        }
        self.pending.remove_first(count);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::streams::{Purpose, stream};
    use crate::tuned::grid::CellGrid;
    use crate::tuned::particle::QUARK;
    use crate::tuned::sketch::Sketch;
    use crate::tuned::slab::Slab;
    use model::{Evolution, Problem};

    /// H is 1 where the class is kept, and 2z where it changes.
    struct SimpleHardPart;

    impl Split for SimpleHardPart {
        fn fly(
            &self,
            _: Class,
            _: &mut ParticleLanes,
            _: &mut ShiftedLattice,
            _: &mut Stream,
        ) -> Flights {
            Flights { from: [0.25; LANES], length: [0.5; LANES], decay: [0.0; LANES] }
        }

        fn weigh(&self, _: Class, parents: &mut ParticleLanes, births: &Births, _: &mut Stream) {
            let hard = |i: usize| if births.changes[i] == 0.0 { 1.0 } else { 2.0 * births.z[i] };
            parents.weight = each(|i| parents.weight[i] * hard(i));
            parents.time = each(|i| parents.time[i] + births.elapsed[i]);
        }
    }

    /// The children of gluons at x = 1/2 whose weights sum to −1, at this `scale` of an importance
    /// that rises by `tilt` from cell to cell.
    fn children(tilt: f64, scale: f64) -> [Pile<Particle>; 2] {
        const GROUPS: usize = 100;
        let problem = Problem::standard(Evolution::A);
        let grid = CellGrid::new(&problem, 100);
        let sketch = Sketch::new(problem.model(), Slab { t_from: 1.0, t_to: 2.0, nf: 3 }, &grid);
        let row: Vec<f64> = (0..grid.cells()).map(|cell| 1.0 + tilt * cell as f64).collect();
        let jumps = Jumps::new(&grid, &sketch.hard, &[row.clone(), row]);

        let (random, mut children) = (&mut stream(Purpose::Batch, 1, 0), Default::default());
        let weight = -1.0 / (GROUPS * LANES) as f64;
        let parents = [Particle { odds: 1.0, weight, ..Particle::default() }; LANES];
        let mut lanes = ParticleLanes::new();
        grid.find_cells(&[1.0; LANES], &mut lanes.cells);
        let flights =
            SimpleHardPart.fly(GLUON, &mut lanes, &mut ShiftedLattice::new(random), random);
        let mut spawner = Spawner::new(&jumps, GLUON, 3, scale, random);
        for group in 1..=GROUPS {
            spawner.count(&parents, &[weight; LANES], &lanes, &flights);
            spawner.spawn(&SimpleHardPart, group == GROUPS, &mut children, random);
        }
        children
    }

    #[test]
    fn children_carry_the_hard_part_whatever_the_rate_of_spawning() {
        // The last parents would have more than the most children.
        for (tilt, scale) in [(0.0, 1e5), (0.1, 2e4), (0.0, 1e9)] {
            let children = children(tilt, scale);
            let below_half = |class: Class| -> f64 {
                children[class]
                    .iter()
                    .filter(|child| child.odds > 3.0)
                    .map(|child| child.weight)
                    .sum()
            };
            let all = |class: Class| children[class].iter().map(|child| child.weight).sum::<f64>();
            // w·L·∫H dz, over all z and over z < 1/2.
            let found = [all(GLUON), all(QUARK), below_half(GLUON), below_half(QUARK)];
            for (found, expected) in found.into_iter().zip([-0.5, -0.5, -0.25, -0.125]) {
                assert!(
                    (found / expected - 1.0).abs() < 0.01,
                    "{scale}: {found} against {expected}"
                );
            }
            assert!(children[QUARK].iter().all(|child| child.label == PartonLabel::sea(3)));
            assert!(children[GLUON].iter().all(|child| (0.25..=0.75).contains(&child.time)));
        }
    }
}
