//! The closure test of a backward shower: another program's, or our own.

use crate::command_line::CommandLine;
use crate::error::{About, Error, Result};
use crate::inputs::Inputs;
use crate::requirements::with_tolerance;
use crate::{Findings, Session, ShowerSource, Source, source};
use compare::closure::{BackwardRun, Steering};
use compare::{Comparison, Report};
use formats::histories::{GuideSet, Histories};
use model::Monitor;
use std::path::{Path, PathBuf};

const STEP: &str = "the closure test";

/// Judges a backward shower's ancestors against Chebyshev.
///
/// ```
/// use qcdevol::{Closure, Guide, Session, Source, compare::Verdict};
///
/// // B′ does not close when DGLAP guides it.
/// let mut closure = Closure::default();
/// (closure.guide, closure.events) = (Some(Guide::open("a")?), Some(20_000));
/// let findings = closure.run(&Source::open("b-prime")?, &Session::new())?;
/// assert_eq!(findings.verdict(), Verdict::Fail);
/// # Ok::<(), qcdevol::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Closure {
    /// What steers our own chain, in place of the scenario's solution.
    pub guide: Option<Guide>,
    /// The seed of our own chain; 1 unless set.
    pub seed: Option<u64>,
    /// Makes exactly this many histories, and judges once.
    pub events: Option<u64>,
    /// Ends undecided after this many histories; 5e8 unless set, or earlier if that is far too few.
    pub max_events: Option<u64>,
    /// The file to write our own histories to, gzipped if its name ends in `.gz`.
    pub save: Option<PathBuf>,
    /// Replaces the scenario's tolerance.
    pub tolerance: Option<f64>,
    /// The folder to write the report to.
    pub out: Option<PathBuf>,
}

/// Distributions that steer our backward chain.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Guide {
    /// Chebyshev's solution of a scenario.
    Scenario(Box<Source>),
    /// A member of an LHAPDF set.
    Set(GuideSet),
}

impl Guide {
    /// A scenario if `path` is a TOML file or a built-in name, and else an LHAPDF set.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let is_toml = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml"));
        if is_toml || (!path.exists() && path.to_str().and_then(source::built_in).is_some()) {
            // A `[shower]` table says how a shower uses the PDFs, and does not change them.
            let of_shower = |refusal| {
                ShowerSource::open(path).ok().and_then(|law| law.solvable()).ok_or(refusal)
            };
            return Ok(Source::open(path).or_else(of_shower)?.into());
        }
        Ok(Self::Set(GuideSet::open(path)?))
    }

    /// Tells the session its notices.
    pub(crate) fn announce(&self, session: &Session) {
        match self {
            Self::Scenario(source) => {
                source.announce(session);
            }
            Self::Set(set) => {
                if let Some(notice) = set.notice() {
                    session.notice(notice);
                }
            }
        }
    }
}

impl From<Source> for Guide {
    fn from(source: Source) -> Self {
        Self::Scenario(source.into())
    }
}

impl Closure {
    /// Runs our backward Monte Carlo, and judges it.
    pub fn run(&self, source: &Source, session: &Session) -> Result<Findings> {
        let source = &with_tolerance(source, self.tolerance)?;
        source.announce(session);
        if let Some(guide) = &self.guide {
            guide.announce(session);
        }
        let inputs = Inputs::of([source]).and_guide(self.guide.as_ref());
        inputs.spare(&self.save)?;
        // The report must not replace the histories either.
        let inputs = inputs.and(&self.save);
        Findings::foresee(self.out.as_deref(), &[&self.backward(source).name()], &inputs)?;
        let comparison = session.with_command(self.compare(source, 1, session)?);
        let report = Report::new(&title("The backward Monte Carlo")).with(comparison);
        Findings::publish(report, inputs, self.out.as_deref())
    }

    /// Judges another shower's histories, from a file or from memory.
    pub fn judge(
        &self,
        source: &Source,
        histories: &Histories,
        session: &Session,
    ) -> Result<Findings> {
        let for_our_chain = [
            ("--guide", self.guide.is_some()),
            ("--seed", self.seed.is_some()),
            ("--events", self.events.is_some()),
            ("--max-events", self.max_events.is_some()),
            ("--save", self.save.is_some()),
        ];
        if let Some((option, _)) = for_our_chain.into_iter().find(|option| option.1) {
            return Err(Error::usage(format_args!(
                "{option}: belongs to our own backward chain, but the histories of {} are made already",
                histories.name()
            )));
        }
        let source = &with_tolerance(source, self.tolerance)?;
        let (scenario, inputs) =
            (source.announce(session), Inputs::of([source]).and(histories.path()));
        let closure = compare::closure::Closure::new(scenario, histories);
        Findings::foresee(self.out.as_deref(), &[&closure.name()], &inputs)?;
        let judge = |monitor: &Monitor| closure.monitor(monitor.clone()).judge();
        // An error in the histories names their file, and any other is the scenario's.
        let judged = match session.watch(scenario.name(), STEP, judge) {
            Err(Error::Compare(compare::Error::Formats(damage))) => return Err(damage.into()),
            judged => judged.about(source)?,
        };
        let title = title(histories.name());
        Findings::diagnose_and_publish(&title, judged, inputs, self.out.as_deref(), session)
    }

    /// Our own chain, as one of `bonferroni` runs that share the allowance for false alarms.
    pub(crate) fn compare(
        &self,
        source: &Source,
        bonferroni: u64,
        session: &Session,
    ) -> Result<Comparison> {
        if self.events.is_some() && self.max_events.is_some() {
            return Err(Error::usage("--events and --max-events: give only one of them"));
        }
        let mut run = self.backward(source).one_of(bonferroni);
        if let Some(deadline) = session.deadline {
            run = run.deadline(deadline);
        }
        let compare = |monitor: &Monitor| run.monitor(monitor.clone()).compare();
        let comparison =
            session.untimed().watch(source.scenario().name(), STEP, compare).about(source)?;
        Ok(comparison.command(self.arguments(source)))
    }

    fn backward<'a>(&'a self, source: &'a Source) -> BackwardRun<'a> {
        let mut run = BackwardRun::new(source.scenario());
        match &self.guide {
            Some(Guide::Scenario(guide)) => run = run.guide(Steering::Scenario(guide.scenario())),
            Some(Guide::Set(set)) => run = run.guide(Steering::Set(set)),
            None => {}
        }
        if let Some(seed) = self.seed {
            run = run.seed(seed);
        }
        if let Some(events) = self.events {
            run = run.events(events);
        }
        if let Some(max_events) = self.max_events {
            run = run.max_events(max_events);
        }
        if let Some(path) = &self.save {
            run = run.save(path);
        }
        run
    }

    /// The call that repeats a run of our own chain.
    fn arguments(&self, source: &Source) -> Vec<String> {
        let guide = self.guide.as_ref().map(|guide| match guide {
            Guide::Scenario(source) => source.to_string(),
            Guide::Set(set) => set.path().display().to_string(),
        });
        CommandLine::new("closure", source)
            .option("--guide", guide)
            .option("--seed", self.seed)
            .option("--events", self.events)
            .option("--max-events", self.max_events)
            .option("--tolerance", self.tolerance)
            .words()
    }
}

fn title(shower: &str) -> String {
    format!("{shower} in the closure test")
}
