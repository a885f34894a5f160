//! `qcdevol kt`: distributions in x and kT.

use crate::outcome::{About, Outcome, Result};
use crate::source::Source;
use crate::{console, options};
use formats::AtomicFile;
use mmc::KtDistribution;
use std::path::PathBuf;

/// Tally the gluon and the singlet in x and kT by the Monte Carlo, as CSV and PNG
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    source: Source,
    /// How many events
    #[arg(long, value_name = "N", value_parser = options::count, default_value = "1e7")]
    events: u64,
    #[command(flatten)]
    threads: options::Threads,
    /// The folder for NAME-kt.csv, and NAME-kt-Q.png for each Q
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    let (scenario, settings) = args.source.load()?;
    args.threads.install()?;
    let mut distribution = KtDistribution::new(scenario.monte_carlo_problem(), &settings)
        .about(args.source.scenario.display())?;
    formats::ensure_writable_folder(&args.out)?;
    distribution.add_events(args.events);

    let path = args.out.join(format!("{}-kt.csv", scenario.name()));
    let mut table = AtomicFile::create(&path)?;
    formats::write_kt_distribution(&mut table, &distribution).about(path.display())?;
    table.commit()?;
    for (scale, q) in distribution.scales().iter().enumerate() {
        if let Some(png) = compare::kt_picture(&distribution, scale)? {
            formats::write_atomically(
                args.out.join(format!("{}-kt-{q}.png", scenario.name())),
                png,
            )?;
        }
    }
    console::note(format_args!("wrote {}, and a picture for each Q beside it", path.display()));
    Ok(Outcome::Done)
}
