//! `qcdevol closure`

use super::options::{RunLength, Threads, Tolerance};
use super::outcome::{Outcome, announce};
use super::signals;
use crate::error::{About, Result};
use crate::{Closure, Guide, Session, Source};
use formats::histories::Histories;
use std::path::PathBuf;

/// Judge a backward shower's ancestors against Chebyshev, and write a report
#[derive(Debug, clap::Args)]
#[command(
    mut_arg("events", |arg| arg.help("Make exactly this many histories, and judge once")),
    mut_arg("max_events", |arg| arg.help("End undecided after this many histories [default: 5e8, or early if that is far too few]")),
)]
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
    #[command(flatten)]
    tolerance: Tolerance,
    #[command(flatten)]
    length: RunLength,
    /// The seed of the random numbers [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[command(flatten)]
    threads: Threads,
}

pub(super) fn run(args: Args, session: Session) -> Result<Outcome> {
    args.threads.install()?;
    let session = args.length.max_time.apply(session);
    let source = Source::open(args.scenario)?;
    let closure = Closure {
        guide: args.guide.map(Guide::open).transpose().about("--guide")?,
        seed: args.seed,
        events: args.length.events,
        max_events: args.length.max_events,
        save: args.save,
        tolerance: args.tolerance.tolerance,
        out: Some(args.out.clone()),
    };
    let findings = match args.file {
        // A signal then leaves no half-written histories behind.
        None => closure.run(&source, &signals::cancelling(session)?),
        Some(file) => {
            let open = |monitor: &_| Histories::monitored(file, monitor);
            let histories = session.watch(source.scenario().name(), "the reading", open)?;
            closure.judge(&source, &histories, &session)
        }
    };
    announce(findings, &args.out)
}
