//! The state of a command that may be killed.

use super::{PROGRAM, container};
use crate::Error;
use mmc::Tally;
use serde::{Deserialize, Serialize};
use std::path::Path;

/// How far one Monte Carlo run has come.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SavedRun {
    /// What the run is for, in words. A run that would stop by another rule has other words.
    pub purpose: String,
    /// The batches that are done.
    pub tally: Tally,
    /// The number of batches at which the run next looks at its results.
    pub next_look: u64,
    /// The purpose that the same command had under an earlier release's defaults. It is not stored.
    pub former_purpose: Option<String>,
}

impl SavedRun {
    /// A run that looks at `tally` before it adds to it.
    pub fn new(purpose: String, tally: Tally) -> Self {
        Self { purpose, tally, next_look: 0, former_purpose: None }
    }

    fn continues(&self, old: &Self) -> bool {
        self.purpose == old.purpose || self.former_purpose.as_ref() == Some(&old.purpose)
    }
}

/// All runs of one command.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Checkpoint {
    /// The version of qcdevol that began the runs.
    pub program: String,
    /// The runs, in the command's order.
    pub runs: Vec<SavedRun>,
    /// The seed of a nightly run, which draws its own.
    pub seed: Option<u64>,
}

#[derive(Serialize, Deserialize)]
struct CheckpointHeader {
    program: String,
    purposes: Vec<String>,
    next_looks: Vec<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    seed: Option<u64>,
}

impl Checkpoint {
    /// A checkpoint of this version of qcdevol.
    pub fn new(runs: Vec<SavedRun>) -> Self {
        Self { program: PROGRAM.into(), runs, seed: None }
    }

    /// Reads a checkpoint, and refuses one that is damaged.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (header, tallies) = container::read::<CheckpointHeader>(path.as_ref(), "checkpoint")?;
        if [header.purposes.len(), header.next_looks.len()] != [tallies.len(); 2] {
            return Err(container::damaged(path.as_ref(), "its header does not fit its tallies"));
        }
        let runs = header.purposes.into_iter().zip(tallies).zip(header.next_looks);
        let runs = runs.map(|((purpose, tally), next_look)| SavedRun {
            next_look,
            ..SavedRun::new(purpose, tally)
        });
        Ok(Self { program: header.program, runs: runs.collect(), seed: header.seed })
    }

    /// Writes the checkpoint atomically.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let header = CheckpointHeader {
            program: self.program.clone(),
            purposes: self.runs.iter().map(|run| run.purpose.clone()).collect(),
            next_looks: self.runs.iter().map(|run| run.next_look).collect(),
            seed: self.seed,
        };
        container::write(
            path.as_ref(),
            "checkpoint",
            &header,
            self.runs.iter().map(|run| &run.tally),
        )
    }

    /// Takes over the progress in the file at `path`, which must hold the very same runs.
    /// Another release may have written it, since batches are independent however they were made.
    pub fn resume(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let saved = Self::read(&path)?;
        let pairs = || saved.runs.iter().zip(&self.runs);
        let cause = if saved.runs.len() != self.runs.len() {
            format!(
                "belongs to a command with {} scenarios, not {}",
                saved.runs.len(),
                self.runs.len()
            )
        } else if pairs().any(|(old, new)| old.tally.fingerprint() != new.tally.fingerprint()) {
            "belongs to another scenario, or to another seed, events, algorithm or sampling".into()
        } else if let Some((old, new)) = pairs().find(|(old, new)| !new.continues(old)) {
            format!("belongs to another run: \"{}\", not \"{}\"", old.purpose, new.purpose)
        } else {
            *self = saved;
            return Ok(());
        };
        Err(Error::invalid(&path.as_ref().display().to_string(), None, cause))
    }
}
