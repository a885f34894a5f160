//! `qcdevol nightly`

use crate::engine::{Cluster, Engine, Saving};
use crate::options::{self, Threads};
use crate::outcome::{Outcome, Result};
use crate::trial::{self, Demands, Trial};
use crate::{baselines, console, scenario, validate};
use compare::{Report, TableCheck};
use formats::{History, Night, Require, RunOptions};
use model::Evolution;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

/// Run all scenarios, controls, tables and baselines on a fresh seed, and extend the history
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Scenario files, or folders to search for them
    #[arg(value_name = "PATH", default_value = "validation")]
    paths: Vec<PathBuf>,
    /// The folder of the report
    #[arg(long, value_name = "DIR", default_value = "reports/nightly")]
    out: PathBuf,
    /// The history to extend [default: history.jsonl in the report's folder]
    #[arg(long, value_name = "FILE")]
    history: Option<PathBuf>,
    /// End undecided after this time, such as 90s, 30m or 2h
    #[arg(long, value_name = "TIME", default_value = "3h", value_parser = options::duration)]
    max_time: Duration,
    /// The seed of the random numbers [default: a fresh one]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Leave out the check of Chebyshev against the reference tables
    #[arg(long)]
    no_tables: bool,
    #[command(flatten)]
    threads: Threads,
}

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    let deadline = Instant::now() + args.max_time;
    args.threads.install()?;
    let Some(cluster) = Cluster::join()? else { return Ok(Outcome::Done) };
    let sources = scenario::find(&args.paths)?;
    let history = args.history.clone().unwrap_or_else(|| args.out.join("history.jsonl"));
    formats::ensure_writable_folder(&args.out)?;
    formats::ensure_writable_folder(history.parent().unwrap_or(&history))?;
    let mut history = History::read(history)?;
    // 32 bits survive any reader of JSON.
    let seed = args.seed.unwrap_or_else(|| rand::random::<u32>().into());
    let night = Night::new(SystemTime::now(), seed);
    console::note(format_args!("seed {seed}"));

    let in_time = || Instant::now() < deadline;
    let mut report = Report::new(&format!("Nightly run of {}, seed {seed}", night.time));
    for name in TableCheck::reference_names().into_iter().filter(|_| !args.no_tables) {
        let label = format!("table {name}");
        report = match in_time().then(|| TableCheck::references(&[name])) {
            Some(Ok(tables)) => tables.into_iter().fold(report, Report::with_table),
            Some(Err(error)) => report.with_broken(&label, error),
            None => report.with_unstarted(&label),
        };
    }
    let (mut trials, mut controls) = (Vec::new(), Vec::new());
    for source in &sources {
        let name = source.file_stem().unwrap_or_default().to_string_lossy();
        match in_time().then(|| prepare(source, seed, sources.len())) {
            Some(Ok((trial, is_control))) => {
                report = match (!is_control).then(|| baselines::check(source, &trial.validation)) {
                    Some(Ok(table)) => report.with_table(table),
                    Some(Err(error)) => report.with_broken(&format!("baseline of {name}"), error),
                    None => report,
                };
                trials.push(trial);
                controls.push(is_control);
            }
            Some(Err(error)) => report = report.with_broken(&name, error),
            None => report = report.with_unstarted(&name),
        }
    }

    let mut engine =
        Engine::new(&cluster, &Saving::default(), trials.iter().map(Trial::saved_run).collect())?;
    engine.catch_signals()?;
    trial::run_all(&mut engine, &mut trials, u64::MAX, Some(deadline))?;
    for (run, (trial, is_control)) in trials.iter().zip(controls).enumerate() {
        let comparison = trial.comparison(engine.tally(run), &[])?;
        report = report.with(comparison.must_fail(is_control).timing(trial.events, trial.seconds));
    }

    let appended = history.append(report.night(night));
    let outcome = validate::publish(&report.with_history(history.nights().to_vec()), &args.out)?;
    appended?;
    engine.uninterrupted().map(|()| outcome)
}

/// A scenario's trial, and whether it is a control. The five standard ones must pass in every bin.
fn prepare(source: &Path, seed: u64, company: usize) -> Result<(Trial, bool)> {
    let scenario = scenario::load(source)?;
    let standard = Evolution::ALL.iter().any(|evolution| evolution.slug() == scenario.name());
    let demands = Demands { require: standard.then_some(Require::Bins), precision: None };
    let mut options = RunOptions::default();
    options.seed = seed;
    options.algorithm = scenario.algorithm().unwrap_or_default();
    options.sampling = scenario.sampling().unwrap_or_default();
    options.decades_only = demands.decades_only(&scenario);
    Ok((Trial::new((source, &scenario), options, demands, company)?, scenario.is_control()))
}
