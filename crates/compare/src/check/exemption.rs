//! A row for each value of the file, and which of them are optional: they can fail, but a pass
//! does not wait for them.

use super::reference::{Probe, Reference};
use super::selection::Entry;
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

/// A row for each entry, and a remark on each kind of exemption that matters.
pub(super) fn rows(
    scenario: &Scenario,
    entries: &[Entry],
    reference: &Reference,
) -> Result<(Vec<Row>, Vec<String>), Error> {
    let (tolerance, start) = (scenario.tolerance(), scenario.problem().start().q());
    let cut = scenario.problem().model().law().cut;
    let is_evolved = |q: f64| q != start && cut.is_none_or(|cut| cut.allows(q, 1.0, 1.0));
    let has_singlet = entries
        .iter()
        .any(|entry| entry.probe.observable == Observable::Singlet && is_evolved(entry.probe.q));
    let (mut rows, mut counts, mut excused) =
        (Vec::with_capacity(entries.len()), BTreeMap::new(), 0);
    for &Entry { probe, candidate, solvable, record } in entries {
        let expected = if solvable { reference.at(probe)? } else { Measurement::new(0.0, 0.0) };
        let region = match probe.place {
            Place::Point(x) => Region::Point(x),
            Place::Bin(low, high) => Region::Bin(low, high),
        };
        let mut row = Row::new(probe.q, probe.observable, region, candidate, expected);
        let is_flavour = !matches!(probe.observable, Observable::GLUON | Observable::Singlet);
        // The row agrees within the tolerance of anything of this size or more.
        let least_unit = (row.difference().abs() + SIGMAS * row.error()) / tolerance;
        let falls_short = least_unit > expected.value.abs();
        let is_small = solvable && is_flavour && falls_short && {
            let gluon = reference.at(Probe { observable: Observable::GLUON, ..probe })?;
            least_unit <= SMALL_FLAVOUR * gluon.value.abs()
        };
        let cancels = solvable && falls_short && !is_small && {
            let limit = CANCELLING * size_of_terms(probe, reference)?;
            least_unit <= limit && expected.value.abs() < limit
        };
        let is_excused = is_within_hidden_error(&row, record.hidden_error(), tolerance);
        excused += usize::from(is_excused && !is_small && !cancels && row.candidate.trusted);
        row.candidate.trusted &= !(is_small || cancels || is_excused);
        let exemptions = [
            (!is_evolved(probe.q), Exemption::NotEvolved),
            (is_small, Exemption::SmallFlavour),
            (cancels, Exemption::Cancelling),
            (is_limited_by_reference(&row, tolerance), Exemption::LimitedByReference),
            (has_singlet && is_flavour, Exemption::CoveredBySinglet),
        ];
        let exemption = exemptions.into_iter().find_map(|(holds, kind)| holds.then_some(kind));
        // A value that passes anyway needs no excuse, but the start alone must not earn a pass.
        if let Some(kind) = exemption.filter(|&kind| falls_short || kind == Exemption::NotEvolved) {
            *counts.entry(kind).or_default() += 1;
        }
        rows.push(row.optional(exemption.is_some() || row.is_zero()));
    }
    let excuse = (excused > 0).then(|| format!(
        "{excused} values differ, but cannot fail, because their errors are not known: their bins are empty, or \
         a dropped column may hold errors; name it as in g_error, or as - to skip it"
    ));
    Ok((rows, counts.into_iter().map(|(kind, count)| kind.remark(count)).chain(excuse).collect()))
}

/// Σ |coefficient · x·f| over the partons of a sum.
fn size_of_terms(probe: Probe, reference: &Reference) -> Result<f64, Error> {
    let terms = Parton::active(6).map(|parton| (parton, probe.observable.coefficient(parton)));
    let size = |(parton, coefficient): (Parton, f64)| {
        Ok((coefficient * reference.at(Probe { observable: parton.into(), ..probe })?.value).abs())
    };
    // Terms of one sign do not cancel.
    let has_negative = terms.clone().any(|term| term.1 < 0.0);
    terms.filter(|term| has_negative && term.1 != 0.0).map(size).sum()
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
