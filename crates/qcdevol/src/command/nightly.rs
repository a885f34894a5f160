//! `qcdevol nightly`

use super::options::{MaxTime, Saving, Threads};
use super::outcome::{Outcome, announce};
use super::{ranks, signals};
use crate::error::Result;
use crate::{Nightly, Session};
use std::path::PathBuf;

/// Run all scenarios, controls, tables and baselines on a fresh seed, and extend the history
#[derive(Debug, clap::Args)]
#[command(mut_arg("max_time", |arg| arg.default_value("3h")))]
pub(super) struct Args {
    /// Scenario files, or folders to search for them
    #[arg(value_name = "PATH", default_value = "validation")]
    paths: Vec<PathBuf>,
    /// The folder of the report
    #[arg(long, value_name = "DIR", default_value = "reports/nightly")]
    out: PathBuf,
    /// The history to extend [default: history.jsonl in the report's folder]
    #[arg(long, value_name = "FILE")]
    history: Option<PathBuf>,
    #[command(flatten)]
    max_time: MaxTime,
    /// The seed of the random numbers [default: the checkpoint's, or a fresh one]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Leave out the check of Chebyshev against the reference tables
    #[arg(long)]
    no_tables: bool,
    #[command(flatten)]
    saving: Saving,
    #[command(flatten)]
    threads: Threads,
}

pub(super) fn run(args: Args, session: Session) -> Result<Outcome> {
    args.threads.install()?;
    let Args { seed, no_tables, history, .. } = args;
    let nightly = Nightly { seed, no_tables, history, out: Some(args.out.clone()) };
    ranks::lead(args.max_time.apply(session), |session| {
        let session = args.saving.apply(signals::cancelling(session)?)?;
        let outcome = announce(nightly.run(&args.paths, &session), &args.out)?;
        session.uninterrupted().map(|()| outcome)
    })
}
