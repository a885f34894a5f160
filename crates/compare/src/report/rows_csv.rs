//! Every judged row of a comparison. No cell holds a user's text.

use crate::{Comparison, Error};

const HEADER: [&str; 14] = [
    "q",
    "parton",
    "kind",
    "x_low",
    "x_high",
    "xf",
    "error",
    "reference",
    "reference_error",
    "ratio",
    "ratio_error",
    "pull",
    "required",
    "verdict",
];

pub(super) fn write(comparison: &Comparison) -> Result<Vec<u8>, Error> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(HEADER).map_err(Error::encoding)?;
    for judged in &comparison.judgement.rows {
        let (row, (low, high)) = (&judged.row, judged.row.region.edges());
        // A bin without entries has no error yet, so its pull would be huge and mean nothing.
        let empty = !row.is_trusted() && row.candidate.error == 0.0 && !row.is_zero();
        let cells = [
            row.q.to_string(),
            row.observable.to_string(),
            row.region.kind().into(),
            format!("{low:?}"),
            format!("{high:?}"),
            format!("{:.12e}", row.candidate.value),
            format!("{:.6e}", row.candidate.error),
            format!("{:.12e}", row.reference.value),
            format!("{:.6e}", row.reference.error),
            format!("{:.10}", row.ratio()),
            format!("{:.6e}", row.ratio_error()),
            if empty { String::new() } else { format!("{:.3}", row.pull()) },
            judged.required.to_string(),
            judged.verdict.to_string(),
        ];
        writer.write_record(cells).map_err(Error::encoding)?;
    }
    writer.into_inner().map_err(Error::encoding)
}
