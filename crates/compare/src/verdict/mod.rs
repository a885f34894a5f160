//! The rule that turns rows into pass, fail or undecided. docs/methods/verdict.md gives its reasons.

mod chance;
mod effort;
mod judgement;
mod reason;
mod rule;
mod sensitivity;
mod shared_bias;

pub use judgement::Judgement;
pub(crate) use judgement::{ChainRun, FailureKind, Judged};
pub use rule::Rule;
pub(crate) use shared_bias::Pool;

use std::fmt;

/// The result of a comparison. The verdict on several is the greatest of theirs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Verdict {
    /// Shown to agree within the tolerance.
    Pass,
    /// Neither shown to agree nor shown to differ.
    Undecided,
    /// Shown to differ.
    Fail,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Pass => "pass",
            Self::Undecided => "undecided",
            Self::Fail => "fail",
        })
    }
}
