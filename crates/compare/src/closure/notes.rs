//! What a report says beside the verdict.

use super::sparse::counts_histories;
use super::tags::Tag;
use super::tally::{Kind, Mean};
use crate::numbers::{percent, rounded, short};
use crate::verdict::Judged;
use crate::{Judgement, Verdict};
use model::Model;

/// So many symptoms are listed for gluons, and for quarks.
const MOST_SYMPTOMS: usize = 4;
/// Weights are remarked on if they leave less than this share of a group's histories.
const UNEVEN_WEIGHTS: f64 = 0.05;

/// Which partons are off, in which direction, and where most of all.
pub(super) fn symptoms(means: &[Mean], judgement: &Judgement) -> Vec<String> {
    let mut failed: Vec<(&Mean, &Judged)> = means.iter().zip(&judgement.rows).collect();
    failed.retain(|(_, judged)| judged.verdict == Verdict::Fail);
    failed.sort_by(|one, other| {
        other.1.row.deviation().abs().total_cmp(&one.1.row.deviation().abs())
    });

    let mut kinds: Vec<Kind> = failed.iter().map(|(mean, _)| mean.group.kind).collect();
    kinds.sort();
    kinds.dedup();
    let flavours = kinds.iter().filter_map(|kind| match kind {
        Kind::Flavour(parton) => Some(parton.to_string()),
        _ => None,
    });
    let flavours = Vec::from_iter(flavours).join(", ");
    // Where the quarks fail together, their flavours are only named.
    let as_one = kinds.contains(&Kind::Quarks);
    kinds.retain(|kind| !(as_one && matches!(kind, Kind::Flavour(_))));

    let describe = |kind: Kind| {
        let mut found: Vec<(&str, String)> = Vec::new();
        for (mean, Judged { row, .. }) in failed.iter().filter(|(mean, _)| mean.group.kind == kind)
        {
            let symptom = mean.tag.symptom(row.deviation() > 0.0);
            if found.len() < MOST_SYMPTOMS && found.iter().all(|known| known.0 != symptom) {
                let (observed, expected) = (short(row.candidate.value), short(row.reference.value));
                let (tag, q) = (mean.tag.name(), rounded(row.q, 4));
                let from = if mean.has_one_q() { "=" } else { "≥" };
                let detail = format!(
                    "⟨{tag}⟩ is {observed} for {expected} at Q {from} {q} GeV, {}",
                    row.region
                );
                found.push((symptom, detail));
            }
        }
        let partons = match kind {
            Kind::Gluons => "gluons".into(),
            Kind::Quarks if flavours.is_empty() => "quarks".into(),
            Kind::Quarks => format!("quarks ({flavours})"),
            Kind::Flavour(parton) => format!("{parton} quarks"),
        };
        let found = found.iter().map(|(symptom, detail)| format!("{symptom} ({detail})"));
        format!("incoming {partons} have {}", Vec::from_iter(found).join("; "))
    };
    kinds.into_iter().map(describe).collect()
}

/// What holds back a pass, and what a pass leaves out.
pub(super) fn shortcomings(means: &[Mean], judgement: &Judgement, model: &Model) -> Vec<String> {
    let count = |test: &dyn Fn(&Mean, &Judged) -> bool| {
        let pairs = means.iter().zip(&judgement.rows);
        let chosen =
            pairs.filter(|(mean, judged)| mean.group.decade.is_some() && test(mean, judged));
        chosen.map(|(mean, _)| mean.sums.count).sum::<u64>()
    };
    let all = count(&|mean, _| counts_histories(mean));
    let share = |count: u64| percent(count as f64 / all as f64);
    let mut notes = Vec::new();

    let rows = judgement.rows.iter().map(|judged| &judged.row).filter(|row| row.has_pull());
    let worst = rows.max_by(|one, other| one.pull().abs().total_cmp(&other.pull().abs()));
    notes.extend(worst.filter(|row| row.pull().abs() > judgement.pull_limits.failure).map(|row| {
        let (place, deviation, pull) =
            (row.place(), rounded(row.deviation(), 2), short(row.pull()));
        format!(
            "the shower does not close exactly: {place} is off by {deviation}, a pull of {pull}"
        )
    }));

    if judgement.verdict() == Verdict::Undecided && all > 0 {
        let required =
            judgement.rows.iter().filter(|judged| judged.required).map(|judged| &judged.row);
        let shown = required.map(|row| match row.candidate.trusted {
            true => row.deviation().abs() + 2.0 * row.deviation_error(),
            false => f64::INFINITY,
        });
        let shown = shown.fold(0.0, f64::max);
        notes.extend((shown < 0.5).then(|| {
            format!("these histories would pass with tolerance = {}", rounded(1.06 * shown, 2))
        }));
        let is_uneven = |mean: &Mean, judged: &Judged| {
            let even = mean.sums.effective_count() >= UNEVEN_WEIGHTS * mean.sums.count as f64;
            counts_histories(mean) && judged.required && !even
        };
        notes.extend((count(&is_uneven) > 0).then(|| {
            "the weights are very uneven, or cancel, or rows repeat, so that few of the histories count".to_owned()
        }));
    }

    let open =
        means.iter().zip(&judgement.rows).filter(|(_, judged)| judged.verdict != Verdict::Pass);
    let open: Vec<_> = open.map(|(mean, _)| mean.group).collect();
    let waived = count(&|mean, judged| {
        counts_histories(mean) && !judged.required && open.binary_search(&mean.group).is_ok()
    });
    notes.extend((waived > 0).then(|| {
        format!(
            "a pass does not wait for the sparse groups, which hold {} of the histories",
            share(waived)
        )
    }));
    let blurred = all - count(&|mean, _| mean.tag == Tag::NoEmission);
    notes.extend((blurred > 0 && model.law().cut.is_some()).then(|| {
        format!(
            "\"no emission\" is not judged in {} of the histories, where the rounding of x and y could hide one",
            share(blurred)
        )
    }));
    notes
}
