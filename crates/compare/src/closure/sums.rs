//! The weighted mean of one tag less its expectation, with an honest error.
//!
//! With the residuals r = h − ⟨h⟩ and the weights w, the difference is d = Σw·r / Σw, and its variance
//! Σw²·(r − d)² / (Σw)². Each history has its own ⟨h⟩, so how x is distributed does not matter.

use model::Estimate;

/// Fewer effective histories, (Σw)²/Σw², give no error that can be trusted.
const FEWEST: f64 = 20.0;
/// So many histories of the largest weight, and with the largest residual, are taken to be unseen.
const UNSEEN: f64 = 4.0;
/// No verdict asks about a pull above this.
const LARGEST_PULL: f64 = 6.0;

/// Σw², Σw²·r and Σw²·r², over histories or over runs of them.
#[derive(Debug, Clone, Copy, Default)]
struct Squares([f64; 3]);

impl Squares {
    #[inline]
    fn of(weight: f64, residual: f64) -> Self {
        Self([weight * weight, weight * residual, residual * residual])
    }

    #[inline]
    fn add(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(sum, more)| *sum += more);
    }

    /// Σw²·(r − d)².
    fn about(self, d: f64) -> f64 {
        (self.0[2] - 2.0 * d * self.0[1] + d * d * self.0[0]).max(0.0)
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Sums {
    pub(super) count: u64,
    weight: f64,
    /// Of a history, or of a run.
    largest_weight: f64,
    expected: f64,
    expected_error: f64,
    residual: f64,
    of_histories: Squares,
    /// The rows of one run come from the same parton, and so are not independent.
    of_runs: Squares,
    /// Σw and Σw·r of the run that is still open.
    run: (f64, f64),
}

impl Sums {
    #[inline]
    pub(super) fn add(&mut self, weight: f64, observed: f64, expected: f64, error: f64) {
        let residual = weight * (observed - expected);
        self.count += 1;
        self.weight += weight;
        self.largest_weight = self.largest_weight.max(weight.abs());
        self.expected += weight * expected;
        self.expected_error += weight.abs() * error;
        self.residual += residual;
        self.of_histories.add(Squares::of(weight, residual));
        self.run = (self.run.0 + weight, self.run.1 + residual);
    }

    #[inline]
    pub(super) fn end_run(&mut self) {
        let (weight, residual) = std::mem::take(&mut self.run);
        self.of_runs.add(Squares::of(weight, residual));
        self.largest_weight = self.largest_weight.max(weight.abs());
    }

    pub(super) fn merge(&mut self, mut other: Self) {
        other.end_run();
        self.count += other.count;
        self.weight += other.weight;
        self.largest_weight = self.largest_weight.max(other.largest_weight);
        self.expected += other.expected;
        self.expected_error += other.expected_error;
        self.residual += other.residual;
        self.of_histories.add(other.of_histories);
        self.of_runs.add(other.of_runs);
    }

    /// Whether the tag was neither seen nor expected.
    pub(super) fn is_zero(&self) -> bool {
        self.expected == 0.0 && self.residual == 0.0
    }

    pub(super) fn effective_count(&self) -> f64 {
        self.weight * self.weight / self.of_histories.0[0].max(self.of_runs.0[0])
    }

    /// d, with the error that the scatter alone gives.
    pub(super) fn difference(&self) -> Estimate {
        let d = self.residual / self.weight;
        let scatter = self.of_histories.about(d).max(self.of_runs.about(d));
        Estimate::new(d, scatter.sqrt() / self.weight.abs())
    }

    /// The observed mean and the expected one.
    ///
    /// A sample that has missed a tag's rare values has too small a scatter. Had it been lucky enough
    /// to show d = 0, it would hold entries that add up to |Σw·r|, and a tag lies between 0 and 1, so
    /// these add at most max|w|·|Σw·r| to Σw²·r². The variance includes that, as far as it can bear on
    /// a verdict. For rare counts it is then at least Poisson's, and for large samples nothing changes.
    pub(super) fn means(&self) -> (Estimate, Estimate) {
        let (expected, total) = (self.expected / self.weight, self.weight.abs());
        let Estimate { value: d, error, .. } = self.difference();
        if !(expected + d + error).is_finite() {
            let unknown = Estimate::new(0.0, f64::INFINITY).trusted(false);
            return (unknown, Estimate::new(0.0, 0.0));
        }
        let heaviest = self.largest_weight / total;
        let variance = error * error + UNSEEN * heaviest * heaviest;
        // σ² = variance + heaviest·min(|d|, LARGEST_PULL·σ)
        let reach = 0.5 * LARGEST_PULL * heaviest;
        let error =
            (variance + heaviest * d.abs()).sqrt().min(reach + (reach * reach + variance).sqrt());
        (
            Estimate::new(expected + d, error).trusted(self.effective_count() >= FEWEST),
            Estimate::new(expected, self.expected_error / total),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    type Draw = fn(&mut Xoshiro256PlusPlus) -> f64;

    /// The pulls of a tag that is 1 with the `chance` that is expected of it.
    fn pulls(samples: usize, rows: usize, chance: f64, weight: Draw) -> Vec<f64> {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut pull = || {
            let mut sums = Sums::default();
            for _ in 0..rows {
                sums.add(weight(&mut random), random.random_bool(chance).into(), chance, 0.0);
            }
            let (observed, expected) = sums.means();
            observed.trusted.then_some((observed.value - expected.value) / observed.error)
        };
        (0..samples).filter_map(|_| pull()).collect()
    }

    const WEIGHTS: [Draw; 3] = [
        |_| 1.0,
        |random| if random.random_bool(0.2) { -1.0 } else { 1.0 },
        // A tail so heavy that the variance is barely finite.
        |random| random.random::<f64>().powf(-0.45),
    ];

    #[test]
    fn few_rows_and_rare_tags_give_no_tail_beyond_the_normal_one() {
        for (rows, chance) in [(100, 0.5), (100, 0.05), (400, 0.02), (400, 0.99)] {
            for weight in WEIGHTS {
                let pulls = pulls(4000, rows, chance, weight);
                let beyond = pulls.iter().filter(|pull| pull.abs() > 3.0).count();
                assert!(
                    pulls.len() > 2000 && beyond as f64 <= 0.0027 * pulls.len() as f64,
                    "{rows} {chance}: {beyond}"
                );
            }
        }
    }

    #[test]
    fn many_rows_give_pulls_of_width_one() {
        for weight in &WEIGHTS[..2] {
            let pulls = pulls(600, 5000, 0.3, *weight);
            let width =
                (pulls.iter().map(|pull| pull * pull).sum::<f64>() / pulls.len() as f64).sqrt();
            assert!((width - 1.0).abs() < 0.1, "{width}");
        }
    }

    #[test]
    fn weights_that_cancel_give_no_mean() {
        let mut sums = Sums::default();
        (0..1000).for_each(|row| sums.add(if row % 2 == 0 { 1.0 } else { -1.0 }, 1.0, 0.5, 0.0));
        let (observed, _) = sums.means();
        assert!(!observed.trusted && observed.value.is_finite());
    }
}
