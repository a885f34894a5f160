//! A verdict, and the files of its report.

use crate::session::{Call, Link};
use pyo3::prelude::*;
use qcdevol::formats::{self, AtomicFile};
use qcdevol::{Error, Session};
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

/// The name and the bytes of each file.
type Files = Vec<(String, Vec<u8>)>;

/// What a job that judges has found.
#[pyclass(frozen, module = "qcdevol._core")]
pub(crate) struct Findings {
    findings: Arc<qcdevol::Findings>,
    /// Why the job could not write its report, if so.
    #[pyo3(get)]
    unsaved: Option<String>,
}

impl Findings {
    /// Runs a job that judges. A report that cannot be written does not cost the verdict.
    pub(crate) fn of(
        call: &Call,
        job: impl FnOnce(&Session, &Arc<Link>) -> Result<qcdevol::Findings, Error> + Send + 'static,
    ) -> PyResult<Self> {
        call.run(move |session, link| match job(session, link) {
            Ok(findings) => Ok(Self { findings: findings.into(), unsaved: None }),
            Err(Error::Unsaved { findings, cause }) => {
                Ok(Self { findings: findings.into(), unsaved: Some(cause.to_string()) })
            }
            Err(error) => Err(error),
        })
    }
}

#[pymethods]
impl Findings {
    #[getter]
    fn verdict(&self) -> String {
        self.findings.verdict().to_string()
    }

    #[getter]
    fn table(&self) -> String {
        self.findings.report().table()
    }

    /// The name and the notes of each comparison.
    #[getter]
    fn comparisons(&self) -> Vec<(&str, Vec<String>)> {
        let comparisons = self.findings.report().comparisons();
        comparisons.iter().map(|one| (one.name(), one.notes().into())).collect()
    }

    /// The files that the job has read.
    #[getter]
    fn inputs(&self) -> Vec<PathBuf> {
        self.findings.inputs().to_vec()
    }

    fn files(&self, call: Call) -> PyResult<Files> {
        let findings = self.findings.clone();
        call.run(move |_, _| Ok(findings.report().files()?))
    }
}

/// Replaces no file until all are written.
#[pyfunction]
pub(crate) fn write_files(folder: PathBuf, files: Files, call: Call) -> PyResult<()> {
    call.run(move |_, _| {
        formats::ensure_writable_folder(&folder)?;
        let mut pending = Vec::new();
        for (name, bytes) in files {
            let path = folder.join(name);
            let mut file = AtomicFile::create(&path)?;
            let written = file.write_all(&bytes).and_then(|()| file.flush());
            written.map_err(|cause| formats::Error::Write { path, cause })?;
            pending.push(file);
        }
        Ok(pending.into_iter().try_for_each(AtomicFile::commit)?)
    })
}
