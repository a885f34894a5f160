//! `qcdevol closure`

use super::options::{self, Threads};
use super::outcome::{Outcome, announce};
use super::signals;
use crate::error::{About, Result};
use crate::{Closure, Guide, Session, Source};
use formats::histories::Histories;
use std::path::PathBuf;
use std::time::Duration;

/// Judge a backward shower's ancestors against Chebyshev, and write a report
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// A scenario file or a built-in name
    scenario: PathBuf,
    /// Histories, with the columns q,parton,x,mu,ancestor,y and perhaps weight [default: run our own backward Monte Carlo]
    file: Option<PathBuf>,
    /// Steer our own chain by an LHAPDF set or another scenario [default: the scenario's solution]
    #[arg(long, value_name = "SET_OR_SCENARIO")]
    guide: Option<PathBuf>,
    /// The folder of the report
    #[arg(long, value_name = "DIR", default_value = "reports/latest")]
    out: PathBuf,
    /// Write our own histories to this file, gzipped if it ends in .gz
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Make exactly this many histories, and judge once
    #[arg(long, value_name = "N", value_parser = options::count, conflicts_with = "max_events")]
    events: Option<u64>,
    /// End undecided after this many histories [default: 5e8, or early if that is far too few]
    #[arg(long, value_name = "N", value_parser = options::count)]
    max_events: Option<u64>,
    /// End undecided after this time, such as 90s, 30m or 2h
    #[arg(long, value_name = "TIME", value_parser = options::duration)]
    max_time: Option<Duration>,
    /// The seed of the random numbers [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[command(flatten)]
    threads: Threads,
}

pub(super) fn run(args: Args, session: Session) -> Result<Outcome> {
    args.threads.install()?;
    let session = options::timed(session, args.max_time);
    let source = Source::open(args.scenario)?;
    let closure = Closure {
        guide: args.guide.map(Guide::open).transpose().about("--guide")?,
        seed: args.seed,
        events: args.events,
        max_events: args.max_events,
        save: args.save,
        out: Some(args.out.clone()),
    };
    // A signal then leaves no half-written histories behind.
    let findings = match args.file {
        None => closure.run(&source, &signals::cancelling(session)?),
        Some(file) => closure.judge(&source, &Histories::open(file)?, &session),
    };
    announce(findings, &args.out)
}
