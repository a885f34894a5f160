//! `qcdevol emissions`

use super::options::{MaxTime, Threads, Tolerance};
use super::outcome::{Outcome, announce};
use crate::error::{About, Result};
use crate::{Emissions, Guide, Session, ShowerSource};
use formats::legs::Legs;
use std::path::PathBuf;

/// Count a shower's emissions against those that its law expects, and write a report
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The shower's law: a scenario file, or a built-in name such as pythia8-initial or pythia8-final
    scenario: PathBuf,
    /// Legs, with the columns event,parton,x,q_from,q_to,next,z, and perhaps weight and others
    file: PathBuf,
    /// The PDFs of an initial-state shower: an LHAPDF set or a scenario [default: the scenario's solution]
    #[arg(long, value_name = "SET_OR_SCENARIO")]
    guide: Option<PathBuf>,
    /// The folder of the report
    #[arg(long, value_name = "DIR", default_value = "reports/latest")]
    out: PathBuf,
    #[command(flatten)]
    tolerance: Tolerance,
    #[command(flatten)]
    max_time: MaxTime,
    #[command(flatten)]
    threads: Threads,
}

pub(super) fn run(args: Args, session: Session) -> Result<Outcome> {
    args.threads.install()?;
    let session = args.max_time.apply(session);
    let (source, legs) = (ShowerSource::open(args.scenario)?, Legs::open(args.file)?);
    let emissions = Emissions {
        guide: args.guide.map(Guide::open).transpose().about("--guide")?,
        tolerance: args.tolerance.tolerance,
        out: Some(args.out.clone()),
    };
    announce(emissions.judge(&source, &legs, &session), &args.out)
}
