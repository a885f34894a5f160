//! The closure test of our own backward Monte Carlo, which runs until there is a verdict.

mod analysis;
mod plan;
mod showers;

use super::expectations::{Expectations, accuracy};
use super::scope::{Scope, require_collinear};
use super::steering::{Steered, Steering};
use super::tally::TagTally;
use super::{negative_guide, notes};
use crate::{Comparison, Error, Judgement, Verdict};
use formats::Scenario;
use formats::histories::HistoryWriter;
use mmc::backward::Backward;
use model::Monitor;
use plan::Plan;
use showers::{GroupSample, Showers};
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Instant;

/// The histories after which a run gives up, unless told otherwise.
const DEFAULT_BUDGET: u64 = 500_000_000;
/// The share of the progress that the solves take.
const PREPARATION: f64 = 0.1;

/// Our backward Monte Carlo on a scenario, judged as another shower's histories are.
///
/// ```
/// use compare::Verdict;
/// use compare::closure::BackwardRun;
///
/// let scenario = r#"
///     model = { evolution = "A", flavours = 3, lambda_qcd = 0.2457 }
///     start = { q = 1, g = [[1.9, -0.2, 5]] }
///     output = { q = 3, x_min = 0.1 }
///     check = { tolerance = 0.02 }
/// "#;
/// let scenario = formats::Scenario::parse("gluons", scenario, ".")?;
/// assert_eq!(BackwardRun::new(&scenario).seed(7).compare()?.verdict(), Verdict::Pass);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct BackwardRun<'a> {
    scenario: &'a Scenario,
    guide: Option<Steering<'a>>,
    seed: u64,
    events: Option<u64>,
    max_events: Option<u64>,
    deadline: Option<Instant>,
    bonferroni: u64,
    save: Option<&'a Path>,
    monitor: Monitor,
}

impl<'a> BackwardRun<'a> {
    /// From the output scales down to the start, guided by Chebyshev's solution of the scenario.
    pub fn new(scenario: &'a Scenario) -> Self {
        let (guide, events, deadline, save, monitor) = Default::default();
        Self {
            scenario,
            guide,
            seed: 1,
            events,
            max_events: None,
            deadline,
            bonferroni: 1,
            save,
            monitor,
        }
    }

    /// Steers the chain by other distributions. The expectations stay the scenario's.
    pub fn guide(self, guide: Steering<'a>) -> Self {
        Self { guide: Some(guide), ..self }
    }

    /// The seed, which alone decides the result; 1 unless set.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Makes exactly this many histories, shared evenly among the groups, and judges once.
    pub fn events(self, events: u64) -> Self {
        Self { events: Some(events), ..self }
    }

    /// Ends undecided after this many histories; 5e8 unless set, or earlier if that is far too few.
    pub fn max_events(self, max_events: u64) -> Self {
        Self { max_events: Some(max_events), ..self }
    }

    /// Ends at this time with what there is, which may be nothing.
    pub fn deadline(self, deadline: Instant) -> Self {
        Self { deadline: Some(deadline), ..self }
    }

    /// This is one of `count` runs that share the allowance for false alarms.
    pub fn one_of(self, count: u64) -> Self {
        Self { bonferroni: count, ..self }
    }

    /// Writes the histories to a file, which is gzipped if its name ends in `.gz`.
    pub fn save(self, path: &'a Path) -> Self {
        Self { save: Some(path), ..self }
    }

    /// Follows the work, and can stop it.
    pub fn monitor(self, monitor: Monitor) -> Self {
        Self { monitor, ..self }
    }

