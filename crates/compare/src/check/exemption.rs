//! A row for each value of the file, and which of them are optional: they can fail, but a pass
//! does not wait for them.

use super::reference::{Probe, Reference};
use super::selection::FileValue;
use crate::{Error, Measurement, Region, Row};
use formats::{Place, Scenario};
use model::{Observable, Parton};
use std::collections::BTreeMap;

/// The standard errors that must fit inside the tolerance, as in the verdict's rule.
const SIGMAS: f64 = 2.0;

/// A flavour below this share of the gluon is measured against that share.
const SMALL_FLAVOUR: f64 = 1e-3;

/// A sum whose terms cancel to below this share of their sizes is measured against that share.
const CANCELLING: f64 = 1e-2;

/// A difference up to this many times an error that the file may hide is no failure.
const HIDDEN_SIGMAS: f64 = 6.0;

/// Chebyshev's error limits a comparison where it exceeds this share of the tolerance.
const LIMITING_ERROR: f64 = 0.25;

/// Why a row is optional.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exemption {
    NotEvolved,
    SmallFlavour,
    Cancelling,
    LimitedByReference,
    CoveredBySinglet,
}

impl Exemption {
    fn remark(self, count: usize) -> String {
        let why = match self {
            Self::NotEvolved => {
                "lie at the starting scale or before any emission, and so test no evolution"
            }
            Self::Cancelling => {
                "cancel to below 1% of their terms, and agree within the tolerance of that"
            }
            Self::SmallFlavour => {
                "lie below 0.1% of the gluon, and agree within the tolerance of that"
            }
            Self::LimitedByReference => "lie where Chebyshev's own error is too large",
            Self::CoveredBySinglet => "belong to other partons than g and singlet",
        };
        format!("a pass does not wait for values that {why} ({count} here)")
    }
}

/// The rows of a file's values, in their order.
pub(super) struct ValueRows {
    pub(super) rows: Vec<Row>,
    /// Whether each agrees as a small flavour or a cancelling sum, however far off its ratio is.
    pub(super) is_negligible: Vec<bool>,
    /// One on each kind of exemption that matters.
    pub(super) remarks: Vec<String>,
}

pub(super) fn rows(
    scenario: &Scenario,
    values: &[FileValue],
    reference: &Reference,
) -> Result<ValueRows, Error> {
    let (tolerance, start) = (scenario.tolerance(), scenario.problem().start().q());
    let cut = scenario.problem().model().law().cut;
    let is_evolved = |q: f64| q != start && cut.is_none_or(|cut| cut.allows(q, 1.0, 1.0));
    let has_singlet = values
        .iter()
        .any(|value| value.probe.observable == Observable::Singlet && is_evolved(value.probe.q));
    let (mut rows, mut is_negligible) = (Vec::new(), Vec::new());
    let (mut counts, mut without_errors) = (BTreeMap::new(), 0);
    for value in values {
        let mut row = row_of(value, reference)?;
        // The row agrees within the tolerance of anything of this size or more.
        let least_unit = (row.difference().abs() + SIGMAS * row.error()) / tolerance;
        let falls_short = least_unit > row.reference.value.abs();
        let mut negligible = None;
        if value.solvable && falls_short {
            negligible = why_negligible(value.probe, &row, least_unit, reference)?;
        }
        if negligible.is_some() {
            row.candidate.trusted = false;
        } else if is_within_hidden_error(&row, value.record.hidden_error(), tolerance) {
            without_errors += usize::from(row.candidate.trusted);
            row.candidate.trusted = false;
        }
        let exemption = if !is_evolved(row.q) {
            Some(Exemption::NotEvolved)
        } else if negligible.is_some() {
            negligible
        } else if is_limited_by_reference(&row, tolerance) {
            Some(Exemption::LimitedByReference)
        } else if has_singlet && is_flavour(row.observable) {
            Some(Exemption::CoveredBySinglet)
        } else {
            None
        };
        // A value that passes anyway needs no excuse, but the start alone must not earn a pass.
        if let Some(kind) = exemption.filter(|&kind| falls_short || kind == Exemption::NotEvolved) {
            *counts.entry(kind).or_default() += 1;
        }
        rows.push(row.optional(exemption.is_some() || row.is_zero()));
        is_negligible.push(negligible.is_some());
    }
    let mut remarks = Vec::from_iter(counts.into_iter().map(|(kind, count)| kind.remark(count)));
    if without_errors > 0 {
        remarks.push(format!(
            "{without_errors} values differ, but cannot fail, because their errors are not known: their bins are \
             empty, or a dropped column may hold errors; name it as in g_error, or as - to skip it"
        ));
    }
    Ok(ValueRows { rows, is_negligible, remarks })
}

pub(super) fn is_flavour(observable: Observable) -> bool {
    !matches!(observable, Observable::GLUON | Observable::Singlet)
}

fn row_of(value: &FileValue, reference: &Reference) -> Result<Row, Error> {
    let FileValue { probe, candidate, solvable, .. } = *value;
    let expected = if solvable { reference.at(probe)? } else { Measurement::new(0.0, 0.0) };
    let region = match probe.place {
        Place::Point(x) => Region::Point(x),
        Place::Bin(low, high) => Region::Bin(low, high),
    };
    Ok(Row::new(probe.q, probe.observable, region, candidate, expected))
}

/// Whether a row that agrees within the tolerance of `least_unit` may be measured against that much.
fn why_negligible(
    probe: Probe,
    row: &Row,
    least_unit: f64,
    reference: &Reference,
) -> Result<Option<Exemption>, Error> {
    if is_flavour(probe.observable) {
        let gluon = reference.at(Probe { observable: Observable::GLUON, ..probe })?;
        if least_unit <= SMALL_FLAVOUR * gluon.value.abs() {
            return Ok(Some(Exemption::SmallFlavour));
        }
    }
    let limit = CANCELLING * size_of_terms(probe, reference)?;
    let cancels = least_unit <= limit && row.reference.value.abs() < limit;
    Ok(if cancels { Some(Exemption::Cancelling) } else { None })
}

/// Whether a sum has terms of both signs, which alone can cancel.
pub(super) fn is_difference(observable: Observable) -> bool {
    Parton::active(6).any(|parton| observable.coefficient(parton) < 0.0)
}

/// Σ |coefficient · x·f| over the partons of a difference; 0 for any other sum.
fn size_of_terms(probe: Probe, reference: &Reference) -> Result<f64, Error> {
    if !is_difference(probe.observable) {
        return Ok(0.0);
    }
    let mut size = 0.0;
    for parton in Parton::active(6) {
        let coefficient = probe.observable.coefficient(parton);
        if coefficient != 0.0 {
            let term = reference.at(Probe { observable: parton.into(), ..probe })?;
            size += (coefficient * term.value).abs();
        }
    }
    Ok(size)
}

/// Whether a row lies beyond the tolerance, but not beyond an error that the file may hide.
pub(super) fn is_within_hidden_error(row: &Row, hidden: f64, tolerance: f64) -> bool {
    let excess = row.difference().abs() - tolerance * row.reference.value.abs();
    hidden > 0.0 && excess > 0.0 && excess <= HIDDEN_SIGMAS * hidden.hypot(row.error())
}

/// Whether Chebyshev's error is large, and the file's value as near as that error lets one see.
fn is_limited_by_reference(row: &Row, tolerance: f64) -> bool {
    let allowed = tolerance * row.reference.value.abs();
    row.reference.error > LIMITING_ERROR * allowed
        && row.difference().abs() + SIGMAS * row.candidate.error
            <= allowed + SIGMAS * row.reference.error
}
