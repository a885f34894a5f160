//! `qcdevol baselines`

use super::console;
use super::outcome::Outcome;
use crate::error::{About, Result};
use crate::inputs::Inputs;
use crate::session::SOLVING;
use crate::{Session, Source, baselines, source};
use compare::{Report, Validation, Verdict};
use std::path::PathBuf;

/// Compare Chebyshev's results with their stored baselines, or renew those
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// Scenario files, or folders to search for them. The baseline of DIR/NAME.toml is DIR/baselines/NAME.json
    #[arg(value_name = "PATH", default_value = "validation")]
    paths: Vec<PathBuf>,
    /// Print what has moved, and store today's results in its place
    #[arg(long)]
    renew: bool,
}

pub(super) fn run(args: &Args, session: &Session) -> Result<Outcome> {
    let files = source::find(&args.paths)?;
    let sources: Vec<_> = files.iter().map(Source::open).collect::<Result<_>>()?;
    let (mut report, mut renewals) = (Report::new("Baselines"), Vec::new());
    for (file, source) in files.iter().zip(&sources).filter(|(_, one)| !one.scenario().is_control())
    {
        let scenario = source.announce(session);
        let solve =
            |monitor: &_| Validation::monitored(scenario.problem(), scenario.partons(), monitor);
        let validation = session.watch(scenario.name(), SOLVING, solve).about(source)?;
        let table = baselines::check(file, &validation);
        if !table.as_ref().is_ok_and(|table| table.verdict() == Verdict::Pass) {
            renewals.push((baselines::path(file), validation.baseline()));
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
    Inputs::of(&sources).spare(renewals.iter().map(|(path, _)| path))?;
    for (path, rows) in &renewals {
        formats::write_baseline(path, rows)?;
        console::note(format_args!("renewed {}", path.display()));
    }
    console::note(format_args!("{} renewed; all baselines now hold", renewals.len()));
    Ok(Outcome::Done)
}
