//! The closure test, of our own backward chain or of another shower's histories.

use crate::columns::Columns;
use crate::errors::exception;
use crate::findings::Findings;
use crate::guide::GivenGuide;
use crate::scenario::Scenario;
use crate::session::Call;
use pyo3::prelude::*;
use qcdevol::Closure;
use qcdevol::formats::histories::Histories;
use std::path::PathBuf;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Options<'py> {
    /// The file, or else what the report calls `chunks`. With neither, our own chain runs.
    file: Option<PathBuf>,
    /// Yields the columns of a few rows at a time, so that no copy of them all is made.
    chunks: Option<Bound<'py, PyAny>>,
    guide: Option<GivenGuide>,
    tolerance: Option<f64>,
    seed: Option<u64>,
    events: Option<u64>,
    max_events: Option<u64>,
    save: Option<PathBuf>,
    out: Option<PathBuf>,
}

#[pyfunction]
pub(crate) fn closure(scenario: &Scenario, options: Options, call: Call) -> PyResult<Findings> {
    let Options { file, chunks, guide, .. } = options;
    let (source, mut closure) = (scenario.source.clone(), Closure::default());
    (closure.events, closure.max_events) = (options.events, options.max_events);
    (closure.seed, closure.save, closure.out) = (options.seed, options.save, options.out);
    closure.tolerance = options.tolerance;
    let name = file.as_ref().map(|file| file.display().to_string()).unwrap_or_default();
    let in_memory = chunks.map(|chunks| gather(&name, &chunks)).transpose()?;
    Findings::of(&call, move |session, _| {
        closure.guide = GivenGuide::open_option(guide)?;
        match (in_memory, file) {
            (Some(histories), _) => closure.judge(&source, &histories, session),
            (None, Some(file)) => closure.judge(&source, &Histories::open(file)?, session),
            (None, None) => closure.run(&source, session),
        }
    })
}

fn gather(name: &str, chunks: &Bound<'_, PyAny>) -> PyResult<Histories> {
    let mut histories = Histories::in_memory(name);
    for chunk in chunks.try_iter()? {
        let columns: Columns = chunk?.extract()?;
        chunks.py().detach(|| histories.push_columns(&columns)).map_err(exception)?;
    }
    Ok(histories)
}
