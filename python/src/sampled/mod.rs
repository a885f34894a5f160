//! A start from a Python function, which is sampled once and then interpolated.
//!
//! The Monte Carlo asks for the start at every event and from every thread, which Python is too
//! slow for. So y = ln(x/(1−x)) is cut into cells, and each cell into [`Panel`]s, by halving the
//! worst one until the interpolation agrees with the function between its nodes.

mod panel;

use crate::errors::{exception, refusal};
use panel::{Panel, Sample, fraction, logit};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::types::PyType;
use qcdevol::model::{self, Parton, Start, limits};
use std::sync::Arc;

/// The width of a cell in y. The first sampling of a cell leaves no gap wider than a twentieth of it.
const CELL: f64 = 1.0;
/// Nearer to x = 1 than 1e-12, too few numbers are left for the nodes of a panel.
const HIGHEST_Y: f64 = 27.6;
/// Chebyshev's grid may reach a little below the smallest x.
const LOWEST_X: f64 = 0.1 * limits::X_MIN;
/// A panel is halved while its relative error times its width is above this.
const TOLERANCE: f64 = 1e-12;
/// The most halvings in a cell. A step takes 40.
const HALVINGS: usize = 100;
/// Above x = 0.999 many functions are rounding noise, which no halving resolves.
const TAIL_Y: f64 = 6.9;
const TAIL_HALVINGS: usize = 10;
/// The user is told of a cell below this x whose mean relative error is above [`NOTICEABLE`].
const WATCHED_X: f64 = 0.9;
const NOTICEABLE: f64 = 1e-10;

/// The copy of a function. It can be pickled, which a lambda cannot.
#[pyclass(frozen, module = "qcdevol._core")]
pub(crate) struct SampledStart {
    panels: Arc<[Panel]>,
    /// The x below which the function fails, if it does.
    end: Option<f64>,
}

#[pymethods]
impl SampledStart {
    /// Samples `function(x)`, which gives x·f of all partons in their order. A notice comes with a
    /// copy that is not faithful.
    ///
    /// The function must work from `x_min` on. Where it fails below that, the start ends.
    #[staticmethod]
    fn of(function: &Bound<'_, PyAny>, x_min: f64) -> PyResult<(Self, Option<String>)> {
        let sample = |x: f64| sample(function, x);
        let edge =
            |index: f64| if index == 0.0 { x_min } else { fraction(logit(x_min) + index * CELL) };

        let mut cells = Vec::new();
        let above = ((HIGHEST_Y - logit(x_min)) / CELL).max(1.0) as u32;
        for index in (0..above).map(f64::from) {
            cells.push(cell(edge(index), edge(index + 1.0), &sample)?);
        }
        let (mut index, mut end) = (0.0, None);
        while edge(index) > LOWEST_X && end.is_none() {
            match cell(edge(index - 1.0), edge(index), &sample) {
                Ok(panels) => cells.insert(0, panels),
                Err(error) if error.is_instance_of::<PyException>(function.py()) => {
                    end = Some(edge(index));
                }
                Err(interrupt) => return Err(interrupt),
            }
            index -= 1.0;
        }
        let notice = roughness(&cells);
        Ok((Self { panels: cells.into_iter().flatten().collect(), end }, notice))
    }

    #[new]
    fn unpickled(panels: Vec<Panel>, end: Option<f64>) -> PyResult<Self> {
        if panels.is_empty() {
            return Err(refusal("start: the pickled function is damaged"));
        }
        Ok(Self { panels: panels.into(), end })
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (Vec<Panel>, Option<f64>)) {
        (py.get_type::<Self>(), (self.panels.to_vec(), self.end))
    }
}

impl SampledStart {
    /// The start that has these distributions at the scale `q`.
    pub(crate) fn at(&self, q: f64) -> Result<Start, model::Error> {
        let panels = self.panels.clone();
        let xf = move |parton: Parton, x: f64| {
            let index = panels.partition_point(|panel| panel.x_high < x).min(panels.len() - 1);
            panels[index].xf(parton.index(), x)
        };
        Start::from_function(q, xf)?.with_knots(Vec::from_iter(self.end))
    }
}

fn sample(function: &Bound<'_, PyAny>, x: f64) -> PyResult<Sample> {
    let xf: [f64; Parton::COUNT] = function.call1((x,))?.extract()?;
    match Parton::active(6).zip(xf).find(|(_, value)| !value.is_finite()) {
        Some((parton, value)) => Err(exception(model::Error::StartNotFinite { parton, x, value })),
        None => Ok(Sample { x, xf }),
    }
}

/// The panels from `x_low` to `x_high`, in order.
fn cell(
    x_low: f64,
    x_high: f64,
    sample: &impl Fn(f64) -> PyResult<Sample>,
) -> PyResult<Vec<Panel>> {
    let mut panels = vec![Panel::fit(x_low, x_high, sample)?];
    for _ in 0..if logit(x_low) < TAIL_Y { HALVINGS } else { TAIL_HALVINGS } {
        let rough = panels.iter().enumerate().filter(|(_, panel)| panel.defect > TOLERANCE);
        let divisible = rough.filter_map(|(index, panel)| Some((index, panel, panel.middle()?)));
        let worst = divisible.max_by(|one, other| one.1.defect.total_cmp(&other.1.defect));
        let Some((index, &Panel { x_low, x_high, .. }, middle)) = worst else { break };
        let halves = [Panel::fit(x_low, middle, sample)?, Panel::fit(middle, x_high, sample)?];
        panels.splice(index..=index, halves);
    }
    Ok(panels)
}

fn roughness(cells: &[Vec<Panel>]) -> Option<String> {
    let mean = |panels: &[Panel]| panels.iter().map(|panel| panel.defect).sum::<f64>() / CELL;
    let watched = cells.iter().filter(|panels| panels[0].x_low < WATCHED_X);
    let errors = watched.map(|panels| (mean(panels), panels[panels.len() / 2].x_low));
    let (error, x) = errors.max_by(|one, other| one.0.total_cmp(&other.0))?;
    if error <= NOTICEABLE {
        return None;
    }
    Some(format!(
        "start: the function is rough or noisy, so the copy that is evolved is off by about \
         {error:.0e} of it near x = {x:.1e}, which the results' errors do not include; \
         if it interpolates a table, give that table"
    ))
}
