//! What a report says beside the verdict.

use super::sparse::counts_histories;
use super::tags::AncestorTag;
use super::tally::{Kind, Mean};
use crate::numbers::{percent, rounded, short};
use crate::verdict::Judged;
use crate::{Judgement, Verdict};
use model::Model;

/// So many symptoms are listed for gluons, and for quarks.
const MOST_SYMPTOMS: usize = 4;
/// Weights are remarked on if they leave less than this share of a group's histories.
const UNEVEN_WEIGHTS: f64 = 0.05;

type JudgedMean<'a> = (&'a Mean, &'a Judged);

/// Which partons are off, in which direction, and where most of all.
pub(super) fn symptoms(means: &[Mean], judgement: &Judgement) -> Vec<String> {
    let mut failed: Vec<JudgedMean> = means.iter().zip(&judgement.rows).collect();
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
    if kinds.contains(&Kind::Quarks) {
        kinds.retain(|kind| !matches!(kind, Kind::Flavour(_)));
    }

    let describe = |kind: Kind| {
        let partons = match kind {
            Kind::Gluons => "gluons".into(),
            Kind::Quarks if flavours.is_empty() => "quarks".into(),
            Kind::Quarks => format!("quarks ({flavours})"),
            Kind::Flavour(parton) => format!("{parton} quarks"),
        };
        let symptoms = symptoms_of(kind, &failed).into_iter();
        symptoms.map(move |symptom| format!("incoming {partons} have {symptom}"))
    };
    kinds.into_iter().flat_map(describe).collect()
}

/// Each symptom once, with the first of the `failed` means that shows it.
fn symptoms_of(kind: Kind, failed: &[JudgedMean]) -> Vec<String> {
    let (mut seen, mut found) = (Vec::new(), Vec::new());
    for (mean, Judged { row, .. }) in failed.iter().filter(|(mean, _)| mean.group.kind == kind) {
        let symptom = mean.tag.symptom(row.deviation() > 0.0);
        if seen.len() == MOST_SYMPTOMS || seen.contains(&symptom) {
            continue;
        }
        seen.push(symptom);
        found.push(format!(
            "{symptom} (⟨{}⟩ at Q {} {} GeV, {}: observed {}, expected {})",
            mean.tag.name(),
            if mean.has_one_q() { "=" } else { "≥" },
            rounded(row.q, 4),
            row.region,
            short(row.candidate.value),
            short(row.reference.value),
        ));
    }
    found
}

/// What holds back a pass, and what a pass leaves out.
pub(super) fn shortcomings(means: &[Mean], judgement: &Judgement, model: &Model) -> Vec<String> {
    let all = histories(means, judgement, |mean, _| counts_histories(mean));
    let share = |count: u64| percent(count as f64 / all as f64);
    let mut notes = Vec::new();
    notes.extend(bias_within_the_tolerance(judgement));
    if judgement.verdict() == Verdict::Undecided && judgement.obstacle.is_none() && all > 0 {
        notes.extend(passing_tolerance(judgement));
        if histories(means, judgement, has_uneven_weights) > 0 {
            let note = "the weights are very uneven, or cancel, or rows repeat, so that few of the \
                        histories count";
            notes.push(note.into());
        }
    }
    let waived = waived_histories(means, judgement);
    if waived > 0 {
        notes.push(format!(
            "a pass does not wait for the sparse groups, which hold {} of the histories",
            share(waived)
        ));
    }
    let blurred = all - histories(means, judgement, |mean, _| mean.tag == AncestorTag::NoEmission);
    if blurred > 0 && model.law().cut.is_some() {
        notes.push(format!(
            "\"no emission\" is not judged in {} of the histories, where the rounding of x and y \
             could hide one",
            share(blurred)
        ));
    }
    notes
}

/// The histories in those means of the decades that are `chosen`.
fn histories(
    means: &[Mean],
    judgement: &Judgement,
    chosen: impl Fn(&Mean, &Judged) -> bool,
) -> u64 {
    let pairs = means.iter().zip(&judgement.rows);
    let pairs = pairs.filter(|(mean, judged)| mean.group.decade.is_some() && chosen(mean, judged));
    pairs.map(|(mean, _)| mean.sums.count).sum()
}

fn has_uneven_weights(mean: &Mean, judged: &Judged) -> bool {
    let is_even = mean.sums.effective_count() >= UNEVEN_WEIGHTS * mean.sums.count as f64;
    counts_histories(mean) && judged.required && !is_even
}

/// Those in groups that have not passed, and need not.
fn waived_histories(means: &[Mean], judgement: &Judgement) -> u64 {
    let pairs = means.iter().zip(&judgement.rows);
    let open = pairs.filter(|(_, judged)| judged.verdict != Verdict::Pass);
    let open: Vec<_> = open.map(|(mean, _)| mean.group).collect();
    histories(means, judgement, |mean, judged| {
        counts_histories(mean) && !judged.required && open.binary_search(&mean.group).is_ok()
    })
}

fn bias_within_the_tolerance(judgement: &Judgement) -> Option<String> {
    let rows = judgement.rows.iter().map(|judged| &judged.row).filter(|row| row.has_pull());
    let worst = rows.max_by(|one, other| one.pull().abs().total_cmp(&other.pull().abs()))?;
    if worst.pull().abs() <= judgement.pull_limits.failure {
        return None;
    }
    Some(format!(
        "the shower does not close exactly: {} is observed at {} and expected at {}, a pull of {}",
        worst.place(),
        rounded(worst.candidate.value, 4),
        rounded(worst.reference.value, 4),
        short(worst.pull()),
    ))
}

fn passing_tolerance(judgement: &Judgement) -> Option<String> {
    let mut shown: f64 = 0.0;
    for Judged { row, .. } in judgement.rows.iter().filter(|judged| judged.required) {
        if !row.candidate.trusted {
            return None;
        }
        shown = shown.max(row.deviation().abs() + 2.0 * row.deviation_error());
    }
    // The factor keeps the rounded number above what is needed.
    let tolerance = rounded(1.06 * shown, 2);
    (shown < 0.5).then(|| format!("these histories would pass with tolerance = {tolerance}"))
}
