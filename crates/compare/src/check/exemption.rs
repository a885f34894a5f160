//! A row for each value of the file, and which of them are optional: they can fail, but a pass
//! does not wait for them.

use super::reference::{Probe, Reference};
use super::selection::Entry;
use crate::{Error, Measurement, Region, Row};
use formats::{Place, Scenario};
use model::Observable;
use std::collections::BTreeMap;

/// The standard errors that must fit inside the tolerance, as in the verdict's rule.
const SIGMAS: f64 = 2.0;

/// A flavour below this share of the gluon is measured against that share.
const SMALL_FLAVOUR: f64 = 1e-3;

/// Chebyshev's error limits a comparison where it exceeds this share of the tolerance.
const LIMITING_ERROR: f64 = 0.25;

/// Why a row is optional.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exemption {
    NotEvolved,
    SmallFlavour,
    LimitedByReference,
    CoveredBySinglet,
}

impl Exemption {
    fn remark(self, count: usize) -> String {
        let why = match self {
            Self::NotEvolved => "lie at the starting scale, and so test no evolution",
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
    let has_singlet = entries
        .iter()
        .any(|entry| entry.probe.observable == Observable::Singlet && entry.probe.q != start);
    let (mut rows, mut counts) = (Vec::with_capacity(entries.len()), BTreeMap::new());
    for &Entry { probe, candidate, solvable, .. } in entries {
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
        row.candidate.trusted &= !is_small;
        let exemptions = [
            (probe.q == start, Exemption::NotEvolved),
            (is_small, Exemption::SmallFlavour),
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
    Ok((rows, counts.into_iter().map(|(kind, count)| kind.remark(count)).collect()))
}

/// Whether Chebyshev's error is large, and the file's value as near as that error lets one see.
fn is_limited_by_reference(row: &Row, tolerance: f64) -> bool {
    let allowed = tolerance * row.reference.value.abs();
    row.reference.error > LIMITING_ERROR * allowed
        && row.difference().abs() + SIGMAS * row.candidate.error
            <= allowed + SIGMAS * row.reference.error
}
