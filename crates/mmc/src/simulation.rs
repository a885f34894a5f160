//! A run: its division into batches, and their spread over threads.

use crate::fingerprint::fingerprint;
use crate::histogram::Histogram;
use crate::plain::Plain;
use crate::streams::{Purpose, Stream, stream};
use crate::tally::MOST_BATCHES;
use crate::tally::floors::Floors;
use crate::tuned::{BatchMemory, Tuned};
use crate::{Error, Sampling, Settings, Tally};
use model::{Monitor, Problem};
use rayon::prelude::*;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

const BATCH_EVENTS: u64 = 1 << 16;
/// The smallest batches that a loose precision gets. They still have pilot runs.
const SMALL_BATCH_EVENTS: u64 = 8 * FEWEST_PILOT_EVENTS;
const PILOTS: u64 = 3;
const PILOT_BATCHES: u64 = 48;
/// Smaller pilot batches would measure too little to steer by.
const FEWEST_PILOT_EVENTS: u64 = 1024;
const MOST_PILOT_EVENTS: u64 = 5120;

/// A problem made ready for the Monte Carlo.
#[derive(Debug)]
pub struct Simulation {
    problem: Problem,
    settings: Settings,
    fingerprint: u64,
    sampler: Sampler,
    floors: Floors,
}

#[derive(Debug)]
enum Sampler {
    Plain(Box<Plain>),
    Tuned(Box<Tuned>),
}

impl Simulation {
    /// Prepares a run. For tuned sampling that takes a short pilot run, on the current rayon pool.
    pub fn new(problem: &Problem, settings: &Settings) -> Result<Self, Error> {
        Self::monitored(problem, settings, &Monitor::default())
    }

    /// The same, under a `monitor` that hears of each pilot batch and may cancel.
    pub fn monitored(
        problem: &Problem,
        settings: &Settings,
        monitor: &Monitor,
    ) -> Result<Self, Error> {
        let (q, start) = (problem.scales()[0], problem.start().q());
        if q < start {
            return Err(Error::Downwards { q, start });
        }
        let most = MOST_BATCHES * BATCH_EVENTS;
        if let Some(events) = settings.events.filter(|events| !(2..=most).contains(events)) {
            return Err(Error::Events { events, most });
        }
        monitor.report(0.0)?;
        let sampler = match settings.sampling {
            Sampling::Plain => Sampler::Plain(Box::new(Plain::new(problem, settings.algorithm)?)),
            Sampling::Tuned | Sampling::Chain => {
                Sampler::Tuned(Box::new(Tuned::new(problem, settings)?))
            }
        };
        let fingerprint = fingerprint(problem, settings);
        let mut simulation = Self {
            problem: problem.clone(),
            settings: settings.clone(),
            fingerprint,
            sampler,
            floors: Floors::default(),
        };
        simulation.run_pilots(monitor)?;
        let events = simulation.batch_events(0) as f64;
        simulation.floors = match &simulation.sampler {
            Sampler::Tuned(tuned) => tuned.floors(events),
            Sampler::Plain(plain) => {
                let weight = plain.weight() / events;
                Floors::uniform(problem.scales().len(), problem.bins().count(), weight)
            }
        };
        Ok(simulation)
    }

    /// The pilots' events go into no result, and their streams do not depend on the seed.
    fn run_pilots(&mut self, monitor: &Monitor) -> Result<(), Error> {
        let events = (self.batch_events(0) / 8).min(MOST_PILOT_EVENTS);
        if self.settings.sampling == Sampling::Plain || events < FEWEST_PILOT_EVENTS {
            return Ok(monitor.report(1.0)?);
        }
        for pilot in 0..PILOTS {
            let [from, to] = [pilot, pilot + 1].map(|done| done as f64 / PILOTS as f64);
            let plan = |batch| (events, stream(Purpose::Pilot, pilot, batch));
            let tally = self.tally(0..PILOT_BATCHES, &plan, &monitor.part(from, to))?;
            if let Sampler::Tuned(tuned) = &mut self.sampler {
                tuned.balance(&tally, pilot as usize);
            }
        }
        Ok(monitor.report(1.0)?)
    }

    /// The number of batches, or `None` for an open-ended run.
    pub fn batches(&self) -> Option<u64> {
        // Many batches make the error precise, but tuned sampling gains from large ones.
        let fewest = match self.settings.sampling {
            Sampling::Tuned | Sampling::Chain => 128,
            Sampling::Plain => 1024,
        };
        self.settings.events.map(|events| events.div_ceil(BATCH_EVENTS).max(fewest).min(events))
    }

    /// The number of events in a batch. Those of one run differ by one at most.
    pub fn batch_events(&self, batch: u64) -> u64 {
        match self.settings.events.zip(self.batches()) {
            Some((events, batches)) => events / batches + u64::from(batch < events % batches),
            None => match &self.sampler {
                Sampler::Tuned(tuned) if !tuned.spawns() => BATCH_EVENTS / 4,
                Sampler::Tuned(_) => {
                    (BATCH_EVENTS >> self.settings.halvings).max(SMALL_BATCH_EVENTS)
                }
                Sampler::Plain(_) => BATCH_EVENTS,
            },
        }
    }

    /// A tally of this run with no batches in it.
    pub fn empty_tally(&self) -> Tally {
        Tally::new(&self.problem, self.fingerprint)
    }

    /// Runs these batches on the current rayon pool, leaving out any beyond the end of the run.
    pub fn run(&self, batches: Range<u64>) -> Tally {
        self.run_monitored(batches, &Monitor::default()).expect("this monitor never cancels")
    }

    /// The same under a `monitor`, which is asked within each batch too. If it cancels, all of
    /// these batches are lost.
    #[doc(hidden)]
    pub fn run_monitored(&self, batches: Range<u64>, monitor: &Monitor) -> Result<Tally, Error> {
        let end = batches.end.min(self.batches().unwrap_or(MOST_BATCHES));
        let plan =
            |batch| (self.batch_events(batch), stream(Purpose::Batch, self.settings.seed, batch));
        self.tally(batches.start.min(end)..end, &plan, monitor)
    }

    /// Runs batches, each with the events and the stream that `plan` gives it.
    fn tally(
        &self,
        batches: Range<u64>,
        plan: &(dyn Fn(u64) -> (u64, Stream) + Sync),
        monitor: &Monitor,
    ) -> Result<Tally, Error> {
        let next = AtomicU64::new(batches.start);
        let tally = Mutex::new(self.empty_tally());
        let work = |_thread: usize| -> Result<(), Error> {
            let (mut histogram, mut memory) =
                (Histogram::new(&self.problem), BatchMemory::default());
            loop {
                let batch = next.fetch_add(1, Ordering::Relaxed);
                if batch >= batches.end {
                    return Ok(());
                }
                let (events, mut random) = plan(batch);
                let done = (batch - batches.start) as f64 / (batches.end - batches.start) as f64;
                let go_on = || monitor.report(done);
                histogram.clear();
                match &self.sampler {
                    Sampler::Plain(plain) => {
                        plain.run_batch(events, &mut random, &mut histogram, &go_on)?
                    }
                    Sampler::Tuned(tuned) => {
                        tuned.run_batch(events, &mut random, &mut memory, &mut histogram, &go_on)?
                    }
                }
                let mut tally = tally.lock().unwrap_or_else(PoisonError::into_inner);
                tally.add_batch(batch, events, &histogram, &self.floors);
            }
        };
        (0..rayon::current_num_threads()).into_par_iter().try_for_each(work)?;
        Ok(tally.into_inner().unwrap_or_else(PoisonError::into_inner))
    }
}
