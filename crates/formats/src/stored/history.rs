//! The results of the nightly runs: one line of JSON for each.

use super::{PROGRAM, VERSION, require_version};
use crate::{Error, limits, text, write_atomically};
use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

/// One nightly run.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Night {
    version: u32,
    /// The version of qcdevol.
    pub program: String,
    /// The start, in UTC, such as `2026-03-01T02:30:00Z`.
    pub time: String,
    /// The seed of all its scenarios.
    pub seed: u64,
    /// `pass`, `undecided` or `fail`.
    pub verdict: String,
    /// The scenarios that could be run.
    pub scenarios: Vec<NightResult>,
}

/// One scenario of a [`Night`].
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NightResult {
    /// The scenario's name.
    pub name: String,
    /// `pass`, `undecided` or `fail`. A control that fails counts as a pass.
    pub verdict: String,
    /// The pull of the greatest size; none for a control.
    pub largest_pull: Option<f64>,
    /// The events that were generated.
    pub events: u64,
    /// The wall time that they took.
    pub seconds: f64,
}

impl Night {
    /// A run that has no results yet.
    pub fn new(start: SystemTime, seed: u64) -> Self {
        let time = utc(start.duration_since(UNIX_EPOCH).unwrap_or_default().as_secs());
        let (program, verdict) = (PROGRAM.into(), "undecided".into());
        Self { version: VERSION, program, time, seed, verdict, scenarios: Vec::new() }
    }
}

fn utc(seconds: u64) -> String {
    let time = i64::try_from(seconds).ok().and_then(|seconds| DateTime::from_timestamp(seconds, 0));
    format!("{:?}", time.unwrap_or(DateTime::<Utc>::MAX_UTC))
}

/// A file of nightly runs, oldest first.
#[derive(Debug, Clone)]
pub struct History {
    path: PathBuf,
    text: String,
    nights: Vec<Night>,
}

impl History {
    /// Reads a history. One that does not exist yet is empty.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }
        let path = path.as_ref().to_owned();
        let text =
            if path.exists() { text::read(&path, limits::DATA_BYTES)? } else { String::new() };
        let (name, mut nights) = (path.display().to_string(), Vec::new());
        for (line, json) in (1..).zip(text.lines()).filter(|(_, json)| !json.trim().is_empty()) {
            let damaged =
                |error| Error::invalid(&name, line, format!("is no nightly result: {error}"));
            let Versioned { version } = serde_json::from_str(json).map_err(damaged)?;
            require_version(&name, Some(line), version)?;
            nights.push(serde_json::from_str(json).map_err(damaged)?);
        }
        Ok(Self { path, text, nights })
    }

    /// The runs so far.
    pub fn nights(&self) -> &[Night] {
        &self.nights
    }

    /// Adds a line to the file, atomically. Lines that other runs have added meanwhile are kept.
    pub fn append(&mut self, night: Night) -> Result<(), Error> {
        let _lock = lock(&self.path).map_err(Error::writing(&self.path))?;
        *self = Self::read(&self.path)?;
        let line = serde_json::to_string(&night)
            .map_err(io::Error::from)
            .map_err(Error::writing(&self.path))?;
        let text = self.text.lines().chain([line.as_str()]).flat_map(|line| [line, "\n"]).collect();
        write_atomically(&self.path, &text)?;
        self.text = text;
        self.nights.push(night);
        Ok(())
    }
}

/// Waits until no other run is appending. The history itself is replaced by each line, so the lock
/// is held on an empty file beside it.
fn lock(history: &Path) -> io::Result<File> {
    let history = fs::canonicalize(history).or_else(|_| std::path::absolute(history))?;
    let name = history.file_name().unwrap_or_default().display();
    let path = history.with_file_name(format!(".{name}.lock"));
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    // Another user's lock file may be open to reading only.
    let file =
        File::options().append(true).create(true).open(&path).or_else(|_| File::open(&path))?;
    // Some cluster file systems have no locks, which is no reason to lose the line.
    let _ = file.lock();
    Ok(file)
}

#[cfg(test)]
mod tests {
    #[test]
    fn dates_know_leap_years() {
        assert_eq!(super::utc(0), "1970-01-01T00:00:00Z");
        assert_eq!(super::utc(1_709_251_199), "2024-02-29T23:59:59Z");
        assert_eq!(super::utc(4_107_542_400), "2100-03-01T00:00:00Z");
    }
}
