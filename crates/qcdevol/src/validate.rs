//! `qcdevol validate`

use crate::engine::{Cluster, Engine, Saving};
use crate::options::{self, Threads};
use crate::outcome::{Error, Outcome, Result};
use crate::trial::{self, Demands, Trial};
use crate::{console, scenario};
use compare::{Report, TableCheck};
use formats::{Require, RunOptions, Scenario, Shard};
use mmc::{Algorithm, Sampling};
use model::Evolution;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const TITLE: &str = "Monte Carlo against Chebyshev";

/// Run both solvers, judge whether they agree, and write a report
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Scenario files or built-in names [default: a b b-prime c c-prime]
    #[arg(value_name = "SCENARIO")]
    scenarios: Vec<PathBuf>,
    /// The folder of the report
    #[arg(long, value_name = "DIR", default_value = "reports/latest")]
    out: PathBuf,
    /// What must pass, bins or decades, in place of the scenario's require and precision
    #[arg(long, value_name = "WHAT")]
    require: Option<Require>,
    /// A pass also takes this relative error in every g and singlet bin
    #[arg(long, value_name = "ERROR", value_parser = options::fraction)]
    precision: Option<f64>,
    /// Run exactly this many events for each scenario, and judge once
    #[arg(long, value_name = "N", value_parser = options::count, conflicts_with = "max_events")]
    events: Option<u64>,
    /// End a scenario undecided after this many events
    #[arg(long, value_name = "N", default_value_t = options::BUDGET, value_parser = options::count)]
    max_events: u64,
    /// End undecided after this time for all scenarios together, such as 90s, 30m or 2h
    #[arg(long, value_name = "TIME", value_parser = options::duration)]
    max_time: Option<Duration>,
    /// The seed of the random numbers
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// veto, direct, internal or global; with a list, each in turn [default: the scenario's, or veto]
    #[arg(long, value_delimiter = ',')]
    algorithm: Vec<Algorithm>,
    /// tuned or plain [default: the scenario's, or tuned]
    #[arg(long)]
    sampling: Option<Sampling>,
    /// Compare at this impact parameter, in 1/GeV
    #[arg(long, value_name = "B", allow_negative_numbers = true)]
    impact: Option<f64>,
    /// Start the bins here, in place of the scenario's x_min
    #[arg(long, value_name = "X", value_parser = options::fraction)]
    x_min: Option<f64>,
    /// Judge these shards of one scenario, and run no events
    #[arg(long, value_name = "FILE", num_args = 1..)]
    #[arg(conflicts_with_all = ["events", "max_events", "max_time", "seed", "algorithm", "sampling", "impact", "x_min", "checkpoint"])]
    shards: Vec<PathBuf>,
    /// Leave out the check of Chebyshev against the reference tables
    #[arg(long)]
    no_tables: bool,
    #[command(flatten)]
    saving: Saving,
    #[command(flatten)]
    threads: Threads,
}

impl Args {
    fn demands(&self) -> Demands {
        Demands { require: self.require, precision: self.precision }
    }
}

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    let deadline = args.max_time.map(|time| Instant::now() + time);
    args.threads.install()?;
    let Some(cluster) = Cluster::join()? else { return Ok(Outcome::Done) };
    let built_in: Vec<PathBuf> = Evolution::ALL.iter().map(|one| one.slug().into()).collect();
    let mut scenarios: Vec<(&Path, Scenario)> = Vec::new();
    for source in &args.scenarios {
        scenarios.push((source, scenario::load(source)?));
    }
    for (&evolution, name) in
        Evolution::ALL.iter().zip(&built_in).filter(|_| args.scenarios.is_empty())
    {
        scenarios.push((name, scenario::built_in(evolution)?));
    }
    formats::ensure_writable_folder(&args.out)?;

    let mut report = match (&scenarios[..], &args.shards[..]) {
        (_, []) => simulate_and_judge(args, &cluster, &scenarios, deadline)?,
        ([(source, scenario)], _) => judge_shards(args, source, scenario)?,
        _ => return Err(Error::new("--shards takes exactly one scenario, named before it")),
    };
    if !args.no_tables {
        let problems: Vec<_> = scenarios.iter().map(|(_, scenario)| scenario.problem()).collect();
        let tables = TableCheck::references(&TableCheck::references_for(&problems))?;
        report = tables.into_iter().fold(report, Report::with_table);
    }
    publish(&report, &args.out)
}

/// Prints the table before it writes the files, so that a full disk does not cost the verdict.
pub(crate) fn publish(report: &Report, folder: &Path) -> Result<Outcome> {
    let printed = console::print(report.table());
    report.write(folder)?;
    console::note(format_args!("report: {}", folder.join("index.html").display()));
    printed.map(|()| report.verdict().into())
}

fn simulate_and_judge(
    args: &Args,
    cluster: &Cluster,
    scenarios: &[(&Path, Scenario)],
    deadline: Option<Instant>,
) -> Result<Report> {
    let company = scenarios.len() * args.algorithm.len().max(1);
    let mut trials = Vec::new();
    for (source, scenario) in scenarios {
        let own = [scenario.algorithm().unwrap_or_default()];
        for &algorithm in if args.algorithm.is_empty() { &own } else { &args.algorithm[..] } {
            let mut options = RunOptions::default();
            (options.seed, options.events, options.algorithm) = (args.seed, args.events, algorithm);
            (options.impact, options.x_min) = (args.impact, args.x_min);
            options.sampling = args.sampling.or(scenario.sampling()).unwrap_or_default();
            options.decades_only = args.demands().decades_only(scenario);
            let mut trial = Trial::new((source, scenario), options, args.demands(), company)?;
            if args.algorithm.len() > 1 {
                trial.name += &format!("-{algorithm}");
            }
            trials.push(trial);
        }
    }

    let mut engine =
        Engine::new(cluster, &args.saving, trials.iter().map(Trial::saved_run).collect())?;
    trial::run_all(&mut engine, &mut trials, args.max_events, deadline)?;
    engine.uninterrupted()?;
    let mut report = Report::new(TITLE);
    for (run, trial) in trials.iter().enumerate() {
        report = report
            .with(trial.comparison(engine.tally(run), &[])?.timing(trial.events, trial.seconds));
    }
    Ok(report)
}

fn judge_shards(args: &Args, source: &Path, scenario: &Scenario) -> Result<Report> {
    let merged = Shard::merge(&args.shards)?;
    let trial = Trial::new((source, scenario), *merged.options(), args.demands(), 1)?;
    if trial.job.simulation.empty_tally().fingerprint() != merged.tally().fingerprint() {
        let (shard, source) = (args.shards[0].display(), source.display());
        return Err(Error::new(format!("{shard}: comes from another scenario than {source}")));
    }
    let files = args.shards.iter().map(|path| path.display().to_string());
    let more: Vec<String> = ["--shards".into()].into_iter().chain(files).collect();
    Ok(Report::new(TITLE).with(trial.comparison(merged.tally(), &more)?))
}
