//! The closure test of a backward shower: another program's, or our own.

use crate::error::{About, Error, Result};
use crate::inputs::Inputs;
use crate::{Findings, Session, Source, source};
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
            return Ok(Source::open(path)?.into());
        }
        Ok(Self::Set(GuideSet::open(path)?))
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
        source.announce(session);
        let inputs = match &self.guide {
            None => Inputs::of([source]),
            Some(Guide::Set(set)) => Inputs::of([source]).and(set.files()),
            Some(Guide::Scenario(guide)) => {
                guide.announce(session);
                Inputs::of([source, guide])
            }
        };
        inputs.spare(&self.save)?;
        // The report must not replace the histories either.
        let inputs = inputs.and(&self.save);
        Findings::foresee(self.out.as_deref(), &[&self.backward(source).name()], &inputs)?;
        let comparison = self.compare(source, 1, session)?;
        self.publish("The backward Monte Carlo", comparison, inputs, session)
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
        let (scenario, inputs) =
            (source.announce(session), Inputs::of([source]).and(histories.path()));
        let closure = compare::closure::Closure::new(scenario, histories);
        Findings::foresee(self.out.as_deref(), &[&closure.name()], &inputs)?;
        let compare = |monitor: &Monitor| closure.monitor(monitor.clone()).compare();
        let comparison = session.watch(scenario.name(), STEP, compare);
        // An error in the histories names their file, and any other is the scenario's.
        let comparison = match comparison {
            Err(Error::Compare(compare::Error::Formats(damage))) => Err(damage.into()),
            other => other.about(source),
        };
        self.publish(histories.name(), comparison?, inputs, session)
    }

    /// Our own chain, as one of `company` runs that share the allowance for false alarms.
    pub(crate) fn compare(
        &self,
        source: &Source,
        company: u64,
        session: &Session,
    ) -> Result<Comparison> {
        if self.events.is_some() && self.max_events.is_some() {
            return Err(Error::usage("--events and --max-events: give only one of them"));
        }
        let run = session.deadline.into_iter().fold(self.backward(source), BackwardRun::deadline);
        // The run keeps to the deadline by itself, and then still judges what it has.
        let mut untimed = session.clone();
        untimed.deadline = None;
        let compare = |monitor: &Monitor| run.one_of(company).monitor(monitor.clone()).compare();
        let comparison = untimed.watch(source.scenario().name(), STEP, compare).about(source)?;
        Ok(comparison.command(self.arguments(source)))
    }

    fn backward<'a>(&'a self, source: &'a Source) -> BackwardRun<'a> {
        let steering = self.guide.as_ref().map(|guide| match guide {
            Guide::Scenario(source) => Steering::Scenario(source.scenario()),
            Guide::Set(set) => Steering::Set(set),
        });
        let mut run =
            steering.into_iter().fold(BackwardRun::new(source.scenario()), BackwardRun::guide);
        run = self.seed.into_iter().fold(run, BackwardRun::seed);
        run = self.events.into_iter().fold(run, BackwardRun::events);
        run = self.max_events.into_iter().fold(run, BackwardRun::max_events);
        self.save.as_deref().into_iter().fold(run, BackwardRun::save)
    }

    /// The call that repeats a run of our own chain.
    fn arguments(&self, source: &Source) -> Vec<String> {
        let guide = self.guide.as_ref().map(|guide| match guide {
            Guide::Scenario(source) => source.to_string(),
            Guide::Set(set) => set.path().display().to_string(),
        });
        let text = |count: Option<u64>| count.map(|count| count.to_string());
        let options = [
            ("--guide", guide),
            ("--seed", text(self.seed)),
            ("--events", text(self.events)),
            ("--max-events", text(self.max_events)),
        ];
        let given = options.into_iter().filter_map(|(option, value)| Some([option.into(), value?]));
        ["closure".into(), source.to_string()].into_iter().chain(given.flatten()).collect()
    }

    fn publish(
        &self,
        shower: &str,
        comparison: Comparison,
        inputs: Inputs,
        session: &Session,
    ) -> Result<Findings> {
        let comparison = session.arguments.iter().fold(comparison, Comparison::command);
        let report = Report::new(&format!("{shower} in the closure test")).with(comparison);
        Findings::publish(report, inputs, self.out.as_deref())
    }
}
