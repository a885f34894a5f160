//! `qcdevol tables`

use super::console;
use super::outcome::Outcome;
use crate::error::Result;
use clap::builder::PossibleValuesParser;
use compare::{Report, TableCheck};

/// Check Chebyshev against the built-in tables from outside solvers
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The tables to check [default: all]
    #[arg(value_name = "NAME", value_parser = PossibleValuesParser::new(TableCheck::reference_names()))]
    names: Vec<String>,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let mut names = TableCheck::reference_names();
    names.retain(|name| args.names.is_empty() || args.names.iter().any(|wanted| wanted == name));
    let report =
        TableCheck::references(&names)?.into_iter().fold(Report::new("Tables"), Report::with_table);
    console::print(report.table())?;
    Ok(report.verdict().into())
}
