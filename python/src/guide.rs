//! Where a shower's PDFs come from.

use crate::scenario::Scenario;
use pyo3::prelude::*;
use qcdevol::{Error, Guide};
use std::path::PathBuf;

/// A guide as the package gives it. Opening a set takes a while, so that is left to the job.
pub(crate) enum GivenGuide {
    Scenario(Guide),
    /// Of a set or a scenario.
    Path(PathBuf),
}

impl FromPyObject<'_, '_> for GivenGuide {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        Ok(match value.cast::<Scenario>() {
            Ok(scenario) => Self::Scenario(scenario.get().source.clone().into()),
            Err(_) => Self::Path(value.extract()?),
        })
    }
}

impl GivenGuide {
    pub(crate) fn open(self) -> Result<Guide, Error> {
        match self {
            Self::Scenario(guide) => Ok(guide),
            Self::Path(path) => Guide::open(path),
        }
    }

    /// The same, with the command's message for its `--guide`.
    pub(crate) fn open_option(given: Option<Self>) -> Result<Option<Guide>, Error> {
        let about = |cause: Error| Error::About { subject: "--guide".into(), cause: cause.into() };
        given.map(Self::open).transpose().map_err(about)
    }
}
