//! Chebyshev's x·f against x: a panel for each parton, with a curve for each scale.

use super::caption::state_model;
use crate::Error;
use crate::numbers::short;
use crate::plot::{Axis, Canvas, Drawn, GREY, HPos, Marker, Panel, colour, label, png};
use apcheb::Solution;
use model::{Model, Observable};

const COLUMNS: usize = 3;
/// A panel with its labels, in pixels of the canvas.
const CELL: (i32, i32) = (1300, 1200);
/// The height of the legend above the panels, and of the caption below them.
const MARGIN: i32 = 120;
const POINTS: u32 = 200;
/// A logarithmic axis reaches this far below the highest value.
const DEPTH: f64 = 1e-4;

type Curve = Vec<(f64, f64)>;

/// The PNG of a solution from `x_min` on, at the output scales that have these indices.
#[doc(hidden)]
pub fn solution_picture(
    solution: &Solution,
    model: &Model,
    partons: &[Observable],
    scales: &[usize],
    x_min: f64,
) -> Result<Vec<u8>, Error> {
    let mut panels = Vec::new();
    for &parton in partons {
        let curves = scales.iter().map(|&scale| curve(solution, scale, parton, x_min));
        panels.push((parton, curves.collect::<Result<Vec<_>, _>>()?));
    }
    // The legend and the caption need the width of two panels.
    let (columns, rows) = (partons.len().clamp(1, COLUMNS), partons.len().div_ceil(COLUMNS));
    let size = (columns.max(2) as i32 * CELL.0, rows as i32 * CELL.1 + 2 * MARGIN);
    let indent = (size.0 - columns as i32 * CELL.0) / 2;
    png((size.0 as u32, size.1 as u32), |canvas| {
        let legend: Vec<f64> = scales.iter().map(|&scale| solution.scales()[scale]).collect();
        draw_legend(canvas, &legend, size.0)?;
        for (index, (parton, curves)) in panels.iter().enumerate() {
            let (column, row) = ((index % COLUMNS) as i32, (index / COLUMNS) as i32);
            let corner = (indent + column * CELL.0, MARGIN + row * CELL.1);
            draw_panel(canvas, corner, *parton, curves, x_min)?;
        }
        state_model(canvas, model, (size.0 as u32, size.1 as u32))
    })
}

fn curve(
    solution: &Solution,
    scale: usize,
    parton: Observable,
    x_min: f64,
) -> Result<Curve, Error> {
    let mut points = Vec::new();
    for step in 0..POINTS {
        // The points crowd towards x = 1, where x·f falls steeply.
        let x = x_min.powf((1.0 - f64::from(step) / f64::from(POINTS + 4)).powi(2));
        points.push((x, solution.point(scale, parton, x)?.value));
    }
    Ok(points)
}

fn draw_legend(canvas: &Canvas, scales: &[f64], width: i32) -> Drawn {
    const ENTRY: i32 = 420;
    let left = (width - ENTRY * scales.len() as i32) / 2;
    for (index, &q) in scales.iter().enumerate() {
        let x = left + ENTRY * index as i32;
        Marker::Dot.draw(canvas, (x + 14, MARGIN / 2), 14, colour(index))?;
        label(canvas, &format!("Q = {} GeV", short(q)), (x + 44, MARGIN / 2), HPos::Left)?;
    }
    Ok(())
}

fn draw_panel(
    canvas: &Canvas,
    (left, top): (i32, i32),
    parton: Observable,
    curves: &[Curve],
    x_min: f64,
) -> Drawn {
    let place = (left + 270..left + CELL.0 - 50, top + 20..top + CELL.1 - 170);
    let panel = Panel::new(canvas, place, Axis::log(x_min, 1.0), value_axis(curves));
    panel.line(&[(x_min, 0.0), (1.0, 0.0)], GREY, 2)?;
    for (index, curve) in curves.iter().enumerate() {
        panel.line(curve, colour(index), 7)?;
    }
    panel.frame("x", &format!("x·f of {parton}"))
}

/// Logarithmic for what is positive and largest at the smallest x, as the gluon and the sea are.
fn value_axis(curves: &[Curve]) -> Axis {
    let values = || curves.iter().flatten().map(|point| point.1);
    let (lowest, highest) = (values().fold(0.0, f64::min), values().fold(0.0, f64::max));
    if lowest > -DEPTH * highest && curves.iter().any(|curve| curve[0].1 == highest) {
        return Axis::log(DEPTH * highest, 2.0 * highest);
    }
    Axis::linear(1.1 * lowest, 1.1 * highest)
}
