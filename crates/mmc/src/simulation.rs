//! A run: its division into batches, and their spread over threads.

use crate::fingerprint::fingerprint;
use crate::histogram::Histogram;
use crate::plain::Plain;
use crate::streams::{Purpose, stream};
use crate::{Error, Sampling, Settings, Tally};
use model::Problem;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

/// What the exact sums of a tally can hold.
pub(crate) const MOST_BATCHES: u64 = 1 << 31;
const BATCH_EVENTS: u64 = 1 << 16;

/// A problem made ready for the Monte Carlo.
#[derive(Debug)]
pub struct Simulation {
    problem: Problem,
    settings: Settings,
    fingerprint: u64,
    sampler: Plain,
}

impl Simulation {
    /// Prepares a run. For tuned sampling that takes a short pilot run, on the current rayon pool.
    pub fn new(problem: &Problem, settings: &Settings) -> Result<Self, Error> {
        let (q, start) = (problem.scales()[0], problem.start().q());
        if q < start {
            return Err(Error::Downwards { q, start });
        }
        let most = MOST_BATCHES * BATCH_EVENTS;
        if let Some(events) = settings.events.filter(|events| !(2..=most).contains(events)) {
            return Err(Error::Events { events, most });
        }
        let sampler = Plain::new(problem, settings.algorithm)?;
        Ok(Self {
            problem: problem.clone(),
            settings: settings.clone(),
            fingerprint: fingerprint(problem, settings),
            sampler,
        })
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
            None => BATCH_EVENTS,
        }
    }

    /// A tally of this run with no batches in it.
    pub fn empty_tally(&self) -> Tally {
        Tally::new(&self.problem, self.fingerprint)
    }

    /// Runs these batches on the current rayon pool, leaving out any beyond the end of the run.
    pub fn run(&self, batches: Range<u64>) -> Tally {
        let end = batches.end.min(self.batches().unwrap_or(MOST_BATCHES));
        let next = AtomicU64::new(batches.start.min(end));
        let tally = Mutex::new(self.empty_tally());
        (0..rayon::current_num_threads()).into_par_iter().for_each(|_| {
            let mut histogram = Histogram::new(&self.problem);
            let claims = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            for batch in claims.take_while(|&batch| batch < end) {
                let events = self.batch_events(batch);
                let mut random = stream(Purpose::Batch, self.settings.seed, batch);
                histogram.clear();
                self.sampler.run_batch(events, &mut random, &mut histogram);
                tally
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .add_batch(batch, events, &histogram);
            }
        });
        tally.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
