//! Averages over the decades of x, from a file's own bins.

use super::exemption::is_within_hidden_error;
use super::selection::FileValue;
use super::{FEW_ENTRIES, series};
use crate::{Measurement, Region, Row};
use formats::{Require, Scenario};
use std::collections::BTreeMap;

struct Bin<'a> {
    width: f64,
    row: &'a Row,
    /// The error that the file may hide.
    hidden: f64,
}

/// A row for each power of ten in which the centres of bins lie. `rows` go with `values`.
pub(super) fn of(
    values: &[FileValue],
    rows: &[Row],
    scenario: &Scenario,
    independent: bool,
) -> Vec<Row> {
    let require = scenario.require();
    let bins = values
        .iter()
        .zip(rows)
        .filter(|(value, row)| value.solvable && matches!(row.region, Region::Bin(..)));
    let mut decades = Vec::new();
    for bins in series(bins, |(_, row)| (row.q, row.observable)) {
        let mut groups: BTreeMap<i32, Vec<Bin>> = BTreeMap::new();
        for (value, row) in bins {
            let (low, high) = row.region.edges();
            let width = if value.probe.over_ln_x { (high / low).ln() } else { high - low };
            let decade = (row.region.centre().log10() + 1e-9).floor() as i32;
            groups.entry(decade).or_default().push(Bin {
                width,
                row,
                hidden: value.record.hidden_error(),
            });
        }
        for mut group in groups.into_values() {
            // Where every bin must pass, a decade has nothing left to prove, but it can fail.
            let needed = require == Require::Decades && group.iter().any(|bin| !bin.row.optional);
            if needed {
                group.retain(|bin| !bin.row.optional);
            }
            if needed || group.len() > 1 && group.iter().all(|bin| bin.row.candidate.trusted) {
                let mut row = average(&group, independent);
                let total: f64 = group.iter().map(|bin| bin.width).sum();
                let hidden = group.iter().map(|bin| bin.width / total * bin.hidden).sum();
                row.candidate.trusted &=
                    !is_within_hidden_error(&row, hidden, scenario.tolerance());
                decades.push(row.optional(!needed));
            }
        }
    }
    decades
}

fn average(bins: &[Bin], independent: bool) -> Row {
    let total: f64 = bins.iter().map(|bin| bin.width).sum();
    let shares =
        |part: fn(&Row) -> f64| bins.iter().map(move |bin| bin.width / total * part(bin.row));
    let value: f64 = shares(|row| row.candidate.value).sum();
    let errors = shares(|row| row.candidate.error);
    let error = if independent {
        errors.map(|error| error * error).sum::<f64>().sqrt()
    } else {
        errors.sum()
    };
    let trusted = error <= FEW_ENTRIES * value.abs()
        && (error > 0.0 || bins.iter().all(|bin| bin.row.candidate.trusted));
    let reference = Measurement::new(
        shares(|row| row.reference.value).sum(),
        shares(|row| row.reference.error).sum(),
    );
    let (low, high) = super::span(bins.iter().map(|bin| bin.row.region.edges()));
    let Row { q, observable, .. } = *bins[0].row;
    Row::new(
        q,
        observable,
        Region::Decade(low, high),
        Measurement::new(value, error).trusted(trusted),
        reference,
    )
}
