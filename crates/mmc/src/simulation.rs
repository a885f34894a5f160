//! A run: its division into batches, and their spread over threads.

use crate::fingerprint::fingerprint;
use crate::histogram::Histogram;
use crate::plain::Plain;
use crate::start::Starts;
use crate::streams::{Purpose, Stream, stream};
use crate::tally::floors::Floors;
use crate::tuned::{Tuned, Workspace};
use crate::{Error, Sampling, Settings, Tally};
use model::{Monitor, Problem};
use rayon::prelude::*;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

/// What the exact sums of a tally can hold.
pub(crate) const MOST_BATCHES: u64 = 1 << 31;
const BATCH_EVENTS: u64 = 1 << 16;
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
            Sampling::Plain => {
                let plain = Plain::new(problem, settings.algorithm)?;
                Sampler::Plain(Box::new(if settings.scalar { plain.scalar() } else { plain }))
            }
            Sampling::Tuned => Sampler::Tuned(Box::new(Tuned::new(problem, settings)?)),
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
            Sampler::Plain(_) => {
                let weight = Starts::new(problem).weight() / events;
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
            let tally = self.tally(0..PILOT_BATCHES, |batch| {
                let done = (pilot * PILOT_BATCHES + batch) as f64 / (PILOTS * PILOT_BATCHES) as f64;
                monitor.report(done).ok().map(|()| (events, stream(Purpose::Pilot, pilot, batch)))
            });
            if tally.batch_count() < PILOT_BATCHES {
                return Err(model::Error::Cancelled.into());
            }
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
            Sampling::Tuned => 128,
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
                _ => BATCH_EVENTS,
            },
        }
    }

    /// A tally of this run with no batches in it.
    pub fn empty_tally(&self) -> Tally {
        Tally::new(&self.problem, self.fingerprint)
    }

    /// Runs these batches on the current rayon pool, leaving out any beyond the end of the run.
    pub fn run(&self, batches: Range<u64>) -> Tally {
        let end = batches.end.min(self.batches().unwrap_or(MOST_BATCHES));
        self.tally(batches.start.min(end)..end, |batch| {
            Some((self.batch_events(batch), stream(Purpose::Batch, self.settings.seed, batch)))
        })
    }

    /// Runs batches, each with the events and the stream that `plan` gives it, until it gives none.
    fn tally(
        &self,
        batches: Range<u64>,
        plan: impl Fn(u64) -> Option<(u64, Stream)> + Sync,
    ) -> Tally {
        let next = AtomicU64::new(batches.start);
        let tally = Mutex::new(self.empty_tally());
        (0..rayon::current_num_threads()).into_par_iter().for_each(|_| {
            let (mut histogram, mut workspace) =
                (Histogram::new(&self.problem), Workspace::default());
            let claims = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            for batch in claims.take_while(|&batch| batch < batches.end) {
                let Some((events, mut random)) = plan(batch) else { break };
                histogram.clear();
                match &self.sampler {
                    Sampler::Plain(plain) => plain.run_batch(events, &mut random, &mut histogram),
                    Sampler::Tuned(tuned) => {
                        tuned.run_batch(events, &mut random, &mut workspace, &mut histogram)
                    }
                }
                tally.lock().unwrap_or_else(PoisonError::into_inner).add_batch(
                    batch,
                    events,
                    &histogram,
                    &self.floors,
                );
            }
        });
        tally.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
