//! Where the commands that work with single cascades take them from.

use crate::error::Result;
use crate::{Session, Source};
use formats::RunOptions;
use mmc::Algorithm;
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
pub(super) struct Cascades {
    /// A scenario file, or a built-in name such as c
    scenario: PathBuf,
    /// The seed of the random numbers
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// veto, direct, internal or global [default: the scenario's, or veto]
    #[arg(long, value_name = "NAME")]
    algorithm: Option<Algorithm>,
}

impl Cascades {
    pub(super) fn load(&self, session: &Session) -> Result<(Source, RunOptions)> {
        let source = Source::open(&self.scenario)?;
        let options =
            RunOptions::of(source.announce(session), Some(self.seed), self.algorithm, None);
        Ok((source, options))
    }
}
