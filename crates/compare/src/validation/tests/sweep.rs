//! Both solvers on random set-ups: none may fail, and the pulls must be those of honest errors.
//!
//! The long sweep takes `SWEEP_SETUPS` set-ups from number `SWEEP_FIRST` on. With `SWEEP_FULL=1`
//! each gets the whole first analysis of `validate`. With `SWEEP_PRINT=1` each is printed as a scenario.

use super::super::targets::Targets;
use super::set_ups::set_up;
use super::{from_environment, rule};
use crate::{Error, Judgement, Row, Validation, Verdict};
use formats::Scenario;
use mmc::{Sampling, Settings, Simulation};
use model::Monitor;
use rayon::prelude::*;
use std::collections::BTreeMap;

/// The sizes of a pull that are counted, each with the share of pulls that may exceed it. Student's
/// t for 64 batches has 0.39%, 0.017% and 0.0005% there.
const TAILS: [(f64, f64); 3] = [(3.0, 8e-3), (4.0, 6e-4), (5.0, 5e-5)];
/// Errors may be cautious where entries are rare, but must not be too small.
const WIDTHS: std::ops::Range<f64> = 0.85..1.05;
/// Chebyshev's, where the run is too short to see more. Its error is part of every pull.
const ACCURACY: f64 = 1e-4;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Run {
    /// Small batches, which leave out the pilots.
    Small,
    Piloted,
    /// The first analysis of `validate`.
    Full,
    /// The plain run of the veto chain.
    Chain,
    /// That chain under tuned sampling.
    SteeredChain,
}

impl Run {
    /// Most runs are small, so that many set-ups can be tried.
    fn of(number: u64) -> Self {
        match number % 40 {
            39 => Self::Full,
            9 | 19 | 29 | 34 => Self::Piloted,
            14 | 24 => Self::SteeredChain,
            _ if number % 5 == 2 => Self::Chain,
            _ => Self::Small,
        }
    }

    fn judge(self, scenario: &Scenario, number: u64) -> Result<Judgement, Error> {
        let validation = match self {
            Self::Full => Validation::new(scenario.problem(), &[])?,
            _ => Validation::of(
                Targets::to_accuracy(scenario.problem(), ACCURACY, &Monitor::default())?,
                &[],
            )?,
        };
        let tuned = Settings::new().seed(number).decades_only(number.is_multiple_of(3));
        let (settings, batches) = match self {
            Self::Small => (tuned.events(1 << 17), 128),
            Self::Piloted => (tuned.events(1 << 20), 64),
            Self::Full => (tuned, 64),
            Self::SteeredChain => (tuned.sampling(Sampling::Chain).events(1 << 17), 128),
            Self::Chain => (validation.chain_settings(number), 256),
        };
        let tally = Simulation::new(scenario.problem(), &settings)?.run(0..batches);
        validation.judge(rule(0.002), &tally)
    }
}

/// Pulls of one kind. Those of a set-up are correlated, so each set-up weighs the same.
#[derive(Debug, Default)]
struct Pulls {
    set_ups: f64,
    count: usize,
    sum: f64,
    squares: f64,
    beyond: [f64; TAILS.len()],
    /// With the number of its set-up.
    largest: (f64, u64),
}

impl Pulls {
    fn add(&mut self, number: u64, pulls: &[f64]) {
        let weight = 1.0 / pulls.len() as f64;
        (self.set_ups, self.count) = (self.set_ups + 1.0, self.count + pulls.len());
        for &pull in pulls {
            self.sum += weight * pull;
            self.squares += weight * pull * pull;
            for (beyond, (size, _)) in self.beyond.iter_mut().zip(TAILS) {
                *beyond += weight * f64::from(pull.abs() > size);
            }
            if pull.abs() > self.largest.0.abs() {
                self.largest = (pull, number);
            }
        }
    }

    fn width(&self) -> f64 {
        (self.squares / self.set_ups).sqrt()
    }

    /// It allows for chance as if each set-up gave two independent pulls.
    fn are_honest(&self) -> bool {
        let (pulls, width) = (2.0 * self.set_ups, self.width());
        let blur = 3.0 / (2.0 * pulls).sqrt();
        let is_light = |(beyond, (_, share)): (&f64, (f64, f64))| {
            beyond / self.set_ups <= share + 3.0 * (share / pulls).sqrt()
        };
        width + blur > WIDTHS.start
            && width - blur < WIDTHS.end
            && self.beyond.iter().zip(TAILS).all(is_light)
    }
}

