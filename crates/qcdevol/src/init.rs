//! `qcdevol init`

use crate::console;
use crate::outcome::{Error, Outcome, Result};
use std::path::{Path, PathBuf};

const STARTER: &str = include_str!("starter.toml");

/// Write a commented scenario to start from
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The file to write, which must not exist yet; - prints it
    #[arg(default_value = "scenario.toml")]
    file: PathBuf,
}

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    let name = args.file.display();
    if args.file == Path::new("-") {
        console::print(STARTER)?;
    } else if args.file.is_file() {
        return Err(Error::new(format!(
            "{name}: exists already, and is left as it is; choose another name"
        )));
    } else {
        formats::write_atomically(&args.file, STARTER)?;
        console::note(format_args!("wrote {name}; edit it, then run: qcdevol validate {name}"));
    }
    Ok(Outcome::Done)
}
