//! Evolves the members of a set to its knots.

use crate::error::Result;
use apcheb::{Operator, Shortfall, Solution, Solver};
use formats::{Scenario, SetKnots, SetMember, SetWriter};
use model::{Bins, Monitor, Problem, Start, limits};
use rayon::prelude::*;
use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

const MOST_REFINEMENTS: usize = 4;
/// Members that are held in memory together.
const BATCH: usize = 8;
/// With a cut, few scales share a grid anyway, so small groups lose nothing and fill the threads.
const SCALES_WITH_A_CUT: usize = 4;

/// A member, and how far it fell short of the accuracy.
pub(super) struct Evolved {
    member: SetMember,
    shortfall: Option<Shortfall>,
}

/// The errors of a member that is written.
pub(super) struct Flaws {
    pub(super) interpolation: f64,
    pub(super) shortfall: Option<Shortfall>,
}

impl Evolved {
    fn sample(knots: &SetKnots, solutions: &[&Solution]) -> Result<Self> {
        let size = solutions[0].scales().len();
        let member = knots.sample(|scale, parton, x| {
            solutions[scale / size].point(scale % size, parton, x).map(|point| point.value)
        })?;
        Ok(Self { member, shortfall: worst(solutions.iter().map(|solution| solution.shortfall())) })
    }

    pub(super) fn write(&self, writer: &SetWriter, index: usize) -> Result<Flaws> {
        writer.write(index, &self.member)?;
        Ok(Flaws { interpolation: self.member.interpolation_error(), shortfall: self.shortfall })
    }
}

pub(super) fn worst(shortfalls: impl Iterator<Item = Option<Shortfall>>) -> Option<Shortfall> {
    shortfalls.flatten().max_by(|left, right| left.reached.total_cmp(&right.reached))
}

/// The problem at the Q knots, in as many parts as are solved separately.
fn parts(problem: &Problem, knots: &SetKnots) -> Result<Vec<Problem>> {
    let (model, start) = (problem.model(), problem.start());
    let bins = Bins::logarithmic(problem.bins().x_min(), 1)?;
    let size = if model.law().cut.is_some() { SCALES_WITH_A_CUT } else { limits::SCALES };
    let part = |scales| Ok(Problem::new(model.clone(), start.clone(), scales, bins.clone())?);
    knots.scales().chunks(size).map(part).collect()
}

/// A solver whose progress is not its own but the count of `total` pieces of work that are done.
fn counting(accuracy: f64, monitor: &Monitor, total: usize) -> (Solver, Arc<AtomicUsize>) {
    let done = Arc::new(AtomicUsize::new(0));
    let (seen, whole) = (done.clone(), monitor.clone());
    let monitor = Monitor::new(move |_| {
        let share = seen.load(Ordering::Relaxed) as f64 / total as f64;
        whole.report(share).map_or(Break(()), Continue)
    });
    (Solver::new().accuracy(accuracy).monitor(monitor), done)
}

/// Solves on finer and finer knots, until the result interpolates well between them.
pub(super) fn fit_knots(
    problem: &Problem,
    mut knots: SetKnots,
    accuracy: f64,
    monitor: &Monitor,
) -> Result<(SetKnots, Evolved)> {
    let (mut solutions, mut solved_at) = (Vec::new(), Vec::new());
    let mut refinements = 0..MOST_REFINEMENTS;
    loop {
        if solved_at != knots.scales() {
            let parts = parts(problem, &knots)?;
            let (solver, done) = counting(accuracy, monitor, parts.len());
            let solve = |part| {
                let solution = solver.solve(part)?;
                done.fetch_add(1, Ordering::Relaxed);
                Ok(solution)
            };
            solutions = parts.par_iter().map(solve).collect::<Result<_>>()?;
            solved_at = knots.scales();
        }
        let evolved = Evolved::sample(&knots, &solutions.iter().collect::<Vec<_>>())?;
        match refinements.next().and_then(|_| evolved.member.better_knots()) {
            Some(better) => knots = better,
            None => return Ok((knots, evolved)),
        }
    }
}

/// Evolves and writes every member of the scenario's set.
pub(super) fn write_all(
    scenario: &Scenario,
    knots: &SetKnots,
    writer: &SetWriter,
    accuracy: f64,
    monitor: &Monitor,
) -> Result<Vec<Flaws>> {
    let (shared, members) = (scenario.problem(), scenario.members().unwrap_or(1));
    let parts = parts(shared, knots)?;
    let (solver, done) = counting(accuracy, monitor, members);
    // Replicas are rougher than the member to which the operator's grid is fitted.
    let finer = solver.clone().accuracy((0.03 * accuracy).max(1e-12));
    // With a cut the operators of all parts would not fit in memory, so they are made when needed.
    let keep =
        |part| Ok(shared.model().law().cut.is_none().then(|| finer.operator(part)).transpose()?);
    let kept: Vec<Option<Operator>> = parts.iter().map(keep).collect::<Result<_>>()?;
    let mut flaws = Vec::new();
    for first in (0..members).step_by(BATCH) {
        done.store(first, Ordering::Relaxed);
        let (mut indices, mut starts) = (Vec::new(), Vec::<Start>::new());
        for index in first..members.min(first + BATCH) {
            let member = scenario.with_member(index)?;
            let own = member.problem();
            if own.model() == shared.model() && own.start().q() == shared.start().q() {
                indices.push(index);
                starts.push(own.start().clone());
            } else {
                let place = first as f64 / members as f64;
                let fitted =
                    fit_knots(own, SetKnots::new(own)?, accuracy, &monitor.part(place, place))?;
                flaws.push(fitted.1.write(writer, index)?);
            }
        }
        let apply = |(part, kept): (&Problem, &Option<Operator>)| match kept {
            Some(operator) => Ok(operator.apply_all(&starts)?),
            None => Ok(solver.operator(part)?.apply_all(&starts)?),
        };
        let solutions: Vec<_> = parts.par_iter().zip(&kept).map(apply).collect::<Result<_>>()?;
        let write = |(place, &index): (usize, &usize)| {
            let own: Vec<_> = solutions.iter().map(|part| &part[place]).collect();
            Evolved::sample(knots, &own)?.write(writer, index)
        };
        flaws.extend(indices.par_iter().enumerate().map(write).collect::<Result<Vec<_>>>()?);
    }
    Ok(flaws)
}
