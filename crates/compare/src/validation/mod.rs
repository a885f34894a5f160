//! Our Monte Carlo against our Chebyshev solver.

mod emission_counts;
mod expected_emissions;
mod targets;
#[cfg(test)]
mod tests;

use crate::verdict::{ChainRun, Pool};
use crate::{Comparison, Error, Judgement, Measurement, Row, Rule};
use emission_counts::EmissionCounts;
use mmc::schedule::{MOST_ANALYSES, next_analysis};
use mmc::{Sampling, Settings, Simulation, Tally};
use model::{Monitor, Observable, Problem};
use targets::{Target, Targets, is_main};

/// Enough to draw the start, which is not judged.
const START_EVENTS: u64 = 200_000;
/// Enough to show a fault of about 1% in the veto chain.
const CHAIN_EVENTS: u64 = 1 << 19;
/// A value that has moved by less than this share of itself has not evolved.
const UNMOVED: f64 = 1e-10;
const POOLS: [(&str, &[Observable]); 3] = [
    ("g and singlet", &[Observable::GLUON, Observable::Singlet]),
    ("g", &[Observable::GLUON]),
    ("singlet", &[Observable::Singlet]),
];

/// A problem with Chebyshev's answer, against which tallies of the Monte Carlo are judged.
///
/// ```
/// use compare::{Rule, Validation, Verdict};
/// use mmc::{Settings, Simulation};
/// use model::{Bins, Evolution, Model, Problem, Start};
///
/// let (model, bins) = (Model::standard(Evolution::B), Bins::logarithmic(0.01, 4)?);
/// let problem = Problem::new(model, Start::standard(), &[3.0], bins)?;
/// let simulation = Simulation::new(&problem, &Settings::new().events(200_000))?;
/// let tally = simulation.run(0..u64::MAX);
/// let judgement = Validation::new(&problem, &[])?.judge(Rule::new(0.05), &tally)?;
/// assert_eq!(judgement.verdict(), Verdict::Pass);
/// # Ok::<(), compare::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Validation {
    targets: Targets,
    start: Targets,
    /// For each scale, whether anything has changed since the start.
    evolved: Vec<bool>,
    shown: Vec<Observable>,
    chain: Option<Tally>,
    counts: Option<EmissionCounts>,
}

impl Validation {
    /// Solves for every parton. Those that are `shown` get plots of their own and enter the
    /// [baseline](Self::baseline), as the gluon and the singlet do.
    pub fn new(problem: &Problem, shown: &[Observable]) -> Result<Self, Error> {
        Self::monitored(problem, shown, &Monitor::default())
    }

    /// Like [`new`](Self::new), with a monitor that follows the solve and can stop it.
    pub fn monitored(
        problem: &Problem,
        shown: &[Observable],
        monitor: &Monitor,
    ) -> Result<Self, Error> {
        Self::of(Targets::solve(problem, monitor)?, shown)
    }

    fn of(targets: Targets, shown: &[Observable]) -> Result<Self, Error> {
        let start = targets.at_start()?;
        let moved = |(now, then): (&Target, &Target)| {
            let (now, then) = (now.reference.value, then.reference.value);
            (now - then).abs() > UNMOVED * then.abs()
        };
        let scales = targets.all.chunks(start.all.len());
        let evolved = scales.map(|scale| scale.iter().zip(&start.all).any(moved)).collect();
        let shown =
            targets.problem.observables().filter(|one| is_main(*one) || shown.contains(one));
        Ok(Self { targets, start, evolved, shown: shown.collect(), chain: None, counts: None })
    }

    /// Why no number of events can give a pass under `rule`: the start is zero, nothing evolves,
    /// or Chebyshev's own error is too large.
    pub fn obstacle(&self, rule: Rule) -> Option<String> {
        let exact = |target: &Target| Measurement::new(target.reference.value, 0.0);
        self.obstacle_in(
            rule,
            &self.targets.rows(&self.targets.all.iter().map(exact).collect::<Vec<_>>()),
        )
    }

    fn obstacle_in(&self, rule: Rule, rows: &[Row]) -> Option<String> {
        if self.start.all.iter().all(|target| target.reference.value == 0.0) {
            return Some("the start is zero in every bin, so nothing is tested".into());
        }
        if !self.evolved.contains(&true) {
            return Some(
                "nothing evolves up to the last output scale, so no evolution is tested".into(),
            );
        }
        let blur = |row: &Row| row.reference.error / row.unit().abs();
        let vague = rows.iter().filter(|row| row.reference.value != 0.0 && rule.is_too_vague(row));
        let worst = vague.clone().max_by(|a, b| blur(a).total_cmp(&blur(b)))?;
        Some(format!(
            "Chebyshev's own error forbids a pass in {} of {} comparisons: it is {} for {}",
            vague.count(),
            rows.len(),
            worst.share(blur(worst)),
            worst.place(),
        ))
    }

    /// The short run that [`with_chain`](Self::with_chain) takes: the veto chain of
    /// [`mmc::Generator`], with plain sampling and one event at a time.
    pub fn chain_settings(&self, seed: u64) -> Settings {
        Settings::new().sampling(Sampling::Plain).scalar(true).events(CHAIN_EVENTS).seed(seed)
    }