/// The pulls that test the Monte Carlo's error rather than Chebyshev's, by their kind.
fn pulls(judgement: &Judgement) -> BTreeMap<&'static str, Vec<f64>> {
    let counts = |row: &&Row| {
        row.has_pull()
            && row.candidate.error > (3.0 * row.reference.error).max(1e-9 * row.unit().abs())
    };
    let mut pulls = BTreeMap::<_, Vec<f64>>::new();
    for row in judgement.rows().map(|(row, _)| row).filter(counts) {
        let kind = match (row.is_flavour(), row.region.is_decade()) {
            (false, false) => "g and singlet, bins",
            (false, true) => "g and singlet, decades",
            (true, false) => "flavours, bins",
            (true, true) => "flavours, decades",
        };
        pulls.entry(kind).or_default().push(row.pull());
    }
    for pool in &judgement.pools {
        pulls.entry("pools").or_default().push(pool.pull());
    }
    pulls
}

/// Whether a solver refuses a counter-term or a recoil that the manual says it does not take.
fn is_a_stated_limit(error: &Error) -> bool {
    use model::Error::Unsupported;
    let (Error::MonteCarlo(mmc::Error::Model(cause))
    | Error::Chebyshev(apcheb::Error::Model(cause))) = error
    else {
        return false;
    };
    matches!(cause, Unsupported { key: "model.counter_term" | "model.recoil", .. })
}

fn sweep(numbers: Vec<u64>, run_of: impl Fn(u64) -> Run + Sync) {
    let print = from_environment("SWEEP_PRINT", 0) == 1;
    let one = |&number: &u64| {
        let ((scenario, text), run) = (set_up(number), run_of(number));
        let begun = std::time::Instant::now();
        let judged = run.judge(&scenario, number);
        let (failed, reason) = match &judged {
            Ok(judgement) => (judgement.verdict() == Verdict::Fail, judgement.reason()),
            Err(error) => (!is_a_stated_limit(error), error.to_string()),
        };
        if failed || print {
            let (word, time) = (if failed { "FAILS" } else { "holds" }, begun.elapsed());
            println!(
                "# set-up {number} {word} ({run:?}, seed {number}, {time:.1?}): {reason}\n{text}"
            );
        }
        (number, run, failed, judged.as_ref().map(pulls).ok())
    };
    let results: Vec<_> = numbers.par_iter().map(one).collect();

    let mut kinds = BTreeMap::<_, Pulls>::new();
    for (number, run, _, pulls) in &results {
        let sampling = match run {
            Run::Chain => "plain",
            Run::SteeredChain => "chain",
            _ => "tuned",
        };
        for (kind, pulls) in pulls.iter().flatten() {
            kinds.entry((sampling, *kind)).or_default().add(*number, pulls);
        }
    }
    println!(
        "| sampling | pulls of | set-ups | pulls | mean | width | > 3σ | > 4σ | > 5σ | largest (set-up) |"
    );
    for ((sampling, kind), pulls) in &kinds {
        let Pulls { set_ups, count, sum, largest: (largest, number), .. } = *pulls;
        let tails =
            pulls.beyond.map(|beyond| format!("{:.4}%", 100.0 * beyond / set_ups)).join(" | ");
        let (mean, width) = (sum / set_ups, pulls.width());
        println!(
            "| {sampling} | {kind} | {set_ups} | {count} | {mean:+.3} | {width:.3} | {tails} | {largest:+.1} ({number}) |"
        );
    }
    let refused = results.iter().filter(|result| result.3.is_none()).count();
    println!("{refused} of {} set-ups are refused", results.len());
    let failed: Vec<u64> =
        results.iter().filter(|result| result.2).map(|result| result.0).collect();
    assert!(failed.is_empty(), "{} of {} set-ups fail: {failed:?}", failed.len(), results.len());
    assert!(refused <= 1 + results.len() / 20, "too many set-ups are refused");
    let off: Vec<_> =
        kinds.iter().filter(|(_, pulls)| !pulls.are_honest()).map(|kind| kind.0).collect();
    assert!(!kinds.is_empty() && off.is_empty(), "the pulls are off for {off:?}");
}

#[test]
fn a_short_sweep_has_no_failure_and_honest_pulls() {
    sweep((0..12).collect(), Run::of);
}

#[test]
#[ignore = "takes minutes: just sweep"]
fn long_sweep() {
    let (first, full) =
        (from_environment("SWEEP_FIRST", 0), from_environment("SWEEP_FULL", 0) == 1);
    let numbers = first..first + from_environment("SWEEP_SETUPS", 1000);
    sweep(numbers.collect(), |number| if full { Run::Full } else { Run::of(number) });
}
