//! `qcdevol merge`

use crate::outcome::{Outcome, Result};
use crate::{console, simulate};
use formats::Shard;
use std::path::PathBuf;

/// Join the shards of one run, and print the CSV that the unbroken run would print
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// All files that `simulate --shard` has written, in any order
    #[arg(required = true, value_name = "FILE")]
    shards: Vec<PathBuf>,
    /// Also save the result as one shard, for `validate --shards`
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    let merged = Shard::merge(&args.shards)?;
    if let Some(path) = &args.save {
        merged.write(path)?;
    }
    console::print(simulate::csv(merged.tally())?)?;
    simulate::describe(merged.tally());
    Ok(Outcome::Done)
}
