//! Runs the Monte Carlo in short stretches, between which it saves, reports and may stop.
//!
//! The stretches follow the clock, but results are looked at only after fixed numbers of batches.
//! So the bytes do not depend on threads, ranks or resumes.

mod cluster;
#[cfg(feature = "mpi")]
mod mpi;
mod progress;

pub(crate) use cluster::Cluster;

use crate::outcome::{About, Error, Result};
use crate::{console, options};
use formats::{Checkpoint, RunOptions, SavedRun, Scenario};
use mmc::{Simulation, Tally};
use progress::Progress;
use signal_hook::consts::{SIGINT, SIGTERM};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

/// Short enough to answer a signal at once, and long enough to keep all cores busy.
const STRETCH_SECONDS: f64 = 0.5;
/// Added for each rank, so that merging the ranks' tallies stays a small part of a stretch.
const SECONDS_PER_RANK: f64 = 0.002;

#[derive(Debug, Clone, Default, clap::Args)]
pub(crate) struct Saving {
    /// Save progress to this file, and resume from it if it exists
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// The time between two saves
    #[arg(long, value_name = "TIME", default_value = "2s", value_parser = options::duration, requires = "checkpoint")]
    checkpoint_every: Duration,
}

/// A scenario made ready for the Monte Carlo, with what another process needs to do the same.
pub(crate) struct Job {
    pub(crate) source: PathBuf,
    pub(crate) options: RunOptions,
    pub(crate) simulation: Simulation,
}

impl Job {
    pub(crate) fn new(source: &Path, scenario: &Scenario, options: RunOptions) -> Result<Self> {
        let problem = options.problem(scenario.monte_carlo_problem()).about(source.display())?;
        let simulation = Simulation::new(&problem, &options.settings()).about(source.display())?;
        Ok(Self { source: source.to_owned(), options, simulation })
    }

    /// The batches of the whole run, or for an open-ended one those that make up `budget` events.
    pub(crate) fn batches(&self, budget: u64) -> u64 {
        // No tally holds more, and an error takes two.
        let affordable = || budget.div_ceil(self.simulation.batch_events(0)).clamp(2, 1 << 31);
        self.simulation.batches().unwrap_or_else(affordable)
    }
}

/// What a look at the results asks for.
pub(crate) struct Plan {
    /// The number of batches at the next look.
    pub(crate) next_look: u64,
    /// A guess at the number of batches in the end.
    pub(crate) expected: f64,
    /// The relative error reached.
    pub(crate) precision: f64,
}

/// How far [`Engine::drive`] may go.
pub(crate) struct Limits {
    pub(crate) batches: Range<u64>,
    pub(crate) deadline: Option<Instant>,
}

/// Why [`Engine::drive`] has returned.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum End {
    Satisfied,
    OutOfBatches,
    OutOfTime,
}

pub(crate) struct Engine<'a> {
    cluster: &'a Cluster,
    saving: Saving,
    state: Checkpoint,
    saved_at: Instant,
    signal: Arc<AtomicUsize>,
}

impl<'a> Engine<'a> {
    /// Resumes `runs` from the checkpoint if there is one, and shows that it can be written.
    pub(crate) fn new(cluster: &'a Cluster, saving: &Saving, runs: Vec<SavedRun>) -> Result<Self> {
        let (state, saved_at) = (Checkpoint::new(runs), Instant::now());
        let mut engine =
            Self { cluster, saving: saving.clone(), state, saved_at, signal: Arc::default() };
        let Some(path) = &saving.checkpoint else { return Ok(engine) };
        engine.catch_signals()?;
        if path.exists() {
            let untouched = |error| Error::new(format!("{error}. It is left as it is"));
            engine.state.resume(path).map_err(untouched)?;
            let events: u64 = engine.state.runs.iter().map(|run| run.tally.events()).sum();
            console::note(format_args!("{}: resuming after {events} events", path.display()));
        }
        engine.save()?;
        Ok(engine)
    }

    /// From now on Ctrl-C and SIGTERM end [`drive`](Self::drive) as if time had run out.
    pub(crate) fn catch_signals(&self) -> Result<()> {
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register_usize(signal, self.signal.clone(), signal as usize)?;
        }
        Ok(())
    }

    /// An error if a signal has come.
    pub(crate) fn uninterrupted(&self) -> Result<()> {
        let advice = match &self.saving.checkpoint {
            Some(path) => {
                format!("; saved to {}, from which the same command resumes", path.display())
            }
            None => String::new(),
        };
        match self.signal.load(Ordering::Relaxed) {
            0 => Ok(()),
            signal => Err(Error::signalled(signal as u8, format!("interrupted{advice}"))),
        }
    }

    pub(crate) fn tally(&self, run: usize) -> &Tally {
        &self.state.runs[run].tally
    }

    /// Adds batches to one run until `look` asks for no more, or a limit is met. It saves at the end.
    pub(crate) fn drive(
        &mut self,
        (run, name, job): (usize, &str, &Job),
        limits: Limits,
        look: impl Fn(&Tally) -> Result<Option<Plan>>,
    ) -> Result<End> {
        let most = limits.batches.end - limits.batches.start;
        let mut progress = Progress::new(name, most, limits.deadline);
        let workers = (rayon::current_num_threads() * self.cluster.size()) as u64;
        let stretch = STRETCH_SECONDS + SECONDS_PER_RANK * self.cluster.size() as f64;
        let mut rounds = 1;
        let end = loop {
            let SavedRun { tally, next_look, .. } = &mut self.state.runs[run];
            let done = tally.batch_count();
            if done >= *next_look {
                let Some(plan) = look(tally)? else { break End::Satisfied };
                *next_look = plan.next_look;
                progress.expect(&plan);
            }
            let (begun, signalled) = (Instant::now(), self.signal.load(Ordering::Relaxed) != 0);
            if done >= most {
                break End::OutOfBatches;
            } else if signalled || limits.deadline.is_some_and(|deadline| begun >= deadline) {
                break End::OutOfTime;
            }

            let count = (rounds * workers).min((*next_look).min(most) - done);
            let first = limits.batches.start + done;
            tally.merge(&self.cluster.run(job, first..first + count)?)?;
            let per_round = begun.elapsed().as_secs_f64() / count.div_ceil(workers) as f64;
            rounds = ((stretch / per_round) as u64).clamp(1, 1 << 16);
            progress.advance(count, tally);
            if self.saved_at.elapsed() >= self.saving.checkpoint_every {
                self.save()?;
            }
        };
        self.save()?;
        Ok(end)
    }

    fn save(&mut self) -> Result<()> {
        if let Some(path) = &self.saving.checkpoint {
            self.state.write(path)?;
        }
        self.saved_at = Instant::now();
        Ok(())
    }
}

/// Part `index` of `count` nearly equal parts of `batches`, the first being 0.
pub(crate) fn share(batches: &Range<u64>, index: u64, count: u64) -> Range<u64> {
    let edge = |index| batches.start + (batches.end - batches.start) * index / count;
    edge(index)..edge(index + 1)
}
