//! The one loop in which long work is done: Monte Carlo runs, forwards and backwards, and files
//! that are streamed.
//!
//! Work comes in numbered batches. The loop hands them out in steps of about half a second, and
//! between two steps the work can report, save and be stopped. An open-ended run also has interim
//! analyses, which decide whether it goes on.
//!
//! The steps follow the clock, but the analyses follow [`mmc::schedule`]. So the seed
//! alone decides where a run ends, whatever the threads, ranks and resumes.

#[cfg(test)]
mod tests;

use mmc::schedule::{FIRST_ANALYSIS, next_analysis};
use model::Monitor;
use std::ops::{ControlFlow, Range};
use std::time::{Duration, Instant};

/// Short enough to answer a signal at once, and long enough to keep all cores busy.
const STEP: Duration = Duration::from_millis(500);
/// Added for each process, so that merging their results stays a small part of a step.
const TIME_PER_PROCESS: Duration = Duration::from_millis(2);
/// A step that the deadline cuts short may be lost, so it takes at most this share of the time left.
const SHARE_OF_TIME_LEFT: f64 = 0.5;
/// A few quick batches say little about the rest, so a step is at most this many times all before it.
const MOST_GROWTH: u64 = 8;

/// Work whose result does not depend on how its batches are grouped into steps.
pub trait Work {
    /// What ends the loop at once. A cancelled run ends in this way too.
    type Error;

    /// Does the next batches, on the current rayon pool. `Break` says that the input has ended.
    fn add(&mut self, batches: Range<u64>) -> Result<ControlFlow<()>, Self::Error>;

    /// An interim analysis of all batches so far. Only an open-ended run has any.
    fn analyse(&mut self) -> Result<Decision, Self::Error> {
        Ok(Decision::Continue { effort: 1.0 })
    }

    /// Is called before each step.
    fn report(&mut self, progress: Progress) -> Result<(), Self::Error>;
}

/// What an interim analysis asks for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Decision {
    /// No more batches.
    Stop(End),
    /// More batches, up to the next analysis.
    Continue {
        /// A guess at the factor by which the run must still grow.
        effort: f64,
    },
}

/// Why the loop has ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum End {
    /// The work is done, or an analysis has its answer.
    Finished,
    /// An open-ended run has had all the batches that it may have.
    OutOfBatches,
    /// The deadline has come.
    OutOfTime,
    /// An analysis has found that the default budget is far too small.
    OutOfReach,
}

/// How far a run has come.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Progress {
    /// The share of the expected batches that is done.
    pub share: f64,
    /// A guess, of which there is none before the first step.
    pub time_left: Option<Duration>,
}

/// How many batches a run gets, and until when.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct RunLoop {
    done: u64,
    most: u64,
    /// The number of batches at the next analysis; `None` in a run of a fixed length.
    analysis: Option<u64>,
    deadline: Option<Instant>,
    step: Duration,
    processes: usize,
}

impl RunLoop {
    /// A run of so many batches, or until its input ends.
    pub fn fixed(batches: u64) -> Self {
        Self { done: 0, most: batches, analysis: None, deadline: None, step: STEP, processes: 1 }
    }

    /// A run that goes on until an analysis stops it, for at most so many batches.
    pub fn open_ended(most: u64) -> Self {
        Self { analysis: Some(FIRST_ANALYSIS), ..Self::fixed(most) }
    }

    /// Goes on after `done` batches. A stored run brings the place of its next analysis.
    pub fn resuming(self, done: u64, analysis: u64) -> Self {
        Self { done, analysis: self.analysis.map(|first| first.max(analysis)), ..self }
    }

    /// Begins no step after this time.
    pub fn deadline(self, deadline: Option<Instant>) -> Self {
        Self { deadline, ..self }
    }

    /// Makes the steps this long, for work that can be stopped within one.
    pub fn step(self, step: Duration) -> Self {
        Self { step, ..self }
    }

    /// Each step is shared by so many processes, with a pool of this one's size each.
    pub fn processes(self, processes: usize) -> Self {
        Self { processes, ..self }
    }

