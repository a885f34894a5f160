//! A report on its way to a folder.

use crate::Session;
use crate::error::{Error, Result};
use crate::inputs::Inputs;
use compare::{Comparison, Report, Undiagnosed, Verdict};
use std::path::{Path, PathBuf};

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

    /// The files that the job has read.
    #[doc(hidden)]
    pub fn inputs(&self) -> &[PathBuf] {
        self.inputs.paths()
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

    /// The same for a test of another program, whose failure brings a search for the cause.
    ///
    /// The verdict is told and written before that search. So a deadline, a signal or even a kill
    /// costs only the cause.
    pub(crate) fn diagnose_and_publish(
        title: &str,
        undiagnosed: Undiagnosed,
        inputs: Inputs,
        folder: Option<&Path>,
        session: &Session,
    ) -> Result<Self> {
        let report = |comparison| Report::new(title).with(session.with_command(comparison));
        let judged = undiagnosed.comparison().clone();
        if !undiagnosed.has_search() {
            return Self::publish(report(judged), inputs, folder);
        }
        (session.guard_verdict)()?;
        let monitor = session.monitor(judged.name(), "the search for a cause");
        session.status(format_args!("verdict: {}, because {}", judged.verdict(), judged.reason()));
        session.status("searching for the cause");
        let first =
            report(judged.note("the search for a cause had not ended when this was written"));
        // If this fails, the final report fails too and says why.
        let _ = Self::publish(first, inputs.clone(), folder);
        Self::publish(report(undiagnosed.diagnose(&monitor)), inputs, folder)
    }

    /// A full disk must not cost the verdict, so the error keeps it.
    pub(crate) fn unless(self, saved: Result<()>) -> Result<Self> {
        match saved {
            Ok(()) => Ok(self),
            Err(cause) => Err(Error::Unsaved { findings: self.into(), cause: cause.into() }),
        }
    }
}
