//! The closure test: do a backward shower's ancestors look as the forward equation says they must?
//!
//! Each history's tags are held against Chebyshev's expectation at its own parton, x, Q and μ, and
//! their means are judged by the absolute difference. docs/methods/closure.md gives the reasons.

mod absent;
mod backward;
mod diagnosis;
mod expectations;
mod lattice;
mod negative_guide;
mod node;
mod notes;
mod rounding;
mod scope;
mod solved;
mod sparse;
mod steering;
mod sums;
mod survey;
mod tags;
mod tally;

pub use backward::BackwardRun;
pub use steering::Steering;

use crate::causes::VERDICT_SHARE;
use crate::{Comparison, Error, Judgement, Rule, Undiagnosed, Verdict};
use expectations::{Expectations, node_count};
use formats::Scenario;
use formats::histories::{Histories, HistoryRow};
use model::Monitor;
use scope::{Obstacle, Scope};
use sparse::Fullness;
use survey::Survey;
use tally::{Mean, TagTally};

/// The lattice of scales is refined until its error is below this share of the tolerance,
const LATTICE_SHARE: f64 = 0.1;
/// or until it would have more nodes than this.
const MOST_NODES: usize = 1200;
/// The error of a lattice is measured in the groups that have this share of the sample.
const MEASURED_GROUP: f64 = 0.003;
/// The monitor hears from a pass over the histories after so many.
const REPORT_EVERY: u64 = 1 << 14;

/// Another shower's histories, to be held against a scenario.
///
/// ```
/// use compare::Verdict;
/// use compare::closure::Closure;
/// use formats::{Scenario, histories::Histories};
/// use model::{Parton, guide::History};
///
/// let scenario = r#"
///     model = { evolution = "A", flavours = 3, lambda_qcd = 0.2457 }
///     start = { q = 1, g = [[1.9, -0.2, 5]] }
///     output = { q = 10 }
/// "#;
/// let scenario = Scenario::parse("gluons", scenario, ".")?;
/// let mut histories = Histories::in_memory("a shower that never emits");
/// for x in (1..100).map(|step| 0.1 + 0.001 * f64::from(step)) {
///     histories.push(History::new((10.0, Parton::G, x), (1.0, Parton::G, x)))?;
/// }
/// assert_eq!(Closure::new(&scenario, &histories).compare()?.verdict(), Verdict::Fail);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Closure<'a> {
    scenario: &'a Scenario,
    histories: &'a Histories,
    monitor: Monitor,
}

impl<'a> Closure<'a> {
    /// The scenario gives the law, the start and the tolerance; the histories give the scales and x.
    pub fn new(scenario: &'a Scenario, histories: &'a Histories) -> Self {
        Self { scenario, histories, monitor: Monitor::default() }
    }

    /// Follows the work, and can stop it.
    pub fn monitor(self, monitor: Monitor) -> Self {
        Self { monitor, ..self }
    }

    /// The name of the comparison, which starts the names of its files.
    pub fn name(&self) -> String {
        format!("{}-closure", self.scenario.name())
    }

    /// Solves and judges. The notes say what is off, why that may be, and what was not judged.
    pub fn compare(&self) -> Result<Comparison, Error> {
        let verdict = self.clone().monitor(self.monitor.part(0.0, VERDICT_SHARE)).judge()?;
        Ok(verdict.diagnose(&self.monitor.part(VERDICT_SHARE, 1.0)))
    }

    /// The same, without the search for the cause of a failure.
    #[doc(hidden)]
    pub fn judge(&self) -> Result<Undiagnosed<'a>, Error> {
        let problem = self.scenario.problem();
        scope::require_collinear(problem)?;
        let scope = Scope::new(problem);
        let (survey, rows) = self.survey(&scope)?;
        let (expectations, lattice_error) = self.expectations(&survey)?;
        let (tally, notices) = self.tally(&scope, &survey, &expectations, rows)?;
        let means = tally.means();
        let judgement = self.judgement(&tally, &means, lattice_error);

        let mut notes = Vec::from_iter(tally.absent.note());
        notes.extend(scope.note_on_highest(survey.scales().1));
        if judgement.verdict() == Verdict::Fail {
            notes.extend(notes::symptoms(&means, &judgement));
        } else {
            notes.extend(notes::shortcomings(&means, &judgement, problem.model()));
        }
        notes.extend(scope.note(&tally.unjudged, tally.judged));
        notes.extend(notices);
        let name = self.histories.path().and_then(|path| path.file_name());
        let label = name.map_or(self.histories.name().into(), |name| name.to_string_lossy());
        let comparison = Comparison::new(&self.name(), judgement).labels(&label, "APCheb");
        let comparison = notes.iter().fold(comparison.problem(problem), Comparison::note);

