//! The candidates for the cause of a failed check. Each is evaluated by undoing the mistake in a
//! sample of the values, and comparing again.

mod mistakes;
mod models;

use super::reference::Reference;
use super::selection::FileValue;
use crate::causes::{self, Candidate, Fit};
use crate::{Judgement, Measurement, Verdict};
use formats::Scenario;
use model::{Monitor, Problem};

/// Enough values to tell the causes apart, however large the file is.
const SAMPLE: usize = 500;
/// Some fitted number explains any fewer values than this.
const FEWEST: usize = 3;
/// The sample's scales, of which each adds to the cost of a solve.
const SCALES: usize = 3;

/// The file's value and the expected one, under some reading; `None` where it gives no value.
type Pairs = Vec<Option<(Measurement, Measurement)>>;

/// A mistake, and the sample with that mistake undone.
struct Reading {
    cause: String,
    pairs: Pairs,
}

struct SampledValues<'a> {
    problem: &'a Problem,
    tolerance: f64,
    entries: Vec<FileValue>,
    failed: Vec<bool>,
    pairs: Pairs,
}

/// The note on the mistake that accounts for the failure, if there is anything to say.
pub(super) fn cause(
    scenario: &Scenario,
    entries: &[FileValue],
    judgement: &Judgement,
    reference: &Reference,
    monitor: &Monitor,
) -> Option<String> {
    let sample = &SampledValues::of(scenario, entries, judgement)?;
    let conventions = sample.conventions(reference);
    let mut compound: Vec<Reading> =
        conventions.iter().filter_map(|reading| sample.also_scaled(reading)).collect();
    compound.extend(sample.scaled_by_parton());
    let mut single = conventions;
    single.extend(sample.at_centres(reference));
    single.extend(sample.as_bins(entries, reference));
    single.extend(sample.scaled());

    let mut candidates = Vec::new();
    for (readings, is_compound) in [(single, false), (compound, true)] {
        for reading in readings {
            let fit = move |_: &Monitor| Some(sample.fit(reading)?.contrived(is_compound));
            candidates.push(Candidate::new(0, fit));
        }
    }
    candidates.extend(sample.other_scales());
    candidates.extend(sample.other_parameters());
    candidates.extend(sample.other_models());
    causes::search(candidates, monitor).note()
}

/// The relative difference, over its error and a tenth of the tolerance. It stays within bounds
/// for a wild value, which so cannot rule a fit.
fn residual((own, expected): (Measurement, Measurement), tolerance: f64) -> f64 {
    let size = own.value.abs().midpoint(expected.value.abs());
    let error = (own.error / own.value.abs().max(size)).hypot(0.1 * tolerance);
    if size == 0.0 { 0.0 } else { (own.value - expected.value) / size / error }
}

impl<'a> SampledValues<'a> {
    fn of(scenario: &'a Scenario, entries: &[FileValue], judgement: &Judgement) -> Option<Self> {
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
        if failed.len() < FEWEST || !failed.contains(&true) {
            return None;
        }
        Some(Self {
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

    /// `None` if the reading leaves fewer than half of the values.
    fn fit(&self, Reading { cause, pairs }: Reading) -> Option<Fit> {
        let (count, all) = (pairs.iter().flatten().count(), pairs.len());
        if 2 * count < all {
            return None;
        }
        let sum: f64 = self.residuals(&pairs).iter().map(|residual| residual * residual).sum();
        // A program may be off by its tolerance, so chance alone does not bound this χ².
        let fit = Fit::new(cause, sum * all as f64 / count as f64, all);
        Some(fit.explaining(self.is_explained_by(&pairs)))
    }

    fn residuals(&self, pairs: &Pairs) -> Vec<f64> {
        pairs.iter().map(|pair| pair.map_or(0.0, |pair| residual(pair, self.tolerance))).collect()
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
