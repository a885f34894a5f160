//! One scenario on its way to a verdict.

use crate::engine::{BUDGET, End, Plan};
use crate::error::{About, Result};
use crate::job::{Job, share};
use crate::session::SOLVING;
use crate::{Session, Source};
use compare::{Comparison, Rule, Validation, Verdict};
use formats::{Require, RunOptions, SavedRun, Scenario};
use mmc::{Simulation, Tally, WeightDistribution};
use std::cell::Cell;

/// False alarms are shared out as if there were at least this many scenarios, so that a
/// scenario's verdict does not depend on its company in any ordinary run.
pub(crate) const FEWEST_SCENARIOS: usize = 25;
/// The parts of the veto chain's run, between which it can be stopped.
const CHAIN_PARTS: u64 = 16;
/// What a checkpoint of qcdevol 0.1.0 calls the run of a standard scenario.
const FIRST_STANDARD_PURPOSE: &str = "validate decades within 0.002, with errors up to 0.002";

/// What the options may change in a scenario's `[check]`.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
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

/// The events that an open-ended trial may take.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Budget {
    pub(crate) events: u64,
    /// A budget that the user has given is spent, even where no pass can come of it.
    pub(crate) is_given: bool,
}

pub(crate) struct Trial {
    pub(crate) name: String,
    pub(crate) job: Job,
    pub(crate) validation: Validation,
    /// The events of this process, without those of a checkpoint, and their seconds.
    pub(crate) timing: Option<(u64, f64)>,
    pub(crate) end: Option<End>,
    /// Whether it is a control whose failure counts as a pass.
    pub(crate) must_fail: bool,
    rule: Rule,
    demands: Demands,
    /// Whether it is one of the five standard scenarios, with its own demands.
    is_standard_run: bool,
    has_command: bool,
    weights: Option<WeightDistribution>,
    chain_refusal: Option<mmc::Error>,
    has_outlasted_the_default: Cell<bool>,
}

impl Trial {
    /// Solves with Chebyshev, runs the veto chain and prepares the Monte Carlo, as one of `company`
    /// scenarios.
    pub(crate) fn new(
        source: &Source,
        options: RunOptions,
        demands: Demands,
        company: usize,
        session: &Session,
    ) -> Result<Self> {
        let (scenario, name) = (source.scenario(), source.scenario().name());
        let rule = Rule::new(scenario.tolerance())
            .require(demands.require.unwrap_or(scenario.require()))
            .precision(demands.precision(scenario))
            .one_of(company.max(FEWEST_SCENARIOS) as u64);
        let problem = options.problem(scenario.problem()).about(source)?;
        let solve = |monitor: &_| Validation::monitored(&problem, scenario.partons(), monitor);
        let mut validation = session.watch(name, SOLVING, solve).about(source)?;
        if let Some(obstacle) = validation.obstacle(rule) {
            session.notice(format_args!("{name}: no number of events can give a pass: {obstacle}"));
        }

        let job = Job::new(source, options, session)?;
        let weights = WeightDistribution::measure(&job.problem, &options.settings())?;
        let chain = Simulation::new(&job.problem, &validation.chain_settings(options.seed));
        if let Ok(chain) = &chain {
            validation = validation.with_chain(run_chain(chain, name, session)?)?;
        }
        Ok(Self {
            name: name.into(),
            job,
            validation,
            timing: None,
            end: None,
            must_fail: false,
            rule,
            demands,
            is_standard_run: source.is_standard() && demands == Demands::default(),
            has_command: !source.is_in_memory,
            weights,
            chain_refusal: chain.err(),
            has_outlasted_the_default: Cell::new(false),
        })
    }

    pub(crate) fn named(self, name: &str) -> Self {
        Self { name: name.into(), ..self }
    }

    pub(crate) fn saved_run(&self) -> SavedRun {
        let mut run =
            SavedRun::new(format!("validate {}", self.rule), self.job.simulation.empty_tally());
        run.former_purpose = self.is_standard_run.then(|| FIRST_STANDARD_PURPOSE.into());
        run
    }

    pub(crate) fn plan(&self, tally: &Tally, budget: Budget) -> Result<Plan> {
        if let Some(length) = self.job.simulation.batches() {
            return Ok(Plan::fixed(tally, length));
        }
        let next_look = Validation::next_look(tally.batch_count());
        // The veto chain alone may have failed, but the report needs the main run all the same.
        if next_look == Validation::next_look(0) {
            return Ok(Plan::More { next_look, effort: 1.0, error: None });
        }
        let judgement = self.validation.judge(self.rule, tally)?;
        if judgement.verdict() != Verdict::Undecided {
            return Ok(Plan::Stop(End::Satisfied));
        }
        let hopeless = judgement.is_hopeless();
        if hopeless || judgement.is_out_of_reach(budget.events.max(BUDGET)) {
            if !budget.is_given {
                return Ok(Plan::Stop(if hopeless { End::Satisfied } else { End::OutOfReach }));
            }
            self.has_outlasted_the_default.set(true);
        }
        Ok(Plan::More { next_look, effort: judgement.effort(), error: judgement.largest_error() })
    }

    /// The verdict on `tally`. `more` are further arguments of the command that reproduces it.
    pub(crate) fn comparison(&self, tally: &Tally, more: &[String]) -> Result<Comparison> {
        let options = &self.job.options;
        let mut comparison = (self.validation.comparison(&self.name, self.rule, tally)?)
            .candidate_problem(&self.job.problem)
            .seed(options.seed)
            .parameter("algorithm", options.algorithm)
            .parameter("sampling", options.sampling)
            .must_fail(self.must_fail);
        if self.has_command {
            comparison = comparison.command(self.arguments(tally, more));
        }
        if let Some((events, seconds)) = self.timing {
            comparison = comparison.timing(events, seconds);
        }
        if let Some(weights) = &self.weights {
            comparison = (comparison.note(weights.to_string().trim_end()))
                .parameter("weight_efficiency", format!("{:.4}", weights.efficiency()));
        }
        let undecided = comparison.judgement().verdict() == Verdict::Undecided;
        let cause = self.end.and_then(|end| end.cause("the time")).filter(|_| undecided);
        let no_chain =
            self.chain_refusal.iter().map(|why| format!("the veto chain was not run: {why}"));
        Ok(no_chain.chain(cause).fold(comparison, Comparison::note))
    }

    fn arguments(&self, tally: &Tally, more: &[String]) -> Vec<String> {
        fn text(value: Option<impl ToString>) -> Option<String> {
            value.map(|value| value.to_string())
        }
        let options = &self.job.options;
        // A budget ends the repeat where this run has ended, whatever it was that ended it.
        let by_itself = matches!(self.end, Some(End::Satisfied | End::OutOfReach));
        let by_default =
            by_itself && !self.has_outlasted_the_default.get() && tally.events() <= BUDGET;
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
        let start = ["validate".into(), self.job.source.clone()];
        start.into_iter().chain(flags).chain(more.iter().cloned()).collect()
    }
}

/// The run is short and follows from the seed, so no checkpoint or shard holds it.
fn run_chain(chain: &Simulation, name: &str, session: &Session) -> Result<Tally> {
    let (mut tally, batches) = (chain.empty_tally(), 0..chain.batches().unwrap_or(0));
    for part in 0..CHAIN_PARTS {
        session.proceed()?;
        session.progress(name, part as f64 / CHAIN_PARTS as f64, "the veto chain");
        tally.merge(&chain.run(share(&batches, part, CHAIN_PARTS)))?;
    }
    Ok(tally)
}
