//! One run of the Monte Carlo, or one shard of it.

use crate::engine::{BUDGET, End, Engine, Plan};
use crate::error::{Error, Result, require_fraction};
use crate::inputs::Inputs;
use crate::job::{Job, share};
use crate::{Session, Source};
use formats::{AtomicFile, Checkpoint, Row, RunOptions, SavedRun, Shard};
use mmc::{Algorithm, Sampling, Tally, WeightDistribution};
use model::Observable;
use std::path::PathBuf;

const DEFAULT_EVENTS: u64 = 10_000_000;

/// Runs the Monte Carlo.
///
/// ```
/// use qcdevol::{Session, Simulate, Source};
///
/// let mut simulate = Simulate::default();
/// simulate.events = Some(100_000);
/// let gluon = simulate.run(&Source::open("c")?, &Session::new())?.rows()[0];
/// assert!(gluon.error.is_some_and(|error| (gluon.xf - 12.41).abs() < 5.0 * error));
/// # Ok::<(), qcdevol::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Simulate {
    /// The number of events, of all shards together; by default 1e7.
    pub events: Option<u64>,
    /// In place of `events`: run until every g and singlet bin has this relative error.
    pub precision: Option<f64>,
    /// With `precision`: stop after this many events. By default that is 5e9, and a run that has
    /// no deadline stops at once if it would take far more.
    pub max_events: Option<u64>,
    /// The seed of the random numbers; by default 1.
    pub seed: Option<u64>,
    /// Replaces the scenario's algorithm.
    pub algorithm: Option<Algorithm>,
    /// Replaces the scenario's sampling.
    pub sampling: Option<Sampling>,
    /// Replaces the scenario's impact parameter, in 1/GeV.
    pub impact: Option<f64>,
    /// Runs only part I of N, the first being 1.
    pub shard: Option<(u32, u32)>,
    /// The file for the shard, or else for the CSV.
    pub out: Option<PathBuf>,
}

/// What [`Simulate`] has found.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Simulated {
    /// The sums of the run.
    pub tally: Tally,
    /// Why the run has stopped early, if it has.
    pub stopped: Option<String>,
}

impl Simulate {
    /// Runs the events, and writes `out` if that is given.
    pub fn run(&self, source: &Source, session: &Session) -> Result<Simulated> {
        self.require_consistent()?;
        let scenario = source.announce(session);
        Inputs::of([source]).and_checkpoint(session)?.spare(&self.out)?;
        // Tried and dropped, so that a long run does not fail at its end. A pipe opens only once.
        let is_pipe = |out: &PathBuf| out.exists() && !out.is_file() && !out.is_dir();
        if let Some(out) = self.out.as_ref().filter(|out| !is_pipe(out)) {
            AtomicFile::create(out)?;
        }

        let mut options = RunOptions::of(scenario, self.seed, self.algorithm, self.sampling);
        options.events = self.precision.is_none().then(|| self.events.unwrap_or(DEFAULT_EVENTS));
        options.impact = self.impact;
        let job = Job::new(source, options, session)?;
        if let Some(weights) = WeightDistribution::measure(&job.problem, &options.settings())? {
            session.status(weights);
        }

        let (index, count) = self.shard.unwrap_or((1, 1));
        let all = 0..job.batches(self.max_events.unwrap_or(BUDGET));
        let batches = share(&all, (index - 1).into(), count.into());
        let purpose = match self.precision {
            Some(precision) => format!("simulate --precision {precision}"),
            None => format!("simulate --shard {index}/{count}"),
        };
        let saved = SavedRun::new(purpose, job.simulation.empty_tally());
        let mut engine = Engine::new(session, Checkpoint::new(vec![saved]))?;
        let (length, patient) =
            (batches.end - batches.start, self.max_events.is_some() || session.deadline.is_some());
        let look = |tally: &Tally| match self.precision {
            Some(target) => Ok(towards(target, tally, patient)),
            None => Ok(Plan::fixed(tally, length)),
        };
        let end = engine.drive((0, scenario.name(), &job), batches, session.deadline, look)?;
        session.uninterrupted()?;

        let tally = engine.tally(0).clone();
        let needed = self.precision.map(|target| effort(target, &tally) * tally.events() as f64);
        let stopped = end.cause("--max-time").map(|cause| match needed {
            Some(needed) if needed.is_normal() => {
                format!("{cause}. The precision would take about {needed:.0e} events")
            }
            _ => cause,
        });
        let simulated = Simulated { tally, stopped };
        match (&self.out, self.shard) {
            (Some(out), None) => formats::write_atomically(out, simulated.csv()?)?,
            (Some(out), Some(_)) if end == End::Satisfied => {
                Shard::new(index, count, options, simulated.tally.clone()).write(out)?;
            }
            (Some(_), Some(_)) => session.notice("no shard is written, because it is not complete"),
            (None, _) => {}
        }
        Ok(simulated)
    }

