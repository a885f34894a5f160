//! Sorts particles, and splits and thins them to their target weights.
//!
//! A particle of the weight w and the target W becomes n copies of the weight ±W, where n has the
//! mean |w|/W. The counts are drawn by systematic sampling along the sorted queue, so the momentum
//! above any x is kept to within one particle.

use super::grid::CellGrid;
use super::particle::{Field, Particle};
use super::pile::Pile;
use crate::lanes::{LANES, dispatch, max};
use crate::streams::{Stream, Uniforms};
use rand::RngCore;

/// The sort leaves up to about this many neighbours in any order.
const BUCKET: u64 = 6;

/// Systematic sampling: the n-th count is ⌊u + e₁ + … + eₙ⌋ − ⌊u + e₁ + … + eₙ₋₁⌋ for one uniform u.
/// Its mean is eₙ, and the total over any run of neighbours is off by less than 1.
pub(super) struct Systematic(u64);

impl Systematic {
    /// Counts are kept in fixed point, with this many bits below 1.
    const BITS: u32 = 30;

    pub(super) fn new(random: &mut Stream) -> Self {
        Self(random.next_u64() >> (64 - Self::BITS))
    }

    /// For an `expected` count below 2²².
    #[inline(always)]
    pub(super) fn count(&mut self, expected: f64) -> usize {
        // Adding this leaves the fixed-point number in the mantissa.
        const SHIFTER: f64 = (1u64 << (52 - Systematic::BITS)) as f64;
        let end = self.0 + ((max(expected, 0.0) + SHIFTER).to_bits() - SHIFTER.to_bits());
        self.0 = end % (1 << Self::BITS);
        (end >> Self::BITS) as usize
    }
}

/// A factor near 1 for an expected count. A fixed count could be all but whole, and its rounding
/// too rare to show in the scatter of the batches.
pub(super) fn jitter(random: &mut Stream) -> f64 {
    0.9 + 0.2 * random.uniform()
}

/// A counting sort of one class of particles, by label and sign and then by falling x. So each
/// flavour is stratified by itself.
#[derive(Debug, Default)]
struct CountingSort {
    /// |weight| × importance of each particle, which its copies are in proportion to.
    shares: Vec<f64>,
    buckets: Vec<u32>,
    /// For each bucket, first its count and then its next place.
    places: Vec<u32>,
    /// The particles' indices, sorted.
    indices: Vec<u32>,
}

impl CountingSort {
    /// Returns the sum of the shares.
    #[inline(always)]
    fn sort(&mut self, particles: &[Particle], grid: &CellGrid, importance: &[f64]) -> f64 {
        const UNSEEN: u32 = u32::MAX;
        let Self { shares, buckets, places, indices } = self;
        // The bits of a positive number rise nearly as its logarithm.
        let (low, high) = (grid.edges()[1].to_bits(), grid.end().to_bits());
        let shift = ((high - low) / (particles.len() as u64 / BUCKET + 1)).max(1).ilog2();
        let (mut firsts, mut total) = ([UNSEEN; 64], 0.0);
        shares.resize(particles.len(), 0.0);
        buckets.resize(particles.len(), 0);
        indices.resize(particles.len(), 0);
        places.clear();
        for ((particle, bucket), share) in particles.iter().zip(&mut *buckets).zip(shares) {
            let first =
                &mut firsts[(2 * particle.label.index() + usize::from(particle.weight < 0.0)) % 64];
            if *first == UNSEEN {
                *first = places.len() as u32;
                places.resize(places.len() + ((high - low) >> shift) as usize + 1, 0);
            }
            *bucket = *first + ((particle.odds.to_bits().max(low).min(high) - low) >> shift) as u32;
            places[*bucket as usize] += 1;
            *share = particle.weight.abs() * importance[grid.cell(particle.odds)];
            total += *share;
        }
        let (places, mut before) = (places.as_mut_slice(), 0);
        for place in places.iter_mut() {
            before += std::mem::replace(place, before);
        }
        for (&bucket, index) in buckets.iter().zip(0..) {
            let place = &mut places[bucket as usize];
            indices[*place as usize] = index;
            *place += 1;
        }
        total
    }

    #[inline(always)]
    fn copy(
        &self,
        particles: &[Particle],
        scale: f64,
        mut counter: Systematic,
        copies: &mut Pile<Particle>,
    ) {
        copies.clear();
        let (mut counts, mut weights, mut sorted) =
            ([0; LANES], [0.0; LANES], [Particle::default(); LANES]);
        for indices in self.indices.chunks(LANES) {
            // The reads are scattered, and overlap best in a loop without branches.
            let mut total = 0;
            for (lane, &index) in indices.iter().enumerate().take(LANES) {
                let (particle, expected) =
                    (&particles[index as usize], self.shares[index as usize] * scale);
                (sorted[lane], weights[lane], counts[lane]) =
                    (*particle, particle.weight / expected, counter.count(expected));
                total += counts[lane];
            }
            let (room, mut next) = (copies.room(total + 2), 0);
            for ((particle, &weight), &count) in
                sorted.iter().zip(&weights).zip(&counts).take(indices.len())
            {
                let write = |copy: &mut Particle| {
                    *copy = *particle;
                    copy.weight = weight;
                };
                // Most counts are 2 or less, and a spare copy costs less than a branch.
                room[next..next + 2].iter_mut().for_each(write);
                if count > 2 {
                    room[next + 2..next + count].iter_mut().for_each(write);
                }
                next += count;
            }
            copies.keep(total);
        }
    }
}

