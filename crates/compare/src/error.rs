//! Why a comparison or a report cannot be made.

/// A comparison, picture or report that cannot be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The problem is refused.
    #[error(transparent)]
    Model(#[from] model::Error),
    /// A picture cannot be drawn or encoded.
    #[error("cannot draw a plot: {0}")]
    Plot(String),
}
