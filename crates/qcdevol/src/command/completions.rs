//! `qcdevol completions`

use super::console;
use super::outcome::Outcome;
use crate::error::Result;

/// Print a completion script for a shell
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The shell that will read the script
    shell: clap_complete::Shell,
}

pub(super) fn run(args: &Args, mut command: clap::Command) -> Result<Outcome> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "qcdevol", &mut script);
    console::print(script)?;
    Ok(Outcome::Done)
}
