//! One scenario's run of both solvers, from its preparation to its verdict.

use crate::budget::{Budget, DEFAULT_BUDGET, early_end};
use crate::command_line::CommandLine;
use crate::error::{About, Error, Result};
use crate::forward_run::{Analysis, ForwardRun};
use crate::monte_carlo::MonteCarlo;
use crate::requirements::Requirements;
use crate::session::SOLVING;
use crate::tallies::Tallies;
use crate::{Session, Source};
use compare::run_loop::{Decision, End};
use compare::{Comparison, Rule, Validation, Verdict};
use formats::{RunOptions, SavedRun};
use mmc::{Sampling, Simulation, Tally, WeightDistribution};
use model::Monitor;
use rayon::prelude::*;
use std::path::PathBuf;
use std::time::Instant;

/// What a checkpoint of qcdevol 0.1.0 calls the run of a standard scenario.
const FIRST_STANDARD_PURPOSE: &str = "validate decades within 0.002, with errors up to 0.002";

/// A run that is asked for.
pub(crate) struct RunRequest<'a> {
    pub(crate) name: String,
    pub(crate) source: &'a Source,
    pub(crate) options: RunOptions,
    pub(crate) requirements: Requirements,
    /// Whether it is a control whose failure counts as a pass.
    pub(crate) must_fail: bool,
}

impl<'a> RunRequest<'a> {
    pub(crate) fn new(
        source: &'a Source,
        mut options: RunOptions,
        requirements: Requirements,
    ) -> Self {
        options.decades_only = requirements.decades_only(source.scenario());
        Self {
            name: source.scenario().name().into(),
            source,
            options,
            requirements,
            must_fail: false,
        }
    }
}

pub(crate) struct ScenarioRun {
    name: String,
    monte_carlo: MonteCarlo,
    pub(crate) validation: Validation,
    rule: Rule,
    requirements: Requirements,
    must_fail: bool,
    /// Whether it is one of the five standard scenarios, with its own requirements.
    is_standard: bool,
    has_command: bool,
    weights: Option<WeightDistribution>,
    chain_refusal: Option<mmc::Error>,
    /// The events of this process, without those of a checkpoint, and their seconds.
    timing: Option<(u64, f64)>,
    end: Option<End>,
    /// Whether a given budget has kept it going where the default one would have ended it.
    has_outlasted_the_default: bool,
}

impl ScenarioRun {
    /// Prepares the runs side by side, because much of each preparation is serial.
    pub(crate) fn prepare_all(
        requests: &[RunRequest],
        bonferroni: usize,
        session: &Session,
    ) -> Vec<Result<Self>> {
        let prepare = |request| Self::prepare(request, bonferroni, session);
        requests.par_iter().with_max_len(1).map(prepare).collect()
    }

    /// Solves with Chebyshev, runs the pilots and the veto chain. It is one of `bonferroni` runs
    /// that share the allowance for false alarms.
    pub(crate) fn prepare(
        request: &RunRequest,
        bonferroni: usize,
        session: &Session,
    ) -> Result<Self> {
        let RunRequest { ref name, source, options, requirements, must_fail } = *request;
        let scenario = source.scenario();
        let problem = options.problem(scenario.problem()).about(source)?;
        let solve = |monitor: &_| Validation::monitored(&problem, scenario.partons(), monitor);
        let mut validation = session.watch(name, SOLVING, solve).about(source)?;

        let monte_carlo = MonteCarlo::prepare(source, options, session)?;
        let weights = monte_carlo.weights(name, session)?;
        let chain = Simulation::new(&monte_carlo.problem, &validation.chain_settings(options.seed));
        if let Ok(chain) = &chain {
            // These runs are short and follow from the seed, so no checkpoint or shard holds them.
            let check = |monitor: &Monitor| -> Result<_> {
                let tally = chain.run_monitored(0..u64::MAX, &monitor.part(0.0, 0.5))?;
                let (problem, counting) = (&monte_carlo.problem, monitor.part(0.5, 1.0));
                Ok(validation.with_chain(tally)?.with_emission_counts(
                    problem,
                    options.seed,
                    &counting,
                )?)
            };
            validation = session.watch(name, "the veto chain", check)?;
        }
        Ok(Self {
            name: name.clone(),
            monte_carlo,
            validation,
            rule: requirements.rule(scenario, bonferroni),
            requirements,
            must_fail,
            is_standard: source.is_standard() && requirements == Requirements::default(),
            has_command: !source.is_in_memory,
            weights,
            chain_refusal: chain.err(),
            timing: None,
            end: None,
            has_outlasted_the_default: false,
        })
    }

    pub(crate) fn announce_obstacle(&self, session: &Session) {
        if let Some(obstacle) = self.validation.obstacle(self.rule) {
            let name = &self.name;
            session.notice(format_args!("{name}: no number of events can give a pass: {obstacle}"));
        }
    }

