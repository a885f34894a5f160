//! `qcdevol kt`: distributions in x and kT.

use super::cascades::Cascades;
use super::outcome::Outcome;
use super::{console, options};
use crate::Session;
use crate::error::{About, Result};
use crate::inputs::Inputs;
use formats::AtomicFile;
use mmc::KtDistribution;
use std::path::PathBuf;

/// Tally the gluon and the singlet in x and kT by the Monte Carlo, as CSV and PNG
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    cascades: Cascades,
    /// How many events
    #[arg(long, value_name = "N", value_parser = options::count, default_value = "1e7")]
    events: u64,
    #[command(flatten)]
    threads: options::Threads,
    /// The folder for NAME-kt.csv, and NAME-kt-Q.png for each Q
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub(super) fn run(args: &Args, session: &Session) -> Result<Outcome> {
    args.threads.install()?;
    let (source, options) = args.cascades.load(session)?;
    let (name, problem) = (source.scenario().name(), source.scenario().monte_carlo_problem());
    let mut distribution = KtDistribution::new(problem, &options.settings()).about(&source)?;
    let path = args.out.join(format!("{name}-kt.csv"));
    let picture = |q| args.out.join(format!("{name}-kt-{q}.png"));
    let pictures: Vec<_> = distribution.scales().iter().map(picture).collect();
    Inputs::of([&source]).spare(pictures.iter().chain([&path]))?;
    formats::ensure_writable_folder(&args.out)?;
    distribution.add_events(args.events);

    let mut table = AtomicFile::create(&path)?;
    formats::write_kt_distribution(&mut table, &distribution).about(path.display())?;
    table.commit()?;
    for (scale, picture) in pictures.iter().enumerate() {
        if let Some(png) = compare::kt_picture(&distribution, scale)? {
            formats::write_atomically(picture, png)?;
        }
    }
    console::note(format_args!("wrote {}, and a picture for each Q beside it", path.display()));
    Ok(Outcome::Done)
}
