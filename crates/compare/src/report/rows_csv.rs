//! Every judged row of a comparison. No cell holds a user's text.

use crate::{Error, Judgement, Tag};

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

/// These follow where the rows are means over ancestors.
pub(super) const ANCESTOR_HEADER: [&str; 4] = ["mu", "q_high", "mu_high", "tag"];

/// The `further` columns are none, or the [`ANCESTOR_HEADER`].
pub(super) fn write(judgement: &Judgement, further: &[&str]) -> Result<Vec<u8>, Error> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(HEADER.iter().chain(further)).map_err(Error::encoding)?;
    for judged in &judgement.rows {
        let (row, (low, high)) = (&judged.row, judged.row.region.edges());
        // With too few entries the error is not known yet, so a pull could be huge and mean nothing.
        let is_sparse = !row.is_trusted() && !row.is_zero();
        let mut cells = vec![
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
            if is_sparse { String::new() } else { format!("{:.3}", row.pull()) },
            judged.required.to_string(),
            judged.verdict.to_string(),
        ];
        if let Some(Tag { name, mu, q_high, mu_high }) = row.tag {
            cells.extend([mu.to_string(), q_high.to_string(), mu_high.to_string(), name.into()]);
        }
        // The first row decides the columns, and a library's user may have mixed the two kinds.
        cells.resize(HEADER.len() + further.len(), String::new());
        writer.write_record(cells).map_err(Error::encoding)?;
    }
    writer.into_inner().map_err(Error::encoding)
}
