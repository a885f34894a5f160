//! Why a job could not be done.

use crate::Findings;
use std::fmt::Display;
use std::path::PathBuf;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why a job could not be done. It prints as the command's message.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages document the fields")]
pub enum Error {
    /// The problem is refused.
    #[error(transparent)]
    Model(#[from] model::Error),
    /// A file cannot be read, understood or written.
    #[error(transparent)]
    Formats(#[from] formats::Error),
    /// Chebyshev cannot solve the problem.
    #[error(transparent)]
    Chebyshev(#[from] apcheb::Error),
    /// The Monte Carlo cannot run the problem.
    #[error(transparent)]
    MonteCarlo(#[from] mmc::Error),
    /// A comparison or a report cannot be made.
    #[error(transparent)]
    Compare(#[from] compare::Error),
    /// The system has refused something.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// Another error, behind the file or option at fault.
    #[error("{subject}: {cause}")]
    About { subject: String, cause: Box<Error> },
    /// The options do not fit each other or the scenario.
    #[error("{0}")]
    Usage(String),
    /// An output is the same file as an input.
    #[error(
        "{}: would replace the input {}, which is left as it is; choose another place for the output",
        output.display(), input.display()
    )]
    ReplacesInput { output: PathBuf, input: PathBuf },
    /// The checkpoint is damaged, or belongs to another run.
    #[error("{0}. It is left as it is")]
    Checkpoint(formats::Error),
    /// There is a verdict, but its report or history cannot be written.
    #[error("{cause}")]
    Unsaved { findings: Box<Findings>, cause: Box<Error> },
    /// The session's deadline has come before there was any result.
    #[error("stopped early: --max-time is spent, before there was any result")]
    OutOfTime,
    /// The session was cancelled.
    #[error("interrupted{}", checkpoint.as_ref().map_or(String::new(), |path| {
        format!("; saved to {}, from which the same command resumes", path.display())
    }))]
    Cancelled { checkpoint: Option<PathBuf> },
}

impl Error {
    pub(crate) fn usage(message: impl Display) -> Self {
        Self::Usage(message.to_string())
    }

    /// Whether the session has ended the work, which says nothing against the input.
    pub(crate) fn is_stop(&self) -> bool {
        matches!(self, Self::OutOfTime | Self::Cancelled { .. })
    }
}

/// Puts the file or option at fault in front of an error's message.
pub(crate) trait About<T> {
    fn about(self, subject: impl Display) -> Result<T>;
}

impl<T, E: Into<Error>> About<T> for std::result::Result<T, E> {
    fn about(self, subject: impl Display) -> Result<T> {
        self.map_err(|error| match error.into() {
            stop if stop.is_stop() => stop,
            cause => Error::About { subject: subject.to_string(), cause: cause.into() },
        })
    }
}

/// Refuses an option that is given, and not between 0 and 1.
pub(crate) fn require_fraction(option: &'static str, value: Option<f64>) -> Result<()> {
    if let Some(value) = value {
        model::require(option, value, 0.0 < value && value < 1.0, "between 0 and 1")?;
    }
    Ok(())
}
