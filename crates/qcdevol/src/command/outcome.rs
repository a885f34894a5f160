//! How a command ends, and the exit code of each way.

use super::{console, signals};
use crate::Findings;
use crate::error::{Error, Result};
use compare::Verdict;
use std::path::Path;

/// The end of a command that did its work, with its exit code.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Done = 0,
    Fail = 1,
    Undecided = 3,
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

/// Prints the verdict, even if its report could not be written to `folder`.
pub(super) fn announce(findings: Result<Findings>, folder: &Path) -> Result<Outcome> {
    if let Err(Error::Unsaved { findings, .. }) = &findings {
        console::print(findings.report().table())?;
    }
    let findings = findings?;
    console::print(findings.report().table())?;
    console::note(format_args!("report: {}", folder.join("index.html").display()));
    Ok(findings.verdict().into())
}

pub(super) fn exit_code(result: Result<Outcome>) -> u8 {
    console::clear();
    let error = match result {
        Ok(outcome) => return outcome as u8,
        Err(error) => error,
    };
    console::note(format_args!("qcdevol: {error}"));
    match (error, signals::caught()) {
        (Error::OutOfTime, _) => Outcome::Undecided as u8,
        // As a shell gives it.
        (Error::Cancelled { .. }, Some(signal)) => 128 + signal,
        _ => 2,
    }
}
