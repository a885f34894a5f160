//! The expected tags of any history that a survey has covered.

use super::lattice::Lattice;
use super::node::{DENSITY, ERROR, Knots, Node, Tabulator, logit};
use super::solved::SolvedGuide;
use super::survey::{Key, Survey};
use super::tags::TagValues;
use crate::Error;
use crate::cut::opening_scale;
use apcheb::Solver;
use model::guide::History;
use model::{Monitor, Problem, limits};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Chebyshev's accuracy, as a share of the tolerance.
const ACCURACY_SHARE: f64 = 0.05;
/// The spacing in ln(x/(1−x)) is as fine as this many knots over all nodes allow, within its range.
const KNOTS: f64 = 20_000.0;
const FINEST_STEP: f64 = 0.02;
const COARSEST_STEP: f64 = 0.12;

pub(super) fn accuracy(tolerance: f64) -> f64 {
    (ACCURACY_SHARE * tolerance).clamp(1e-8, 1e-3)
}

/// The tags' means, and a bound on the error of each.
#[derive(Debug, Clone, Copy)]
pub(super) struct ExpectedTags {
    pub(super) means: TagValues,
    pub(super) error: f64,
}

#[derive(Debug)]
pub(super) struct Expectations<'a> {
    pub(super) survey: &'a Survey,
    pub(super) tables: ExpectedTables,
}

/// What has been solved. It can outlive the borrow of its survey.
#[derive(Debug)]
pub(super) struct ExpectedTables {
    knots: Knots,
    blocks: BTreeMap<Key, (Lattice, Vec<Node>)>,
    tolerance: f64,
}

impl ExpectedTables {
    /// The `survey` must be the one that they were solved for.
    pub(super) fn on(self, survey: &Survey) -> Expectations<'_> {
        Expectations { survey, tables: self }
    }
}

/// The lattice of each block. Each `level` halves the spacings.
fn lattices(problem: &Problem, survey: &Survey, level: u32) -> Vec<(Key, Lattice)> {
    let floor = survey.scales().0.max(opening_scale(problem.model()));
    survey.blocks.iter().map(|(&key, &extent)| (key, Lattice::new(extent, floor, level))).collect()
}

/// How many pairs of Q and μ a level has to solve.
pub(super) fn node_count(problem: &Problem, survey: &Survey, level: u32) -> usize {
    let all = lattices(problem, survey, level);
    all.iter().flat_map(|(_, lattice)| lattice.nodes()).map(|(_, scales)| scales.len()).sum()
}

impl<'a> Expectations<'a> {
    /// Solves `problem`'s equation from its start to each μ, and with each tag from there to each Q.
    pub(super) fn solve(
        problem: &Problem,
        survey: &'a Survey,
        tolerance: f64,
        level: u32,
        monitor: &Monitor,
    ) -> Result<Self, Error> {
        let (model, lattices) = (problem.model(), lattices(problem, survey, level));
        if lattices.is_empty() {
            let knots = Knots::new((0.5, 0.5), COARSEST_STEP);
            return Ok(ExpectedTables { knots, blocks: BTreeMap::new(), tolerance }.on(survey));
        }
        let width = logit(survey.x.1) - logit(survey.x.0);
        let step = width * node_count(problem, survey, level) as f64 / KNOTS;
        let knots = Knots::new(survey.x, step.clamp(FINEST_STEP, COARSEST_STEP));

        // Blocks that have the same μ share their solves.
        let mut wanted = BTreeMap::<u64, Vec<f64>>::new();
        for (mu, scales) in lattices.iter().flat_map(|(_, lattice)| lattice.nodes()) {
            wanted.entry(mu.to_bits()).or_default().extend(scales);
        }
        wanted.values_mut().for_each(|scales| scales.sort_by(f64::total_cmp));
        let mus: Vec<f64> = wanted.keys().copied().map(f64::from_bits).collect();
        let solved = SolvedGuide { problem, accuracy: 0.1 * accuracy(tolerance), monitor };
        let slices = solved.slices(&mus, knots.x_low)?;
        let parts = wanted.iter().zip(&slices).flat_map(|((&mu, scales), slice)| {
            scales.chunks(limits::SCALES).map(move |scales| (mu, slice, scales))
        });
        let parts: Vec<_> = parts.collect();

        let (unit, finished) = (largest_value(problem, knots.x_low), AtomicUsize::new(0));
        let solve = |&(mu, slice, scales): &(u64, _, &[f64])| {
            let done = finished.load(Ordering::Relaxed) as f64 / parts.len() as f64;
            let monitor = &monitor.part(done, done);
            let solver = &Solver::new().accuracy(accuracy(tolerance)).monitor(monitor.clone());
            let nodes = Tabulator { model, solver, monitor, knots, unit }.nodes(slice, scales)?;
            finished.fetch_add(1, Ordering::Relaxed);
            Ok(Vec::from_iter(scales.iter().zip(nodes).map(|(q, node)| ((mu, q.to_bits()), node))))
        };
        let mut nodes = BTreeMap::<Key, Vec<Node>>::new();
        for part in parts.par_iter().map(solve).collect::<Vec<Result<_, Error>>>() {
            part?.into_iter().for_each(|(key, node)| nodes.entry(key).or_default().push(node));
        }
        let block = |(key, lattice): (Key, Lattice)| {
            let pairs =
                lattice.nodes().flat_map(|(mu, scales)| scales.into_iter().map(move |q| (mu, q)));
            let own =
                pairs.filter_map(|(mu, q)| nodes.get_mut(&(mu.to_bits(), q.to_bits()))?.pop());
            let own = own.collect();
            (key, (lattice, own))
        };
        let blocks = lattices.into_iter().map(block).collect();
        Ok(ExpectedTables { knots, blocks, tolerance }.on(survey))
    }

