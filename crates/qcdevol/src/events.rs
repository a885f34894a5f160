//! `qcdevol events`: cascades as HepMC3 text.

use crate::outcome::{About, Error, Outcome, Result};
use crate::source::Source;
use crate::{console, options};
use formats::{AtomicFile, HepMcWriter};
use mmc::Generator;
use signal_hook::consts::{SIGINT, SIGTERM};
use std::io::ErrorKind;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Write whole cascades, up to the scenario's highest Q, as HepMC3 text
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    source: Source,
    /// How many cascades, such as 1e5
    #[arg(long, value_name = "N", value_parser = options::count)]
    events: u64,
    /// The hadron's energy
    #[arg(long, value_name = "GEV", allow_negative_numbers = true)]
    beam_energy: f64,
    /// The file to write; a pipe such as /dev/stdout works too
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
}

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    let (scenario, settings) = args.source.load()?;
    let problem = scenario.monte_carlo_problem();
    let generator = Generator::new(problem, &settings, args.beam_energy)
        .about(args.source.scenario.display())?;
    let description = format!(
        "scenario {}, evolution {}, algorithm {}, seed {}",
        scenario.name(),
        problem.model().evolution(),
        args.source.algorithm(&scenario),
        args.source.seed
    );

    // A signal would leave the unfinished file behind. A pipe has none, and may block for ever.
    let signal = Arc::new(AtomicUsize::new(0));
    if args.out.is_file() || !args.out.exists() {
        for number in [SIGINT, SIGTERM] {
            signal_hook::flag::register_usize(number, signal.clone(), number as usize)?;
        }
    }
    let mut events = (0..args.events).take_while(|_| signal.load(Ordering::Relaxed) == 0);
    let written =
        HepMcWriter::new(AtomicFile::create(&args.out)?, &description).and_then(|mut writer| {
            events.try_for_each(|event| writer.write(&generator.cascade(event)))?;
            writer.finish()
        });
    let out = args.out.display();
    match (written, signal.load(Ordering::Relaxed)) {
        (Err(error), _) if error.kind() == ErrorKind::BrokenPipe => return Ok(Outcome::Done),
        (written, 0) => written.about(format_args!("{out}: cannot be written"))?.commit()?,
        (_, number) => {
            return Err(Error::signalled(
                number as u8,
                format!("interrupted; {out} was not written"),
            ));
        }
    }
    console::note(format_args!("wrote {} events to {out}", args.events));
    Ok(Outcome::Done)
}