    fn require_consistent(&self) -> Result<()> {
        require_fraction("--precision", self.precision)?;
        let fault = match (self.precision, self.shard) {
            (Some(_), Some(_)) => "--precision cannot be used with --shard",
            (Some(_), _) if self.events.is_some() => "--precision cannot be used with --events",
            (None, _) if self.max_events.is_some() => "--max-events needs --precision",
            (_, Some((index, count))) if !(1..=count).contains(&index) => {
                "--shard: must be I/N with I from 1 to N, such as 3/100"
            }
            _ => return Ok(()),
        };
        Err(Error::usage(fault))
    }
}

/// The plan of a run that goes on until its bins have the relative error `target`.
fn towards(target: f64, tally: &Tally, patient: bool) -> Plan {
    let Some(next_look) = tally.batches_for_precision(target) else {
        return Plan::Stop(End::Satisfied);
    };
    let effort = effort(target, tally);
    // The largest of many errors from few batches overstates the need, so the margin starts wider.
    let margin = 4.0 * (256.0 / tally.batch_count() as f64).max(1.0);
    if !patient && effort.is_finite() && effort * tally.events() as f64 > margin * BUDGET as f64 {
        return Plan::Stop(End::OutOfReach);
    }
    Plan::More { next_look, effort, error: None }
}

/// The factor by which the events must grow, as errors fall with their square root.
fn effort(target: f64, tally: &Tally) -> f64 {
    (tally.worst_relative_error() / target).powi(2)
}

impl Simulated {
    /// Every bin with its error, by scale, then parton, then x.
    pub fn rows(&self) -> Vec<Row> {
        let (tally, mut rows) = (&self.tally, Vec::new());
        for (scale, &q) in tally.scales().iter().enumerate() {
            for observable in tally.observables() {
                let bins = tally.bins().edges().windows(2).enumerate();
                rows.extend(bins.filter_map(|(bin, edges)| {
                    let found = tally.bin(scale, observable, bin)?;
                    let row = Row::bin(q, observable, edges[0], edges[1], found.value);
                    Some(row.with_error(found.error))
                }));
            }
        }
        rows
    }

    pub(crate) fn csv(&self) -> Result<Vec<u8>> {
        let mut text = Vec::new();
        formats::write_results(&mut text, self.rows())?;
        Ok(text)
    }

    /// Says how good the g and singlet bins are, since the rows cannot show which errors to distrust.
    pub fn summary(&self) -> String {
        let tally = &self.tally;
        let cells = (0..tally.scales().len())
            .flat_map(|scale| (0..tally.bins().count()).map(move |bin| (scale, bin)));
        let estimates = cells.flat_map(|(scale, bin)| {
            [Observable::GLUON, Observable::Singlet]
                .map(|observable| tally.bin(scale, observable, bin))
        });
        let (empty, sparse): (Vec<_>, Vec<_>) =
            estimates.flatten().filter(|bin| !bin.trusted).partition(|bin| bin.value == 0.0);
        let (events, worst) = (tally.events(), 100.0 * tally.worst_relative_error());
        let mut line = format!(
            "{events} events; of the g and singlet bins, the worst has an error of {worst:.3}%"
        );
        for (bins, state) in [
            (empty, "stayed empty"),
            (sparse, "have too few entries for their error to be trusted"),
        ] {
            if !bins.is_empty() {
                line += &format!(", {} {state}", bins.len());
            }
        }
        line
    }
}
