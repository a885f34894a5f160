//! A shower's PDFs at any x and Q.

use crate::error::{Error, Result};
use crate::{Guide, Session, export};
use formats::PdfGrid;

/// A member of an LHAPDF set or a scenario's solution, interpolated as LHAPDF does.
///
/// A scenario is solved on the knots that [`Export`](crate::Export) would write: for x from its
/// `x_min`, and Q across its start and its outputs.
///
/// ```
/// use qcdevol::{Guide, Pdf, Session};
///
/// let pdf = Pdf::new(&Guide::open("a")?, &Session::new())?;
/// assert!((pdf.xf(21, 0.01, 10.0)? - 9.7853).abs() < 1e-3);
/// # Ok::<(), qcdevol::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Pdf {
    pub(crate) name: String,
    pub(crate) grid: PdfGrid,
}

impl Pdf {
    /// Takes the set's grid, or solves the scenario.
    pub fn new(guide: &Guide, session: &Session) -> Result<Self> {
        guide.announce(session);
        Ok(match guide {
            Guide::Set(set) => Self { name: set.name().into(), grid: set.interpolated()? },
            Guide::Scenario(source) => {
                let name = source.scenario().name().into();
                Self { name, grid: export::interpolated(source, session)? }
            }
        })
    }

    /// x·f of the particle with this PDG code, at the scale `q` in GeV. It is 0 for a particle
    /// that the set lacks. On a threshold it is the upper side's. Nothing is extrapolated.
    pub fn xf(&self, pdg_id: i32, x: f64, q: f64) -> Result<f64> {
        self.grid.xf(pdg_id, x, q).ok_or_else(|| {
            let ((x_min, x_max), (q_min, q_max)) = (self.x_range(), self.q_range());
            Error::Usage(format!(
                "{}: x = {x:?} at Q = {q:?} GeV lies beyond the grid, which covers x from {x_min:?} \
                 to {x_max:?} and Q from {q_min:?} to {q_max:?} GeV",
                self.name
            ))
        })
    }

    /// The PDG codes of all quarks and the gluon, and of the other particles that the set holds.
    pub fn pdg_ids(&self) -> Vec<i32> {
        self.grid.ids().collect()
    }

    /// The lowest and the highest x.
    pub fn x_range(&self) -> (f64, f64) {
        self.grid.x_range()
    }

    /// The lowest and the highest scale, in GeV.
    pub fn q_range(&self) -> (f64, f64) {
        self.grid.q_range()
    }
}
