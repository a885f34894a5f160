//! The emission test of another program's shower.

use crate::errors::{exception, without_line};
use crate::findings::Findings;
use crate::guide::GivenGuide;
use crate::scenario::Scenario;
use crate::session::Call;
use pyo3::prelude::*;
use qcdevol::formats::legs::Legs;
use qcdevol::{Emissions, Error, ShowerSource};
use std::path::PathBuf;

/// The law that a shower is meant to follow.
#[pyclass(frozen, module = "qcdevol._core")]
pub(crate) struct ShowerLaw {
    source: ShowerSource,
    /// Whether its text was made from a dict, so that the user knows no lines.
    is_from_dict: bool,
}

#[pymethods]
impl ShowerLaw {
    /// A file, or a built-in name.
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        let source = py.detach(|| ShowerSource::open(path)).map_err(exception)?;
        Ok(Self { source, is_from_dict: false })
    }

    /// The TOML text of a dict, whose paths start from the working directory.
    #[staticmethod]
    fn parse(py: Python<'_>, name: &str, text: &str) -> PyResult<Self> {
        let source = py.detach(|| ShowerSource::parse(name, text, ""));
        let source = source.map_err(|error| exception(without_line(error, name)))?;
        Ok(Self { source, is_from_dict: true })
    }

    /// The law of an ordinary scenario.
    #[staticmethod]
    fn of(scenario: &Scenario) -> PyResult<Self> {
        let source = ShowerSource::of(&scenario.source);
        let source = source.map_err(|error| exception(scenario.refusal(error)))?;
        Ok(Self { source, is_from_dict: scenario.is_from_dict })
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Options {
    /// The file, or else what the report calls `text`.
    file: PathBuf,
    text: Option<String>,
    guide: Option<GivenGuide>,
    tolerance: Option<f64>,
    out: Option<PathBuf>,
}

#[pyfunction]
pub(crate) fn emissions(law: &ShowerLaw, options: Options, call: Call) -> PyResult<Findings> {
    let (source, is_from_dict) = (law.source.clone(), law.is_from_dict);
    let mut emissions = Emissions::default();
    (emissions.tolerance, emissions.out) = (options.tolerance, options.out);
    Findings::of(&call, move |session, _| {
        let legs = match options.text {
            Some(text) => Legs::from_text(&options.file.display().to_string(), text),
            None => Legs::open(options.file)?,
        };
        emissions.guide = GivenGuide::open_option(options.guide)?;
        // An unknown name in a formula shows only beside the columns of the legs.
        let name = source.scenario().name();
        let placed = |error: Error| if is_from_dict { without_line(error, name) } else { error };
        emissions.judge(&source, &legs, session).map_err(placed)
    })
}
