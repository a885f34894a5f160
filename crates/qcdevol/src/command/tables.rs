//! `qcdevol tables`

use super::console;
use super::outcome::Outcome;
use crate::error::Result;
use clap::builder::{PossibleValue, PossibleValuesParser};
use compare::{Report, TableCheck};

/// Check Chebyshev against the built-in tables from outside solvers, and the published ones
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The tables to check [default: all]
    #[arg(value_name = "NAME", value_parser = known_names())]
    names: Vec<String>,
}

fn known_names() -> PossibleValuesParser {
    let former = TableCheck::FORMER_NAMES.map(|(name, _)| PossibleValue::new(name).hide(true));
    PossibleValuesParser::new(
        TableCheck::reference_names().into_iter().map(PossibleValue::new).chain(former),
    )
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let mut names = TableCheck::reference_names();
    if !args.names.is_empty() {
        names.extend(TableCheck::FORMER_NAMES.map(|(name, _)| name));
        names.retain(|name| args.names.iter().any(|wanted| wanted == name));
    }
    let report =
        TableCheck::references(&names)?.into_iter().fold(Report::new("Tables"), Report::with_table);
    console::print(report.table())?;
    Ok(report.verdict().into())
}
