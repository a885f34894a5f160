//! Why a problem is not solved, or a result not given.

/// A problem that the Chebyshev solver refuses, or a request that a solution cannot answer.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages document the fields")]
pub enum Error {
    /// The start does not fit the problem.
    #[error(transparent)]
    Model(model::Error),
    /// A number is not finite or lies outside its range.
    #[error("{key} = {value:?}: must be {expected}")]
    OutOfRange { key: &'static str, value: f64, expected: &'static str },
    /// The model holds the non-Sudakov form factor.
    #[error(
        "model.non_sudakov: only the Monte Carlo can apply it, because it depends on the parton's \
         accumulated transverse momentum, and the Chebyshev solver's equation follows x alone"
    )]
    NonSudakov,
    /// J0(b·kT) oscillates too fast.
    #[error(
        "impact = {impact}: at Q = {q} GeV, b·Q exceeds {limit}, and J0(b·kT) oscillates too fast \
         for the Chebyshev solver's quadrature; lower b or the highest output.q"
    )]
    ImpactTooLarge { impact: f64, q: f64, limit: f64 },
    /// The Runge-Kutta integration broke down.
    #[error(
        "output.q = {q}: the evolution to this scale does not converge; the coupling is too large \
         on the way, or the distributions grow without bound"
    )]
    Diverged { q: f64 },
    /// A result is asked for below the range that was solved.
    #[error("x = {x:e}: the solution only reaches down to x = {lowest:e}")]
    NotCovered { x: f64, lowest: f64 },
    /// There is no output scale with this index.
    #[error("scale {index}: the problem has only {count} output scales")]
    NoSuchScale { index: usize, count: usize },
    /// An operator is applied to a start at another scale than its own.
    #[error("start.q = {q}: this operator evolves from {expected} GeV")]
    OtherStartingScale { q: f64, expected: f64 },
    /// An operator's matrices would not fit in memory.
    #[error("the operator's table would take {megabytes} MB, and the limit is {limit} MB")]
    TableTooLarge { megabytes: usize, limit: usize },
    /// The [monitor](crate::Solver::monitor) has stopped the computation.
    #[error("cancelled")]
    Cancelled,
}

/// The model's range check and monitor fail with this crate's own variants.
impl From<model::Error> for Error {
    fn from(error: model::Error) -> Self {
        match error {
            model::Error::OutOfRange { key, value, expected } => {
                Self::OutOfRange { key, value, expected }
            }
            model::Error::Cancelled => Self::Cancelled,
            other => Self::Model(other),
        }
    }
}
