//! `qcdevol init`

use super::console;
use super::outcome::Outcome;
use crate::error::{Error, Result};
use crate::inputs::resolved;
use crate::source;
use clap::builder::PossibleValuesParser;
use std::path::{Path, PathBuf};

const STARTER: &str = include_str!("starter.toml");

/// Write a commented scenario to start from
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The file to write, which must not exist yet; - prints it
    #[arg(default_value = "scenario.toml")]
    file: PathBuf,
    /// Write this built-in scenario in place of the starter
    #[arg(long, value_name = "NAME", ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(source::all_built_in().map(|(name, _)| name)))]
    from: Option<String>,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let name = args.file.display();
    let text = args.from.as_deref().and_then(source::built_in).map_or(STARTER, |(_, text)| text);
    if args.file == Path::new("-") {
        console::print(text)?;
    } else if resolved(&args.file).is_file() {
        return Err(Error::Usage(format!(
            "{name}: exists already, and is left as it is; choose another name"
        )));
    } else {
        formats::write_atomically(&args.file, text)?;
        let next = if text.contains("\n[shower]") {
            format!("emissions {name} legs.csv")
        } else {
            format!("validate {name}")
        };
        console::note(format_args!("wrote {name}; edit it, then run: qcdevol {next}"));
    }
    Ok(Outcome::Done)
}
