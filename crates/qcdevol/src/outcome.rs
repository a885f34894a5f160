//! How a command ends, and the exit code of each way.

use crate::console;
use compare::Verdict;
use std::fmt::Display;
use std::process::ExitCode;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// The end of a command that did its work.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Outcome {
    Done,
    Fail,
    Undecided,
}

impl From<Verdict> for Outcome {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Pass => Self::Done,
            Verdict::Fail => Self::Fail,
            Verdict::Undecided => Self::Undecided,
        }
    }
}

/// Why a command could not do its work. `?` makes one of any library's error.
#[derive(Debug)]
pub(crate) struct Error {
    message: String,
    code: u8,
}

impl Error {
    /// Bad input or usage.
    pub(crate) fn new(message: impl Display) -> Self {
        Self { message: message.to_string(), code: 2 }
    }

    /// A stop on a signal, with the code that a shell gives it.
    pub(crate) fn signalled(signal: u8, message: impl Display) -> Self {
        Self { code: 128 + signal, ..Self::new(message) }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.message)
    }
}

impl<E: std::error::Error> From<E> for Error {
    fn from(error: E) -> Self {
        Self::new(error)
    }
}

/// Puts the file or option at fault in front of an error's message.
pub(crate) trait About<T> {
    fn about(self, subject: impl Display) -> Result<T>;
}

impl<T, E: Into<Error>> About<T> for std::result::Result<T, E> {
    fn about(self, subject: impl Display) -> Result<T> {
        self.map_err(|error| {
            let error = error.into();
            Error { message: format!("{subject}: {}", error.message), ..error }
        })
    }
}

pub(crate) fn exit_code(result: Result<Outcome>) -> ExitCode {
    ExitCode::from(match result {
        Ok(Outcome::Done) => 0,
        Ok(Outcome::Fail) => 1,
        Ok(Outcome::Undecided) => 3,
        Err(error) => {
            console::note(format_args!("qcdevol: {error}"));
            error.code
        }
    })
}
