//! A shower's PDFs at any x and Q.

use crate::errors::exception;
use crate::guide::GivenGuide;
use crate::session::Call;
use pyo3::prelude::*;

const GLUON: i32 = 21;

/// A set or a scenario's solution, interpolated as LHAPDF does.
#[pyclass(frozen, module = "qcdevol._core")]
pub(crate) struct Pdf(qcdevol::Pdf);

#[pymethods]
impl Pdf {
    #[new]
    fn new(guide: GivenGuide, call: Call) -> PyResult<Self> {
        call.run(move |session, _| Ok(Self(qcdevol::Pdf::new(&guide.open()?, session)?)))
    }

    /// As in LHAPDF, 0 is the gluon too.
    fn xf(&self, pdg_id: i32, x: f64, q: f64) -> PyResult<f64> {
        self.0.xf(if pdg_id == 0 { GLUON } else { pdg_id }, x, q).map_err(exception)
    }

    /// The same for arrays, which cross the border as their bytes.
    fn xf_arrays(&self, py: Python<'_>, pdg_ids: &[u8], xs: &[u8], qs: &[u8]) -> PyResult<Vec<u8>> {
        py.detach(|| {
            let mut values = Vec::with_capacity(xs.len());
            let points = xs.as_chunks().0.iter().zip(qs.as_chunks().0);
            for (&id, (&x, &q)) in pdg_ids.as_chunks().0.iter().zip(points) {
                let (x, q) = (f64::from_ne_bytes(x), f64::from_ne_bytes(q));
                values.extend(self.xf(i32::from_ne_bytes(id), x, q)?.to_ne_bytes());
            }
            Ok(values)
        })
    }

    #[getter]
    fn pdg_ids(&self) -> Vec<i32> {
        self.0.pdg_ids()
    }

    #[getter]
    fn x_range(&self) -> (f64, f64) {
        self.0.x_range()
    }

    #[getter]
    fn q_range(&self) -> (f64, f64) {
        self.0.q_range()
    }
}
