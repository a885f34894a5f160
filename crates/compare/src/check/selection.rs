//! Which of a file's values can be compared, and how far their errors are trusted.

use super::FEW_ENTRIES;
use super::reference::Probe;
use crate::{Error, Measurement};
use formats::{Record, Results};
use model::{Problem, limits};
use std::collections::HashSet;

/// A scale this near one of the scenario's is that scale, printed with five digits.
const ROUNDING: f64 = 5e-5;

/// One value of the file.
#[derive(Debug, Clone, Copy)]
pub(super) struct FileValue {
    pub(super) record: Record,
    pub(super) probe: Probe,
    pub(super) candidate: Measurement,
    /// False for a value that is kept only because it is not finite.
    pub(super) solvable: bool,
}

pub(super) struct Selection {
    pub(super) values: Vec<FileValue>,
    /// A note on each kind of value that is left out.
    pub(super) skipped: Vec<String>,
}

impl Selection {
    pub(super) fn of(results: &Results, problem: &Problem) -> Result<Self, Error> {
        let has_errors = results
            .records()
            .iter()
            .any(|record| record.row().error.is_some_and(|error| error > 0.0));
        let mut known = [problem.scales(), &[problem.start().q()]].concat();
        known.sort_by(f64::total_cmp);
        let (mut values, mut scales) = (Vec::new(), HashSet::new());
        let mut skipped: Vec<(&str, usize, usize)> = Vec::new();
        for &record in results.records() {
            let row = record.row();
            let probe = Probe {
                q: snapped(row.q, &known),
                observable: row.observable,
                place: row.place,
                over_ln_x: record.is_average_over_ln_x(),
            };
            scales.insert(probe.q.to_bits());
            if scales.len() > limits::SCALES {
                return Err(Error::TooManyScales { line: record.line() });
            }
            let error = row.error.unwrap_or_default();
            let empty = has_errors && row.xf == 0.0;
            let candidate = Measurement::new(row.xf, error)
                .trusted(!empty && error <= FEW_ENTRIES * row.xf.abs());
            let obstacle = obstacle(problem, probe);
            match obstacle.filter(|_| row.xf.is_finite() && !error.is_nan()) {
                None => values.push(FileValue {
                    record,
                    probe,
                    candidate,
                    solvable: obstacle.is_none(),
                }),
                Some(why) => match skipped.iter_mut().find(|kind| kind.0 == why) {
                    Some(kind) => kind.1 += 1,
                    None => skipped.push((why, 1, record.line())),
                },
            }
        }
        let note = |(why, count, line)| {
            format!("not judged: {count} of the values, from line {line} on, {why}")
        };
        Ok(Self { values, skipped: skipped.into_iter().map(note).collect() })
    }
}

fn snapped(q: f64, rising: &[f64]) -> f64 {
    let above = rising.partition_point(|&known| known < q);
    let distance = |known: &f64| (q / known - 1.0).abs();
    let neighbours = rising[above.saturating_sub(1)..].iter().copied().take(2);
    let nearest = neighbours.min_by(|one, other| distance(one).total_cmp(&distance(other)));
    nearest.filter(|known| distance(known) <= ROUNDING).unwrap_or(q)
}

/// Why the problem has no value to compare with.
pub(super) fn obstacle(problem: &Problem, probe: Probe) -> Option<&'static str> {
    let (model, start) = (problem.model(), problem.start());
    let low = probe.place.edges().0;
    let upwards_only = model.law().cut.is_some() || problem.impact().is_some();
    if low >= 1.0 {
        Some("which lie at x = 1 or above")
    } else if low < limits::X_MIN {
        Some("which reach down to x = 0 or below 1e-12")
    } else if start.require_known_at("x", low).is_err() {
        Some("which reach below the lowest x of the start")
    } else if probe.q < start.q() && upwards_only {
        Some("which lie below the starting scale")
    } else if model.coupling().alpha_s(probe.q).is_err() {
        Some("which lie at a scale where the coupling has no value")
    } else {
        None
    }
}