    /// The run as a new checkpoint holds it.
    pub(crate) fn saved(&self) -> SavedRun {
        let purpose = format!("validate {}", self.rule);
        let mut run = SavedRun::new(purpose, self.monte_carlo.simulation.empty_tally());
        run.former_purpose = self.is_standard.then(|| FIRST_STANDARD_PURPOSE.into());
        run
    }

    /// Whether the veto chain makes every step of the main run.
    pub(crate) fn samples_the_chain(&self) -> bool {
        self.monte_carlo.options.sampling == Sampling::Chain
    }

    /// Whether it would go on if it had time.
    pub(crate) fn is_waiting(&self) -> bool {
        matches!(self.end, None | Some(End::OutOfTime))
    }

    /// Adds events to the tally `index` until there is a verdict. A cancelled run keeps waiting.
    pub(crate) fn extend(
        &mut self,
        tallies: &mut Tallies,
        index: usize,
        budget: Budget,
        deadline: Option<Instant>,
    ) -> Result<()> {
        let (begun, before) = (Instant::now(), tallies.get(index).events());
        let mut analyse = |tally: &Tally| {
            let judgement = self.validation.judge(self.rule, tally)?;
            let mut decision = judgement.decision(budget.events.max(DEFAULT_BUDGET));
            let gives_up =
                matches!(decision, Decision::Stop(_)) && judgement.verdict() == Verdict::Undecided;
            if gives_up && budget.is_given {
                self.has_outlasted_the_default = true;
                decision = Decision::Continue { effort: judgement.effort() };
            }
            Ok(Analysis { decision, error: judgement.largest_error() })
        };
        let run = ForwardRun {
            name: &self.name,
            monte_carlo: &self.monte_carlo,
            batches: 0..self.monte_carlo.batches(budget.events),
            deadline,
            analyse: &mut analyse,
        };
        self.end = match run.extend(tallies, index) {
            Err(Error::Cancelled { .. }) => Some(End::OutOfTime),
            end => Some(end?),
        };

        let (events, seconds) = self.timing.get_or_insert_default();
        *events += tallies.get(index).events() - before;
        *seconds += begun.elapsed().as_secs_f64();
        let (name, events, seconds) = (&self.name, *events as f64, *seconds);
        if !self.is_waiting() {
            tallies.session.status(format_args!(
                "{name}: {events:.2e} events in {seconds:.1} s, {:.2e} a second",
                events / seconds
            ));
        }
        Ok(())
    }

    /// The verdict on `tally`, which comes from `shards` if there are any.
    pub(crate) fn comparison(&self, tally: &Tally, shards: &[PathBuf]) -> Result<Comparison> {
        let options = &self.monte_carlo.options;
        let mut comparison = (self.validation.comparison(&self.name, self.rule, tally)?)
            .candidate_problem(&self.monte_carlo.problem)
            .seed(options.seed)
            .parameter("algorithm", options.algorithm)
            .parameter("sampling", options.sampling)
            .must_fail(self.must_fail);
        if self.has_command {
            comparison = comparison.command(self.command_line(tally, shards).words());
        }
        if let Some((events, seconds)) = self.timing {
            comparison = comparison.timing(events, seconds);
        }
        if let Some(weights) = &self.weights {
            comparison = (comparison.note(weights.to_string().trim_end()))
                .parameter("weight_efficiency", format!("{:.4}", weights.efficiency()));
        }
        if let Some(refusal) = &self.chain_refusal {
            comparison = comparison.note(format_args!("the veto chain was not run: {refusal}"));
        }
        if comparison.judgement().verdict() == Verdict::Undecided
            && let Some(cause) = self.end.and_then(|end| early_end(end, "the time"))
        {
            comparison = comparison.note(cause);
        }
        Ok(comparison)
    }

    fn command_line(&self, tally: &Tally, shards: &[PathBuf]) -> CommandLine {
        let line = CommandLine::new("validate", &self.monte_carlo.source)
            .option("--require", self.requirements.require)
            .option("--precision", self.requirements.precision)
            .option("--tolerance", self.requirements.tolerance);
        if !shards.is_empty() {
            return line.option("--shards", shards.iter().map(|path| path.display()));
        }
        // A budget ends the repeat where this run has ended, whatever it was that ended it.
        let ends_by_default = matches!(self.end, Some(End::Finished | End::OutOfReach))
            && !self.has_outlasted_the_default
            && tally.events() <= DEFAULT_BUDGET;
        let options = &self.monte_carlo.options;
        let needs_budget = options.events.is_none() && !ends_by_default;
        line.option("--seed", [options.seed])
            .option("--events", options.events)
            .option("--max-events", needs_budget.then(|| tally.events().max(1)))
            .option("--algorithm", [options.algorithm])
            .option("--sampling", [options.sampling])
            .option("--impact", options.impact)
            .option("--x-min", options.x_min)
    }
}
