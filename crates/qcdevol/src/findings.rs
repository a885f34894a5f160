//! A report on its way to a folder.

use crate::error::{Error, Result};
use crate::inputs::Inputs;
use compare::{Comparison, Report, Verdict};
use std::path::Path;

/// The report of a job that judges.
#[derive(Debug, Clone)]
pub struct Findings {
    report: Report,
    inputs: Inputs,
}

impl Findings {
    /// The worst verdict of all that was judged.
    pub fn verdict(&self) -> Verdict {
        self.report.verdict()
    }

    /// Every comparison and table.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// Writes the report into `folder`, unless one of its files would replace an input of the job.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<()> {
        let names: Vec<&str> = self.report.comparisons().iter().map(Comparison::name).collect();
        Self::foresee(Some(folder.as_ref()), &names, &self.inputs)?;
        Ok(self.report.write(folder)?)
    }

    /// Tries the folder for a report on `names`, so that a long run does not fail at its end.
    pub(crate) fn foresee(folder: Option<&Path>, names: &[&str], inputs: &Inputs) -> Result<()> {
        let Some(folder) = folder else { return Ok(()) };
        formats::ensure_writable_folder(folder)?;
        // The files that every report has are also at risk in one with no comparison.
        inputs.spare_in(folder, |file| {
            names.iter().chain([&""]).any(|name| Report::may_write(name, file))
        })
    }

    /// Writes the report if there is a folder for it.
    pub(crate) fn publish(report: Report, inputs: Inputs, folder: Option<&Path>) -> Result<Self> {
        let findings = Self { report, inputs };
        let written = folder.map_or(Ok(()), |folder| findings.write(folder));
        findings.unless(written)
    }

    /// A full disk must not cost the verdict, so the error keeps it.
    pub(crate) fn unless(self, saved: Result<()>) -> Result<Self> {
        match saved {
            Ok(()) => Ok(self),
            Err(cause) => Err(Error::Unsaved { findings: self.into(), cause: cause.into() }),
        }
    }
}