    /// Showers and judges.
    pub fn compare(&self) -> Result<Comparison, Error> {
        require_collinear(self.scenario.problem())?;
        let plan = Plan::new(self.scenario, self.steering());
        let began = Instant::now();
        let (judgement, mut notes) = if plan.scales.is_empty() {
            (self.rule().judge(Vec::new()), Vec::new())
        } else {
            match self.run(&plan, &self.timed_monitor()) {
                Err(error) if error.is_cancelled() && self.is_out_of_time() => {
                    let note = "the time has run out before the first history";
                    (self.rule().judge(Vec::new()), vec![note.into()])
                }
                outcome => outcome?,
            }
        };
        notes.extend(plan.notes);
        let histories = judgement.events.unwrap_or(0);
        let comparison = (Comparison::new(&self.name(), judgement).labels("backward MC", "APCheb"))
            .problem(self.scenario.problem())
            .candidate_problem(self.scenario.monte_carlo_problem())
            .parameter("guide", self.steering().name())
            .seed(self.seed)
            .timing(histories, began.elapsed().as_secs_f64());
        Ok(notes.iter().fold(comparison, Comparison::note))
    }

    /// The name of the comparison, which starts the names of its files.
    pub fn name(&self) -> String {
        match self.guide {
            Some(guide) => format!("{}-guided-by-{}", self.scenario.name(), guide.name()),
            None => format!("{}-closure", self.scenario.name()),
        }
    }

    fn budget(&self) -> u64 {
        self.events.or(self.max_events).unwrap_or(DEFAULT_BUDGET)
    }

    fn steering(&self) -> Steering<'a> {
        self.guide.unwrap_or(Steering::Scenario(self.scenario))
    }

    /// The caller's monitor, which also stops at the deadline.
    fn timed_monitor(&self) -> Monitor {
        let (callers, deadline) = (self.monitor.clone(), self.deadline);
        Monitor::new(move |done| {
            let stops = callers.report(done).is_err() || is_past(deadline);
            if stops { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })
    }

    /// Whether a stop came from the deadline, and not from the caller.
    fn is_out_of_time(&self) -> bool {
        is_past(self.deadline) && self.monitor.report(1.0).is_ok()
    }

    fn run(&self, plan: &Plan, monitor: &Monitor) -> Result<(Judgement, Vec<String>), Error> {
        let (problem, tolerance) = (self.scenario.problem(), self.scenario.tolerance());
        let writer = self.save.map(HistoryWriter::create).transpose()?;
        let accuracy = accuracy(tolerance);
        let guide =
            Steered { steering: self.steering(), accuracy, monitor: &monitor.part(0.0, 0.0) };
        let (law, scales) = (
            self.scenario.monte_carlo_problem().model(),
            plan.mu..=plan.scales[plan.scales.len() - 1],
        );
        let chain = &Backward::new(law, &guide, scales, plan.x_min, accuracy)?;
        let negative = negative_guide::remark(chain, tolerance, self.guide.is_none())?;
        let survey = &plan.survey;
        let expectations =
            &Expectations::solve(problem, survey, tolerance, 0, &monitor.part(0.0, PREPARATION))?;
        let mut showers = Showers {
            chain,
            survey,
            expectations,
            cut: problem.model().law().cut,
            seed: self.seed,
            samples: GroupSample::sharing(self.budget(), plan.groups(chain)),
            tally: TagTally::new(survey),
            writer,
        };
        self.generate(&mut showers, &monitor.part(PREPARATION, 1.0))?;

        let (means, judgement) = self.judge(&showers);
        let mut notes = match judgement.verdict() {
            Verdict::Fail => notes::symptoms(&means, &judgement),
            _ => notes::shortcomings(&means, &judgement, problem.model()),
        };
        if self.guide.is_some() && judgement.verdict() == Verdict::Fail {
            notes.push(
                "the guide is not this scenario's solution; `qcdevol export` writes that as a set"
                    .into(),
            );
        }
        notes.extend(negative);
        notes.extend(showers.tally.absent.note());
        notes.extend(Scope::new(problem).note(&showers.tally.unjudged, showers.tally.judged));
        if let Some(writer) = showers.writer {
            writer.commit()?;
        }
        Ok((judgement, notes))
    }
}

fn is_past(deadline: Option<Instant>) -> bool {
    deadline.is_some_and(|deadline| Instant::now() >= deadline)
}