    /// Adds the run of [`chain_settings`](Self::chain_settings) to every judgement. It fails unless
    /// it agrees within its errors, and holds back a pass if it is not complete.
    pub fn with_chain(self, tally: Tally) -> Result<Self, Error> {
        self.targets.found(&tally)?;
        Ok(Self { chain: Some(tally), ..self })
    }

    /// Counts the emissions of the veto chain of `problem` against those that the law expects. A
    /// wrong rate fails every judgement. Beyond LO nothing is counted.
    #[doc(hidden)]
    pub fn with_emission_counts(
        self,
        problem: &Problem,
        seed: u64,
        monitor: &Monitor,
    ) -> Result<Self, Error> {
        let counts = EmissionCounts::take(problem, &self.targets.problem, seed, monitor)?;
        Ok(Self { counts, ..self })
    }

    /// The batches at the first look, or interim analysis, after `batches`. Each has an eighth more
    /// than the one before. The schedule is fixed, so where a run ends depends on its seed alone.
    pub fn next_look(batches: u64) -> u64 {
        next_analysis(batches)
    }

    /// Judges a tally by `rule`, and by whether the solvers agree within their errors.
    ///
    /// It allows for every look of [`next_look`](Self::next_look), and for one more.
    pub fn judge(&self, rule: Rule, tally: &Tally) -> Result<Judgement, Error> {
        let mut judgement = self.judge_found(rule, &self.targets.found(tally)?, tally);
        judgement.wrong_rate = self.counts.as_ref().and_then(EmissionCounts::wrong_rate);
        if let Some(tally) = &self.chain {
            let mut chain = self.judge_found(rule.only_fails(), &self.targets.found(tally)?, tally);
            let is_whole = tally.events() >= CHAIN_EVENTS;
            chain.wrong_rate.clone_from(&judgement.wrong_rate);
            judgement.chain = Some(Box::new(ChainRun { judgement: chain, is_whole }));
        }
        Ok(judgement)
    }

    /// Judges the values `found`, whose batches and correlations are those of `tally`.
    fn judge_found(&self, rule: Rule, found: &[Measurement], tally: &Tally) -> Judgement {
        let rule = rule.within_errors().batches(tally.batch_count()).one_of(MOST_ANALYSES);
        let rows = self.targets.rows(found);
        let (obstacle, pools) = (self.obstacle_in(rule, &rows), self.pools(&rows, tally));
        Judgement { events: Some(tally.events()), obstacle, ..rule.judge_pooled(rows, pools) }
    }

    /// Pools of the evolved decades whose correlations the tally holds.
    fn pools(&self, rows: &[Row], tally: &Tally) -> Vec<Pool> {
        let targets = &self.targets.all;
        let key = |row: usize| (targets[row].scale, targets[row].observable, targets[row].index);
        let correlation = |one: usize, other: usize| tally.correlation(key(one), key(other));
        let pool = |(name, observables): (_, &[Observable])| {
            let members = (0..rows.len()).filter(|&row| {
                let Target { scale, observable, region, .. } = targets[row];
                region.is_decade()
                    && self.evolved[scale]
                    && observables.contains(&observable)
                    && correlation(row, row).is_some()
            });
            Pool::of(name, (rows, members.collect()), correlation, tally.batch_count())
        };
        POOLS.into_iter().filter_map(pool).collect()
    }

    /// The judgement for a report, with both solvers at the starting scale too.
    pub fn comparison(&self, name: &str, rule: Rule, tally: &Tally) -> Result<Comparison, Error> {
        let comparison = Comparison::new(name, self.judge(rule, tally)?);
        let mut comparison = comparison.labels("MMC", "APCheb").problem(&self.targets.problem);
        if let Some(counts) = &self.counts {
            comparison = comparison.parameter("chain_emissions", counts.total());
        }
        comparison.shown.clone_from(&self.shown);
        comparison.start = self.start_rows()?;
        Ok(comparison)
    }

    /// Chebyshev's bins, for [`TableCheck::baseline`](crate::TableCheck::baseline).
    pub fn baseline(&self) -> Vec<formats::Row> {
        let row = |&Target { scale, observable, region, reference, .. }: &Target| {
            let (q, (low, high)) = (self.targets.problem.scales()[scale], region.edges());
            formats::Row::bin(q, observable, low, high, reference.value).with_error(reference.error)
        };
        let kept = |one: &&Target| !one.region.is_decade() && self.shown.contains(&one.observable);
        self.targets.all.iter().filter(kept).map(row).collect()
    }

    fn start_rows(&self) -> Result<Vec<Row>, Error> {
        let problem = &self.start.problem;
        if self.targets.problem.scales().contains(&problem.start().q()) {
            return Ok(Vec::new());
        }
        let tally =
            Simulation::new(problem, &Settings::new().events(START_EVENTS))?.run(0..u64::MAX);
        let mut rows = self.start.rows(&self.start.found(&tally)?);
        rows.retain(|row| !row.region.is_decade());
        Ok(rows)
    }
}
