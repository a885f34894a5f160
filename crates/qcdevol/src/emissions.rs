//! The emission test of another program's shower.

use crate::error::{Error, Result, require_fraction};
use crate::inputs::Inputs;
use crate::{Findings, Guide, Pdf, Session, ShowerSource};
use compare::EmissionTest;
use formats::legs::Legs;
use formats::shower::ShowerKind;
use std::path::PathBuf;

/// Counts a shower's emissions against those that its law expects.
///
/// ```
/// use qcdevol::{Emissions, Session, ShowerSource, compare::Verdict, formats::legs::Legs};
///
/// // No quark of this shower ever emits.
/// let rows: String = (0..200).map(|event| format!("{event},u,45,2,,,8300\n")).collect();
/// let legs = Legs::from_text("mine", format!("event,parton,q_from,q_to,next,z,m2\n{rows}"));
/// let law = ShowerSource::open("pythia8-final")?;
/// assert_eq!(Emissions::default().judge(&law, &legs, &Session::new())?.verdict(), Verdict::Fail);
/// # Ok::<(), qcdevol::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Emissions {
    /// The PDFs of an initial-state shower, in place of the scenario's own solution.
    pub guide: Option<Guide>,
    /// Replaces the scenario's tolerance.
    pub tolerance: Option<f64>,
    /// The folder to write the report to.
    pub out: Option<PathBuf>,
}

impl Emissions {
    /// Judges the legs, from a file or from memory.
    pub fn judge(&self, source: &ShowerSource, legs: &Legs, session: &Session) -> Result<Findings> {
        require_fraction("--tolerance", self.tolerance)?;
        let (scenario, guide) = (source.scenario(), self.guide(source)?);
        let inputs = Inputs::of(&source.solvable()).and(&source.file).and(legs.path());
        let inputs = inputs.and_guide(guide.as_ref());
        Findings::foresee(self.out.as_deref(), &[&EmissionTest::name(scenario)], &inputs)?;

        let pdf = guide.map(|guide| Pdf::new(&guide, session)).transpose()?;
        let test = EmissionTest {
            scenario,
            legs,
            pdfs: pdf.as_ref().map(|pdf| (&pdf.grid, pdf.name.as_str())),
            tolerance: self.tolerance.unwrap_or(scenario.tolerance()),
            deadline: session.deadline,
        };
        let judged = session
            .untimed()
            .watch(scenario.name(), "the emission test", |monitor| test.judge(monitor))?;
        let title = format!("{} in the emission test", legs.name());
        Findings::diagnose_and_publish(&title, judged, inputs, self.out.as_deref(), session)
    }

    /// The PDFs that the shower has had. A final state has none.
    fn guide(&self, source: &ShowerSource) -> Result<Option<Guide>> {
        let (name, kind) = (source.scenario().name(), source.scenario().law().kind);
        match (kind, self.guide.clone()) {
            (ShowerKind::Final, None) => Ok(None),
            (ShowerKind::Final, Some(_)) => Err(Error::Usage(format!(
                "--guide: {name} is a final-state shower, which has no PDFs"
            ))),
            (ShowerKind::Initial, Some(guide)) => Ok(Some(guide)),
            (ShowerKind::Initial, None) => match source.solvable() {
                Some(own) => Ok(Some(own.into())),
                None => Err(Error::Usage(format!(
                    "{name}: an initial-state shower needs its PDFs; give the set with --guide, or \
                     give the scenario a [start] and an [output] to solve. A final-state \
                     shower has kind = \"final\""
                ))),
            },
        }
    }
}
