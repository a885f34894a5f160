//! `qcdevol completions`

use crate::outcome::{Outcome, Result};
use crate::{Cli, console};
use clap::CommandFactory;

/// Print a completion script for a shell
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The shell that will read the script
    shell: clap_complete::Shell,
}

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "qcdevol", &mut script);
    console::print(script)?;
    Ok(Outcome::Done)
}
