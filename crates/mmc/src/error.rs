//! Why the Monte Carlo refuses a run or a tally.

/// A run that cannot be made, or tallies that cannot be joined.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages document the fields")]
pub enum Error {
    /// A setting is refused in the terms of the model crate.
    #[error(transparent)]
    Model(#[from] model::Error),
    /// An output scale lies below the start.
    #[error("output.q = {q}: lies below start.q = {start}, and the Monte Carlo only runs upwards")]
    Downwards { q: f64, start: f64 },
    /// The number of events is out of range.
    #[error("events = {events}: must be from 2 to {most:e}")]
    Events { events: u64, most: u64 },
    /// Two tallies come from different problems or settings.
    #[error("it comes from another run: the scenario, seed, events, algorithm or sampling differ")]
    OtherRun,
    /// Two tallies hold the same batch.
    #[error("batch {batch} would be counted twice")]
    Overlap { batch: u64 },
    /// Stored bytes are not a tally.
    #[error("the tally is damaged: {cause}")]
    Damaged { cause: &'static str },
}
