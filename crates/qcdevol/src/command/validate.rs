//! `qcdevol validate`

use super::options::{self, RunLength, Saving, Threads, Tolerance};
use super::outcome::{Outcome, announce};
use super::ranks;
use crate::error::Result;
use crate::{Session, Source, Validate};
use formats::Require;
use mmc::{Algorithm, Sampling};
use std::path::PathBuf;

/// Run both solvers, judge whether they agree, and write a report
#[derive(Debug, clap::Args)]
#[command(
    mut_arg("events", |arg| arg.help("Run exactly this many events for each scenario, and judge once")),
    mut_arg("max_events", |arg| arg.help("End a scenario undecided after this many events [default: 5e9, or early if that is far too few]")),
)]
pub(super) struct Args {
    /// Scenario files or built-in names [default: a b b-prime c c-prime]
    #[arg(value_name = "SCENARIO")]
    scenarios: Vec<PathBuf>,
    /// The folder of the report
    #[arg(long, value_name = "DIR", default_value = "reports/latest")]
    out: PathBuf,
    /// What must pass, bins or decades, in place of the scenario's require and precision
    #[arg(long, value_name = "WHAT")]
    require: Option<Require>,
    /// A pass also takes this relative error in every g and singlet bin
    #[arg(long, value_name = "ERROR", value_parser = options::fraction)]
    precision: Option<f64>,
    #[command(flatten)]
    tolerance: Tolerance,
    #[command(flatten)]
    length: RunLength,
    /// The seed of the random numbers [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// veto, direct, internal or global; with a list, each in turn [default: the scenario's, or veto]
    #[arg(long, value_delimiter = ',')]
    algorithm: Vec<Algorithm>,
    /// tuned, plain or chain [default: the scenario's, or tuned]
    #[arg(long)]
    sampling: Option<Sampling>,
    /// Compare at this impact parameter, in 1/GeV
    #[arg(long, value_name = "B", allow_negative_numbers = true)]
    impact: Option<f64>,
    /// Start the bins here, in place of the scenario's x_min
    #[arg(long, value_name = "X", value_parser = options::fraction)]
    x_min: Option<f64>,
    /// Judge these shards of one scenario, in place of a run
    #[arg(long, value_name = "FILE", num_args = 1..)]
    #[arg(conflicts_with_all = ["events", "max_events", "max_time", "seed", "algorithm", "sampling", "impact", "x_min", "checkpoint"])]
    shards: Vec<PathBuf>,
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
    let validate = Validate {
        require: args.require,
        precision: args.precision,
        tolerance: args.tolerance.tolerance,
        events: args.length.events,
        max_events: args.length.max_events,
        seed: args.seed,
        algorithms: args.algorithm,
        sampling: args.sampling,
        impact: args.impact,
        x_min: args.x_min,
        shards: args.shards,
        no_tables: args.no_tables,
        out: Some(args.out.clone()),
    };
    ranks::lead(args.length.max_time.apply(session), |session| {
        let sources = match &args.scenarios[..] {
            [] => Source::standard()?,
            named => named.iter().map(Source::open).collect::<Result<_>>()?,
        };
        announce(validate.run(&sources, &args.saving.apply(session)?), &args.out)
    })
}
