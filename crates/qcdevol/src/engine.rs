//! Runs the Monte Carlo in short stretches, between which it saves, reports and may stop.
//!
//! The stretches follow the clock, but results are looked at only after fixed numbers of batches.
//! So the bytes do not depend on threads, ranks or resumes.

use crate::Session;
use crate::error::{Error, Result};
use crate::job::Job;
use formats::{Checkpoint, SavedRun};
use mmc::Tally;
use std::ops::Range;
use std::time::Instant;

/// The events after which an open-ended run gives up, unless told otherwise.
pub(crate) const BUDGET: u64 = 5_000_000_000;
/// Short enough to answer a signal at once, and long enough to keep all cores busy.
const STRETCH_SECONDS: f64 = 0.5;
/// Added for each rank, so that merging the ranks' tallies stays a small part of a stretch.
const SECONDS_PER_RANK: f64 = 0.002;

/// What a look at the results asks for.
pub(crate) enum Plan {
    Stop(End),
    More {
        /// The number of batches at the next look.
        next_look: u64,
        /// A guess at the factor by which the run must still grow.
        effort: f64,
        /// The relative error reached, if it is not that of the worst bin.
        error: Option<f64>,
    },
}

impl Plan {
    /// The plan of a run that is `length` batches long, whatever it finds.
    pub(crate) fn fixed(tally: &Tally, length: u64) -> Self {
        if tally.batch_count() >= length {
            return Self::Stop(End::Satisfied);
        }
        Self::More { next_look: length, effort: 1.0, error: None }
    }
}

/// Why [`Engine::drive`] has returned.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum End {
    Satisfied,
    OutOfBatches,
    OutOfTime,
    /// The default budget would be far too small.
    OutOfReach,
}

impl End {
    /// Why the run has ended early, with `time` as the name of its time budget.
    pub(crate) fn cause(self, time: &str) -> Option<String> {
        match self {
            Self::Satisfied => None,
            Self::OutOfBatches => Some("--max-events is spent".into()),
            Self::OutOfTime => Some(format!("{time} is spent")),
            Self::OutOfReach => Some(format!(
                "the default budget of {BUDGET:e} events is far too small; \
                 one that is given with --max-events or --max-time is spent"
            )),
        }
    }
}

pub(crate) struct Engine<'a> {
    session: &'a Session,
    state: Checkpoint,
    saved_at: Instant,
}

impl<'a> Engine<'a> {
    /// Resumes `state` from the session's checkpoint if there is one, and shows that it can be written.
    pub(crate) fn new(session: &'a Session, mut state: Checkpoint) -> Result<Self> {
        if let Some(path) = session.checkpoint.as_ref().filter(|path| path.exists()) {
            state.resume(path).map_err(Error::Checkpoint)?;
            let events: u64 = state.runs.iter().map(|run| run.tally.events()).sum();
            session.status(format_args!("{}: resuming after {events} events", path.display()));
        }
        let mut engine = Self { session, state, saved_at: Instant::now() };
        engine.save()?;
        Ok(engine)
    }

    pub(crate) fn tally(&self, run: usize) -> &Tally {
        &self.state.runs[run].tally
    }

    /// Adds `batches` to one run until `look` asks for no more, or the deadline comes. A cancelled
    /// session counts as out of time. It saves at the end.
    pub(crate) fn drive(
        &mut self,
        (run, name, job): (usize, &str, &Job),
        batches: Range<u64>,
        deadline: Option<Instant>,
        look: impl Fn(&Tally) -> Result<Plan>,
    ) -> Result<End> {
        let (session, most) = (self.session, batches.end - batches.start);
        let workers = (rayon::current_num_threads() * session.cluster.size) as u64;
        let stretch = STRETCH_SECONDS + SECONDS_PER_RANK * session.cluster.size as f64;
        let (first_begun, resumed) = (Instant::now(), self.tally(run).batch_count());
        let (mut rounds, mut last_error) = (1, None);
        let mut expected = self.state.runs[run].next_look.min(most);
        let end = loop {
            let SavedRun { tally, next_look, .. } = &mut self.state.runs[run];
            let done = tally.batch_count();
            if done >= *next_look {
                match look(tally)? {
                    Plan::Stop(end) => break end,
                    Plan::More { next_look: next, effort, error } => {
                        expected = ((effort * done as f64) as u64).max(next).min(most);
                        (*next_look, last_error) = (next, error.filter(|error| error.is_normal()));
                    }
                }
            }
            let begun = Instant::now();
            if done >= most {
                break End::OutOfBatches;
            } else if session.proceed().is_err() || deadline.is_some_and(|end| begun >= end) {
                break End::OutOfTime;
            }

            let count = (rounds * workers).min((*next_look).min(most) - done);
            let first = batches.start + done;
            tally.merge(&(session.cluster.run)(job, first..first + count)?)?;
            let per_round = begun.elapsed().as_secs_f64() / count.div_ceil(workers) as f64;
            rounds = ((stretch / per_round) as u64).clamp(1, 1 << 16);

            let done = done + count;
            let per_batch = first_begun.elapsed().as_secs_f64() / (done - resumed) as f64;
            let allowed = deadline.map(|end| end.saturating_duration_since(begun).as_secs_f64());
            let left = per_batch * expected.saturating_sub(done) as f64;
            // Where only the decades count, the worst bin says nothing of the progress.
            let worst_bin = || (!job.options.decades_only).then(|| tally.worst_relative_error());
            let error = last_error.or_else(worst_bin);
            let state = describe(tally, error, left.min(allowed.unwrap_or(left)));
            session.progress(name, done as f64 / expected.max(done) as f64, &state);
            if self.saved_at.elapsed() >= session.checkpoint_every {
                self.save()?;
            }
        };
        self.save()?;
        Ok(end)
    }

    fn save(&mut self) -> Result<()> {
        if let Some(path) = &self.session.checkpoint {
            self.state.write(path)?;
        }
        self.saved_at = Instant::now();
        Ok(())
    }
}

fn describe(tally: &Tally, error: Option<f64>, seconds_left: f64) -> String {
    let error = error.map(|error| format!(" worst σ {:.3}%,", 100.0 * error)).unwrap_or_default();
    let left = match seconds_left {
        ..120.0 => format!("{seconds_left:.0} s"),
        ..7200.0 => format!("{:.0} min", seconds_left / 60.0),
        _ => format!("{:.0} h", seconds_left / 3600.0),
    };
    format!("{:.2e} events,{error} about {left} left", tally.events() as f64)
}
