//! `qcdevol simulate`

use super::options::{self, RunLength, Saving, Threads};
use super::outcome::Outcome;
use super::{console, ranks};
use crate::error::Result;
use crate::{Session, Simulate, Source};
use mmc::{Algorithm, Sampling};
use std::path::PathBuf;

/// Run the Monte Carlo, and print its bins as CSV
#[derive(Debug, clap::Args)]
#[command(
    mut_arg("events", |arg| arg.help("The number of events [default: 1e7]")),
    mut_arg("max_events", |arg| arg.requires("precision").help("With --precision: give up, with exit code 3, after this many events [default: 5e9]")),
)]
pub(super) struct Args {
    /// A scenario file, or a built-in name such as c
    scenario: PathBuf,
    #[command(flatten)]
    length: RunLength,
    /// Run until every g and singlet bin has this relative error
    #[arg(long, value_name = "ERROR", value_parser = options::fraction, conflicts_with_all = ["events", "shard"])]
    precision: Option<f64>,
    /// The seed of the random numbers
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// veto, direct, internal or global [default: the scenario's, or veto]
    #[arg(long)]
    algorithm: Option<Algorithm>,
    /// tuned, plain or chain [default: the scenario's, or tuned]
    #[arg(long)]
    sampling: Option<Sampling>,
    /// Weight with J0(B·kT), at this impact parameter in 1/GeV
    #[arg(long, value_name = "B", allow_negative_numbers = true)]
    impact: Option<f64>,
    /// Run only part I of N, from 1, for `merge` to join; --events counts all parts together
    #[arg(long, value_name = "I/N", value_parser = parse_shard, requires = "out")]
    shard: Option<(u32, u32)>,
    /// Write the shard, or else the CSV, to this file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    saving: Saving,
    #[command(flatten)]
    threads: Threads,
}

fn parse_shard(text: &str) -> std::result::Result<(u32, u32), &'static str> {
    let numbers = text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
    let valid = |&(index, count): &(u32, u32)| (1..=count).contains(&index);
    numbers.filter(valid).ok_or("must be I/N with I from 1 to N, such as 3/100")
}

pub(super) fn run(args: Args, session: Session) -> Result<Outcome> {
    args.threads.install()?;
    let simulate = Simulate {
        events: args.length.events,
        precision: args.precision,
        max_events: args.length.max_events,
        seed: Some(args.seed),
        algorithm: args.algorithm,
        sampling: args.sampling,
        impact: args.impact,
        shard: args.shard,
        out: args.out,
    };
    ranks::lead(args.length.max_time.apply(session), |session| {
        let simulated =
            simulate.run(&Source::open(args.scenario)?, &args.saving.apply(session)?)?;
        if simulate.out.is_none() {
            console::print(simulated.csv()?)?;
        }
        if simulate.shard.is_none() {
            console::note(simulated.summary());
        }
        let Some(cause) = simulated.stopped else { return Ok(Outcome::Done) };
        console::note(format_args!("stopped early: {cause}"));
        Ok(Outcome::Undecided)
    })
}
