//! Chebyshev's value for every bin and decade, and the rows that a tally makes with them.

use crate::{Error, Measurement, Region, Row};
use apcheb::Solver;
use mmc::Tally;
use model::{Monitor, Observable, Problem};

/// Far below any tolerance that a Monte Carlo can reach. It is relative to all partons together, so
/// a gluon or singlet bin that is tiny beside the rest may be vague, and takes the second.
const ACCURACIES: [f64; 2] = [1e-6, 1e-8];
const VAGUE: f64 = 2e-4;

/// Chebyshev's value for one bin or decade, and its place in a tally.
#[derive(Debug, Clone, Copy)]
pub(super) struct Target {
    pub(super) scale: usize,
    pub(super) observable: Observable,
    pub(super) index: usize,
    pub(super) region: Region,
    pub(super) reference: Measurement,
}

/// A solved problem.
#[derive(Debug, Clone)]
pub(super) struct Targets {
    pub(super) problem: Problem,
    /// By scale, then observable, then the bins followed by the decades.
    pub(super) all: Vec<Target>,
}

/// The gluon and the singlet are each held to the tolerance of their own values.
pub(super) fn is_main(observable: Observable) -> bool {
    matches!(observable, Observable::GLUON | Observable::Singlet)
}

impl Targets {
    pub(super) fn solve(problem: &Problem, monitor: &Monitor) -> Result<Self, Error> {
        let first = Self::to_accuracy(problem, ACCURACIES[0], monitor)?;
        let vague = |Target { observable, reference, .. }: &Target| {
            is_main(*observable)
                && reference.value != 0.0
                && reference.error > VAGUE * reference.value.abs()
        };
        if !first.all.iter().any(vague) {
            return Ok(first);
        }
        match Self::to_accuracy(problem, ACCURACIES[1], monitor) {
            Err(error) if !error.is_cancelled() => Ok(first),
            second => second,
        }
    }

    pub(super) fn to_accuracy(
        problem: &Problem,
        accuracy: f64,
        monitor: &Monitor,
    ) -> Result<Self, Error> {
        let solution = Solver::new().accuracy(accuracy).monitor(monitor.clone()).solve(problem)?;

        let edges = problem.bins().edges();
        let bins = edges.windows(2).map(|pair| Region::Bin(pair[0], pair[1]));
        let decades = problem.bins().decades().into_iter();
        let decades = decades.map(|bins| Region::Decade(edges[bins.start], edges[bins.end]));
        let regions: Vec<_> = bins.enumerate().chain(decades.enumerate()).collect();

        let mut all = Vec::new();
        for scale in 0..problem.scales().len() {
            for observable in problem.observables() {
                monitor.report(1.0)?;
                for &(index, region) in &regions {
                    let (low, high) = region.edges();
                    let reference = solution.average(scale, observable, low, high)?;
                    all.push(Target { scale, observable, index, region, reference });
                }
            }
        }
        Ok(Self { problem: problem.clone(), all })
    }

    /// The same problem at its starting scale alone.
    pub(super) fn at_start(&self) -> Result<Self, Error> {
        let own = &self.problem;
        let (start, bins) = (own.start().clone(), own.bins().clone());
        let mut problem = Problem::new(own.model().clone(), start, &[own.start().q()], bins)?;
        if let Some(impact) = own.impact() {
            problem = problem.with_impact(impact)?;
        }
        Self::to_accuracy(&problem, ACCURACIES[0], &Monitor::default())
    }

    /// What a tally has found for each target.
    pub(super) fn found(&self, tally: &Tally) -> Result<Vec<Measurement>, Error> {
        let found = |&Target { scale, observable, index, region, .. }: &Target| {
            let look_up = if region.is_decade() { Tally::decade } else { Tally::bin };
            look_up(tally, scale, observable, index)
        };
        let fits = tally.scales() == self.problem.scales() && tally.bins() == self.problem.bins();
        if !fits {
            return Err(mmc::Error::OtherRun.into());
        }
        self.all.iter().map(found).collect::<Option<_>>().ok_or(mmc::Error::OtherRun.into())
    }

    /// A row for each target. A flavour is measured against the singlet, and its bins are optional.
    pub(super) fn rows(&self, found: &[Measurement]) -> Vec<Row> {
        let regions = self.problem.bins().count() + self.problem.bins().decades().len();
        let mut rows: Vec<Row> = Vec::with_capacity(self.all.len());
        let mut singlet = 0;
        for (target, &candidate) in self.all.iter().zip(found) {
            let Target { scale, observable, region, reference, .. } = *target;
            let row =
                Row::new(self.problem.scales()[scale], observable, region, candidate, reference);
            let place = rows.len() % regions;
            if observable == Observable::Singlet {
                singlet = rows.len() - place;
            }
            if is_main(observable) {
                rows.push(row);
            } else {
                rows.push(row.part_of(&rows[singlet + place]).optional(!region.is_decade()));
            }
        }
        rows
    }
}
