//! The counts of the emission test: each channel's total for people, and every bin as CSV.

use crate::emissions::{self, EmissionBin, Slice};
use crate::verdict::Judged;
use crate::{Error, Judgement};

pub(super) const CHANNELS: [&str; 4] = ["channel", "observed", "expected", "ratio"];

const CSV_HEADER: [&str; 13] = [
    "channel",
    "by",
    "low",
    "high",
    "flavour",
    "observed",
    "error",
    "expected",
    "ratio",
    "ratio_error",
    "pull",
    "required",
    "verdict",
];

fn bins(judgement: &Judgement) -> impl Iterator<Item = (EmissionBin, &Judged)> {
    judgement.rows.iter().filter_map(|judged| Some((judged.row.emissions?, judged)))
}

/// The cells under [`CHANNELS`], with the verdict of the total, or a failure if any bin fails.
pub(super) fn channels(judgement: &Judgement) -> Vec<([String; 4], crate::Verdict)> {
    let line = |(bin, total): (EmissionBin, &Judged)| {
        let row = &total.row;
        let mut parts = bins(judgement).filter(|(other, _)| other.splitting == bin.splitting);
        let verdict =
            parts.find(|part| part.1.is_wrong()).map_or(total.verdict, |part| part.1.verdict);
        let is_count = row.candidate.value.fract() == 0.0 && row.candidate.value.abs() < 1e12;
        let [observed, expected] = match is_count {
            true => [row.candidate.value.to_string(), format!("{:.1}", row.reference.value)],
            false => [row.candidate.value, row.reference.value].map(|sum| format!("{sum:.4e}")),
        };
        ([bin.channel(), observed, expected, emissions::ratio(row)], verdict)
    };
    bins(judgement).filter(|(bin, _)| bin.slice == Slice::Total).map(line).collect()
}

/// No cell holds a user's text.
pub(super) fn csv(judgement: &Judgement) -> Result<Vec<u8>, Error> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(CSV_HEADER).map_err(Error::encoding)?;
    for (bin, Judged { row, required, verdict, .. }) in bins(judgement) {
        let (by, flavour) = match bin.slice {
            Slice::Total => ("total", String::new()),
            Slice::Bin(variable, _) => (variable.symbol(), String::new()),
            Slice::Flavour(quark) => ("flavour", quark.to_string()),
            Slice::Forbidden => ("forbidden", String::new()),
        };
        let (low, high) = bin.slice.edges().unzip();
        let finite =
            |value: f64| if value.is_finite() { format!("{value:.6}") } else { String::new() };
        let cells = [
            bin.splitting.name().into(),
            by.into(),
            low.map(|edge| format!("{edge:?}")).unwrap_or_default(),
            high.map(|edge| format!("{edge:?}")).unwrap_or_default(),
            flavour,
            format!("{:.9e}", row.candidate.value),
            format!("{:.6e}", row.candidate.error),
            format!("{:.9e}", row.reference.value),
            finite(row.ratio()),
            finite(row.ratio_error()),
            finite(row.pull()),
            required.to_string(),
            verdict.to_string(),
        ];
        writer.write_record(cells).map_err(Error::encoding)?;
    }
    writer.into_inner().map_err(Error::encoding)
}