    /// `None` where the error exceeds the tolerance, as it does where there is no such parton.
    ///
    /// Between scales the tagged and the plain distributions are interpolated, and not their ratio,
    /// which is singular where a heavy quark sets in.
    #[inline]
    pub(super) fn of(&self, history: &History) -> Option<ExpectedTags> {
        let ExpectedTables { knots, blocks, tolerance } = &self.tables;
        let (lattice, nodes) = blocks.get(&self.survey.block(history.q, history.mu))?;
        let around = knots.around(history.x);
        let (mut tagged, mut error, mut density) = (TagValues::default(), 0.0, 0.0);
        for (node, weight) in lattice.around(history.q, history.mu) {
            let entry = nodes.get(node)?.at(history.parton, around)?;
            let share = weight * f64::from(entry[DENSITY]);
            tagged.iter_mut().zip(entry).for_each(|(sum, mean)| *sum += share * f64::from(mean));
            error += share.abs() * f64::from(entry[ERROR]);
            density += share;
        }
        let inverse = density.recip();
        let expected =
            ExpectedTags { means: tagged.map(|sum| sum * inverse), error: error * inverse.abs() };
        (expected.error <= *tolerance).then_some(expected)
    }
}

/// The size of the start, roughly.
fn largest_value(problem: &Problem, x_low: f64) -> f64 {
    let xs = (1..=64).map(|step| x_low.powf(f64::from(step) / 64.0));
    let values = xs.flat_map(|x| problem.start().all_xf(x, 1.0 - x));
    values.map(f64::abs).fold(1e-100, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;
    use model::{Bins, Evolution, Model, Parton, Start};

    /// Both scales vary, cross a threshold, and come close to it and to each other.
    #[test]
    fn interpolated_scales_give_what_solving_at_them_does() {
        let model = Model::builder(Evolution::A).masses(&[1.5]).alpha_s(0.3, 2.0).build().unwrap();
        let problem =
            Problem::new(model, Start::standard(), &[4.0], Bins::logarithmic(0.05, 1).unwrap())
                .unwrap();
        let history = |q, parton, mu| History::new((q, parton, 0.07), (mu, parton, 0.07));
        let survey = |pairs: &[(f64, f64)]| {
            let mut survey = Survey::new(problem.model().flavours(), 0.0);
            pairs.iter().for_each(|&(q, mu)| survey.include(&history(q, Parton::G, mu)));
            survey
        };
        let probes = [(1.53, 1.2), (1.56, 1.52), (2.9, 2.8), (3.7, 1.05), (1.4, 1.3)];
        let scale = |step: i32| 4.0_f64.powf(f64::from(step) / 100.0);
        let all = (1..=100).flat_map(|q| (0..q).map(move |mu| (scale(q), scale(mu))));
        let (varying, exact) = (survey(&Vec::from_iter(all)), survey(&probes));
        assert!(varying.has_varying_scales() && !exact.has_varying_scales());
        let solve =
            |survey| Expectations::solve(&problem, survey, 0.002, 1, &Monitor::default()).unwrap();
        let (interpolated, solved) = (solve(&varying), solve(&exact));
        for (q, mu) in probes {
            for parton in [Parton::G, Parton::U, Parton::C]
                .into_iter()
                .filter(|parton| q > 1.5 || parton.is_active(3))
            {
                let [found, right] =
                    [&interpolated, &solved].map(|of| of.of(&history(q, parton, mu)).unwrap());
                let worst = found
                    .means
                    .iter()
                    .zip(right.means)
                    .map(|(a, b)| (a - b).abs())
                    .fold(0.0, f64::max);
                assert!(worst < 5e-4, "{parton} from {q} to {mu} GeV: {worst}");
            }
        }
    }
}
