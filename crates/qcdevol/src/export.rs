//! `qcdevol export`: the Chebyshev solution, as an LHAPDF set.

use crate::options::Threads;
use crate::outcome::{About, Error, Outcome, Result};
use crate::{console, scenario};
use apcheb::{Operator, Shortfall, Solution, Solver};
use formats::{Scenario, SetKnots, SetMember, SetWriter};
use model::{Bins, Problem, Start, limits};
use rayon::prelude::*;
use std::path::PathBuf;

/// The interpolation error above which the user is warned.
const PROMISED: f64 = 1e-4;
const MOST_REFINEMENTS: usize = 4;
/// Members that are held in memory together.
const BATCH: usize = 8;
/// With a cut, few scales share a grid anyway, so small groups lose nothing and fill the threads.
const SCALES_WITH_A_CUT: usize = 4;

/// Write the evolved distributions as an LHAPDF6 set, for x from x_min and Q up to the last output.q
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// A scenario file, or a built-in name: a, b, b-prime, c, c-prime
    scenario: PathBuf,
    /// The folder of the set, which takes its name
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Evolve every member of the start's PDF set, not only the scenario's
    #[arg(long)]
    all_members: bool,
    /// The relative error of the values on the knots
    #[arg(long, default_value = "3e-5")]
    accuracy: f64,
    #[command(flatten)]
    threads: Threads,
}

/// A member, and how far it fell short of the accuracy.
type Evolved = (SetMember, Option<Shortfall>);

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    args.threads.install()?;
    let scenario = scenario::load(&args.scenario)?;
    let members = match scenario.members() {
        _ if !args.all_members => 1,
        Some(members) => members,
        None => {
            return Err(Error::new("--all-members: the scenario does not start from a PDF set"));
        }
    };
    let first_knots = SetKnots::new(scenario.problem())?;
    let writer = SetWriter::create(&args.out, &scenario, members)?;
    let solver = Solver::new().accuracy(args.accuracy);

    let (knots, own) =
        fit_knots(&solver, scenario.problem(), first_knots).about(args.scenario.display())?;
    let mut worst = Worst::default();
    if args.all_members {
        write_members(args.accuracy, &scenario, &knots, members, &writer, &mut worst)?;
    } else {
        writer.write(0, &own.0)?;
        worst.include(&own);
    }
    writer.commit(&knots)?;

    let plural = if members == 1 { "" } else { "s" };
    console::note(format_args!("wrote {} with {members} member{plural}", args.out.display()));
    worst.warn(args.accuracy);
    Ok(Outcome::Done)
}

/// The problem at the Q knots, in as many parts as are solved separately.
fn parts(problem: &Problem, knots: &SetKnots) -> Result<Vec<Problem>> {
    let (model, start) = (problem.model(), problem.start());
    let bins = Bins::logarithmic(problem.bins().x_min(), 1)?;
    let size = if model.kt_min().is_some() { SCALES_WITH_A_CUT } else { limits::SCALES };
    let part = |scales| Ok(Problem::new(model.clone(), start.clone(), scales, bins.clone())?);
    knots.scales().chunks(size).map(part).collect()
}

fn sample(knots: &SetKnots, solutions: &[&Solution]) -> Result<Evolved> {
    let size = solutions[0].scales().len();
    let member = knots.sample(|scale, parton, x| {
        solutions[scale / size].point(scale % size, parton, x).map(|point| point.value)
    })?;
    let shortfalls = solutions.iter().filter_map(|solution| solution.shortfall());
    Ok((member, shortfalls.max_by(|left, right| left.reached.total_cmp(&right.reached))))
}

/// Solves on finer and finer knots, until the result interpolates well between them.
fn fit_knots(
    solver: &Solver,
    problem: &Problem,
    mut knots: SetKnots,
) -> Result<(SetKnots, Evolved)> {
    let (mut solutions, mut solved_at) = (Vec::new(), Vec::new());
    let mut refinements = 0..MOST_REFINEMENTS;
    loop {
        if solved_at != knots.scales() {
            let solve = |part| Ok(solver.solve(part)?);
            solutions = parts(problem, &knots)?.par_iter().map(solve).collect::<Result<_>>()?;
            solved_at = knots.scales();
        }
        let evolved = sample(&knots, &solutions.iter().collect::<Vec<_>>())?;
        match refinements.next().and_then(|_| evolved.0.better_knots()) {
            Some(better) => knots = better,
            None => return Ok((knots, evolved)),
        }
    }
}

fn write_members(
    accuracy: f64,
    scenario: &Scenario,
    knots: &SetKnots,
    members: usize,
    writer: &SetWriter,
    worst: &mut Worst,
) -> Result<()> {
    let parts = parts(scenario.problem(), knots)?;
    let solver = Solver::new().accuracy(accuracy);
    // Replicas are rougher than the member to which the operator's grid is fitted.
    let finer = Solver::new().accuracy((0.03 * accuracy).max(1e-12));
    // With a cut the operators of all parts would not fit in memory, so they are made when needed.
    let keep =
        |part: &Problem| part.model().kt_min().is_none().then(|| finer.operator(part)).transpose();
    let kept: Vec<Option<Operator>> =
        parts.iter().map(keep).collect::<std::result::Result<_, _>>()?;
    for first in (0..members).step_by(BATCH) {
        let (mut indices, mut starts) = (Vec::new(), Vec::<Start>::new());
        for index in first..members.min(first + BATCH) {
            let member = scenario.with_member(index)?;
            let (own, shared) = (member.problem(), scenario.problem());
            if own.model() == shared.model() && own.start().q() == shared.start().q() {
                indices.push(index);
                starts.push(own.start().clone());
            } else {
                let evolved = fit_knots(&solver, own, SetKnots::new(own)?)?.1;
                writer.write(index, &evolved.0)?;
                worst.include(&evolved);
            }
        }
        let apply = |(part, kept): (&Problem, &Option<Operator>)| match kept {
            Some(operator) => Ok(operator.apply_all(&starts)?),
            None => Ok(solver.operator(part)?.apply_all(&starts)?),
        };
        let solutions: Vec<_> = parts.par_iter().zip(&kept).map(apply).collect::<Result<_>>()?;
        let write = |(place, &index): (usize, &usize)| {
            let evolved =
                sample(knots, &solutions.iter().map(|part| &part[place]).collect::<Vec<_>>())?;
            writer.write(index, &evolved.0).map(|()| evolved).map_err(Error::from)
        };
        let written: Vec<_> = indices.par_iter().enumerate().map(write).collect::<Result<_>>()?;
        written.iter().for_each(|evolved| worst.include(evolved));
    }
    Ok(())
}

/// The largest errors of the members so far.
#[derive(Default)]
struct Worst {
    interpolation: f64,
    shortfall: Option<Shortfall>,
}

impl Worst {
    fn include(&mut self, (member, shortfall): &Evolved) {
        self.interpolation = self.interpolation.max(member.interpolation_error());
        if shortfall.map(|new| new.reached) > self.shortfall.map(|old| old.reached) {
            self.shortfall = *shortfall;
        }
    }

    fn warn(&self, accuracy: f64) {
        if let Some(mut shortfall) = self.shortfall.filter(|own| own.reached > accuracy) {
            shortfall.requested = accuracy;
            console::note(format_args!("warning: {shortfall}"));
        }
        if self.interpolation > PROMISED {
            console::note(format_args!(
                "warning: between the knots the worst parton may be off by {:.1e} for x ≤ 0.7, \
                 because the distributions are not smooth",
                self.interpolation
            ));
        }
    }
}
