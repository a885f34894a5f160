//! What the emission test says beside its verdict: what is off, and what was not judged.

use super::bins::{EmissionBin, Subset};
use super::rate::{Rate, SMALLEST_PDF, Undefined};
use super::tally::EmissionTally;
use crate::numbers::{percent, rounded, short};
use crate::{Judgement, Row, Verdict};
use formats::legs::LegCensus;
use formats::shower::Splitting;

/// A bin stands out from its channel if it lies this many σ from the channel's own ratio.
const STANDS_OUT: f64 = 4.0;
/// With more legs to an event, on average, the events may not have been numbered.
const MOST_LEGS_OF_AN_EVENT: u64 = 5000;

/// Why these legs can give no pass, whatever their counts.
pub(super) fn obstacle(tally: &EmissionTally, census: &LegCensus) -> Option<String> {
    let left_out: u64 = tally.left_out.iter().map(|left_out| left_out.emissions).sum();
    if census.emissions == 0 {
        Some("no leg ends in an emission".into())
    } else if census.emissions == census.rows {
        Some("every leg ends in an emission, so those that end without one are missing".into())
    } else if left_out > tally.emissions {
        Some("most emissions lie where the law has no rate".into())
    } else if tally.emissions == 0 {
        Some("no emission is of a parton that counts".into())
    } else {
        None
    }
}

/// A sentence on the forbidden emissions, and one for each channel that fails otherwise.
pub(super) fn symptoms(tally: &EmissionTally, judgement: &Judgement) -> Vec<String> {
    let mut notes = Vec::new();
    if let Some(first) = &tally.first_forbidden {
        let count: u64 = tally.forbidden.iter().sum();
        let share = percent(count as f64 / tally.emissions as f64);
        notes.push(format!(
            "the law forbids {count} of the {} emissions ({share}); the first is in {first}",
            tally.emissions
        ));
    }
    for splitting in Splitting::ALL {
        let of_channel = |(row, verdict): (&Row, Verdict)| {
            let bin = row.emissions.filter(|bin| bin.splitting == splitting)?;
            (bin.subset != Subset::Forbidden).then_some((bin, *row, verdict))
        };
        let rows: Vec<_> = judgement.rows().filter_map(of_channel).collect();
        if rows.iter().any(|row| row.2 == Verdict::Fail) {
            notes.extend(symptom(&rows));
        }
    }
    notes
}

/// The ratio of a channel's total, which comes first in `rows`, and the bins that stand out from it.
fn symptom(rows: &[(EmissionBin, Row, Verdict)]) -> Option<String> {
    let ((bin, total, _), parts) = rows.split_first()?;
    if total.reference.value == 0.0 {
        return Some(format!("{} emits, but is not expected to", bin.channel()));
    }
    let overall = total.ratio();
    // A bin's error is taken about a ratio of 1. About a lower ratio it is smaller.
    let error = |row: &Row| row.ratio_error() * overall.max(row.ratio()).clamp(0.01, 1.0).sqrt();
    let mut sentence = format!("{} has {} of its expected emissions", bin.channel(), ratio(total));
    let mut is_even = true;
    for (word, sign) in [("lowest", -1.0), ("highest", 1.0)] {
        let beyond = |row: &Row, sigmas: f64| sign * (row.ratio() - overall) - sigmas * error(row);
        let outliers = parts.iter().filter(|part| beyond(&part.1, STANDS_OUT) > 0.0);
        let extreme = outliers.max_by(|a, b| beyond(&a.1, 2.0).total_cmp(&beyond(&b.1, 2.0)));
        if let Some((bin, row, _)) = extreme {
            sentence += &format!("; the ratio is {word} {}, with {}", bin.subset, ratio(row));
            is_even = false;
        }
    }
    let unexpected =
        parts.iter().find(|part| part.1.reference.value == 0.0 && part.2 == Verdict::Fail);
    if let Some((bin, ..)) = unexpected {
        sentence += &format!("; none is expected {}", bin.subset);
    } else if is_even {
        sentence += ", and no bin stands out";
    }
    Some(sentence)
}

/// Observed over expected, such as "0.493 ± 0.007".
pub(crate) fn ratio(row: &Row) -> String {
    let (ratio, error) = (row.ratio(), row.ratio_error());
    if !ratio.is_finite() {
        return "-".into();
    }
    if ratio.abs().max(error) > 1e3 {
        return format!("{} ± {}", short(ratio), rounded(error, 2));
    }
    let decimals = (0.5 - error.log10()).ceil().clamp(1.0, 6.0) as usize;
    format!("{ratio:.decimals$} ± {error:.decimals$}")
}

/// The legs and emissions that were not counted, and why.
pub(super) fn omissions(rate: &Rate, tally: &EmissionTally, census: &LegCensus) -> Vec<String> {
    let mut notes = Vec::new();
    if census.rows > MOST_LEGS_OF_AN_EVENT * tally.events && tally.events > 0 {
        notes.push(format!(
            "{} rows make only {} event(s), so the errors are large; give each independent shower its \
             own number in the column event",
            census.rows, tally.events
        ));
    }
    let LegCensus { other_partons, other_emissions, .. } = *census;
    if other_partons + other_emissions > 0 {
        notes.push(format!(
            "not counted, because their partons are not among the law's: {other_partons} legs, and \
             {other_emissions} emissions of other legs"
        ));
    }
    for why in [Undefined::BeyondGrid, Undefined::NoParton] {
        let place = match (why, rate.pdfs) {
            (Undefined::BeyondGrid, Some(pdfs)) => {
                let ((x_min, _), (q_min, q_max)) = (pdfs.x_range(), pdfs.q_range());
                let [x_min, q_min, q_max] = [x_min, q_min, q_max].map(|end| rounded(end, 4));
                format!(
                    "beyond the PDFs, which cover x from {x_min} and Q from {q_min} to {q_max} GeV"
                )
            }
            (_, Some(_)) => format!(
                "where their parton is not active, or its PDF is below {} of all partons'",
                short(SMALLEST_PDF)
            ),
            (_, None) => "where their parton is not active".into(),
        };
        let left_out = tally.left_out(why);
        if left_out.legs + left_out.emissions > 0 {
            notes.push(format!(
                "left out: the parts of {} legs, with {} emissions, that lie {place}",
                left_out.legs, left_out.emissions
            ));
        }
    }
    notes
}
