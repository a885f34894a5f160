//! The mean of one quantity over independent batches, its error, and whether to trust that error.

use super::sum::Sum;
use model::Estimate;

/// With fewer batches that hold an entry, their scatter is not yet a measure of the error.
const TRUSTED_BATCHES: u64 = 48;
/// The largest share of the scatter that a single batch may carry.
const TRUSTED_SHARE: f64 = 0.4;
/// The scatter is a difference of two sums, and rounding hides it below this share of them.
const RESOLUTION: f64 = 8.0 * f64::EPSILON;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct BatchSums {
    pub(super) sum: Sum,
    pub(super) squares: Sum,
    pub(super) least: f64,
    pub(super) most: f64,
    pub(super) filled: u64,
    /// The [least variance](super::floors) of a batch that holds an entry.
    pub(super) floor: f64,
}

impl Default for BatchSums {
    fn default() -> Self {
        Self { least: f64::INFINITY, most: f64::NEG_INFINITY, ..0.0.into() }
    }
}

impl From<f64> for BatchSums {
    fn from(value: f64) -> Self {
        // Adding zero turns −0 into 0, between which `min` may choose either.
        let value = value + 0.0;
        Self {
            sum: value.into(),
            squares: (value * value).into(),
            least: value,
            most: value,
            filled: u64::from(value != 0.0),
            floor: 0.0,
        }
    }
}

impl BatchSums {
    pub(super) fn add(&mut self, other: &Self) {
        self.sum.add(other.sum);
        self.squares.add(other.squares);
        self.least = self.least.min(other.least);
        self.most = self.most.max(other.most);
        self.filled = self.filled.saturating_add(other.filled);
        self.floor = self.floor.max(other.floor);
    }

    pub(super) fn estimate(&self, batches: u64) -> Estimate {
        let count = batches.max(1) as f64;
        let (value, squares) = (self.sum.value() / count, self.squares.value());
        if batches < 2 || !squares.is_finite() {
            return Estimate::new(value, f64::INFINITY).trusted(false);
        }
        let least = (RESOLUTION * squares).max(self.floor * self.filled as f64);
        let scatter = (squares - count * value * value).max(least);
        let outlier = (self.most - value).max(value - self.least);
        Estimate::new(value, (scatter / (count * (count - 1.0))).sqrt())
            .trusted(self.filled >= TRUSTED_BATCHES && outlier * outlier < TRUSTED_SHARE * scatter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn estimate(values: impl Iterator<Item = f64>) -> Estimate {
        let (mut batch_sums, mut batches) = (BatchSums::default(), 0);
        for value in values {
            batch_sums.add(&value.into());
            batches += 1;
        }
        batch_sums.estimate(batches)
    }

    #[test]
    fn the_error_is_that_of_the_mean() {
        let found = estimate((0..100).map(|batch| f64::from(1 + batch % 2 * 2)));
        assert_eq!((found.value, found.trusted), (2.0, true));
        assert!((found.error - (1.0f64 / 99.0).sqrt()).abs() < 1e-15);
    }

    #[test]
    fn sparse_lopsided_and_broken_batches_are_not_trusted() {
        assert!(!estimate((0..1000).map(|batch| f64::from(batch < 20))).trusted);
        assert!(
            !estimate((0..100).map(|batch| if batch == 0 {
                30.0
            } else {
                f64::from(1 + batch % 2)
            }))
            .trusted
        );
        let broken = estimate((0..100).map(|batch| if batch == 7 { f64::NAN } else { 1.0 }));
        assert!(broken.value.is_nan() && !broken.trusted);
    }
}
