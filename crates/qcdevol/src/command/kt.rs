//! `qcdevol kt`: distributions in x and kT.

use super::cascades::Cascades;
use super::outcome::Outcome;
use super::{console, options, signals};
use crate::Session;
use crate::error::{About, Error, Result};
use crate::inputs::Inputs;
use compare::run_loop::{End, RunLoop};
use formats::AtomicFile;
use mmc::KtDistribution;
use std::ops::{ControlFlow, Range};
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
    max_time: options::MaxTime,
    #[command(flatten)]
    threads: options::Threads,
    /// The folder for NAME-kt.csv, and NAME-kt-Q.png for each Q
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub(super) fn run(args: &Args, session: Session) -> Result<Outcome> {
    args.threads.install()?;
    let session = args.max_time.apply(session);
    let (source, options) = args.cascades.load(&session)?;
    let (name, problem) = (source.scenario().name(), source.scenario().monte_carlo_problem());
    let mut distribution = KtDistribution::new(problem, &options.settings()).about(&source)?;
    let path = args.out.join(format!("{name}-kt.csv"));
    let picture = |q| args.out.join(format!("{name}-kt-{q}.png"));
    let pictures: Vec<_> = distribution.scales().iter().map(picture).collect();
    Inputs::of([&source]).spare(pictures.iter().chain([&path]))?;
    formats::ensure_writable_folder(&args.out)?;

    let session = signals::cancelling(session)?;
    let mut done = 0;
    let add = |events: Range<u64>| -> Result<_> {
        distribution.add_events(events.end - events.start);
        done = events.end;
        Ok(ControlFlow::Continue(()))
    };
    let run_loop = RunLoop::fixed(args.events).deadline(session.deadline);
    let end =
        session.untimed().watch(name, "the events", |monitor| run_loop.run_steps(monitor, add))?;
    if done == 0 {
        return Err(Error::OutOfTime);
    }

    let mut table = AtomicFile::create(&path)?;
    formats::write_kt_distribution(&mut table, &distribution).about(path.display())?;
    table.commit()?;
    for (scale, picture) in pictures.iter().enumerate() {
        if let Some(png) = compare::kt_picture(&distribution, scale)? {
            formats::write_atomically(picture, png)?;
        }
    }
    console::note(format_args!("wrote {}, and a picture for each Q beside it", path.display()));
    if end == End::OutOfTime {
        console::note(format_args!("stopped early: --max-time is spent, after {done} events"));
        return Ok(Outcome::Undecided);
    }
    Ok(Outcome::Done)
}
