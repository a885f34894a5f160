//! The Chebyshev solution, as an LHAPDF set.

mod members;

use crate::error::{About, Error, Result};
use crate::inputs::Inputs;
use crate::session::SOLVING;
use crate::{Session, Source};
use formats::{PdfGrid, SetKnots, SetWriter};
use members::MemberErrors;
use std::path::Path;

/// The interpolation error above which the user is warned.
const PROMISED: f64 = 1e-4;

/// Writes the evolved distributions as an LHAPDF6 set, for x from `x_min` and Q up to the last output.
///
/// ```
/// use qcdevol::{Export, Session, Source};
///
/// # let temporary = tempfile::tempdir()?;
/// # let sets = temporary.path();
/// Export::default().run(&Source::open("a")?, sets.join("mine"), &Session::new())?;
/// assert!(sets.join("mine/mine_0000.dat").is_file());
/// # Ok::<(), qcdevol::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Export {
    /// Evolves every member of the start's PDF set, not only the scenario's.
    pub all_members: bool,
    /// The relative error of the values on the knots; by default 3e-5.
    pub accuracy: f64,
}

/// What [`Export`] has written.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Exported {
    /// The number of members.
    pub members: usize,
    /// Where the set falls short of what was asked, what was dropped, and what LHAPDF cannot read.
    pub warnings: Vec<String>,
}

impl Default for Export {
    fn default() -> Self {
        Self { all_members: false, accuracy: 3e-5 }
    }
}

impl Export {
    /// Writes the set into `folder`, whose name it takes.
    pub fn run(
        &self,
        source: &Source,
        folder: impl AsRef<Path>,
        session: &Session,
    ) -> Result<Exported> {
        let scenario = source.announce(session);
        let members = if self.all_members { scenario.members() } else { Some(1) };
        let members = members
            .ok_or(Error::usage("--all-members: the scenario does not start from a PDF set"))?;
        let first_knots = SetKnots::new(scenario.problem())?;
        let writer = SetWriter::create(folder, scenario, members)?;
        Inputs::of([source]).spare(writer.files())?;

        let (name, accuracy) = (scenario.name(), self.accuracy);
        let fit =
            |monitor: &_| members::fit_knots(scenario.problem(), first_knots, accuracy, monitor);
        let (knots, own) = session.watch(name, SOLVING, fit).about(source)?;
        let errors = if self.all_members {
            let write =
                |monitor: &_| members::write_all(scenario, &knots, &writer, accuracy, monitor);
            session.watch(name, "the members", write)?
        } else {
            vec![own.write(&writer, 0)?]
        };
        writer.commit(&knots)?;
        Ok(Exported {
            members,
            warnings: [own.dropped, knots.notices(), self.warnings(&errors)].concat(),
        })
    }

    fn warnings(&self, errors: &[MemberErrors]) -> Vec<String> {
        let mut warnings = Vec::new();
        let shortfall = members::worst(errors.iter().map(|errors| errors.shortfall));
        if let Some(mut shortfall) = shortfall.filter(|own| own.reached > self.accuracy) {
            shortfall.requested = self.accuracy;
            warnings.push(shortfall.to_string());
        }
        let interpolation = errors.iter().map(|errors| errors.interpolation).fold(0.0, f64::max);
        if interpolation > PROMISED {
            warnings.push(format!(
                "between the knots the worst parton may be off by {interpolation:.1e} for x ≤ 0.7, \
                 because the distributions are not smooth"
            ));
        }
        warnings
    }
}

/// The set that an export of `source` would write, in memory.
pub(crate) fn interpolated(source: &Source, session: &Session) -> Result<PdfGrid> {
    let (scenario, accuracy) = (source.scenario(), Export::default().accuracy);
    let knots = SetKnots::new(scenario.problem())?;
    let fit = |monitor: &_| members::fit_knots(scenario.problem(), knots, accuracy, monitor);
    let (_, evolved) = session.watch(scenario.name(), SOLVING, fit).about(source)?;
    Ok(evolved.member.interpolated())
}