dispatch! {
    fn sort(order: &mut CountingSort, particles: &[Particle], grid: &CellGrid, importance: &[f64]) -> f64 {
        order.sort(particles, grid, importance)
    }
}

dispatch! {
    fn copy(order: &CountingSort, from: &[Particle], scale: f64, counter: Systematic, to: &mut Pile<Particle>) {
        order.copy(from, scale, counter, to);
    }
}

/// The memory for resampling.
#[derive(Debug, Default)]
pub(super) struct Resampler([CountingSort; 2]);

impl Resampler {
    /// Fills `copies` with sorted particles of the weights 1/(scale × importance), and returns the
    /// scale. `scale` chooses it, from the number of particles that a scale of 1 would give.
    pub(super) fn resample(
        &mut self,
        particles: &[Pile<Particle>; 2],
        copies: &mut [Pile<Particle>; 2],
        (grid, importance): (&CellGrid, &Field),
        scale: impl FnOnce(f64) -> f64,
        random: &mut Stream,
    ) -> f64 {
        let classes = self.0.iter_mut().zip(particles).zip(importance);
        let shares = classes
            .map(|((order, particles), importance)| sort(order, particles, grid, importance));
        let scale = scale(shares.sum::<f64>().max(1e-200));
        for ((order, particles), copies) in self.0.iter().zip(particles).zip(copies) {
            copy(order, particles, scale, Systematic::new(random), copies);
        }
        scale
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::histogram::PartonLabel;
    use crate::streams::{Purpose, stream};
    use crate::tuned::particle::{GLUON, QUARK};
    use model::{Evolution, Parton, Problem};

    /// Quarks of two flavours and both signs, with weights from a tenth to ten times their target.
    fn quarks(grid: &CellGrid, importance: &[f64], random: &mut Stream) -> [Pile<Particle>; 2] {
        let mut piles: [Pile<Particle>; 2] = Default::default();
        for index in 0..2000 {
            let odds = 1e-2 * 1e5f64.powf(random.uniform());
            let size = 0.1 * 100f64.powf(random.uniform()) / importance[grid.cell(odds)];
            let weight = if index % 3 == 0 { -size } else { size };
            let label = PartonLabel::from([Parton::U, Parton::SBAR][index % 2]);
            piles[QUARK].push(Particle { odds, weight, label, ..Particle::default() });
        }
        piles
    }

    #[test]
    fn systematic_counts_have_their_means_and_an_all_but_exact_total() {
        const DRAWS: u64 = 4000;
        let (expected, mut means) = ([0.0, 0.03, 0.5, 1.0, 2.75, 300.2], [0.0; 6]);
        for draw in 0..DRAWS {
            let mut counter = Systematic::new(&mut stream(Purpose::Batch, 1, draw));
            let counts = expected.map(|mean| counter.count(mean) as f64);
            assert!((counts.iter().sum::<f64>() - expected.iter().sum::<f64>()).abs() < 1.0);
            means = std::array::from_fn(|index| means[index] + counts[index] / DRAWS as f64);
        }
        for (mean, expected) in means.into_iter().zip(expected) {
            // Four standard deviations, at most.
            assert!((mean - expected).abs() < 0.032, "{mean} against {expected}");
        }
    }

    #[test]
    fn copies_have_their_target_weights_and_keep_each_flavour_and_sign() {
        let grid = CellGrid::new(&Problem::standard(Evolution::B), 100);
        let row: Vec<f64> = (0..grid.cells()).map(|cell| 1.0 + cell as f64).collect();
        let mut random = stream(Purpose::Batch, 2, 0);
        let (before, mut after) = (quarks(&grid, &row, &mut random), Default::default());
        let targets = (&grid, &[row.clone(), row.clone()]);
        let to_500 = |count: f64| 500.0 / count;
        let scale =
            Resampler::default().resample(&before, &mut after, targets, to_500, &mut random);
        assert!(after[GLUON].is_empty() && after[QUARK].len().abs_diff(500) <= 1);

        let copies =
            |particle: &Particle| particle.weight.abs() * scale * row[grid.cell(particle.odds)];
        assert!(after[QUARK].iter().all(|copy| (copies(copy) - 1.0).abs() < 1e-12));
        let kind = |particle: &Particle| (particle.label, particle.weight < 0.0);
        let runs: Vec<_> = after[QUARK].chunk_by(|a, b| kind(a) == kind(b)).collect();
        assert_eq!(runs.len(), 4);
        for run in runs {
            let own = || before[QUARK].iter().filter(|particle| kind(particle) == kind(&run[0]));
            // These odds are powers of 2 times the first edge, at which the sort's buckets end.
            for limit in [64.0, 4096.0, 1e9].map(|factor| factor * grid.edges()[1]) {
                let expected: f64 =
                    own().filter(|particle| particle.odds < limit).map(copies).sum();
                let found = run.iter().take_while(|copy| copy.odds < limit).count() as f64;
                assert!((found - expected).abs() < 1.0, "{found} against {expected}");
            }
        }
    }
}
