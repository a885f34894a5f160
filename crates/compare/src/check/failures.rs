//! Where a file differs.

use super::{series, span};
use crate::numbers::{rounded, short};
use crate::{Judgement, Row, Verdict};

const SHOWN: usize = 6;

/// A note for each parton and scale that fails, those with most failures first.
pub(super) fn locate(judgement: &Judgement) -> Vec<String> {
    let all = series(judgement.rows(), |(row, _)| (row.q, row.observable));
    let mut notes: Vec<(bool, usize, String)> =
        all.iter().filter_map(|rows| describe(rows)).collect();
    notes.sort_by_key(|&(optional, failed, _)| (optional, std::cmp::Reverse(failed)));
    let (failing, clean) = (notes.len(), all.len() - notes.len());
    let mut notes: Vec<String> = notes.into_iter().take(SHOWN).map(|note| note.2).collect();
    if failing > SHOWN || clean > 0 {
        notes
            .push(format!("of the {} curves, each one parton at one Q, {failing} fail", all.len()));
    }
    notes
}

/// Whether the curve is optional, how many of its values fail, and where. Decades speak only if no bin does.
fn describe(rows: &[(&Row, Verdict)]) -> Option<(bool, usize, String)> {
    [false, true].into_iter().find_map(|decades| {
        let kind = rows.iter().filter(|(row, _)| row.region.is_decade() == decades);
        let failed: Vec<&Row> =
            kind.clone().filter(|row| row.1 == Verdict::Fail).map(|row| row.0).collect();
        let Row { q, observable, region, optional, .. } = **failed.first()?;
        let range = |(low, high): (f64, f64), show: fn(f64) -> String| match (show(low), show(high))
        {
            (low, high) if low == high => low,
            (low, high) => format!("{low} to {high}"),
        };
        let ratios = span(failed.iter().map(|row| (row.ratio(), row.ratio())));
        let ratios = if failed.iter().all(|row| row.ratio().is_finite()) {
            format!("with a ratio of {}", range(ratios, |ratio| rounded(ratio, 5)))
        } else {
            "where a value is not finite or should be 0".into()
        };
        let note = format!(
            "{observable} at Q = {} GeV fails in {} of {} {}s, at x = {}, {ratios}",
            rounded(q, 6),
            failed.len(),
            kind.count(),
            region.kind(),
            range(span(failed.iter().map(|row| row.region.edges())), short),
        );
        Some((optional, failed.len(), note))
    })
}
