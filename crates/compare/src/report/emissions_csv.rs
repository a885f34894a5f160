//! Every bin of the emission test. No cell holds a user's text.

use crate::emissions::Subset;
use crate::verdict::Judged;
use crate::{Error, Judgement};

const HEADER: [&str; 13] = [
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

pub(super) fn write(judgement: &Judgement) -> Result<Vec<u8>, Error> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(HEADER).map_err(Error::encoding)?;
    for Judged { row, required, verdict, .. } in &judgement.rows {
        let Some(bin) = row.emissions else { continue };
        let (by, flavour) = match bin.subset {
            Subset::Total => ("total", String::new()),
            Subset::Bin(variable, _) => (variable.symbol(), String::new()),
            Subset::Flavour(quark) => ("flavour", quark.to_string()),
            Subset::Forbidden => ("forbidden", String::new()),
        };
        let (low, high) = bin.subset.edges().unzip();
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
