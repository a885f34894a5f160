//! What a report says of anything that has not passed: the cause if one is named, then what is off.

use super::Report;
use crate::{Comparison, Verdict};

/// How the search for a cause begins its note when it names one, or a few.
const CAUSE_OPENINGS: [&str; 2] = ["likely cause", "possible cause"];

pub(super) struct Diagnosis<'a> {
    pub(super) name: &'a str,
    pub(super) verdict: Verdict,
    pub(super) cause: Option<&'a str>,
    /// The reason for the verdict, and then the other notes.
    pub(super) remarks: Vec<String>,
}

/// The note that names the cause of a failure.
pub(super) fn cause(comparison: &Comparison) -> Option<&str> {
    let first = comparison.notes.first()?;
    CAUSE_OPENINGS.iter().any(|opening| first.starts_with(opening)).then_some(first)
}

/// One for each part of the report that has this `verdict`.
pub(super) fn of(report: &Report, verdict: Verdict) -> Vec<Diagnosis<'_>> {
    let mut all = Vec::new();
    for comparison in report.comparisons.iter().filter(|one| one.verdict() == verdict) {
        let (name, cause) = (&comparison.name, cause(comparison));
        let mut remarks = vec![comparison.reason()];
        remarks.extend_from_slice(&comparison.notes[usize::from(cause.is_some())..]);
        all.push(Diagnosis { name, verdict, cause, remarks });
    }
    for table in report.tables.iter().filter(|one| one.verdict() == verdict) {
        let remarks = vec![table.reason()];
        all.push(Diagnosis { name: &table.name, verdict, cause: None, remarks });
    }
    for (name, _, reason) in report.not_run.iter().filter(|one| one.1 == verdict) {
        all.push(Diagnosis { name, verdict, cause: None, remarks: vec![reason.clone()] });
    }
    all
}
