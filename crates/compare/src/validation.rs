//! Our Monte Carlo against our Chebyshev solver.

use crate::{Comparison, Error, Judgement, Measurement, Region, Row, Rule};
use apcheb::Solver;
use mmc::{Estimate, Settings, Simulation, Tally};
use model::{Observable, Problem};

/// Far below any tolerance that a Monte Carlo can reach. It is relative to all partons together, so
/// a gluon or singlet bin that is tiny beside the rest may be vague, and takes the second.
const ACCURACIES: [f64; 2] = [1e-6, 1e-8];
const VAGUE: f64 = 2e-4;
/// Fewer batches give no error that can be trusted.
const FIRST_LOOK: u64 = 64;
/// All scheduled looks up to the 2³¹ batches that a tally holds, and one where the budget ends.
const MOST_LOOKS: u64 = 150;
/// Enough to draw the start, which is not judged.
const START_EVENTS: u64 = 200_000;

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
    problem: Problem,
    observables: Vec<Observable>,
    targets: Vec<Target>,
}

/// Chebyshev's value for one bin or decade, and its place in a tally.
#[derive(Debug, Clone, Copy)]
struct Target {
    scale: usize,
    observable: Observable,
    index: usize,
    region: Region,
    reference: Measurement,
}

impl Validation {
    /// Solves for the gluon and the singlet, and for the partons `shown`, whose rows are optional.
    pub fn new(problem: &Problem, shown: &[Observable]) -> Result<Self, Error> {
        let mut observables = vec![Observable::GLUON, Observable::Singlet];
        observables
            .extend(problem.observables().filter(|one| shown.contains(one) && !is_judged(*one)));
        let first = Self::solve(problem, &observables, ACCURACIES[0])?;
        let vague = |Target { observable, reference, .. }: &Target| {
            is_judged(*observable)
                && reference.value != 0.0
                && reference.error > VAGUE * reference.value.abs()
        };
        let refine = first.targets.iter().any(vague);
        Ok(refine
            .then(|| Self::solve(problem, &observables, ACCURACIES[1]).ok())
            .flatten()
            .unwrap_or(first))
    }

    fn solve(problem: &Problem, observables: &[Observable], accuracy: f64) -> Result<Self, Error> {
        let solution = Solver::new().accuracy(accuracy).solve(problem)?;

        let edges = problem.bins().edges();
        let bins = edges.windows(2).map(|pair| Region::Bin(pair[0], pair[1]));
        let decades = problem.bins().decades().into_iter();
        let decades = decades.map(|bins| Region::Decade(edges[bins.start], edges[bins.end]));
        let regions: Vec<_> = bins.enumerate().chain(decades.enumerate()).collect();

        let mut targets = Vec::new();
        for scale in 0..problem.scales().len() {
            for &observable in observables {
                for &(index, region) in &regions {
                    let (low, high) = region.edges();
                    let found = solution.average(scale, observable, low, high)?;
                    let reference = Measurement::new(found.value, found.error);
                    targets.push(Target { scale, observable, index, region, reference });
                }
            }
        }
        Ok(Self { problem: problem.clone(), observables: observables.to_vec(), targets })
    }

    /// The first look after `batches`. The schedule is fixed, so where a run ends depends on its
    /// seed alone; each look has an eighth more batches than the one before.
    pub fn next_look(batches: u64) -> u64 {
        let mut look = FIRST_LOOK;
        while look <= batches && look < u64::MAX {
            look = look.saturating_add(look.div_ceil(8));
        }
        look
    }

    /// Judges a tally by `rule`, and by whether the solvers agree within their errors.
    ///
    /// It allows for every look of [`next_look`](Self::next_look), and for one more.
    pub fn judge(&self, rule: Rule, tally: &Tally) -> Result<Judgement, Error> {
        let rule = rule.within_errors().batches(tally.batch_count()).one_of(MOST_LOOKS);
        Ok(rule.judge(self.rows(tally)?))
    }

    /// The judgement for a report, with both solvers at the starting scale too.
    pub fn comparison(&self, name: &str, rule: Rule, tally: &Tally) -> Result<Comparison, Error> {
        let comparison = Comparison::new(name, self.judge(rule, tally)?);
        let mut comparison = comparison.labels("MMC", "APCheb").problem(&self.problem);
        comparison.events = Some(tally.events());
        comparison.start = self.start_rows()?;
        Ok(comparison)
    }

    /// Chebyshev's bins, for [`TableCheck::baseline`](crate::TableCheck::baseline).
    pub fn baseline(&self) -> Vec<formats::Row> {
        let row = |&Target { scale, observable, region, reference, .. }: &Target| {
            let (q, (low, high)) = (self.problem.scales()[scale], region.edges());
            formats::Row::bin(q, observable, low, high, reference.value).with_error(reference.error)
        };
        self.targets.iter().filter(|target| !target.region.is_decade()).map(row).collect()
    }

    fn rows(&self, tally: &Tally) -> Result<Vec<Row>, Error> {
        let row = |&Target { scale, observable, index, region, reference }: &Target| {
            let look_up = if region.is_decade() { Tally::decade } else { Tally::bin };
            let Estimate { value, error, trusted, .. } = look_up(tally, scale, observable, index)?;
            let candidate = Measurement::new(value, error).trusted(trusted);
            let row = Row::new(tally.scales()[scale], observable, region, candidate, reference);
            Some(row.optional(!is_judged(observable)))
        };
        let fits = tally.scales() == self.problem.scales() && tally.bins() == self.problem.bins();
        let rows = fits.then(|| self.targets.iter().map(row).collect());
        rows.flatten().ok_or(mmc::Error::OtherRun.into())
    }

    fn start_rows(&self) -> Result<Vec<Row>, Error> {
        let (own, q) = (&self.problem, self.problem.start().q());
        if own.scales().contains(&q) {
            return Ok(Vec::new());
        }
        let problem =
            Problem::new(own.model().clone(), own.start().clone(), &[q], own.bins().clone())?;
        let problem = own.impact().into_iter().try_fold(problem, Problem::with_impact)?;
        let tally =
            Simulation::new(&problem, &Settings::new().events(START_EVENTS))?.run(0..u64::MAX);
        let mut rows = Self::new(&problem, &self.observables)?.rows(&tally)?;
        rows.retain(|row| !row.region.is_decade());
        Ok(rows)
    }
}

fn is_judged(observable: Observable) -> bool {
    matches!(observable, Observable::GLUON | Observable::Singlet)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_possible_look_is_allowed_for() {
        let looks =
            std::iter::successors(Some(FIRST_LOOK), |&look| Some(Validation::next_look(look)));
        assert!((looks.take_while(|&look| look <= 1 << 31).count() as u64) < MOST_LOOKS);
        assert_eq!([0, 63, 64, 70].map(Validation::next_look), [64, 64, 72, 72]);
    }
}
