//! `qcdevol merge`

use super::console;
use super::outcome::Outcome;
use crate::Simulated;
use crate::error::Result;
use crate::inputs::Inputs;
use formats::Shard;
use std::path::PathBuf;

/// Join the shards of one run, and print the CSV that the unbroken run would print
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// All files that `simulate --shard` has written, in any order
    #[arg(required = true, value_name = "FILE")]
    shards: Vec<PathBuf>,
    /// Also save the result as one shard, for `validate --shards`
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    Inputs::default().and(&args.shards).spare(&args.save)?;
    let merged = Shard::merge(&args.shards)?;
    if let Some(path) = &args.save {
        merged.write(path)?;
    }
    let whole = Simulated { tally: merged.tally().clone(), stopped: None };
    console::print(whole.csv()?)?;
    console::note(whole.summary());
    Ok(Outcome::Done)
}
