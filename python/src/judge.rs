//! The two solvers against each other, and another program's results against Chebyshev.

use crate::columns::Columns;
use crate::errors::{exception, named};
use crate::findings::Findings;
use crate::scenario::Scenario;
use crate::session::Call;
use pyo3::prelude::*;
use qcdevol::formats::{Results, parse_observable};
use qcdevol::{Check, Validate};
use std::path::PathBuf;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct ValidateOptions {
    tolerance: Option<f64>,
    require: Option<String>,
    precision: Option<f64>,
    events: Option<u64>,
    max_events: Option<u64>,
    seed: Option<u64>,
    algorithms: Vec<String>,
    sampling: Option<String>,
    impact: Option<f64>,
    x_min: Option<f64>,
    shards: Vec<PathBuf>,
    no_tables: bool,
    out: Option<PathBuf>,
}

#[pyfunction]
pub(crate) fn validate(
    scenarios: Vec<PyRef<'_, Scenario>>,
    options: ValidateOptions,
    call: Call,
) -> PyResult<Findings> {
    let sources = Vec::from_iter(scenarios.iter().map(|scenario| scenario.source.clone()));
    let mut validate = Validate::default();
    let algorithms = options.algorithms.iter().map(|name| name.parse().map_err(exception));
    validate.algorithms = algorithms.collect::<PyResult<_>>()?;
    (validate.require, validate.sampling) = (named(options.require)?, named(options.sampling)?);
    (validate.events, validate.max_events) = (options.events, options.max_events);
    (validate.precision, validate.seed) = (options.precision, options.seed);
    (validate.impact, validate.x_min) = (options.impact, options.x_min);
    (validate.shards, validate.no_tables) = (options.shards, options.no_tables);
    (validate.tolerance, validate.out) = (options.tolerance, options.out);
    Findings::of(&call, move |session, _| validate.run(&sources, session))
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct CheckOptions {
    /// The file, or else what the report calls `cells`.
    file: PathBuf,
    cells: Option<Columns>,
    value: Option<String>,
    per: Option<String>,
    axis: Option<String>,
    q_squared: bool,
    q: Option<f64>,
    columns: Option<Vec<String>>,
    histograms: Vec<(String, String, f64)>,
    independent_bins: bool,
    tolerance: Option<f64>,
    out: Option<PathBuf>,
}

#[pyfunction]
pub(crate) fn check(scenario: &Scenario, options: CheckOptions, call: Call) -> PyResult<Findings> {
    let (source, mut check) = (scenario.source.clone(), Check::default());
    (check.independent_bins, check.out) = (options.independent_bins, options.out);
    check.tolerance = options.tolerance;
    let conventions = &mut check.conventions;
    (conventions.quantity, conventions.per) = (named(options.value)?, named(options.per)?);
    (conventions.axis, conventions.columns) = (named(options.axis)?, options.columns);
    (conventions.q, conventions.q_squared) = (options.q, options.q_squared);
    for (path, parton, q) in options.histograms {
        conventions.histograms.push((path, parse_observable(&parton).map_err(exception)?, q));
    }
    Findings::of(&call, move |session, link| {
        let label = options.file.display().to_string();
        let findings = match options.cells {
            None => check.run(&source, &options.file, session)?,
            Some(cells) => {
                let conventions = check.conventions.clone().expecting(source.scenario().problem());
                let results = Results::from_columns(&label, &cells, &conventions)?;
                check.judge(&source, &label, &results, session)?
            }
        };
        // The reader's notices start with the file's name. A caller who only looks at the verdict
        // must still learn of a column that was left out.
        let notes = findings.report().comparisons().iter().flat_map(|one| one.notes());
        link.warn(notes.filter(|note| note.starts_with(&format!("{label}: "))));
        Ok(findings)
    })
}