    /// Runs `work` to one of its ends.
    pub fn run<W: Work>(mut self, work: &mut W) -> Result<End, W::Error> {
        let mut pace = Pace::new(self.processes);
        let mut expected = self.next_halt();
        loop {
            if self.analysis.is_some_and(|analysis| self.done >= analysis) {
                let effort = match work.analyse()? {
                    Decision::Stop(end) => return Ok(end),
                    Decision::Continue { effort } => effort,
                };
                self.analysis = Some(next_analysis(self.done));
                expected = ((effort * self.done as f64) as u64).clamp(self.next_halt(), self.most);
            }
            if self.done >= self.most {
                return Ok(if self.analysis.is_some() { End::OutOfBatches } else { End::Finished });
            }
            work.report(self.progress(expected, &pace))?;
            if self.time_left().is_zero() {
                return Ok(End::OutOfTime);
            }

            let begun = Instant::now();
            let count = pace.batches_in(self.step_time()).min(self.next_halt() - self.done);
            if work.add(self.done..self.done + count)?.is_break() {
                return Ok(End::Finished);
            }
            self.done += count;
            pace.record(count, begun.elapsed());
        }
    }

    /// Runs work that needs no analysis: `add` is [`Work::add`], and `monitor` can cancel it.
    pub fn run_steps<E: From<model::Error>>(
        self,
        monitor: &Monitor,
        add: impl FnMut(Range<u64>) -> Result<ControlFlow<()>, E>,
    ) -> Result<End, E> {
        self.run(&mut Monitored { monitor, add })
    }

    /// The number of batches beyond which no step reaches.
    fn next_halt(&self) -> u64 {
        self.analysis.unwrap_or(self.most).min(self.most)
    }

    fn time_left(&self) -> Duration {
        match self.deadline {
            Some(deadline) => deadline.saturating_duration_since(Instant::now()),
            None => Duration::MAX,
        }
    }

    fn step_time(&self) -> Duration {
        let step = self.step + TIME_PER_PROCESS * self.processes as u32;
        step.min(self.time_left().mul_f64(SHARE_OF_TIME_LEFT))
    }

    fn progress(&self, expected: u64, pace: &Pace) -> Progress {
        let needed = pace.time_for(expected - self.done);
        Progress {
            share: self.done as f64 / expected as f64,
            time_left: needed.map(|needed| needed.min(self.time_left())),
        }
    }
}

/// The speed of the steps so far. In one round, each worker does one batch.
struct Pace {
    workers: u64,
    rounds: u64,
    spent: Duration,
}

impl Pace {
    fn new(processes: usize) -> Self {
        let workers = (rayon::current_num_threads() * processes) as u64;
        Self { workers, rounds: 0, spent: Duration::ZERO }
    }

    fn record(&mut self, batches: u64, spent: Duration) {
        self.rounds += batches.div_ceil(self.workers);
        self.spent += spent;
    }

    fn seconds_per_round(&self) -> f64 {
        self.spent.as_secs_f64() / self.rounds as f64
    }

    /// The batches of a step that takes about this time, in whole rounds and at least one.
    fn batches_in(&self, time: Duration) -> u64 {
        let fitting = (time.as_secs_f64() / self.seconds_per_round()) as u64;
        fitting.min(self.rounds.saturating_mul(MOST_GROWTH)).max(1).saturating_mul(self.workers)
    }

    fn time_for(&self, batches: u64) -> Option<Duration> {
        let rounds = batches.div_ceil(self.workers) as f64;
        Duration::try_from_secs_f64(rounds * self.seconds_per_round()).ok()
    }
}

struct Monitored<'a, F> {
    monitor: &'a Monitor,
    add: F,
}

impl<E, F> Work for Monitored<'_, F>
where
    E: From<model::Error>,
    F: FnMut(Range<u64>) -> Result<ControlFlow<()>, E>,
{
    type Error = E;

    fn add(&mut self, batches: Range<u64>) -> Result<ControlFlow<()>, E> {
        (self.add)(batches)
    }

    fn report(&mut self, progress: Progress) -> Result<(), E> {
        Ok(self.monitor.report(progress.share)?)
    }
}
