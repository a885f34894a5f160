//! The start through tabulated values, with a notice for whatever is dropped or filled in.

use crate::pdf_set::Slice;
use model::{Parton, Start};

/// Interpolates the partons that exist with `nf` flavours, and says what else was there.
pub(super) fn interpolate(
    slice: Slice,
    q: f64,
    nf: u8,
    x_min: f64,
) -> Result<(Start, Vec<String>), model::Error> {
    let Slice { xs, columns } = slice;
    let (mut kept, mut notices) = (Vec::new(), Vec::new());
    let mut dropped = Vec::new();
    for (id, values) in columns {
        match Parton::from_pdg_id(id) {
            Some(parton) if parton.is_active(nf) => kept.push((parton, values)),
            _ if values.iter().all(|&value| value == 0.0) => {}
            known => {
                let other = if id == 22 { "the photon".into() } else { format!("particle {id}") };
                let name = known.map_or(other, |parton| parton.to_string());
                dropped.push(format!("{name} (momentum {:.1e})", momentum(&xs, &values)));
            }
        }
    }
    if !dropped.is_empty() {
        let names = dropped.join(", ");
        notices.push(format!(
            "{names}: dropped, because the model has only the gluon and {nf} flavours at the start"
        ));
    }
    let start = Start::from_table(q, &xs, kept.clone())?;
    let absent = Parton::active(nf).filter(|&parton| kept.iter().all(|column| column.0 != parton));
    let absent = Vec::from_iter(absent.map(|parton| parton.to_string())).join(", ");
    if !absent.is_empty() {
        notices.push(format!("{absent}: not given, so 0 at the start"));
    }
    if let Some(last) = xs.last().filter(|&&last| last < 1.0) {
        notices.push(format!(
            "the last x is {last}; from there x·f is extrapolated to 0 at x = 1 as a power of 1 − x"
        ));
    }
    if let Some((x, error)) = coarseness(&xs, &kept, x_min) {
        notices.push(format!(
            "the knots are far apart: near x = {x:.2e} the interpolation is good to about {:.1}% only",
            100.0 * error
        ));
    }
    Ok((start, notices))
}

/// ∫ x·f dx by trapezoids, which is enough for a message.
fn momentum(xs: &[f64], values: &[f64]) -> f64 {
    let cells = xs.windows(2).zip(values.windows(2));
    cells.map(|(x, xf)| 0.5 * (x[1] - x[0]) * (xf[0] + xf[1])).sum()
}

/// Where from `x_min` to 0.7 the spline is worst, and by how much of the largest parton, if above 0.1%.
///
/// A spline through every second knot misses the others by 16 times the error of the full one.
fn coarseness(xs: &[f64], columns: &[(Parton, Vec<f64>)], x_min: f64) -> Option<(f64, f64)> {
    let halved = |all: &[f64]| -> Vec<f64> {
        all.iter().copied().skip(1 - all.len() % 2).step_by(2).collect()
    };
    let knots = halved(xs);
    let coarse = Start::from_table(
        1.0,
        &knots,
        columns.iter().map(|(parton, values)| (*parton, halved(values))),
    )
    .ok()?;
    let errors = xs
        .iter()
        .enumerate()
        .filter(|knot| (knots[0].max(x_min)..=0.7).contains(knot.1))
        .map(|(knot, &x)| {
            let size = columns.iter().map(|column| column.1[knot].abs()).fold(0.0, f64::max);
            let misses =
                columns.iter().map(|(parton, values)| (coarse.xf(*parton, x) - values[knot]).abs());
            (x, misses.fold(0.0, f64::max) / (16.0 * size))
        });
    errors
        .filter(|error| error.1 > 1e-3 && error.1.is_finite())
        .max_by(|one, other| one.1.total_cmp(&other.1))
}
