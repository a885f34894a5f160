//! Reads the legs on a thread of its own, while the pool counts those that have been read.

use super::diagnosis::EventSample;
use super::rate::Rate;
use super::tally::EmissionTally;
use crate::Error;
use crate::run_loop::{End, RunLoop};
use formats::legs::{LegCensus, Legs, ShowerEvent};
use model::Monitor;
use rayon::prelude::*;
use std::ops::{ControlFlow, Range};
use std::sync::mpsc::{self, SyncSender};
use std::time::Instant;

/// A batch ends with the event that brings it to this many legs.
const BATCH_LEGS: usize = 512;
/// The batches that are counted together, and as many wait. That bounds the memory.
const BATCHES_PER_THREAD: usize = 16;

/// All that is kept of a file.
pub(super) struct Counted {
    pub(super) tally: EmissionTally,
    pub(super) sample: EventSample,
    /// `None` if the deadline has come before the file's end.
    pub(super) census: Option<LegCensus>,
}

pub(super) fn count(
    legs: &Legs,
    rate: &Rate,
    deadline: Option<Instant>,
    monitor: &Monitor,
) -> Result<Counted, Error> {
    let together = BATCHES_PER_THREAD * rayon::current_num_threads();
    let (sender, receiver) = mpsc::sync_channel(together);
    let (mut tally, mut sample) = (EmissionTally::default(), EventSample::default());
    let census = std::thread::scope(|scope| {
        let reader = scope.spawn(|| read(legs, rate, sender));
        // It moves in here, so that the reader ends when this closure does.
        let receiver = receiver;
        let step = |wanted: Range<u64>| -> Result<_, Error> {
            for first in wanted.clone().step_by(together) {
                let count = (wanted.end - first).min(together as u64) as usize;
                let batches: Vec<Vec<ShowerEvent>> = receiver.iter().take(count).collect();
                let parts = batches.par_iter().map(|events| EmissionTally::of(events, rate));
                for part in parts.collect::<Vec<_>>() {
                    tally.merge(part?);
                }
                let last = batches.iter().flatten().next_back();
                monitor.report(last.map_or(1.0, |event| event.share_read))?;
                let has_ended = batches.len() < count;
                batches.into_iter().flatten().for_each(|event| sample.offer(event));
                if has_ended {
                    return Ok(ControlFlow::Break(()));
                }
            }
            Ok(ControlFlow::Continue(()))
        };
        match RunLoop::fixed(u64::MAX).deadline(deadline).run_steps(&Monitor::default(), step)? {
            End::OutOfTime => Ok(None),
            _ => reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map(Some),
        }
    })?;
    Ok(Counted { tally, sample, census })
}

fn read(
    legs: &Legs,
    rate: &Rate,
    sender: SyncSender<Vec<ShowerEvent>>,
) -> Result<LegCensus, Error> {
    let send = |batch| sender.send(batch).map_err(|_| Error::from(model::Error::Cancelled));
    let (mut batch, mut batch_legs) = (Vec::new(), 0);
    let census = legs.for_each_event(rate.law, |event| {
        if event.weight != 0.0 {
            batch_legs += event.legs.len();
            batch.push(event);
        }
        if batch_legs >= BATCH_LEGS {
            batch_legs = 0;
            send(std::mem::take(&mut batch))?;
        }
        Ok::<_, Error>(())
    })?;
    send(batch)?;
    Ok(census)
}
