//! Another program's results against Chebyshev.

use crate::error::{About, Result};
use crate::inputs::Inputs;
use crate::requirements::with_tolerance;
use crate::session::SOLVING;
use crate::{Findings, Session, Source};
use formats::{Conventions, Results};
use std::path::{Path, PathBuf};

/// Judges another program's results against Chebyshev.
///
/// ```
/// use qcdevol::{Check, Session, Source, compare::Verdict, formats::Results};
///
/// let results = Results::parse("mine", "q,x,g\n10,0.01,9.785\n", &Default::default())?;
/// let findings = Check::default().judge(&Source::open("a")?, "mine", &results, &Session::new())?;
/// assert_eq!(findings.verdict(), Verdict::Pass);
/// # Ok::<(), qcdevol::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Check {
    /// What a file's numbers mean. The scale is by default a title's, or the scenario's only one.
    pub conventions: Conventions,
    /// Whether the errors of different bins are independent.
    pub independent_bins: bool,
    /// Replaces the scenario's tolerance.
    pub tolerance: Option<f64>,
    /// The folder to write the report to.
    pub out: Option<PathBuf>,
}

impl Check {
    /// Judges a table or a YODA file.
    pub fn run(
        &self,
        source: &Source,
        file: impl AsRef<Path>,
        session: &Session,
    ) -> Result<Findings> {
        let conventions = self.conventions.clone().expecting(source.announce(session).problem());
        let results = Results::read(&file, &conventions)?;
        self.compare(source, file.as_ref(), &results, Inputs::of([source]).and([&file]), session)
    }

    /// Judges results that are in memory. The report calls them `label`.
    pub fn judge(
        &self,
        source: &Source,
        label: &str,
        results: &Results,
        session: &Session,
    ) -> Result<Findings> {
        source.announce(session);
        self.compare(source, label.as_ref(), results, Inputs::of([source]), session)
    }

    fn compare(
        &self,
        source: &Source,
        file: &Path,
        results: &Results,
        inputs: Inputs,
        session: &Session,
    ) -> Result<Findings> {
        let source = with_tolerance(source, self.tolerance)?;
        let (scenario, label) =
            (source.scenario(), file.file_name().unwrap_or_default().to_string_lossy());
        Findings::foresee(self.out.as_deref(), &[scenario.name()], &inputs)?;
        let check = compare::Check::new(scenario, results).independent_bins(self.independent_bins);
        let monitor = session.monitor(scenario.name(), SOLVING);
        let judged = check.monitor(&monitor).judge(&label).map_err(|error| session.stop_or(error));
        let (judged, title) = (judged.about(file.display())?, format!("{label} against Chebyshev"));
        Findings::diagnose_and_publish(&title, judged, inputs, self.out.as_deref(), session)
    }
}
