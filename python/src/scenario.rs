//! Scenarios from names, paths and text, and the same with another start.

use crate::columns::Columns;
use crate::errors::{exception, without_line};
use crate::sampled::SampledStart;
use pyo3::prelude::*;
use qcdevol::formats::{self, GivenStart};
use qcdevol::model::{Parton, Problem, Start, Term};
use qcdevol::{Error, Source, model};
use std::path::PathBuf;

/// A scenario that has been read and checked.
#[pyclass(frozen, module = "qcdevol._core")]
pub(crate) struct Scenario {
    pub(crate) source: Source,
    /// Whether its text was made from a dict, so that the user knows no lines.
    pub(crate) is_from_dict: bool,
}

#[pymethods]
impl Scenario {
    /// A file, or a built-in name.
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        let source = py.detach(|| Source::open(path)).map_err(exception)?;
        Ok(Self { source, is_from_dict: false })
    }

    /// The TOML text of a dict, whose paths start from `folder`.
    #[staticmethod]
    fn parse(py: Python<'_>, name: &str, text: &str, folder: PathBuf) -> PyResult<Self> {
        let scenario = py.detach(|| formats::Scenario::parse(name, text, folder));
        let scenario = scenario.map_err(|error| exception(without_line(error, name)))?;
        Ok(Self { source: scenario.into(), is_from_dict: true })
    }

    /// The paper's five.
    #[staticmethod]
    fn standard() -> PyResult<Vec<Self>> {
        let sources = Source::standard().map_err(exception)?;
        Ok(sources.into_iter().map(|source| Self { source, is_from_dict: false }).collect())
    }

    fn with_columns(&self, py: Python<'_>, columns: Columns) -> PyResult<Self> {
        let text =
            |(name, cells): (_, Vec<_>)| (name, cells.iter().map(ToString::to_string).collect());
        let start = GivenStart::Columns(columns.into_iter().map(text).collect());
        self.changed(py, |scenario| scenario.with_start(start))
    }

    /// Each term comes with its key: a parton's name, or `sea`.
    fn with_terms(&self, py: Python<'_>, terms: Vec<(String, [f64; 3])>) -> PyResult<Self> {
        let start = self.start_of_terms(terms).map_err(exception)?;
        self.changed(py, |scenario| scenario.with_start(start))
    }

    fn with_sampled(&self, py: Python<'_>, sampled: &SampledStart) -> PyResult<Self> {
        let start = sampled.at(self.start_q()).map_err(exception)?;
        self.changed(py, |scenario| scenario.with_start(start))
    }

    fn with_member(&self, py: Python<'_>, member: usize) -> PyResult<Self> {
        self.changed(py, |scenario| scenario.with_member(member))
    }

    #[getter]
    pub(crate) fn name(&self) -> &str {
        self.source.scenario().name()
    }

    #[getter]
    fn text(&self) -> &str {
        self.source.scenario().text()
    }

    /// The start's x·f at the bins' lower edges, which shows whether its files have changed.
    #[getter]
    fn start_values(&self) -> Vec<[f64; Parton::COUNT]> {
        let (start, edges) = (self.problem().start(), self.problem().bins().edges());
        edges.windows(2).map(|bin| start.all_xf(bin[0], 1.0 - bin[0])).collect()
    }

    #[getter]
    fn model(&self) -> String {
        self.problem().model().to_string()
    }

    #[getter]
    fn members(&self) -> Option<usize> {
        self.source.scenario().members()
    }

    #[getter]
    fn start_q(&self) -> f64 {
        self.problem().start().q()
    }

    /// The partons that are active at the start, in their order.
    #[getter]
    fn start_partons(&self) -> Vec<String> {
        Parton::active(self.problem().start_flavours()).map(|parton| parton.to_string()).collect()
    }

    #[getter]
    fn scales(&self) -> Vec<f64> {
        self.problem().scales().to_vec()
    }

    #[getter]
    fn edges(&self) -> Vec<f64> {
        self.problem().bins().edges().to_vec()
    }

    #[getter]
    fn observables(&self) -> Vec<String> {
        self.problem().observables().map(|observable| observable.to_string()).collect()
    }
}

impl Scenario {
    pub(crate) fn problem(&self) -> &Problem {
        self.source.scenario().problem()
    }

    fn start_of_terms(&self, keyed: Vec<(String, [f64; 3])>) -> Result<Start, model::Error> {
        let mut terms = Vec::new();
        for (key, numbers) in keyed {
            let term = Term::new(&key, numbers)?;
            match key.as_str() {
                "sea" => terms.extend(term.shared_as_sea(self.problem().start_flavours())),
                parton => terms.push((parton.parse()?, term)),
            }
        }
        Start::from_terms(self.start_q(), terms)
    }

    fn changed(
        &self,
        py: Python<'_>,
        change: impl FnOnce(&formats::Scenario) -> Result<formats::Scenario, formats::Error> + Send,
    ) -> PyResult<Self> {
        match py.detach(|| change(self.source.scenario())) {
            Ok(scenario) => Ok(Self { source: self.source.with_scenario(scenario), ..*self }),
            Err(error) => Err(exception(self.refusal(error))),
        }
    }

    /// An error in this scenario, without a line if it has no file.
    pub(crate) fn refusal(&self, error: impl Into<Error>) -> Error {
        if self.is_from_dict { without_line(error, self.name()) } else { error.into() }
    }
}

/// The name and the TOML text of each built-in scenario.
#[pyfunction]
pub(crate) fn built_in() -> Vec<(&'static str, &'static str)> {
    Source::built_in().collect()
}

/// The usual name of a parton or a sum of partons, from any name that a table may give it.
#[pyfunction]
pub(crate) fn observable_name(name: &str) -> PyResult<String> {
    Ok(formats::parse_observable(name).map_err(exception)?.to_string())
}

/// The names of all partons, in their order.
#[pyfunction]
pub(crate) fn partons() -> Vec<String> {
    Parton::active(6).map(|parton| parton.to_string()).collect()
}
