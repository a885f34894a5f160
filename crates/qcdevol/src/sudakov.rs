//! `qcdevol sudakov`: a picture of the Sudakov plane.

use crate::outcome::{About, Error, Outcome, Result};
use crate::source::Source;
use crate::{console, options};
use compare::SudakovPicture;
use mmc::Generator;
use std::path::PathBuf;

/// Draw the Sudakov plane: one cascade with its form-factor domains, and the density of many
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    source: Source,
    /// How many cascades make the density
    #[arg(long, value_name = "N", value_parser = options::count, default_value = "1e6")]
    events: u64,
    /// Draw the first cascade with this many emissions, or with the nearest number that occurs
    #[arg(long, value_name = "N", default_value_t = 3)]
    emissions: usize,
    /// The hadron's energy, which only shifts the rapidities [default: half the highest Q]
    #[arg(long, value_name = "GEV", allow_negative_numbers = true)]
    beam_energy: Option<f64>,
    /// The PNG file to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
}

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    let (scenario, settings) = args.source.load()?;
    let (problem, name) = (scenario.monte_carlo_problem(), args.source.scenario.display());
    let q = problem.scales().iter().copied().fold(0.0, f64::max);
    let generator =
        Generator::new(problem, &settings, args.beam_energy.unwrap_or(0.5 * q)).about(&name)?;
    if q <= problem.start().q().max(problem.model().kt_min().unwrap_or(0.0)) {
        return Err(Error::new(format!(
            "{name}: output.q: nothing is emitted up to {q} GeV; it must exceed start.q and model.kt_min"
        )));
    }

    let picture = SudakovPicture::new(problem, &generator, args.events, args.emissions);
    formats::write_atomically(&args.out, picture.png()?)?;
    let emissions = picture.cascade().vertices.len();
    console::note(format_args!(
        "wrote {}, with a cascade of {emissions} emissions",
        args.out.display()
    ));
    Ok(Outcome::Done)
}
