//! One machine's part of a run, and the joining of all parts.

use super::{PROGRAM, RunOptions, container};
use crate::Error;
use mmc::Tally;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::Path;

/// Part I of N of a Monte Carlo run.
#[derive(Debug, Clone, PartialEq)]
pub struct Shard {
    header: ShardHeader,
    tally: Tally,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct ShardHeader {
    program: String,
    index: u32,
    count: u32,
    options: RunOptions,
}

impl Shard {
    /// Shard `index` of `count`, where the first is 1.
    pub fn new(index: u32, count: u32, options: RunOptions, tally: Tally) -> Self {
        Self { header: ShardHeader { program: PROGRAM.into(), index, count, options }, tally }
    }

    /// The choices of the whole run.
    pub fn options(&self) -> &RunOptions {
        &self.header.options
    }

    /// The results.
    pub fn tally(&self) -> &Tally {
        &self.tally
    }

    /// Writes the shard atomically.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        container::write(path.as_ref(), "shard", &self.header, [&self.tally])
    }

    fn read(path: &Path) -> Result<Self, Error> {
        let (header, tallies) = container::read::<ShardHeader>(path, "shard")?;
        match <[Tally; 1]>::try_from(tallies) {
            Ok([tally]) if (1..=header.count).contains(&header.index) => Ok(Self { header, tally }),
            _ => Err(container::damaged(path, "its header is impossible")),
        }
    }

    /// Reads all shards of a run, one at a time and in any order, and joins them as shard 1 of 1.
    ///
    /// The error names every shard that is damaged, given twice, missing or from another run.
    pub fn merge(paths: &[impl AsRef<Path>]) -> Result<Self, Error> {
        // Each run that turns up, with its files by index. There should be one.
        let mut runs: Vec<(Self, BTreeMap<u32, &Path>)> = Vec::new();
        let mut faults = Vec::new();
        for path in paths.iter().map(AsRef::as_ref) {
            let joined = Self::read(path).map_err(|error| error.to_string()).and_then(|shard| {
                match runs.iter_mut().find(|(run, _)| run.difference(&shard).is_none()) {
                    Some((run, files)) => return run.add(&shard, path, files),
                    None => runs.push((shard.clone(), [(shard.header.index, path)].into())),
                }
                Ok(())
            });
            faults.extend(joined.err());
        }

        // The run with the most files is the one that was meant, wherever the strays stand.
        runs.sort_by_key(|(_, files)| std::cmp::Reverse(files.len()));
        let mut runs = runs.into_iter();
        let Some((mut run, files)) = runs.next() else { return Err(refusal(faults)) };
        for (stray, strays) in runs {
            let what = run.difference(&stray).unwrap_or_default();
            let fault = |path: &&Path| {
                format!("{}: does not match the other shards: {what}", path.display())
            };
            faults.extend(strays.values().map(fault));
        }
        faults.extend(missing(&files, run.header.count));
        (run.header.index, run.header.count) = (1, 1);
        if faults.is_empty() { Ok(run) } else { Err(refusal(faults)) }
    }

    fn add<'a>(
        &mut self,
        shard: &Self,
        path: &'a Path,
        files: &mut BTreeMap<u32, &'a Path>,
    ) -> Result<(), String> {
        let (name, ShardHeader { index, count, .. }) = (path.display(), &shard.header);
        if let Some(twin) = files.get(index) {
            return Err(format!(
                "{name}: a duplicate: {} is shard {index}/{count} too",
                twin.display()
            ));
        }
        files.insert(*index, path);
        self.tally.merge(&shard.tally).map_err(|error| format!("{name}: {error}"))
    }

    /// What sets another shard's run apart from this one's.
    fn difference(&self, other: &Self) -> Option<String> {
        let describe = |ShardHeader { count, options, .. }: &ShardHeader| {
            [
                ("number of shards", count.to_string()),
                ("seed", options.seed.to_string()),
                ("number of events", options.events.unwrap_or(0).to_string()),
                ("algorithm", options.algorithm.to_string()),
                ("sampling", options.sampling.to_string()),
            ]
        };
        let mut pairs = describe(&self.header).into_iter().zip(describe(&other.header));
        let named = pairs.find(|(own, found)| own != found);
        let named =
            named.map(|((what, own), (_, found))| format!("its {what} is {found}, not {own}"));
        let alike = self.tally.fingerprint() == other.tally.fingerprint();
        named.or_else(|| (!alike).then(|| "it comes from another scenario".into()))
    }
}

/// The absent indices as ranges, which is how batch systems take them.
fn missing(files: &BTreeMap<u32, &Path>, count: u32) -> Option<String> {
    let present = files.keys().map(|&index| u64::from(index));
    let stops: Vec<u64> = [0].into_iter().chain(present).chain([u64::from(count) + 1]).collect();
    let gap = |pair: &[u64]| match (pair[0] + 1, pair[1] - 1) {
        (first, last) if first < last => Some(format!("{first}-{last}")),
        (first, last) => (first == last).then(|| first.to_string()),
    };
    let gaps: Vec<String> = stops.windows(2).filter_map(gap).collect();
    (!gaps.is_empty()).then(|| format!("missing, of {count} shards: {}", gaps.join(",")))
}

fn refusal(faults: Vec<String>) -> Error {
    let cause = if faults.is_empty() {
        "none was given".into()
    } else {
        format!("\n  {}", faults.join("\n  "))
    };
    Error::invalid("the shards cannot be merged", None, cause)
}
