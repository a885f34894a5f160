//! Every judged row of a comparison. No cell holds a user's text.

use crate::{Error, Judgement};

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

/// These follow where the rows are means of tags.
const TAG_HEADER: [&str; 4] = ["mu", "q_high", "mu_high", "tag"];

pub(super) fn write(judgement: &Judgement) -> Result<Vec<u8>, Error> {
    if judgement.counts_emissions() {
        return super::emission_tables::csv(judgement);
    }
    let mut writer = csv::Writer::from_writer(Vec::new());
    let extra = if judgement.is_tagged() { TAG_HEADER.len() } else { 0 };
    writer.write_record(HEADER.iter().chain(&TAG_HEADER[..extra])).map_err(Error::encoding)?;
    for judged in &judgement.rows {
        let (row, (low, high)) = (&judged.row, judged.row.region.edges());
        // With too few entries the error is not known yet, so a pull could be huge and mean nothing.
        let is_sparse = !row.is_trusted() && !row.is_zero();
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
            if is_sparse { String::new() } else { format!("{:.3}", row.pull()) },
            judged.required.to_string(),
            judged.verdict.to_string(),
        ];
        let tag = row
            .tag
            .map(|tag| {
                [
                    tag.mu.to_string(),
                    tag.q_high.to_string(),
                    tag.mu_high.to_string(),
                    tag.name.into(),
                ]
            })
            .unwrap_or_default();
        writer.write_record(cells.iter().chain(&tag[..extra])).map_err(Error::encoding)?;
    }
    writer.into_inner().map_err(Error::encoding)
}
