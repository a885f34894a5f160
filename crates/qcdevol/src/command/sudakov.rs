//! `qcdevol sudakov`: a picture of the Sudakov plane.

use super::cascades::Cascades;
use super::outcome::Outcome;
use super::{console, options};
use crate::Session;
use crate::error::{About, Error, Result};
use crate::inputs::Inputs;
use compare::SudakovPicture;
use mmc::Generator;
use std::path::PathBuf;

/// Draw the Sudakov plane: one cascade with its form-factor domains, and the density of many
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    cascades: Cascades,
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

pub(super) fn run(args: &Args, session: &Session) -> Result<Outcome> {
    let (source, options) = args.cascades.load(session)?;
    Inputs::of([&source]).spare([&args.out])?;
    let problem = source.scenario().monte_carlo_problem();
    let q = problem.scales().iter().copied().fold(0.0, f64::max);
    let beam_energy = args.beam_energy.unwrap_or(0.5 * q);
    let generator = Generator::new(problem, &options.settings(), beam_energy).about(&source)?;
    // The cut is widest at z = 0 and u = 1.
    let is_shut = problem.model().law().cut.is_some_and(|cut| q.powf(cut.q_power) <= cut.kappa);
    if is_shut || q <= problem.start().q() {
        return Err(Error::Usage(format!(
            "{source}: output.q: nothing is emitted up to {q} GeV; it must exceed start.q, and model.kt_min or the scale of model.cut"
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
