//! `qcdevol export`: the Chebyshev solution, as an LHAPDF set.

use super::options::Threads;
use super::outcome::Outcome;
use super::{console, signals};
use crate::error::Result;
use crate::{Export, Exported, Session, Source};
use std::path::PathBuf;

/// Write the evolved distributions as an LHAPDF6 set, for x from x_min and Q up to the last output.q
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// A scenario file, or a built-in name such as c
    scenario: PathBuf,
    /// The folder of the set, which takes its name
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Evolve every member of the start's PDF set, not only the scenario's
    #[arg(long)]
    all_members: bool,
    /// The relative error of the values on the knots
    #[arg(long, default_value = "3e-5")]
    accuracy: f64,
    #[command(flatten)]
    threads: Threads,
}

pub(super) fn run(args: &Args, session: Session) -> Result<Outcome> {
    args.threads.install()?;
    let export = Export { all_members: args.all_members, accuracy: args.accuracy };
    let source = Source::open(&args.scenario)?;
    // A kill would leave the unfinished members behind.
    let Exported { members, warnings } =
        export.run(&source, &args.out, &signals::cancelling(session)?)?;
    let plural = if members == 1 { "" } else { "s" };
    console::note(format_args!("wrote {} with {members} member{plural}", args.out.display()));
    console::warn(&warnings);
    Ok(Outcome::Done)
}
