//! `qcdevol solve`: the Chebyshev solution, as CSV.

use crate::outcome::{About, Outcome, Result};
use crate::{console, scenario};
use apcheb::{Solution, Solver};
use formats::{Place, Row, write_results};
use model::Problem;
use std::path::PathBuf;

/// Solve a scenario by Chebyshev collocation, and print bin averages or points as CSV
#[derive(Debug, clap::Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Args {
    /// A scenario file, or a built-in name: a, b, b-prime, c, c-prime
    scenario: PathBuf,
    /// Print x·f at these x, which may lie below x_min, instead of the bins
    #[arg(long, value_name = "X,X,...", value_delimiter = ',', value_parser = number)]
    x: Vec<f64>,
    /// The relative error to stay below, from 1e-12 to 0.01
    #[arg(long, default_value = "1e-6")]
    accuracy: f64,
    /// Weight x·f with ⟨J0(b·kT)⟩ at this impact parameter, in 1/GeV
    #[arg(long, value_name = "B")]
    impact: Option<f64>,
    /// Add a column `error`, the estimated bound on each value's absolute error
    #[arg(long)]
    errors: bool,
}

fn number(text: &str) -> std::result::Result<f64, std::num::ParseFloatError> {
    text.trim().parse()
}

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    let mut problem = scenario::load(&args.scenario)?.problem().clone();
    if let Some(impact) = args.impact {
        problem = problem.with_impact(impact)?;
    }
    let mut solver = Solver::new().accuracy(args.accuracy);
    for &x in &args.x {
        problem.start().require_known_at("--x", x)?;
        solver = solver.covering(x);
    }
    let solution = solver.solve(&problem).about(args.scenario.display())?;

    let mut csv = Vec::new();
    write_results(&mut csv, rows(args, &problem, &solution)?)?;
    console::print(csv)?;
    if let Some(shortfall) = solution.shortfall() {
        let hint = if args.errors { "" } else { "; --errors prints the error of each value" };
        console::note(format_args!("warning: {shortfall}{hint}"));
    }
    Ok(Outcome::Done)
}

fn rows(args: &Args, problem: &Problem, solution: &Solution) -> Result<Vec<Row>> {
    let places: Vec<Place> = if args.x.is_empty() {
        problem.bins().edges().windows(2).map(|edges| Place::Bin(edges[0], edges[1])).collect()
    } else {
        args.x.iter().copied().map(Place::Point).collect()
    };
    let mut rows = Vec::new();
    for (scale, &q) in problem.scales().iter().enumerate() {
        for observable in problem.observables() {
            for (low, high) in places.iter().map(|place| place.edges()) {
                let (row, error) = if low == high {
                    let point = solution.point(scale, observable, low)?;
                    (Row::point(q, observable, low, point.value), point.error)
                } else {
                    let average = solution.average(scale, observable, low, high)?;
                    (Row::bin(q, observable, low, high, average.value), average.error)
                };
                rows.push(if args.errors { row.with_error(error) } else { row });
            }
        }
    }
    Ok(rows)
}
