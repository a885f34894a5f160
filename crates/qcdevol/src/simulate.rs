//! One run of the Monte Carlo, or one shard of it.

use crate::budget::{Budget, DEFAULT_BUDGET, early_end};
use crate::error::{Error, Result, require_fraction};
use crate::forward_run::{Analysis, ForwardRun};
use crate::inputs::Inputs;
use crate::monte_carlo::{MonteCarlo, share};
use crate::tallies::Tallies;
use crate::{Session, Source};
use compare::run_loop::{Decision, End};
use formats::{AtomicFile, Checkpoint, Row, RunOptions, SavedRun, Shard};
use mmc::{Algorithm, Sampling, Tally};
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
        (options.impact, options.precision) = (self.impact, self.precision);
        let monte_carlo = MonteCarlo::prepare(source, options, session)?;
        if let Some(weights) = monte_carlo.weights(scenario.name(), session)? {
            session.status(weights);
        }

        let (tally, end) = self.generate(scenario.name(), &monte_carlo, session)?;
        let simulated = Simulated { stopped: self.early_end(end, &tally), tally };
        match (&self.out, self.shard) {
            (Some(out), None) => formats::write_atomically(out, simulated.csv()?)?,
            (Some(out), Some((index, count))) if end == End::Finished => {
                Shard::new(index, count, options, simulated.tally.clone()).write(out)?;
            }
            (Some(_), Some(_)) => session.notice("no shard is written, because it is not complete"),
            (None, _) => {}
        }
        Ok(simulated)
    }

    fn generate(
        &self,
        name: &str,
        monte_carlo: &MonteCarlo,
        session: &Session,
    ) -> Result<(Tally, End)> {
        let (index, count) = self.shard.unwrap_or((1, 1));
        let purpose = match self.precision {
            Some(precision) => format!("simulate --precision {precision}"),
            None => format!("simulate --shard {index}/{count}"),
        };
        let saved = SavedRun::new(purpose, monte_carlo.simulation.empty_tally());
        let mut tallies = Tallies::open(session, Checkpoint::new(vec![saved]), 0)?;

        let budget = Budget::new(self.max_events, session);
        let all = 0..monte_carlo.batches(budget.events);
        let run = ForwardRun {
            name,
            monte_carlo,
            batches: share(&all, (index - 1).into(), count.into()),
            deadline: session.deadline,
            analyse: &mut |tally| {
                Ok(Analysis { decision: self.decide(tally, budget), error: None })
            },
        };
        let end = run.extend(&mut tallies, 0)?;
        session.uninterrupted()?;
        Ok((tallies.get(0).clone(), end))
    }

    /// Whether the bins have reached the precision, or never will.
    fn decide(&self, tally: &Tally, budget: Budget) -> Decision {
        let lacking = |&precision: &f64| tally.batches_for_precision(precision).is_some();
        let Some(precision) = self.precision.filter(lacking) else {
            return Decision::Stop(End::Finished);
        };
        let effort = effort(precision, tally);
        // The largest of many errors from few batches overstates the need, so the margin starts wider.
        let margin = 4.0 * (256.0 / tally.batch_count() as f64).max(1.0);
        let needed = effort * tally.events() as f64;
        if !budget.is_given && needed.is_finite() && needed > margin * DEFAULT_BUDGET as f64 {
            return Decision::Stop(End::OutOfReach);
        }
        Decision::Continue { effort }
    }

    fn early_end(&self, end: End, tally: &Tally) -> Option<String> {
        let cause = early_end(end, "--max-time")?;
        let effort = self.precision.map_or(0.0, |precision| effort(precision, tally));
        // Errors that are small enough, but not yet trusted, say nothing of the need.
        if !(effort.is_finite() && effort > 1.0) {
            return Some(cause);
        }
        // At least a tenth more, so that the rounded number exceeds the events that there are.
        let needed = effort.max(1.1) * tally.events() as f64;
        Some(format!("{cause}. The precision would take about {needed:.1e} events"))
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

/// The factor by which the events must grow, as errors fall with their square root.
fn effort(precision: f64, tally: &Tally) -> f64 {
    (tally.worst_relative_error() / precision).powi(2)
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
