//! Evolves the members of a set to its knots.

use crate::error::Result;
use crate::solve::dropped;
use apcheb::{Operator, Shortfall, Solution, Solver};
use formats::{Scenario, SetKnots, SetMember, SetWriter};
use model::{Bins, Monitor, Problem, Start, limits};
use rayon::prelude::*;
use std::ops::ControlFlow::{Break, Continue};
use std::sync::{Arc, Mutex, PoisonError};

const MOST_REFINEMENTS: usize = 4;
/// Members that are held in memory together. With a cut they share the work on the kernel. Without
/// one there is little to share, and the grids are larger.
const BATCH_WITH_A_CUT: usize = 8;
const BATCH: usize = 4;

/// A member, and how far it fell short of the accuracy.
pub(super) struct EvolvedMember {
    pub(super) member: SetMember,
    shortfall: Option<Shortfall>,
    pub(super) dropped: Vec<String>,
}

/// The errors of a member that is written.
pub(super) struct MemberErrors {
    pub(super) interpolation: f64,
    pub(super) shortfall: Option<Shortfall>,
}

/// The values on the knots, from the solutions of the [`parts`].
fn sample(knots: &SetKnots, solutions: &[&Solution]) -> Result<SetMember> {
    let size = solutions[0].scales().len();
    Ok(knots.sample_partons(|scale, x| solutions[scale / size].partons(scale % size, x))?)
}

impl EvolvedMember {
    fn new(member: SetMember, solutions: &[&Solution]) -> Self {
        let shortfall = worst(solutions.iter().map(|solution| solution.shortfall()));
        // The part with the lowest scales crosses every threshold that the others do.
        Self { member, shortfall, dropped: dropped(solutions[0]).collect() }
    }

    pub(super) fn write(&self, writer: &SetWriter, index: usize) -> Result<MemberErrors> {
        writer.write(index, &self.member)?;
        Ok(MemberErrors {
            interpolation: self.member.interpolation_error(),
            shortfall: self.shortfall,
        })
    }
}

pub(super) fn worst(shortfalls: impl Iterator<Item = Option<Shortfall>>) -> Option<Shortfall> {
    shortfalls.flatten().max_by(|left, right| left.reached.total_cmp(&right.reached))
}

/// The problem at the Q knots, in as many parts as are solved separately.
fn parts(problem: &Problem, knots: &SetKnots) -> Result<Vec<Problem>> {
    let (model, start) = (problem.model(), problem.start());
    let bins = Bins::logarithmic(problem.bins().x_min(), 1)?;
    let part = |scales| Ok(Problem::new(model.clone(), start.clone(), scales, bins.clone())?);
    knots.scales().chunks(limits::SCALES).map(part).collect()
}

/// Monitors for `count` pieces of work that run side by side, and report their mean share.
fn side_by_side(whole: &Monitor, count: usize) -> Vec<Monitor> {
    let shares = Arc::new(Mutex::new(vec![0.0; count]));
    let piece = |index: usize| {
        let (shares, whole) = (shares.clone(), whole.clone());
        Monitor::new(move |share| {
            let mut shares = shares.lock().unwrap_or_else(PoisonError::into_inner);
            shares[index] = share;
            whole.report(shares.iter().sum::<f64>() / count as f64).map_or(Break(()), Continue)
        })
    };
    (0..count).map(piece).collect()
}

/// Solves on finer and finer knots, until the result interpolates well between them.
pub(super) fn fit_knots(
    problem: &Problem,
    mut knots: SetKnots,
    accuracy: f64,
    monitor: &Monitor,
) -> Result<(SetKnots, EvolvedMember)> {
    let (mut solutions, mut solved_at) = (Vec::new(), Vec::new());
    let mut refinements = 0..MOST_REFINEMENTS;
    loop {
        if solved_at != knots.scales() {
            let parts = parts(problem, &knots)?;
            let solve = |(part, monitor)| {
                Ok(Solver::new().accuracy(accuracy).monitor(monitor).solve(part)?)
            };
            let monitors = side_by_side(monitor, parts.len());
            solutions = parts.par_iter().zip(monitors).map(solve).collect::<Result<_>>()?;
            solved_at = knots.scales();
        }
        let solved: Vec<_> = solutions.iter().collect();
        let member = sample(&knots, &solved)?;
        match refinements.next().and_then(|_| member.better_knots()) {
            Some(better) => knots = better,
            None => return Ok((knots, EvolvedMember::new(member, &solved))),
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
) -> Result<Vec<MemberErrors>> {
    let (shared, members) = (scenario.problem(), scenario.members().unwrap_or(1));
    let parts = parts(shared, knots)?;
    // Progress counts the members that are done.
    let after =
        |done: usize| monitor.part(done as f64 / members as f64, done as f64 / members as f64);
    // Replicas are rougher than the member to which the operator's grid is fitted. With a cut, the
    // grid is already fine for the sake of its kinks.
    let has_cut = shared.model().law().cut.is_some();
    let (margin, batch) = if has_cut { (1.0, BATCH_WITH_A_CUT) } else { (0.03, BATCH) };
    let solver = Solver::new().accuracy((margin * accuracy).max(1e-12)).monitor(after(0));
    let mut operators: Vec<Operator> =
        parts.par_iter().map(|part| Ok(solver.operator(part)?)).collect::<Result<_>>()?;
    let mut errors = Vec::new();
    for first in (0..members).step_by(batch) {
        operators = operators.into_iter().map(|operator| operator.monitor(after(first))).collect();
        let (mut indices, mut starts) = (Vec::new(), Vec::<Start>::new());
        for index in first..members.min(first + batch) {
            let member = scenario.with_member(index)?;
            let own = member.problem();
            if own.model() == shared.model() && own.start().q() == shared.start().q() {
                indices.push(index);
                starts.push(own.start().clone());
            } else {
                let fitted = fit_knots(own, SetKnots::new(own)?, accuracy, &after(first))?;
                errors.push(fitted.1.write(writer, index)?);
            }
        }
        let apply = |operator: &Operator| Ok(operator.apply_all(&starts)?);
        let solutions: Vec<_> = operators.par_iter().map(apply).collect::<Result<_>>()?;
        let write = |(place, &index): (usize, &usize)| {
            let own: Vec<_> = solutions.iter().map(|part| &part[place]).collect();
            EvolvedMember::new(sample(knots, &own)?, &own).write(writer, index)
        };
        errors.extend(indices.par_iter().enumerate().map(write).collect::<Result<Vec<_>>>()?);
    }
    Ok(errors)
}
