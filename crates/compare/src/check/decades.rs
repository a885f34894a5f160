//! Averages over the decades of x, from a file's own bins.

use super::exemption::is_within_hidden_error;
use super::selection::Entry;
use super::{FEW_ENTRIES, series};
use crate::{Measurement, Region, Row};
use formats::{Require, Scenario};
use std::collections::BTreeMap;

/// A bin's width, its row, and the error that the file may hide.
type Bin<'a> = (f64, &'a Row, f64);

/// A row for each power of ten in which the centres of bins lie. `rows` go with `entries`.
pub(super) fn of(
    entries: &[Entry],
    rows: &[Row],
    scenario: &Scenario,
    independent: bool,
) -> Vec<Row> {
    let require = scenario.require();
    let bins = entries
        .iter()
        .zip(rows)
        .filter(|(entry, row)| entry.solvable && matches!(row.region, Region::Bin(..)));
    let mut decades = Vec::new();
    for bins in series(bins, |(_, row)| (row.q, row.observable)) {
        let mut groups: BTreeMap<i32, Vec<Bin>> = BTreeMap::new();
        for (entry, row) in bins {
            let (low, high) = row.region.edges();
            let weight = if entry.probe.over_ln_x { (high / low).ln() } else { high - low };
            let decade = (row.region.centre().log10() + 1e-9).floor() as i32;
            groups.entry(decade).or_default().push((weight, row, entry.record.hidden_error()));
        }
        for mut group in groups.into_values() {
            // Where every bin must pass, a decade has nothing left to prove, but it can fail.
            let needed = require == Require::Decades && group.iter().any(|bin| !bin.1.optional);
            if needed {
                group.retain(|bin| !bin.1.optional);
            }
            if needed || group.len() > 1 && group.iter().all(|bin| bin.1.candidate.trusted) {
                let mut row = average(&group, independent);
                let total: f64 = group.iter().map(|bin| bin.0).sum();
                let hidden = group.iter().map(|bin| bin.0 / total * bin.2).sum();
                row.candidate.trusted &=
                    !is_within_hidden_error(&row, hidden, scenario.tolerance());
                decades.push(row.optional(!needed));
            }
        }
    }
    decades
}

fn average(bins: &[Bin], independent: bool) -> Row {
    let total: f64 = bins.iter().map(|bin| bin.0).sum();
    let shares =
        |part: fn(&Row) -> f64| bins.iter().map(move |(weight, row, _)| weight / total * part(row));
    let value: f64 = shares(|row| row.candidate.value).sum();
    let errors = shares(|row| row.candidate.error);
    let error = if independent {
        errors.map(|error| error * error).sum::<f64>().sqrt()
    } else {
        errors.sum()
    };
    let trusted = error <= FEW_ENTRIES * value.abs()
        && (error > 0.0 || bins.iter().all(|bin| bin.1.candidate.trusted));
    let reference = Measurement::new(
        shares(|row| row.reference.value).sum(),
        shares(|row| row.reference.error).sum(),
    );
    let (low, high) = super::span(bins.iter().map(|bin| bin.1.region.edges()));
    let Row { q, observable, .. } = *bins[0].1;
    Row::new(
        q,
        observable,
        Region::Decade(low, high),
        Measurement::new(value, error).trusted(trusted),
        reference,
    )
}
