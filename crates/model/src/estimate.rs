//! A value with its error, as both solvers and the verdict pass it around.

/// A value and its error.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The result, such as x·f or its average over a bin.
    pub value: f64,
    /// Its absolute error: a standard error from a Monte Carlo, an estimated bound from Chebyshev,
    /// and 0 if none is known.
    pub error: f64,
    /// False if the error comes from too few entries, or one of them dominates it.
    pub trusted: bool,
}

impl Estimate {
    /// A value whose error can be trusted.
    pub const fn new(value: f64, error: f64) -> Self {
        Self { value, error, trusted: true }
    }

    /// Says whether the error can be trusted.
    #[must_use]
    pub const fn trusted(self, trusted: bool) -> Self {
        Self { trusted, ..self }
    }
}
