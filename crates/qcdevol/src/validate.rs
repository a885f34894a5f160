//! The Monte Carlo against Chebyshev.

use crate::docket::Docket;
use crate::engine::BUDGET;
use crate::error::{Error, Result, require_fraction};
use crate::inputs::Inputs;
use crate::trial::{Budget, Demands, Trial};
use crate::{Findings, Session, Source};
use compare::TableCheck;
use formats::{Require, RunOptions, Shard};
use mmc::{Algorithm, Sampling};
use std::path::PathBuf;

const TITLE: &str = "Monte Carlo against Chebyshev";

/// Runs both solvers, and adds events until it is decided whether they agree.
///
/// ```
/// use qcdevol::{Session, Source, Validate, compare::Verdict, formats::Require};
///
/// let mut validate = Validate::default();
/// (validate.require, validate.x_min) = (Some(Require::Decades), Some(0.1));
/// let findings = validate.run(&[Source::open("a")?], &Session::new())?;
/// assert_eq!(findings.verdict(), Verdict::Pass, "{}", findings.report().table());
/// # Ok::<(), qcdevol::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Validate {
    /// What must pass, in place of the scenario's `require` and `precision`.
    pub require: Option<Require>,
    /// A pass also takes this relative error in every g and singlet bin.
    pub precision: Option<f64>,
    /// Runs exactly this many events for each scenario, and judges once.
    pub events: Option<u64>,
    /// Ends a scenario undecided after this many events. By default that is 5e9, and a run that has
    /// no deadline ends early if no pass is within reach.
    pub max_events: Option<u64>,
    /// The seed of the random numbers; by default 1.
    pub seed: Option<u64>,
    /// Each of these in turn, in place of the scenario's algorithm.
    pub algorithms: Vec<Algorithm>,
    /// Replaces the scenario's sampling.
    pub sampling: Option<Sampling>,
    /// Replaces the scenario's impact parameter, in 1/GeV.
    pub impact: Option<f64>,
    /// Replaces the scenario's lowest x. The bins keep their width.
    pub x_min: Option<f64>,
    /// Judges these shards of one scenario, which bring the options of their run.
    pub shards: Vec<PathBuf>,
    /// Leaves out the check of Chebyshev against the reference tables.
    pub no_tables: bool,
    /// The folder to write the report to.
    pub out: Option<PathBuf>,
}

impl Validate {
    /// Judges each scenario. Those that the session's deadline cuts short are undecided.
    pub fn run(&self, sources: &[Source], session: &Session) -> Result<Findings> {
        self.require_consistent(sources, session)?;
        let problems: Vec<_> =
            sources.iter().map(|source| source.announce(session).problem()).collect();
        let runs: Vec<_> = sources.iter().flat_map(|source| self.runs(source)).collect();
        let inputs = Inputs::of(sources).and(&self.shards).and_checkpoint(session)?;
        let names: Vec<&str> = runs.iter().map(|(name, ..)| name.as_str()).collect();
        Findings::foresee(self.out.as_deref(), &names, &inputs)?;

        let mut docket = Docket::new(TITLE, session);
        for (name, source, options) in runs.iter().filter(|_| self.shards.is_empty()) {
            match Trial::new(source, *options, self.demands(), runs.len(), session) {
                trial @ (Ok(_) | Err(Error::OutOfTime)) => docket = docket.with_trial(name, trial),
                Err(error) => return Err(error),
            }
        }
        let sharded = (!self.shards.is_empty()).then(|| self.judge_shards(&sources[0], session));
        let sharded = sharded.transpose()?;
        if !self.no_tables {
            docket = docket.with_references(&TableCheck::references_for(&problems));
        }

        let is_given = self.max_events.is_some() || session.deadline.is_some();
        let budget = Budget { events: self.max_events.unwrap_or(BUDGET), is_given };
        let (report, _) = docket.judge(budget, None)?;
        session.uninterrupted()?;
        let report = sharded.into_iter().fold(report, compare::Report::with);
        Findings::publish(report, inputs, self.out.as_deref())
    }

    fn require_consistent(&self, sources: &[Source], session: &Session) -> Result<()> {
        require_fraction("--precision", self.precision)?;
        require_fraction("--x-min", self.x_min)?;
        let Self { require, precision, no_tables, shards, out, .. } = self.clone();
        let sets_the_run = session.checkpoint.is_some()
            || *self != Self { require, precision, no_tables, shards, out, ..Self::default() };
        Err(Error::usage(if self.events.is_some() && self.max_events.is_some() {
            "--events cannot be used with --max-events"
        } else if self.shards.is_empty() {
            return Ok(());
        } else if sources.len() != 1 {
            "--shards takes exactly one scenario, named before it"
        } else if sets_the_run {
            "--shards cannot be used with options of the run, which the shards bring"
        } else {
            return Ok(());
        }))
    }

    fn demands(&self) -> Demands {
        Demands { require: self.require, precision: self.precision }
    }

    /// The name and the options of each run of one scenario.
    fn runs<'a>(&self, source: &'a Source) -> Vec<(String, &'a Source, RunOptions)> {
        let (scenario, name) = (source.scenario(), source.scenario().name());
        let run = |algorithm: Option<&Algorithm>| {
            let mut options =
                RunOptions::of(scenario, self.seed, algorithm.copied(), self.sampling);
            (options.events, options.impact, options.x_min) =
                (self.events, self.impact, self.x_min);
            options.decades_only = self.demands().decades_only(scenario);
            let numbered = algorithm.filter(|_| self.algorithms.len() > 1);
            (
                numbered.map_or(name.into(), |algorithm| format!("{name}-{algorithm}")),
                source,
                options,
            )
        };
        (0..self.algorithms.len().max(1)).map(|index| run(self.algorithms.get(index))).collect()
    }

    fn judge_shards(&self, source: &Source, session: &Session) -> Result<compare::Comparison> {
        let merged = Shard::merge(&self.shards)?;
        let trial = Trial::new(source, *merged.options(), self.demands(), 1, session)?;
        if trial.job.simulation.empty_tally().fingerprint() != merged.tally().fingerprint() {
            let shard = self.shards[0].display();
            return Err(Error::Usage(format!(
                "{shard}: comes from another scenario than {source}"
            )));
        }
        let files = self.shards.iter().map(|path| path.display().to_string());
        let more: Vec<String> = ["--shards".into()].into_iter().chain(files).collect();
        trial.comparison(merged.tally(), &more)
    }
}
