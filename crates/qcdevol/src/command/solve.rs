//! `qcdevol solve`: the Chebyshev solution, as CSV.

use super::console;
use super::options::Threads;
use super::outcome::Outcome;
use crate::error::Result;
use crate::{Session, Solve, Source};
use std::path::PathBuf;

/// Solve a scenario by Chebyshev collocation, and print bin averages or points as CSV
#[derive(Debug, clap::Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct Args {
    /// A scenario file, or a built-in name such as c
    scenario: PathBuf,
    /// Print x·f at these x, which may lie below x_min, instead of the bins
    #[arg(long, value_name = "X,X,...", value_delimiter = ',', value_parser = number)]
    x: Vec<f64>,
    /// The relative error to stay below, from 1e-12 to 0.01
    #[arg(long, default_value = "1e-6")]
    accuracy: f64,
    /// Weight x·f with ⟨J0(b·kT)⟩ at this impact parameter, in 1/GeV
    #[arg(long, value_name = "B")]
    impact: Option<f64>,
    /// Add a column `error`, the estimated bound on each value's absolute error
    #[arg(long)]
    errors: bool,
    #[command(flatten)]
    threads: Threads,
}

fn number(text: &str) -> std::result::Result<f64, std::num::ParseFloatError> {
    text.trim().parse()
}

pub(super) fn run(args: Args, session: &Session) -> Result<Outcome> {
    let Args { scenario, x, accuracy, impact, errors, threads } = args;
    threads.install()?;
    let solved = Solve { x, accuracy, impact, errors }.run(&Source::open(scenario)?, session)?;
    let mut csv = Vec::new();
    formats::write_results(&mut csv, solved.rows)?;
    console::print(csv)?;
    console::warn(&solved.warnings);
    Ok(Outcome::Done)
}
