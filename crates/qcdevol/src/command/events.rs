//! `qcdevol events`: cascades as HepMC3 text.

use super::cascades::Cascades;
use super::outcome::Outcome;
use super::{console, options, signals};
use crate::Session;
use crate::error::{About, Result};
use crate::inputs::Inputs;
use formats::{AtomicFile, HepMcWriter, RunOptions, Scenario};
use mmc::Generator;
use model::{Evolution, Model};
use std::io::ErrorKind;
use std::path::PathBuf;

const PROTON: i32 = 2212;

/// Write whole cascades, up to the scenario's highest Q, as HepMC3 text
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    cascades: Cascades,
    /// How many cascades, such as 1e5
    #[arg(long, value_name = "N", value_parser = options::count)]
    events: u64,
    /// The hadron's energy
    #[arg(long, value_name = "GEV", allow_negative_numbers = true)]
    beam_energy: f64,
    /// The file to write; a pipe such as /dev/stdout works too
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Add a second beam, a cross-section and a nominal weight, which Rivet needs
    #[arg(long)]
    rivet: bool,
}

pub(super) fn run(args: &Args, mut session: Session) -> Result<Outcome> {
    let (source, options) = args.cascades.load(&session)?;
    Inputs::of([&source]).spare([&args.out])?;
    let (name, problem) = (source.scenario().name(), source.scenario().monte_carlo_problem());
    let generator =
        Generator::new(problem, &options.settings(), args.beam_energy).about(&source)?;
    let (model, RunOptions { algorithm, seed, .. }) = (problem.model(), options);
    // A standard model is known by its name.
    let is_standard = Evolution::ALL.iter().any(|&evolution| Model::standard(evolution) == *model);
    let law = if is_standard { model.evolution().to_string() } else { model.to_string() };
    let description =
        format!("scenario {name}, evolution {law}, algorithm {algorithm}, seed {seed}");
    let beam = beam(source.scenario(), &session);

    // A signal would leave the unfinished file behind. A pipe has none, and may block for ever.
    if args.out.is_file() || !args.out.exists() {
        session = signals::cancelling(session)?;
    }
    let mut events = (0..args.events).take_while(|_| session.uninterrupted().is_ok());
    let begin = if args.rivet { HepMcWriter::for_rivet } else { HepMcWriter::new };
    let written = begin(AtomicFile::create(&args.out)?, &description).and_then(|writer| {
        let mut writer = writer.beam(beam);
        events.try_for_each(|event| writer.write(&generator.cascade(event)))?;
        writer.finish()
    });
    let out = args.out.display();
    session
        .uninterrupted()
        .inspect_err(|_| console::note(format_args!("{out} was not written")))?;
    match written {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => return Ok(Outcome::Done),
        written => written.about(format_args!("{out}: cannot be written"))?.commit()?,
    }
    console::note(format_args!("wrote {} events to {out}", args.events));
    Ok(Outcome::Done)
}

/// The PDG code of the hadron: the `Particle` of the start's PDF set, or else the proton.
fn beam(scenario: &Scenario, session: &Session) -> i32 {
    let Some(particle) = scenario.set_info("Particle") else { return PROTON };
    match particle.parse() {
        Ok(code) if code != 0 => code,
        _ => {
            session.notice(format_args!(
                "the set's Particle, {particle:?}, is no PDG code, so the beam is a proton"
            ));
            PROTON
        }
    }
}
