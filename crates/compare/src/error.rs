//! Why a comparison or a report cannot be made.

/// A comparison, picture or report that cannot be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The problem is refused.
    #[error(transparent)]
    Model(#[from] model::Error),
    /// Chebyshev cannot solve the problem.
    #[error(transparent)]
    Chebyshev(#[from] apcheb::Error),
    /// The Monte Carlo cannot run the problem, or a tally belongs to another.
    #[error(transparent)]
    MonteCarlo(#[from] mmc::Error),
    /// No reference table has this name.
    #[error("{0}: no such reference table")]
    UnknownTable(String),
    /// A file cannot be read or written.
    #[error(transparent)]
    Formats(#[from] formats::Error),
    /// A file holds more scales than one problem may have.
    #[error("line {line}: the file has more than the limit of {} scales", model::limits::SCALES)]
    TooManyScales {
        /// Where the first scale beyond the limit stands.
        line: usize,
    },
    /// A scenario's solution is too far below 0 to guide the backward chain.
    #[error("start: {0}")]
    NegativeGuide(String),
    /// A table cannot be turned into text.
    #[error("cannot encode a report: {0}")]
    Encoding(String),
    /// A picture cannot be drawn or encoded.
    #[error("cannot draw a plot: {0}")]
    Plot(String),
}

impl Error {
    /// Whether a [`model::Monitor`] has stopped the work, in whichever solver.
    pub(crate) fn is_cancelled(&self) -> bool {
        matches!(
            self,
            Self::Model(model::Error::Cancelled) | Self::Chebyshev(apcheb::Error::Cancelled)
        )
    }

    pub(crate) fn encoding(cause: impl ToString) -> Self {
        Self::Encoding(cause.to_string())
    }
}
