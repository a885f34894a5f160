//! `qcdevol baselines`

use crate::outcome::{About, Error, Outcome, Result};
use crate::{console, scenario};
use compare::{Report, TableCheck, Validation, Verdict};
use std::path::{Path, PathBuf};

/// Compare Chebyshev's results with their stored baselines, or renew those
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Scenario files, or folders to search for them. The baseline of DIR/NAME.toml is DIR/baselines/NAME.json
    #[arg(value_name = "PATH", default_value = "validation")]
    paths: Vec<PathBuf>,
    /// Print what has moved, and store today's results in its place
    #[arg(long)]
    renew: bool,
}

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    let mut report = Report::new("Baselines");
    let mut renewals = Vec::new();
    for source in scenario::find(&args.paths)? {
        let scenario = scenario::load(&source)?;
        if scenario.is_control() {
            continue;
        }
        let validation =
            Validation::new(scenario.problem(), scenario.partons()).about(source.display())?;
        let table = check(&source, &validation);
        if !table.as_ref().is_ok_and(|table| table.verdict() == Verdict::Pass) {
            renewals.push((path(&source), validation.baseline()));
        }
        report = match table {
            Ok(table) => report.with_table(table),
            Err(error) => report.with_broken(scenario.name(), error),
        };
    }
    console::print(report.table())?;
    if !args.renew {
        return Ok(report.verdict().into());
    }
    for (path, rows) in &renewals {
        formats::write_baseline(path, rows)?;
        console::note(format_args!("renewed {}", path.display()));
    }
    console::note(format_args!("{} renewed; all baselines now hold", renewals.len()));
    Ok(Outcome::Done)
}

fn path(source: &Path) -> PathBuf {
    let name = source.file_name().unwrap_or_default();
    source.with_file_name("baselines").join(name).with_extension("json")
}

/// Holds a scenario's solution against its baseline.
pub(crate) fn check(source: &Path, validation: &Validation) -> Result<TableCheck> {
    let path = path(source);
    if !path.exists() {
        let path = path.display();
        return Err(Error::new(format!(
            "{path}: there is no baseline; `qcdevol baselines --renew` makes it"
        )));
    }
    let name = format!("baseline of {}", source.file_stem().unwrap_or_default().display());
    let table = TableCheck::baseline(&name, &formats::read_baseline(path)?, &validation.baseline());
    Ok(table.command(["baselines", &source.to_string_lossy()]))
}
