//! Starts from tabulated values, with a notice for whatever is dropped or filled in.

use crate::pdf_set::Slice;
use crate::{Conventions, Error, Place, Results};
use model::{Observable, Parton, Start};
use std::collections::BTreeMap;
use std::path::Path;

/// Evolution feeds every x from above, so a start that ends earlier would be mostly a guess.
const LOWEST_END: f64 = 0.5;

/// The rows of a table at the scale `q`, by rising x.
pub(super) fn read_table(path: &Path, q: f64, notices: &mut Vec<String>) -> Result<Slice, Error> {
    let file = path.display().to_string();
    let results = Results::read(path, &Conventions { q: Some(q), ..Conventions::default() })?;
    if let Some(name) = results.dropped_quark_sum() {
        let cause = format!("a start needs each quark by itself, not a sum such as {name}");
        return Err(Error::invalid(&file, None, cause));
    }
    notices.extend_from_slice(results.notices());
    let mut columns: BTreeMap<Parton, Vec<(f64, f64)>> = BTreeMap::new();
    let (mut sums, mut elsewhere, mut at_zero) = (None, None, false);
    for record in results.records() {
        let row = record.row();
        let invalid = |cause: &str| Err(Error::invalid(&file, record.line(), cause));
        match (row.observable, row.place) {
            _ if (row.q / q - 1.0).abs() > 5e-6 => elsewhere = Some((record.line(), row.q)),
            (_, Place::Bin(..)) => return invalid("a start needs values at points, not in bins"),
            (_, Place::Point(0.0)) => at_zero = true,
            _ if !row.xf.is_finite() => {
                return invalid(&format!("{} is not finite", row.observable));
            }
            (Observable::Parton(parton), Place::Point(x)) => {
                columns.entry(parton).or_default().push((x.min(1.0), row.xf));
            }
            _ => sums = sums.or((row.xf != 0.0).then_some(record.line())),
        }
    }
    if sums.is_some() && columns.keys().all(|parton| parton.is_gluon()) {
        return Err(Error::invalid(
            &file,
            sums,
            "a start needs each quark by itself, not their sums",
        ));
    }
    let dropped = [
        (elsewhere.is_some(), "the rows at other scales than start.q"),
        (at_zero, "the values at x = 0"),
        (sums.is_some(), "the sums singlet and valence"),
    ];
    notices.extend(
        dropped.iter().filter(|what| what.0).map(|what| format!("{file}: {} are dropped", what.1)),
    );

    columns.values_mut().for_each(|points| points.sort_by(|one, other| one.0.total_cmp(&other.0)));
    let Some((first, points)) = columns.first_key_value() else {
        let found = elsewhere.map_or(String::new(), |(_, q)| format!("; this row is at Q = {q}"));
        let cause = format!("has no parton at start.q = {q}{found}");
        return Err(Error::invalid(&file, elsewhere.map(|row| row.0), cause));
    };
    let xs: Vec<f64> = points.iter().map(|point| point.0).collect();
    if let Some((other, _)) =
        columns.iter().find(|column| !column.1.iter().map(|point| &point.0).eq(&xs))
    {
        let line = results.records().last().map(|record| record.line());
        let cause =
            format!("{first} and {other} are not given at the same x; is the file truncated?");
        return Err(Error::invalid(&file, line, cause));
    }
    if let Some(last) = xs.last().filter(|&&last| last < LOWEST_END) {
        let line = results.records().last().map(|record| record.line());
        let cause = format!(
            "the table ends at x = {last}, but must reach {LOWEST_END}; is the file truncated?"
        );
        return Err(Error::invalid(&file, line, cause));
    }
    let column = |(parton, points): (Parton, Vec<(f64, f64)>)| {
        (parton.pdg_id(), points.into_iter().map(|point| point.1).collect())
    };
    Ok(Slice { xs, columns: columns.into_iter().map(column).collect() })
}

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
    notices.extend((!absent.is_empty()).then(|| format!("{absent}: not given, so 0 at the start")));
    if let Some(last) = xs.last().filter(|&&last| last < 1.0) {
        notices.push(format!(
            "the last x is {last}; from there x·f is extrapolated to 0 at x = 1 as a power of 1 − x"
        ));
    }
    notices.extend(coarseness(&xs, &kept, x_min).map(|(x, error)| {
        format!("the knots are far apart: near x = {x:.2e} the interpolation is good to about {:.1}% only", 100.0 * error)
    }));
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
