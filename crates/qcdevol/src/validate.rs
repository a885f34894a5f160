//! The Monte Carlo against Chebyshev.

use crate::budget::Budget;
use crate::error::{Error, Result, require_fraction};
use crate::inputs::Inputs;
use crate::requirements::Requirements;
use crate::scenario_run::{RunRequest, ScenarioRun};
use crate::suite::Suite;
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
    /// Replaces the scenario's tolerance.
    pub tolerance: Option<f64>,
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
        let requests: Vec<_> = sources.iter().flat_map(|source| self.requests(source)).collect();
        let inputs = Inputs::of(sources).and(&self.shards).and_checkpoint(session)?;
        let names: Vec<&str> = requests.iter().map(|request| request.name.as_str()).collect();
        Findings::foresee(self.out.as_deref(), &names, &inputs)?;

        let mut suite = Suite::new(TITLE, session);
        if self.shards.is_empty() {
            let runs = ScenarioRun::prepare_all(&requests, requests.len(), session);
            for (name, run) in names.iter().zip(runs) {
                match run {
                    Ok(_) | Err(Error::OutOfTime) => suite.add_run(name, run),
                    Err(error) => return Err(error),
                }
            }
        } else {
            suite.add_comparison(names[0], Ok(self.judge_shards(&sources[0], session)?));
        }
        if !self.no_tables {
            suite.add_references(&TableCheck::references_for(&problems));
        }
        let report = suite.judge(Budget::new(self.max_events, session), None)?.report;
        session.uninterrupted()?;
        Findings::publish(report, inputs, self.out.as_deref())
    }

    fn require_consistent(&self, sources: &[Source], session: &Session) -> Result<()> {
        require_fraction("--precision", self.precision)?;
        require_fraction("--tolerance", self.tolerance)?;
        require_fraction("--x-min", self.x_min)?;
        let Self { require, precision, tolerance, no_tables, shards, out, .. } = self.clone();
        let sets_the_run = session.checkpoint.is_some()
            || *self
                != Self {
                    require,
                    precision,
                    tolerance,
                    no_tables,
                    shards,
                    out,
                    ..Self::default()
                };
        if self.events.is_some() && self.max_events.is_some() {
            return Err(Error::usage("--events cannot be used with --max-events"));
        }
        if !self.shards.is_empty() && sources.len() != 1 {
            return Err(Error::usage("--shards takes exactly one scenario, named before it"));
        }
        if !self.shards.is_empty() && sets_the_run {
            let fault = "--shards cannot be used with options of the run, which the shards bring";
            return Err(Error::usage(fault));
        }
        Ok(())
    }

    /// One run of the scenario for each algorithm.
    fn requests<'a>(&self, source: &'a Source) -> Vec<RunRequest<'a>> {
        match self.algorithms[..] {
            [] => vec![self.request(source, None)],
            [algorithm] => vec![self.request(source, Some(algorithm))],
            _ => Vec::from_iter(self.algorithms.iter().map(|&algorithm| RunRequest {
                name: format!("{}-{algorithm}", source.scenario().name()),
                ..self.request(source, Some(algorithm))
            })),
        }
    }

    fn request<'a>(&self, source: &'a Source, algorithm: Option<Algorithm>) -> RunRequest<'a> {
        let mut options = RunOptions::of(source.scenario(), self.seed, algorithm, self.sampling);
        (options.events, options.impact, options.x_min) = (self.events, self.impact, self.x_min);
        let Self { require, precision, tolerance, .. } = *self;
        RunRequest::new(source, options, Requirements { require, precision, tolerance })
    }

    fn judge_shards(&self, source: &Source, session: &Session) -> Result<compare::Comparison> {
        let merged = Shard::merge(&self.shards)?;
        let request = RunRequest { options: *merged.options(), ..self.request(source, None) };
        let run = ScenarioRun::prepare(&request, 1, session)?;
        run.announce_obstacle(session);
        if run.saved().tally.fingerprint() != merged.tally().fingerprint() {
            let shard = self.shards[0].display();
            return Err(Error::Usage(format!(
                "{shard}: comes from another scenario than {source}"
            )));
        }
        run.comparison(merged.tally(), &self.shards)
    }
}
