//! The Chebyshev solution, to be asked for values or written as a set.

use crate::errors::exception;
use crate::scenario::Scenario;
use crate::session::Call;
use pyo3::prelude::*;
use qcdevol::compare::solution_picture;
use qcdevol::formats::parse_observable;
use qcdevol::model::Estimate;
use qcdevol::{Export, Solve, apcheb};
use std::path::PathBuf;

/// x·f at the output scales, which are addressed by their index.
#[pyclass(frozen, module = "qcdevol._core")]
pub(crate) struct Solution(pub(crate) apcheb::Solution);

#[pymethods]
impl Solution {
    /// The value and the error at each place, which is a point if its two ends are the same.
    fn values(
        &self,
        py: Python<'_>,
        parton: &str,
        scale: usize,
        places: Vec<(f64, f64)>,
    ) -> PyResult<Vec<(f64, f64)>> {
        let observable = parse_observable(parton).map_err(exception)?;
        let at = |(low, high)| {
            if low == high {
                self.0.point(scale, observable, low).map(pair)
            } else {
                self.0.average(scale, observable, low, high).map(pair)
            }
        };
        py.detach(|| places.into_iter().map(at).collect::<Result<_, _>>()).map_err(exception)
    }

    fn moment(&self, parton: &str, scale: usize, n: f64) -> PyResult<(f64, f64)> {
        let observable = parse_observable(parton).map_err(exception)?;
        self.0.moment(scale, observable, n).map(pair).map_err(exception)
    }

    /// A PNG from `x_min` on, whose caption is the scenario's model.
    fn picture(
        &self,
        py: Python<'_>,
        scenario: &Scenario,
        partons: Vec<String>,
        scales: Vec<usize>,
        x_min: f64,
    ) -> PyResult<Vec<u8>> {
        let partons = partons.iter().map(|name| parse_observable(name).map_err(exception));
        let (partons, model) = (partons.collect::<PyResult<Vec<_>>>()?, scenario.problem().model());
        py.detach(|| solution_picture(&self.0, model, &partons, &scales, x_min)).map_err(exception)
    }
}

fn pair(estimate: Estimate) -> (f64, f64) {
    (estimate.value, estimate.error)
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct SolveOptions {
    pub(crate) x: Vec<f64>,
    pub(crate) accuracy: f64,
    pub(crate) impact: Option<f64>,
}

#[pyfunction]
pub(crate) fn solve(scenario: &Scenario, options: SolveOptions, call: Call) -> PyResult<Solution> {
    let (source, mut solve) = (scenario.source.clone(), Solve::default());
    SolveOptions { x: solve.x, accuracy: solve.accuracy, impact: solve.impact } = options;
    solve.errors = true;
    call.run(move |session, link| {
        let solved = solve.run(&source, session)?;
        link.warn(solved.warnings);
        Ok(Solution(solved.solution))
    })
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct ExportOptions {
    out: PathBuf,
    all_members: bool,
    accuracy: f64,
}

/// Gives the number of members.
#[pyfunction]
pub(crate) fn export(scenario: &Scenario, options: ExportOptions, call: Call) -> PyResult<usize> {
    let (source, mut export) = (scenario.source.clone(), Export::default());
    (export.all_members, export.accuracy) = (options.all_members, options.accuracy);
    call.run(move |session, link| {
        let exported = export.run(&source, options.out, session)?;
        link.warn(exported.warnings);
        Ok(exported.members)
    })
}
