//! Likely causes of a failure. Each is tried by undoing the mistake and comparing again.

mod mistakes;

use super::reference::Reference;
use super::selection::Entry;
use crate::{Judgement, Measurement, Verdict};
use formats::Scenario;
use model::Problem;

/// Enough values to tell the causes apart, however large the file is.
const SAMPLE: usize = 500;

/// The file's value and the expected one, under some reading; `None` where it gives no value.
type Pairs = Vec<Option<(Measurement, Measurement)>>;

/// A mistake, and the sample with that mistake undone.
struct Reading {
    cause: String,
    pairs: Pairs,
}

struct Sample<'a> {
    problem: &'a Problem,
    tolerance: f64,
    entries: Vec<Entry>,
    failed: Vec<bool>,
    pairs: Pairs,
}

/// The simplest mistake that accounts for the failure, or else one that accounts for most of it.
pub(super) fn likely_cause(
    scenario: &Scenario,
    entries: &[Entry],
    judgement: &Judgement,
    reference: &Reference,
) -> Option<String> {
    let sample = Sample::of(scenario, entries, judgement)?;
    let plain = sample.conventions(reference);
    let scaled: Vec<Reading> = plain.iter().filter_map(|reading| sample.scaled(reading)).collect();
    let as_given = Reading { cause: String::new(), pairs: sample.pairs.clone() };
    // Lazily, because the later readings each take a solve.
    let readings = (plain.into_iter())
        .chain(sample.at_centres(reference))
        .chain(sample.as_bins(entries, reference))
        .chain(sample.scaled(&as_given))
        .chain(sample.scaled_by_parton())
        .chain(scaled)
        .chain(sample.other_scales())
        .chain(sample.other_models());
    let mut closest = (misfit(&sample.pairs) / 4.0, None);
    for reading in
        readings.filter(|reading| 2 * reading.pairs.iter().flatten().count() >= sample.pairs.len())
    {
        if sample.is_explained_by(&reading.pairs) {
            return Some(format!("likely cause: {}", reading.cause));
        }
        if misfit(&reading.pairs) < closest.0 {
            // A later, more contrived reading must do twice as well.
            closest = (misfit(&reading.pairs) / 2.0, Some(reading.cause));
        }
    }
    closest.1.map(|cause| format!("possible cause, which leaves a smaller difference: {cause}"))
}

/// The mean relative difference beyond two standard errors.
fn misfit(pairs: &Pairs) -> f64 {
    let excess = |(own, expected): &(Measurement, Measurement)| {
        let beyond = (own.value - expected.value).abs() - 2.0 * own.error.hypot(expected.error);
        (beyond / own.value.abs().max(expected.value.abs())).max(0.0)
    };
    pairs.iter().flatten().map(excess).sum::<f64>() / pairs.iter().flatten().count() as f64
}

impl<'a> Sample<'a> {
    fn of(scenario: &'a Scenario, entries: &[Entry], judgement: &Judgement) -> Option<Self> {
        let usable = entries.iter().zip(judgement.rows()).filter(|(_, (row, _))| {
            !row.is_broken() && row.is_trusted() && row.reference.value != 0.0
        });
        let stride = usable.clone().count().div_ceil(SAMPLE).max(1);
        let chosen: Vec<_> = usable.step_by(stride).collect();
        let failed: Vec<bool> =
            chosen.iter().map(|(_, (_, verdict))| *verdict == Verdict::Fail).collect();
        failed.contains(&true).then(|| Self {
            problem: scenario.problem(),
            tolerance: scenario.tolerance(),
            entries: chosen.iter().map(|(entry, _)| **entry).collect(),
            pairs: chosen
                .iter()
                .map(|(_, (row, _))| Some((row.candidate, row.reference)))
                .collect(),
            failed,
        })
    }

    /// Whether nearly all values now agree, and nearly all of those that had failed.
    fn is_explained_by(&self, pairs: &Pairs) -> bool {
        let agrees = |pair: &Option<(Measurement, Measurement)>| {
            pair.is_some_and(|(own, expected)| {
                let allowed =
                    self.tolerance * expected.value.abs() + 3.0 * own.error.hypot(expected.error);
                (own.value - expected.value).abs() <= allowed
            })
        };
        [false, true].into_iter().all(|only_failed| {
            let judged =
                pairs.iter().zip(&self.failed).filter(|(_, failed)| **failed || !only_failed);
            20 * judged.clone().filter(|(pair, _)| agrees(pair)).count() >= 19 * judged.count()
        })
    }
}
