//! What qcdevol writes for itself to read again. Each format starts with its version.

mod baseline;
mod checkpoint;
mod container;
mod history;
mod options;
mod shard;

pub use baseline::{read_baseline, write_baseline};
pub use checkpoint::{Checkpoint, SavedRun};
pub use history::{History, Night, NightResult};
pub use options::RunOptions;
pub use shard::Shard;

use crate::Error;

const VERSION: u32 = 1;
const PROGRAM: &str = env!("CARGO_PKG_VERSION");

fn require_version(file: &str, line: Option<usize>, version: u32) -> Result<(), Error> {
    if version == VERSION {
        return Ok(());
    }
    let cause =
        format!("has format version {version}, but qcdevol {PROGRAM} reads version {VERSION}");
    Err(Error::invalid(file, line, cause))
}

/// Stores a value as its name, for `#[serde(with)]`.
mod by_name {
    use serde::{Deserialize, Deserializer, Serializer, de::Error};
    use std::{fmt::Display, str::FromStr};

    pub(super) fn serialize<S: Serializer>(value: &impl Display, to: S) -> Result<S::Ok, S::Error> {
        to.collect_str(value)
    }

    pub(super) fn deserialize<'de, T: FromStr<Err: Display>, D: Deserializer<'de>>(
        from: D,
    ) -> Result<T, D::Error> {
        String::deserialize(from)?.parse().map_err(D::Error::custom)
    }
}
