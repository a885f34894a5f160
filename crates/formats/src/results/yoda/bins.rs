//! The rows of the three kinds of YODA object that hold a curve.

use super::{Label, Object};
use crate::error::quoted;
use crate::results::{Place, Record, Results};
use crate::yaml::Line;
use crate::{Error, number};

/// Stands for an error that a bin does not have.
const ABSENT: &str = "---";

type ReadRows = fn(&Object, &Label, &mut Results) -> Result<(), Error>;

pub(super) fn reader(object: &Object) -> Option<ReadRows> {
    match &*object.kind.to_uppercase() {
        "HISTO1D" | "HISTO1D_V1" | "HISTO1D_V2" => Some(histogram_with_edges_in_rows),
        "HISTO1D_V3" => Some(histogram),
        "ESTIMATE1D_V3" => Some(estimate),
        "SCATTER2D" | "SCATTER2D_V1" | "SCATTER2D_V2" | "SCATTER2D_V3" => Some(scatter),
        _ => None,
    }
}

/// A row in the axis's own variable. Equal edges make a point.
struct YodaBin {
    line: usize,
    edges: [f64; 2],
    height: f64,
    error: Option<f64>,
    /// Whether the object has errors, but none for this bin.
    lacks_errors: bool,
}

impl YodaBin {
    /// YODA stores the sums of weights, and shows them divided by the width.
    fn of_weights(line: usize, edges: [f64; 2], sum: f64, sum_of_squares: f64) -> Self {
        let width = edges[1] - edges[0];
        let error = Some(sum_of_squares.sqrt() / width);
        Self { line, edges, height: sum / width, error, lacks_errors: false }
    }

    fn add_to(self, results: &mut Results, object: &Object, label: &Label) -> Result<(), Error> {
        let Self { line, edges, height: value, error, lacks_errors } = self;
        let Label { observable, q, quantity, axis, per, .. } = *label;
        let [low, high] = edges.map(|edge| axis.to_x(edge));
        let place = if low == high { Place::Point(low) } else { Place::Bin(low, high) };
        // A bin that was never filled, or whose errors are all absent, shows nothing about its error.
        let is_empty = value == 0.0 && error.is_none_or(|error| error == 0.0);
        let hidden_error = if is_empty || lacks_errors { f64::INFINITY } else { 0.0 };
        let record =
            Record { line, q, observable, place, value, error, hidden_error, quantity, per };
        results.push(record).map_err(|cause| object.invalid(line, &cause))
    }
}

/// At least `count` numbers.
fn numbers(object: &Object, (line, row): (usize, &str), count: usize) -> Result<Vec<f64>, Error> {
    let number = |(index, word)| match word {
        ABSENT if index > 0 => Ok(0.0),
        _ => number::parse(word)
            .ok_or_else(|| object.invalid(line, &format!("{} is not a number", quoted(word)))),
    };
    let numbers: Vec<f64> =
        row.split_whitespace().enumerate().map(number).collect::<Result<_, _>>()?;
    if numbers.len() < count {
        let cause = format!("found {} numbers, but a row needs {count}", numbers.len());
        return Err(object.invalid(line, &cause));
    }
    Ok(numbers)
}

/// YODA 1: xlow xhigh sumw sumw2 sumwx sumwx2 numEntries.
fn histogram_with_edges_in_rows(
    object: &Object,
    label: &Label,
    results: &mut Results,
) -> Result<(), Error> {
    for &row in &object.rows {
        let first = row.1.split_whitespace().next().unwrap_or_default().to_lowercase();
        if !matches!(&*first, "total" | "underflow" | "overflow") {
            let cells = numbers(object, row, 7)?;
            YodaBin::of_weights(row.0, [cells[0], cells[1]], cells[2], cells[3])
                .add_to(results, object, label)?;
        }
    }
    Ok(())
}

/// xval xerr- xerr+ yval yerr- yerr+.
fn scatter(object: &Object, label: &Label, results: &mut Results) -> Result<(), Error> {
    for &row in &object.rows {
        let cells = numbers(object, row, 6)?;
        // The edges are sums of rounded numbers, and the lowest of them may miss 0 by a hair.
        let low =
            Some(cells[0] - cells[1]).filter(|low| low.abs() > 1e-6 * cells[1]).unwrap_or(0.0);
        let (edges, error) =
            ([low, cells[0] + cells[2]], Some(cells[4].abs().midpoint(cells[5].abs())));
        YodaBin { line: row.0, edges, height: cells[3], error, lacks_errors: false }
            .add_to(results, object, label)?;
    }
    Ok(())
}

/// YODA 2: sumW sumW2 sumW(A1) sumW2(A1) numEntries.
fn histogram(object: &Object, label: &Label, results: &mut Results) -> Result<(), Error> {
    for (edges, row) in visible_rows(object)? {
        let cells = numbers(object, row, 5)?;
        YodaBin::of_weights(row.0, edges, cells[0], cells[1]).add_to(results, object, label)?;
    }
    Ok(())
}

/// YODA 2: the height, then a pair of errors for each source.
fn estimate(object: &Object, label: &Label, results: &mut Results) -> Result<(), Error> {
    let labels = object.annotation("ErrorLabels").map_or(&[][..], |labels| &labels.items);
    // A source without a name is the total of the others.
    let total = labels.iter().position(String::is_empty);
    for (edges, row) in visible_rows(object)? {
        let cells = numbers(object, row, 1 + 2 * labels.len().min(total.map_or(1, |at| at + 1)))?;
        let words: Vec<&str> = row.1.split_whitespace().collect();
        // Each source counts by the mean size of the sides that are there.
        let size = |source: usize| {
            let sides = (1 + 2 * source..3 + 2 * source).filter(|&at| words[at] != ABSENT);
            sides.map(|at| cells[at].abs()).reduce(f64::midpoint)
        };
        let in_quadrature = || {
            (0..(cells.len() - 1) / 2)
                .filter_map(size)
                .reduce(|sum, size| (sum * sum + size * size).sqrt())
        };
        let error = total.and_then(size).or_else(in_quadrature);
        let lacks_errors = error.is_none() && !labels.is_empty();
        YodaBin { line: row.0, edges, height: cells[0], error, lacks_errors }
            .add_to(results, object, label)?;
    }
    Ok(())
}

/// The rows of YODA 2 with their edges, but for the underflow, the overflow and masked bins.
fn visible_rows<'a>(object: &Object<'a>) -> Result<Vec<([f64; 2], Line<'a>)>, Error> {
    let numbers_of = |key: &str| {
        let Some(entry) = object.annotation(key) else { return Ok(Vec::new()) };
        let numbers: Option<Vec<f64>> =
            entry.items.iter().map(|item| number::parse(item)).collect();
        numbers
            .ok_or_else(|| object.invalid(entry.line, &format!("{key} must be a list of numbers")))
    };
    let edges = numbers_of("Edges(A1)")?;
    if object.rows.len() != edges.len() + 1 {
        let cause = format!(
            "found {} rows, but the {} edges in Edges(A1) need {}, with underflow and overflow",
            object.rows.len(),
            edges.len(),
            edges.len() + 1
        );
        return Err(object.invalid(object.line, &cause));
    }
    let masked: std::collections::HashSet<usize> =
        numbers_of("MaskedBins")?.into_iter().map(|index| index as usize).collect();
    let bins = (1..).zip(edges.windows(2)).filter(|bin| !masked.contains(&bin.0));
    Ok(bins.map(|(index, pair)| ([pair[0], pair[1]], object.rows[index])).collect())
}
