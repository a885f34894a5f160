//! The tallies of a command's forward runs, and the checkpoint that holds them.

use crate::Session;
use crate::error::{Error, Result};
use crate::forward_run::STEP;
use formats::Checkpoint;
use mmc::{Tally, schedule};
use std::path::Path;
use std::time::Instant;

pub(crate) struct Tallies<'a> {
    pub(crate) session: &'a Session,
    state: Checkpoint,
    saved_at: Instant,
}

impl<'a> Tallies<'a> {
    /// Resumes `state` from the session's checkpoint if there is one, and shows that it can be written.
    ///
    /// The last `recent` runs may be missing there, because an earlier release did not make them.
    pub(crate) fn open(session: &'a Session, mut state: Checkpoint, recent: usize) -> Result<Self> {
        if let Some(path) = session.checkpoint.as_ref().filter(|path| path.exists()) {
            resume(&mut state, path, recent).map_err(Error::Checkpoint)?;
            let events: u64 = state.runs.iter().map(|run| run.tally.events()).sum();
            session.status(format_args!("{}: resuming after {events} events", path.display()));
        }
        let mut tallies = Self { session, state, saved_at: Instant::now() };
        tallies.save()?;
        Ok(tallies)
    }

    pub(crate) fn get(&self, index: usize) -> &Tally {
        &self.state.runs[index].tally
    }

    /// The batches at which the run is next analysed. It may have just that many.
    pub(crate) fn next_analysis(&self, index: usize) -> u64 {
        self.state.runs[index].next_look
    }

    /// Adds batches to one run, and saves unless that can wait for another step.
    pub(crate) fn add(&mut self, index: usize, batches: &Tally) -> Result<()> {
        let run = &mut self.state.runs[index];
        run.tally.merge(batches)?;
        if run.tally.batch_count() > run.next_look {
            run.next_look = schedule::next_analysis(run.tally.batch_count() - 1);
        }
        if self.saved_at.elapsed() + STEP >= self.session.checkpoint_every {
            self.save()?;
        }
        Ok(())
    }

    pub(crate) fn save(&mut self) -> Result<()> {
        if let Some(path) = &self.session.checkpoint {
            self.state.write(path)?;
        }
        self.saved_at = Instant::now();
        Ok(())
    }
}

fn resume(
    state: &mut Checkpoint,
    path: &Path,
    recent: usize,
) -> std::result::Result<(), formats::Error> {
    let stored = Checkpoint::read(path)?.runs.len();
    let shared = if stored + recent == state.runs.len() { stored } else { state.runs.len() };
    let fresh = state.runs.split_off(shared);
    state.resume(path)?;
    state.runs.extend(fresh);
    Ok(())
}
