//! A start from a Python function, which is sampled once and then interpolated.
//!
//! The Monte Carlo asks for the start at every event and from every thread, which Python is too
//! slow for. So y = ln(x/(1−x)) is cut into cells, and each cell into [`Panel`]s, by halving the
//! worst one until the interpolation agrees with the function between its nodes.

mod panel;

use crate::errors::exception;
use panel::{Panel, Sample, fraction, logit};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use qcdevol::model::{self, Parton, Start, limits};

/// The width of a cell in y. The first look at a cell leaves no gap wider than a twentieth of it.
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

/// The start at the scale `q`, and a notice if it is no faithful copy. `function(x)` gives x·f of
/// all partons in their order.
///
/// The function must work from `x_min` on. Where it fails below that, the start ends.
pub(crate) fn start(
    function: &Bound<'_, PyAny>,
    q: f64,
    x_min: f64,
) -> PyResult<(Start, Option<String>)> {
    let sample = |x: f64| {
        let xf: [f64; Parton::COUNT] = function.call1((x,))?.extract()?;
        match Parton::active(6).zip(xf).find(|(_, value)| !value.is_finite()) {
            Some((parton, value)) => {
                Err(exception(model::Error::StartNotFinite { parton, x, value }))
            }
            None => Ok(Sample { x, xf }),
        }
    };
    let edge =
        |index: f64| if index == 0.0 { x_min } else { fraction(logit(x_min) + index * CELL) };

    let mut cells = Vec::new();
    let above = ((HIGHEST_Y - logit(x_min)) / CELL).max(1.0) as u32;
    for index in (0..above).map(f64::from) {
        cells.push(cell(edge(index), edge(index + 1.0), &sample)?);
    }
    let (mut index, mut knots) = (0.0, Vec::new());
    while edge(index) > LOWEST_X && knots.is_empty() {
        match cell(edge(index - 1.0), edge(index), &sample) {
            Ok(panels) => cells.insert(0, panels),
            Err(error) if error.is_instance_of::<PyException>(function.py()) => {
                knots.push(edge(index));
            }
            Err(interrupt) => return Err(interrupt),
        }
        index -= 1.0;
    }

    let notice = roughness(&cells);
    let panels: Vec<Panel> = cells.into_iter().flatten().collect();
    let xf = move |parton: Parton, x: f64| {
        let index = panels.partition_point(|panel| panel.x_high < x).min(panels.len() - 1);
        panels[index].xf(parton.index(), x)
    };
    let start = Start::from_function(q, xf).and_then(|start| start.with_knots(knots));
    Ok((start.map_err(exception)?, notice))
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
    (error > NOTICEABLE).then(|| {
        format!(
            "start: the function is rough or noisy, so the copy that is evolved is off by about \
             {error:.0e} of it near x = {x:.1e}, which the results' errors do not include; \
             if it interpolates a table, give that table"
        )
    })
}
