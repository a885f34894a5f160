//! `qcdevol simulate`

use crate::engine::{Cluster, End, Engine, Job, Limits, Plan, Saving, share};
use crate::options::{self, Threads};
use crate::outcome::{Error, Outcome, Result};
use crate::{console, scenario};
use formats::{AtomicFile, Row, RunOptions, SavedRun, Shard};
use mmc::{Algorithm, Sampling, Tally, WeightDistribution};
use model::Observable;
use std::path::PathBuf;
use std::time::{Duration, Instant};

const DEFAULT_EVENTS: u64 = 10_000_000;

/// Run the Monte Carlo, and print its bins as CSV
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// A scenario file, or one of a, b, b-prime, c and c-prime
    scenario: PathBuf,
    /// The number of events [default: 1e7]
    #[arg(long, value_name = "N", value_parser = options::count)]
    events: Option<u64>,
    /// Run until every g and singlet bin has this relative error
    #[arg(long, value_name = "ERROR", value_parser = options::fraction, conflicts_with_all = ["events", "shard"])]
    precision: Option<f64>,
    /// With --precision: give up, with exit code 3, after this many events
    #[arg(long, value_name = "N", default_value_t = options::BUDGET, value_parser = options::count, requires = "precision", conflicts_with = "events")]
    max_events: u64,
    /// Give up, with exit code 3, after this time, such as 90s, 30m or 2h
    #[arg(long, value_name = "TIME", value_parser = options::duration)]
    max_time: Option<Duration>,
    /// The seed of the random numbers
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// veto, direct, internal or global [default: the scenario's, or veto]
    #[arg(long)]
    algorithm: Option<Algorithm>,
    /// tuned or plain [default: the scenario's, or tuned]
    #[arg(long)]
    sampling: Option<Sampling>,
    /// Weight with J0(B·kT), at this impact parameter in 1/GeV
    #[arg(long, value_name = "B", allow_negative_numbers = true)]
    impact: Option<f64>,
    /// Run only part I of N, from 1, for `merge` to join; --events counts all parts together
    #[arg(long, value_name = "I/N", value_parser = parse_shard, requires = "out")]
    shard: Option<(u32, u32)>,
    /// Write the shard, or else the CSV, to this file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    saving: Saving,
    #[command(flatten)]
    threads: Threads,
}

fn parse_shard(text: &str) -> std::result::Result<(u32, u32), &'static str> {
    let numbers = text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
    let valid = |&(index, count): &(u32, u32)| (1..=count).contains(&index);
    numbers.filter(valid).ok_or("must be I/N with I from 1 to N, such as 3/100")
}

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    let deadline = args.max_time.map(|time| Instant::now() + time);
    args.threads.install()?;
    let Some(cluster) = Cluster::join()? else { return Ok(Outcome::Done) };
    let scenario = scenario::load(&args.scenario)?;
    // Tried and dropped, so that a long run does not fail at its end. A pipe opens only once.
    let is_pipe = |out: &PathBuf| out.exists() && !out.is_file() && !out.is_dir();
    if let Some(out) = args.out.as_ref().filter(|out| !is_pipe(out)) {
        AtomicFile::create(out)?;
    }

    let mut options = RunOptions::default();
    options.seed = args.seed;
    options.events = args.precision.is_none().then(|| args.events.unwrap_or(DEFAULT_EVENTS));
    options.algorithm = args.algorithm.or(scenario.algorithm()).unwrap_or_default();
    options.sampling = args.sampling.or(scenario.sampling()).unwrap_or_default();
    options.impact = args.impact;
    let job = Job::new(&args.scenario, &scenario, options)?;
    let problem = options.problem(scenario.monte_carlo_problem())?;
    WeightDistribution::measure(&problem, &options.settings())?.iter().for_each(console::note);

    let (index, count) = args.shard.unwrap_or((1, 1));
    let batches = share(&(0..job.batches(args.max_events)), (index - 1).into(), count.into());
    let purpose = match args.precision {
        Some(precision) => format!("simulate --precision {precision}"),
        None => format!("simulate --shard {index}/{count}"),
    };
    let saved = SavedRun::new(purpose, job.simulation.empty_tally());
    let mut engine = Engine::new(&cluster, &args.saving, vec![saved])?;
    let length = batches.end - batches.start;
    let look = |tally: &Tally| Ok(plan(tally, args.precision, length));
    let end = engine.drive((0, scenario.name(), &job), Limits { batches, deadline }, look)?;
    engine.uninterrupted()?;
    deliver(args, options, engine.tally(0), end)
}

fn plan(tally: &Tally, target: Option<f64>, length: u64) -> Option<Plan> {
    let (done, precision) = (tally.batch_count(), tally.worst_relative_error());
    let Some(target) = target else {
        return (done < length).then_some(Plan { next_look: length, expected: 0.0, precision });
    };
    let expected = done as f64 * (precision / target).powi(2);
    Some(Plan { next_look: tally.batches_for_precision(target)?, expected, precision: f64::NAN })
}

fn deliver(args: &Args, options: RunOptions, tally: &Tally, end: End) -> Result<Outcome> {
    let complete = end == End::Satisfied;
    match (args.shard, &args.out) {
        (Some((index, count)), Some(out)) if complete => {
            Shard::new(index, count, options, tally.clone()).write(out)?;
        }
        (Some(_), _) => console::note("no shard is written, because it is not complete"),
        (None, Some(out)) => formats::write_atomically(out, csv(tally)?)?,
        (None, None) => console::print(csv(tally)?)?,
    }
    if args.shard.is_none() {
        describe(tally);
    }
    if complete {
        return Ok(Outcome::Done);
    }
    let budget = if end == End::OutOfTime { "--max-time" } else { "--max-events" };
    console::note(format_args!("stopped early: {budget} is spent"));
    Ok(Outcome::Undecided)
}

/// Every bin of a tally, in the columns that `simulate` and `merge` print.
pub(crate) fn csv(tally: &Tally) -> Result<Vec<u8>> {
    let mut rows = Vec::new();
    for (scale, &q) in tally.scales().iter().enumerate() {
        for observable in tally.observables() {
            for (bin, edges) in tally.bins().edges().windows(2).enumerate() {
                let found =
                    tally.bin(scale, observable, bin).ok_or_else(|| Error::new("a bin is lost"))?;
                rows.push(
                    Row::bin(q, observable, edges[0], edges[1], found.value)
                        .with_error(found.error),
                );
            }
        }
    }
    let mut text = Vec::new();
    formats::write_results(&mut text, rows)?;
    Ok(text)
}

/// Says how good the g and singlet bins are, since the CSV cannot show which errors to distrust.
pub(crate) fn describe(tally: &Tally) {
    let cells = (0..tally.scales().len())
        .flat_map(|scale| (0..tally.bins().count()).map(move |bin| (scale, bin)));
    let estimates = cells.flat_map(|(scale, bin)| {
        [Observable::GLUON, Observable::Singlet].map(|observable| tally.bin(scale, observable, bin))
    });
    let (empty, sparse): (Vec<_>, Vec<_>) =
        estimates.flatten().filter(|bin| !bin.trusted).partition(|bin| bin.value == 0.0);
    let (events, worst) = (tally.events(), 100.0 * tally.worst_relative_error());
    let mut line = format!(
        "{events} events; of the g and singlet bins, the worst has an error of {worst:.3}%"
    );
    for (bins, state) in
        [(empty, "stayed empty"), (sparse, "have too few entries for their error to be trusted")]
    {
        if !bins.is_empty() {
            line += &format!(", {} {state}", bins.len());
        }
    }
    console::note(line);
}
