//! The particles of a batch, and what is done to them between slabs: sorting and resampling.

use super::grid::Grid;
#[allow(unused_imports, reason = "the engines are moving off this path")]
pub(super) use super::particle::{Class, Field, GLUON, Particle, QUARK};
use crate::chain::Uniforms;
use crate::streams::Stream;

/// A list that is filled without branches: every candidate is written, and some are kept.
#[derive(Debug, Default)]
pub(super) struct Pile<T> {
    items: Vec<T>,
    len: usize,
}

impl<T: Copy + Default> Pile<T> {
    /// Room for `extra` items at the end, of which [`keep`](Self::keep) then takes the first few.
    #[inline(always)]
    pub(super) fn room(&mut self, extra: usize) -> &mut [T] {
        if self.items.len() < self.len + extra {
            self.grow(extra);
        }
        &mut self.items[self.len..self.len + extra]
    }

    #[inline]
    pub(super) fn keep(&mut self, count: usize) {
        self.len += count;
    }

    #[inline]
    pub(super) fn push(&mut self, item: T) {
        self.push_copies(item, 1);
    }

    #[inline(always)]
    pub(super) fn push_copies(&mut self, item: T, count: usize) {
        let room = self.room(count + 2);
        (room[0], room[1]) = (item, item);
        if count > 2 {
            room.fill(item);
        }
        self.keep(count);
    }

    #[cold]
    fn grow(&mut self, extra: usize) {
        self.items.resize(self.len + extra + 256, T::default());
    }

    pub(super) fn clear(&mut self) {
        self.len = 0;
    }
}

impl<T> std::ops::Deref for Pile<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items[..self.len]
    }
}

/// Systematic sampling: the n-th count is ⌊u + e₁ + … + eₙ⌋ − ⌊u + e₁ + … + eₙ₋₁⌋ for one uniform u.
/// Its mean is eₙ, and the total over any run of neighbours is off by less than 1.
pub(super) struct Systematic(u64);

impl Systematic {
    const ONE: u64 = 1 << 40;

    pub(super) fn new(random: &mut Stream) -> Self {
        Self((random.uniform() * Self::ONE as f64) as u64)
    }

    /// For an `expected` count below 2²³.
    #[inline]
    pub(super) fn count(&mut self, expected: f64) -> usize {
        let end = self.0 + (expected * Self::ONE as f64 + 0.5) as i64 as u64;
        self.0 = end % Self::ONE;
        (end / Self::ONE) as usize
    }
}

/// A factor near 1 for an expected count. A fixed count could be all but whole, and its rounding
/// too rare to show in the scatter of the batches.
pub(super) fn jitter(random: &mut Stream) -> f64 {
    0.9 + 0.2 * random.uniform()
}

/// A counting sort, and its memory.
#[derive(Debug, Default)]
pub(super) struct Sorter {
    spare: Pile<Particle>,
    places: Vec<u32>,
}

impl Sorter {
    /// Sorts by sign and then by falling x, to within a few particles.
    pub(super) fn sort(&mut self, particles: &mut Pile<Particle>, grid: &Grid) {
        let (low, high) = (grid.edges()[1].to_bits(), grid.end().to_bits());
        let shift = ((high - low) / (particles.len() as u64 / 4 + 1)).max(1).ilog2();
        let buckets = ((high - low) >> shift) as usize + 1;
        let bucket = |particle: &Particle| {
            let place = (particle.odds.to_bits().max(low).min(high) - low) >> shift;
            place as usize + buckets * usize::from(particle.weight < 0.0)
        };
        self.places.clear();
        self.places.resize(2 * buckets, 0);
        let places = self.places.as_mut_slice();
        particles.iter().for_each(|particle| places[bucket(particle)] += 1);
        let mut total = 0;
        for place in places.iter_mut() {
            total += std::mem::replace(place, total);
        }
        self.spare.clear();
        let sorted = self.spare.room(particles.len());
        for particle in particles.iter() {
            let place = &mut places[bucket(particle)];
            sorted[*place as usize] = *particle;
            *place += 1;
        }
        self.spare.keep(particles.len());
        std::mem::swap(particles, &mut self.spare);
    }
}

/// The particles between two slabs, by class.
#[derive(Debug, Default)]
pub(super) struct Population {
    pub(super) particles: [Pile<Particle>; 2],
    pub(super) sorter: Sorter,
}

impl Population {
    pub(super) fn sort(&mut self, grid: &Grid) {
        self.particles.iter_mut().for_each(|particles| self.sorter.sort(particles, grid));
    }

    /// Splits and thins to about `size` particles with weights of 1/(scale × importance), and returns the scale.
    pub(super) fn resample(
        &mut self,
        grid: &Grid,
        importance: &Field,
        size: f64,
        random: &mut Stream,
    ) -> f64 {
        let worth = |class: Class| -> f64 {
            self.particles[class]
                .iter()
                .map(|particle| particle.weight.abs() * importance[class][grid.cell(particle.odds)])
                .sum()
        };
        let scale = size * jitter(random) / (worth(GLUON) + worth(QUARK)).max(1e-200);
        for (particles, importance) in self.particles.iter_mut().zip(importance) {
            let targets: Vec<[f64; 2]> =
                importance.iter().map(|value| [value * scale, 1.0 / (value * scale)]).collect();
            let mut counter = Systematic::new(random);
            self.sorter.spare.clear();
            for particle in particles.iter() {
                let [density, weight] = targets[grid.cell(particle.odds)];
                let copy =
                    Particle { weight: weight.copysign(particle.weight), time: 0.0, ..*particle };
                self.sorter.spare.push_copies(copy, counter.count(particle.weight.abs() * density));
            }
            std::mem::swap(particles, &mut self.sorter.spare);
        }
        scale
    }
}
