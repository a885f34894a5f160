//! One scenario on its way to a verdict, and a list of them sharing a budget.

use crate::console;
use crate::engine::{End, Engine, Job, Limits, Plan};
use crate::options::BUDGET;
use crate::outcome::{About, Result};
use compare::{Comparison, Rule, Validation, Verdict};
use formats::{Require, RunOptions, SavedRun, Scenario};
use mmc::{Tally, WeightDistribution};
use model::Problem;
use std::path::Path;
use std::time::Instant;

/// False alarms are shared out as if there were at least this many scenarios, so that a
/// scenario's verdict does not depend on its company in any ordinary run.
const FEWEST_SCENARIOS: usize = 25;

/// What the command line may change in a scenario's `[check]`.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Demands {
    pub(crate) require: Option<Require>,
    pub(crate) precision: Option<f64>,
}

impl Demands {
    /// Whether the Monte Carlo may neglect the single bins.
    pub(crate) fn decades_only(&self, scenario: &Scenario) -> bool {
        self.require.unwrap_or(scenario.require()) == Require::Decades
            && self.precision(scenario).is_none()
    }

    /// `--require` replaces all that the scenario requires, its precision too.
    fn precision(&self, scenario: &Scenario) -> Option<f64> {
        self.precision.or(scenario.precision().filter(|_| self.require.is_none()))
    }
}

pub(crate) struct Trial {
    pub(crate) name: String,
    pub(crate) job: Job,
    pub(crate) validation: Validation,
    pub(crate) seconds: f64,
    /// The events of this process, without those of a checkpoint.
    pub(crate) events: u64,
    rule: Rule,
    demands: Demands,
    /// What the Monte Carlo solves, which differs in a control.
    simulated: Problem,
    weights: Option<WeightDistribution>,
    end: Option<End>,
}

impl Trial {
    /// Solves with Chebyshev and prepares the Monte Carlo, as one of `company` scenarios.
    pub(crate) fn new(
        (source, scenario): (&Path, &Scenario),
        options: RunOptions,
        demands: Demands,
        company: usize,
    ) -> Result<Self> {
        let problem = options.problem(scenario.problem()).about(source.display())?;
        let validation = Validation::new(&problem, scenario.partons()).about(source.display())?;
        let job = Job::new(source, scenario, options)?;
        let simulated = options.problem(scenario.monte_carlo_problem())?;
        let weights = WeightDistribution::measure(&simulated, &options.settings())?;
        let rule = Rule::new(scenario.tolerance())
            .require(demands.require.unwrap_or(scenario.require()))
            .precision(demands.precision(scenario))
            .one_of(company.max(FEWEST_SCENARIOS) as u64);
        let name = scenario.name().into();
        Ok(Self {
            name,
            job,
            validation,
            seconds: 0.0,
            events: 0,
            rule,
            demands,
            simulated,
            weights,
            end: None,
        })
    }

    pub(crate) fn saved_run(&self) -> SavedRun {
        let purpose = format!("validate {}", self.rule);
        SavedRun::new(purpose, self.job.simulation.empty_tally())
    }

    fn plan(&self, tally: &Tally) -> Result<Option<Plan>> {
        let done = tally.batch_count();
        if let Some(all) = self.job.simulation.batches() {
            return Ok((done < all).then_some(Plan {
                next_look: all,
                expected: 0.0,
                precision: f64::NAN,
            }));
        }
        let judgement = self.validation.judge(self.rule, tally)?;
        let open = judgement.verdict() == Verdict::Undecided && !judgement.is_hopeless();
        Ok(open.then(|| Plan {
            next_look: Validation::next_look(done),
            expected: done as f64 * judgement.effort(),
            precision: judgement.largest_error().unwrap_or(f64::NAN),
        }))
    }

    /// The verdict on `tally`. `more` are further arguments of the command that reproduces it.
    pub(crate) fn comparison(&self, tally: &Tally, more: &[String]) -> Result<Comparison> {
        let options = &self.job.options;
        let mut comparison = (self.validation.comparison(&self.name, self.rule, tally)?)
            .candidate_problem(&self.simulated)
            .seed(options.seed)
            .parameter("algorithm", options.algorithm)
            .parameter("sampling", options.sampling)
            .command(self.arguments(tally, more));
        if let Some(weights) = &self.weights {
            comparison = comparison.note(weights.to_string().trim_end());
            comparison =
                comparison.parameter("weight_efficiency", format!("{:.4}", weights.efficiency()));
        }
        let undecided = comparison.judgement().verdict() == Verdict::Undecided;
        Ok(match self.end {
            Some(End::OutOfBatches) if undecided => comparison.note("--max-events is spent"),
            Some(End::OutOfTime) if undecided => comparison.note("the time is spent"),
            _ => comparison,
        })
    }

    fn arguments(&self, tally: &Tally, more: &[String]) -> Vec<String> {
        fn text(value: Option<impl ToString>) -> Option<String> {
            value.map(|value| value.to_string())
        }
        let options = &self.job.options;
        // A budget ends the repeat where this run has ended, whatever it was that ended it.
        let by_default = self.end == Some(End::Satisfied) && tally.events() <= BUDGET;
        let budget = (options.events.is_none() && !by_default).then(|| tally.events().max(1));
        let run = [
            ("--seed", text(Some(options.seed))),
            ("--events", text(options.events)),
            ("--max-events", text(budget)),
            ("--algorithm", text(Some(options.algorithm))),
            ("--sampling", text(Some(options.sampling))),
            ("--impact", text(options.impact)),
            ("--x-min", text(options.x_min)),
        ];
        let demands = [
            ("--require", text(self.demands.require)),
            ("--precision", text(self.demands.precision)),
        ];
        let flags = demands.into_iter().chain(run.into_iter().filter(|_| more.is_empty()));
        let flags = flags.filter_map(|(flag, value)| Some([flag.into(), value?])).flatten();
        let start = ["validate".into(), self.job.source.display().to_string()];
        start.into_iter().chain(flags).chain(more.iter().cloned()).collect()
    }
}

/// Runs each trial until it is decided or has had `budget` events.
///
/// Each gets an equal share of the time that is left, and what the quick ones spare goes round again.
pub(crate) fn run_all(
    engine: &mut Engine,
    trials: &mut [Trial],
    budget: u64,
    deadline: Option<Instant>,
) -> Result<()> {
    let waiting = |trial: &Trial| matches!(trial.end, None | Some(End::OutOfTime));
    loop {
        let round: Vec<usize> = (0..trials.len()).filter(|&run| waiting(&trials[run])).collect();
        for (place, &run) in round.iter().enumerate() {
            let (trial, begun, before) =
                (&mut trials[run], Instant::now(), engine.tally(run).events());
            let sharers = (round.len() - place) as u32;
            let own = deadline.map(|end| begun + end.saturating_duration_since(begun) / sharers);
            let limits = Limits { batches: 0..trial.job.batches(budget), deadline: own };
            let end =
                engine.drive((run, &trial.name, &trial.job), limits, |tally| trial.plan(tally))?;
            trial.end = Some(end);
            trial.seconds += begun.elapsed().as_secs_f64();
            trial.events += engine.tally(run).events() - before;
            if end != End::OutOfTime {
                let (events, seconds) = (trial.events as f64, trial.seconds);
                let name = &trial.name;
                console::note(format_args!(
                    "{name}: {events:.2e} events in {seconds:.1} s, {:.2e} a second",
                    events / seconds
                ));
            }
        }
        let over = deadline.is_none_or(|end| Instant::now() >= end);
        if over || round.is_empty() || engine.uninterrupted().is_err() {
            return Ok(());
        }
    }
}