        let (scenario, tables) = (self.scenario, expectations.tables);
        Ok(Undiagnosed::new(comparison, move |judgement, monitor| {
            let expectations = tables.on(&survey);
            Some(diagnosis::cause(scenario, &expectations, &means, judgement, monitor))
        }))
    }

    /// The first pass over the rows. It also counts them.
    fn survey(&self, scope: &Scope) -> Result<(Survey, u64), Error> {
        let mut survey = Survey::new(scope.problem.model().flavours(), scope.opening);
        let mut rows = 0;
        self.histories.for_each_row(|row| {
            if let Some(Ok(history)) = row.history().map(|history| scope.admit(history)) {
                survey.include(&history);
            }
            rows += 1;
            self.report(rows, || 0.0)
        })?;
        Ok((survey, rows))
    }

    /// The second pass over the `rows`. It also gives the reader's notices.
    fn tally<'s>(
        &self,
        scope: &Scope,
        survey: &'s Survey,
        expectations: &Expectations,
        rows: u64,
    ) -> Result<(TagTally<'s>, Vec<String>), Error> {
        let (cut, tolerance) = (scope.problem.model().law().cut, self.scenario.tolerance());
        let (mut tally, mut seen) = (TagTally::new(survey), 0);
        let leftovers = self.histories.for_each_row(|row| {
            match row.history().map_or(Err(Obstacle::OtherParticle), |history| scope.admit(history))
            {
                Err(obstacle) => tally.refuse(obstacle, 1),
                Ok(history) if survey.rounding.is_too_coarse(history.x, tolerance) => {
                    tally.refuse(Obstacle::FewDigits, 1);
                }
                Ok(history) if matches!(row, HistoryRow::OtherAncestor(_)) => {
                    tally.allow_for(&history, expectations, cut);
                }
                Ok(history) => tally.judge(&history, expectations, cut),
            }
            seen += 1;
            self.report(seen, || 0.5 + 0.5 * (seen as f64 / rows as f64).min(1.0))
        })?;
        Ok((tally, leftovers.notices))
    }

    /// It has a row for each of the `means`.
    fn judgement(&self, tally: &TagTally, means: &[Mean], lattice_error: f64) -> Judgement {
        let (tolerance, fullness) = (self.scenario.tolerance(), Fullness::of(means));
        let row = |mean: &Mean| mean.row(lattice_error).optional(fullness.is_sparse(mean));
        let mut judgement = Rule::new(tolerance).judge(means.iter().map(row).collect());
        judgement.events = Some(tally.judged);
        judgement.obstacle = tally.absent.obstacle(tolerance);
        judgement
    }

    fn report(&self, rows: u64, done: impl Fn() -> f64) -> Result<(), Error> {
        if rows.is_multiple_of(REPORT_EVERY) { Ok(self.monitor.report(done())?) } else { Ok(()) }
    }

    /// The expectations, and the error of their interpolation between scales.
    fn expectations<'s>(&self, survey: &'s Survey) -> Result<(Expectations<'s>, f64), Error> {
        let (problem, tolerance) = (self.scenario.problem(), self.scenario.tolerance());
        let solve = |level: u32| {
            let share = |level| 0.5 - 0.5_f64.powi(level as i32 + 1);
            let monitor = self.monitor.part(share(level), share(level + 1));
            Expectations::solve(problem, survey, tolerance, level, &monitor)
        };
        let (mut coarse, mut level) = (solve(0)?, 1);
        if !survey.has_varying_scales() {
            return Ok((coarse, 0.0));
        }
        loop {
            let fine = solve(level)?;
            let error = lattice_error(survey, &coarse, &fine);
            level += 1;
            let nodes = node_count(problem, survey, level);
            let is_finer = nodes > node_count(problem, survey, level - 1);
            if error <= LATTICE_SHARE * tolerance || nodes > MOST_NODES || !is_finer {
                return Ok((fine, error));
            }
            coarse = fine;
        }
    }
}

/// Even across a kink the error falls with the square of the spacing. So that of the `fine` lattice
/// is at most a third of the distance between the two, in any mean that is judged.
fn lattice_error(survey: &Survey, coarse: &Expectations, fine: &Expectations) -> f64 {
    let mut tally = TagTally::new(survey);
    for history in survey.sample().map(|history| history.weighted(survey.largest_weight)) {
        if let (Some(coarse), Some(fine)) = (coarse.of(&history), fine.of(&history)) {
            tally.add(&history, &coarse.means, &fine);
        }
    }
    let means = tally.means();
    let measured =
        means.iter().filter(|mean| mean.sums.count as f64 >= MEASURED_GROUP * tally.judged as f64);
    measured.map(|mean| mean.sums.difference().value.abs()).fold(0.0, f64::max) / 3.0
}
