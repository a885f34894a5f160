//! Likely causes of a failure. Each is tried by undoing the mistake and comparing again.

mod mistakes;
mod models;

use super::reference::Reference;
use super::selection::Entry;
use crate::patience::{given_up, within_patience};
use crate::{Judgement, Measurement, Verdict};
use formats::Scenario;
use model::{Monitor, Problem};

/// Enough values to tell the causes apart, however large the file is.
const SAMPLE: usize = 500;
/// The sample's scales, of which each adds to the cost of a solve.
const SCALES: usize = 3;
/// With a χ² per value below this, no other reading can be shown to be better.
const GOOD_FIT: f64 = 1.5;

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
    /// Stops the solves when the time is spent, or the caller has had enough.
    monitor: Monitor,
}

/// The simplest mistake that accounts for the failure, or else one that accounts for most of it.
pub(super) fn likely_cause(
    scenario: &Scenario,
    entries: &[Entry],
    judgement: &Judgement,
    reference: &Reference,
) -> Option<String> {
    let monitor = within_patience(reference.monitor().part(1.0, 1.0));
    let sample = Sample::of(scenario, entries, judgement, monitor)?;
    let plain = sample.conventions(reference);
    let scaled: Vec<Reading> = plain.iter().filter_map(|reading| sample.scaled(reading)).collect();
    let as_given = Reading { cause: String::new(), pairs: sample.pairs.clone() };
    let simple = (plain.into_iter())
        .chain(sample.at_centres(reference))
        .chain(sample.as_bins(entries, reference))
        .chain(sample.scaled(&as_given))
        .chain(sample.scaled_by_parton())
        .chain(scaled);
    // Lazily, because each takes a solve or several.
    let solved =
        sample.other_scales().chain(sample.other_models()).chain(sample.other_parameters());
    let readings =
        simple.map(|reading| (reading, true)).chain(solved.map(|reading| (reading, false)));

    // A later, more contrived reading must do twice as well as an earlier one.
    let mut likely = (f64::INFINITY, None);
    let mut closest = (misfit(&sample.pairs) / 4.0, None);
    for (Reading { cause, pairs }, is_simple) in readings {
        if 2 * pairs.iter().flatten().count() < sample.pairs.len() {
            continue;
        }
        let chi_square = sample.chi_square(&pairs);
        if sample.is_explained_by(&pairs) && chi_square < likely.0 {
            likely = (chi_square / 2.0, Some(cause));
            // Within a loose tolerance several models can agree, and the best is wanted.
            if is_simple || chi_square < GOOD_FIT {
                break;
            }
        } else if misfit(&pairs) < closest.0 {
            closest = (misfit(&pairs) / 2.0, Some(cause));
        }
    }
    let possible = |cause| format!("possible cause, which leaves a smaller difference: {cause}");
    let likely = likely.1.map(|cause| format!("likely cause: {cause}"));
    likely.or(closest.1.map(possible)).or(sample.monitor.report(0.0).is_err().then(given_up))
}

/// The relative difference, over its error and a tenth of the tolerance. It stays within bounds
/// for a wild value, which so cannot rule a fit.
fn residual((own, expected): (Measurement, Measurement), tolerance: f64) -> f64 {
    let size = own.value.abs().midpoint(expected.value.abs());
    let error = (own.error / own.value.abs().max(size)).hypot(0.1 * tolerance);
    if size == 0.0 { 0.0 } else { (own.value - expected.value) / size / error }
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
    fn of(
        scenario: &'a Scenario,
        entries: &[Entry],
        judgement: &Judgement,
        monitor: Monitor,
    ) -> Option<Self> {
        let usable = entries.iter().zip(judgement.rows()).filter(|(_, (row, _))| {
            !row.is_broken() && row.is_trusted() && row.reference.value != 0.0
        });
        // Some of the scales that fail, spread evenly, and then those that do not.
        let scales = |failed: bool| {
            let rows =
                usable.clone().filter(|(_, (_, verdict))| !failed || *verdict == Verdict::Fail);
            let mut scales: Vec<f64> = rows.map(|(entry, _)| entry.probe.q).collect();
            scales.sort_by(|one, other| other.total_cmp(one));
            scales.dedup();
            scales.iter().copied().step_by(scales.len().div_ceil(SCALES).max(1)).collect::<Vec<_>>()
        };
        let mut kept = scales(true);
        kept.extend(scales(false).into_iter().filter(|q| !kept.contains(q)).collect::<Vec<_>>());
        kept.truncate(SCALES);
        let usable = usable.filter(|(entry, _)| kept.contains(&entry.probe.q));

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
            monitor,
        })
    }

    /// The mean of the squared residuals.
    fn chi_square(&self, pairs: &Pairs) -> f64 {
        let squares = pairs.iter().flatten().map(|&pair| residual(pair, self.tolerance).powi(2));
        squares.sum::<f64>() / pairs.iter().flatten().count() as f64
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
