//! The Chebyshev solution, as rows.

use crate::error::{About, Result};
use crate::session::SOLVING;
use crate::{Session, Source};
use apcheb::{Solution, Solver};
use formats::{Place, Row};
use model::Problem;

/// Solves a scenario by Chebyshev collocation.
///
/// ```
/// use qcdevol::{Session, Solve, Source};
///
/// let mut solve = Solve::default();
/// solve.x = vec![0.01];
/// let gluon = solve.run(&Source::open("a")?, &Session::new())?.rows[0];
/// assert!(gluon.q == 10.0 && (gluon.xf - 9.78535).abs() < 1e-4);
/// # Ok::<(), qcdevol::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solve {
    /// Points, which may lie below the scenario's `x_min`. With none, the rows are its bins.
    pub x: Vec<f64>,
    /// The relative error to stay below, from 1e-12 to 0.01; by default 1e-6.
    pub accuracy: f64,
    /// Replaces the scenario's impact parameter, in 1/GeV.
    pub impact: Option<f64>,
    /// Whether the rows carry the estimated bounds on their errors.
    pub errors: bool,
}

/// What [`Solve`] has found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Solved {
    /// The values by scale, then parton, then x.
    pub rows: Vec<Row>,
    /// The solution, for other points, averages and moments.
    pub solution: Solution,
    /// Where the result falls short of what was asked, and heavy quarks that were dropped.
    pub warnings: Vec<String>,
}

impl Default for Solve {
    fn default() -> Self {
        Self { x: Vec::new(), accuracy: 1e-6, impact: None, errors: false }
    }
}

impl Solve {
    /// Solves the scenario.
    pub fn run(&self, source: &Source, session: &Session) -> Result<Solved> {
        let scenario = source.announce(session);
        let mut problem = scenario.problem().clone();
        if let Some(impact) = self.impact {
            problem = problem.with_impact(impact)?;
        }
        let mut solver = Solver::new().accuracy(self.accuracy);
        for &x in &self.x {
            problem.start().require_known_at("--x", x)?;
            solver = solver.covering(x);
        }
        let solve = |monitor: &model::Monitor| solver.monitor(monitor.clone()).solve(&problem);
        let solution = session.watch(scenario.name(), SOLVING, solve).about(source)?;

        let hint = if self.errors { "" } else { "; --errors prints the error of each value" };
        let shortfall = solution.shortfall().map(|shortfall| format!("{shortfall}{hint}"));
        let warnings = dropped(&solution).chain(shortfall).collect();
        Ok(Solved { rows: self.rows(&problem, &solution)?, solution, warnings })
    }

    fn rows(&self, problem: &Problem, solution: &Solution) -> Result<Vec<Row>> {
        let places: Vec<Place> = if self.x.is_empty() {
            problem.bins().edges().windows(2).map(|edges| Place::Bin(edges[0], edges[1])).collect()
        } else {
            self.x.iter().copied().map(Place::Point).collect()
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
                    rows.push(if self.errors { row.with_error(error) } else { row });
                }
            }
        }
        Ok(rows)
    }
}

/// A sentence on each heavy quark of which something was left at its threshold, on the way down.
pub(crate) fn dropped(solution: &Solution) -> impl Iterator<Item = String> {
    solution.dropped().iter().filter(|quark| quark.is_significant()).map(ToString::to_string)
}
