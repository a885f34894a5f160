//! The observed and the expected emissions of one bin, with an honest error.
//!
//! An event of weight w has o emissions in the bin, and its legs' rates integrate to e there. Whatever
//! path the shower takes, o − e has the mean 0 and the variance ⟨e⟩: it is the martingale residual of a
//! point process. Events are independent, so Σw·o − Σw·e has the variance Σw²(o − e)², or Σw²·e.
//!
//! The error takes the larger. The first includes the lattice's noise, and keeps a few emissions where
//! hardly any are expected from counting as many σ. The second does the same where some are missing.

use model::Estimate;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Counts {
    /// Σw·o and Σw·e.
    pub(super) observed: f64,
    pub(super) expected: f64,
    /// Σw²·o and Σw²·e.
    pub(super) observed_variance: f64,
    pub(super) expected_variance: f64,
    /// Σw²(o − e)².
    scatter: f64,
}

impl Counts {
    pub(super) fn add_event(&mut self, weight: f64, observed: f64, expected: f64) {
        self.observed += weight * observed;
        self.expected += weight * expected;
        self.observed_variance += weight * weight * observed;
        self.expected_variance += weight * weight * expected;
        self.scatter += (weight * (observed - expected)).powi(2);
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.observed += other.observed;
        self.expected += other.expected;
        self.observed_variance += other.observed_variance;
        self.expected_variance += other.expected_variance;
        self.scatter += other.scatter;
    }

    /// The observed count, with the error of its difference from the expected one.
    pub(super) fn estimate(&self) -> Estimate {
        Estimate::new(self.observed, self.scatter.max(self.expected_variance).sqrt())
    }
}
