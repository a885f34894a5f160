//! The partons that a table gives for a start.

use super::unfold::{self, Column, Fault};
use crate::error::quoted;
use crate::pdf_set::Slice;
use crate::{Error, Place, Results};
use model::{Observable, Parton};

/// Evolution feeds every x from above, so a start that ends earlier would be mostly a guess.
const LOWEST_END: f64 = 0.5;

const MOST_CURVES: usize = 100;

/// A value with its x and its line.
type Point = (f64, f64, usize);

/// The partons of a table at the scale `q`, by rising x.
pub(super) fn slice(
    results: &Results,
    q: f64,
    nf: u8,
    notices: &mut Vec<String>,
) -> Result<Slice, Error> {
    let file = &results.file;
    if let Some(name) = results.unknown.first() {
        let cause = format!(
            "{} is not understood, and a start leaves out no numbers; name it as a parton or a sum \
             such as u-ubar, or as - to skip a column",
            quoted(name)
        );
        return Err(Error::invalid(file, None, cause));
    }
    notices.extend_from_slice(results.notices());
    let mut curves = curves_at(results, q, notices)?;
    curves.retain(|(sum, points)| {
        let is_idle = !matches!(sum, Observable::Parton(_)) && unfold::is_inactive(*sum, nf);
        if is_idle && points.iter().any(|point| point.1 != 0.0) {
            notices.push(format!(
                "{file}: {sum}: dropped, because the model has only {nf} flavours at the start"
            ));
        }
        !is_idle
    });
    let Some((first, points)) = curves.first() else {
        return Err(Error::invalid(
            file,
            None,
            format!("has no parton of the model's {nf} flavours"),
        ));
    };
    let xs: Vec<f64> = points.iter().map(|point| point.0).collect();
    let last_line = results.records().last().map(|record| record.line());
    if let Some((other, _)) =
        curves.iter().find(|curve| !curve.1.iter().map(|point| &point.0).eq(&xs))
    {
        let cause =
            format!("{first} and {other} are not given at the same x; is the file truncated?");
        return Err(Error::invalid(file, last_line, cause));
    }

    let values = |(sum, points): &(Observable, Vec<Point>)| {
        (*sum, points.iter().map(|point| point.1).collect())
    };
    let columns: Vec<Column> = curves.iter().map(values).collect();
    let name = |sum| {
        results.names.iter().find(|own| own.0 == sum).map_or(sum.to_string(), |own| own.1.clone())
    };
    let line =
        |sum, knot: usize| curves.iter().find(|curve| curve.0 == sum).map(|curve| curve.1[knot].2);
    let partons = unfold::partons(&columns, nf).map_err(|fault| match fault {
        Fault::Open(sum, open) => {
            let open = Vec::from_iter(open.iter().map(Parton::to_string)).join(", ");
            let cause = format!(
                "the columns do not fix all partons: {open} stay open; a start needs each quark, by \
                 itself or from enough sums such as {}",
                name(sum)
            );
            Error::invalid(file, line(sum, 0), cause)
        }
        Fault::Contradiction(sum, knot) => {
            let cause = format!("{} contradicts the other columns at x = {}", name(sum), xs[knot]);
            Error::invalid(file, line(sum, knot), cause)
        }
    })?;
    if let Some(last) = xs.last().filter(|&&last| last < LOWEST_END) {
        let cause = format!(
            "the table ends at x = {last}, but must reach {LOWEST_END}; is the file truncated?"
        );
        return Err(Error::invalid(file, last_line, cause));
    }
    Ok(Slice {
        xs,
        columns: partons.into_iter().map(|(parton, xf)| (parton.pdg_id(), xf)).collect(),
    })
}

/// The points of each parton and sum at the scale `q`, by rising x. There is at least one.
fn curves_at(
    results: &Results,
    q: f64,
    notices: &mut Vec<String>,
) -> Result<Vec<(Observable, Vec<Point>)>, Error> {
    let file = &results.file;
    let mut curves: Vec<(Observable, Vec<Point>)> = Vec::new();
    let (mut elsewhere, mut at_zero) = (None, false);
    for record in results.records() {
        let row = record.row();
        let invalid = |cause: &str| Err(Error::invalid(file, record.line(), cause));
        match row.place {
            _ if (row.q / q - 1.0).abs() > 5e-6 => elsewhere = Some((record.line(), row.q)),
            Place::Bin(..) => return invalid("a start needs values at points, not in bins"),
            Place::Point(0.0) => at_zero = true,
            _ if !row.xf.is_finite() => {
                return invalid(&format!("{} is not finite", row.observable));
            }
            Place::Point(x) => {
                let point = (x.min(1.0), row.xf, record.line());
                match curves.iter().position(|curve| curve.0 == row.observable) {
                    Some(index) => curves[index].1.push(point),
                    None if curves.len() < MOST_CURVES => {
                        curves.push((row.observable, vec![point]))
                    }
                    None => {
                        return invalid(&format!(
                            "a start has at most {MOST_CURVES} partons and sums"
                        ));
                    }
                }
            }
        }
    }
    if elsewhere.is_some() {
        notices.push(format!("{file}: the rows at other scales than start.q are dropped"));
    }
    if at_zero {
        notices.push(format!("{file}: the values at x = 0 are dropped"));
    }
    if curves.is_empty() {
        let found =
            elsewhere.map_or(String::new(), |(_, q)| format!("; this row is at Q = {q} GeV"));
        let cause = format!("has no parton at start.q = {q}{found}");
        return Err(Error::invalid(file, elsewhere.map(|row| row.0), cause));
    }
    curves.iter_mut().for_each(|curve| curve.1.sort_by(|one, other| one.0.total_cmp(&other.0)));
    Ok(curves)
}
