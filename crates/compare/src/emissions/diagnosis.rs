//! Holds each usual mistake against the counts. No shower is run: a mistake only changes what is
//! expected along the paths that the shower has taken.
//!
//! That change is worked out on a sample of the events, and carried over to the whole file. The
//! misfit is χ² = Σ (observed − expected)²/σ² over all bins but the totals.

use super::bins::{EmissionBin, Subset};
use super::counts::Counts;
use super::mistakes::Mistake;
use super::rate::Rate;
use super::tally::EmissionTally;
use crate::causes::{self, Candidate, Fit, Steps, least_squares};
use formats::legs::ShowerEvent;
use formats::shower::Splitting;
use model::Monitor;
use rayon::prelude::*;

/// The sample holds between half as many legs and this many.
const SAMPLE_LEGS: usize = 40_000;
/// Each mistake is first tried on so many. It is dropped if its χ² per degree of freedom is above
/// the second number.
const SCREENING_LEGS: usize = 3000;
const HOPELESS: f64 = 3.0;
const EVENTS_PER_TASK: usize = 64;
/// The work of one pass over the sample, in the unit of the search.
const PASS: u32 = 10;
const STEPS: Steps = Steps { first: 0.2, last: 0.004, most: 7 };
/// What the lattice's noise adds to a variance.
const LATTICE_NOISE: f64 = 1.1;
/// A real shower is no more exact than this in each bin, unless its tolerance says so.
const IMPERFECTION: f64 = 0.005;
/// The difference of χ² that tells two mistakes apart. It is wide, because each emission counts in
/// several bins: one of z, one of Q, and so on.
const MARGIN: f64 = 30.0;

/// Every so-manyth event. The stride doubles whenever the sample is full.
#[derive(Debug, Default)]
pub(super) struct EventSample {
    events: Vec<ShowerEvent>,
    legs: usize,
    offered: u64,
    doublings: u32,
}

impl EventSample {
    pub(super) fn offer(&mut self, event: ShowerEvent) {
        if self.offered.trailing_zeros() >= self.doublings {
            self.legs += event.legs.len();
            self.events.push(event);
        }
        self.offered += 1;
        while self.legs > SAMPLE_LEGS && self.events.len() > 1 {
            self.events = std::mem::take(&mut self.events).into_iter().step_by(2).collect();
            self.legs = self.events.iter().map(|event| event.legs.len()).sum();
            self.doublings += 1;
        }
    }

    /// Evenly spaced events with at least so many legs in all, or else all events.
    fn thinned(&self, legs: usize) -> Vec<&ShowerEvent> {
        self.events.iter().step_by((self.legs / legs).max(1)).collect()
    }
}

/// `None` if the rate is not finite, or the monitor has stopped the work.
fn expected_in(events: &[&ShowerEvent], rate: &Rate, monitor: &Monitor) -> Option<EmissionTally> {
    let part = |events| {
        monitor.report(0.0).ok()?;
        EmissionTally::expected_of(events, rate).ok()
    };
    let parts: Option<Vec<_>> = events.par_chunks(EVENTS_PER_TASK).map(part).collect();
    let mut sum = EmissionTally::default();
    parts?.into_iter().for_each(|part| sum.merge(part));
    Some(sum)
}

/// The note on the cause of a failure.
pub(super) fn likely_cause(
    rate: Rate,
    tally: &EmissionTally,
    sample: &EventSample,
    tolerance: f64,
    monitor: &Monitor,
) -> Option<String> {
    let imperfection = IMPERFECTION.min(tolerance / 3.0);
    let evidence = |legs| {
        let events = sample.thinned(legs);
        let unchanged = expected_in(&events, &rate, monitor)?;
        Some(Evidence { rate, tally, events, unchanged, imperfection })
    };
    let (Some(rough), Some(fine)) = (&evidence(SCREENING_LEGS), &evidence(SAMPLE_LEGS)) else {
        return causes::Finding::Stopped.note();
    };
    // Then a few forbidden emissions, or one bin, have failed, and any small mistake would fit.
    if fine.misfit(&fine.unchanged).fit(String::new()).explains() {
        return None;
    }
    let candidate = |mistake: Mistake| {
        let passes = if mistake.is_fitted() { 1 + STEPS.most } else { 1 };
        Candidate::new(passes * PASS, move |monitor| {
            let (size, _) = rough
                .fit(mistake, first_guess(mistake, tally), monitor)
                .filter(|fit| !fit.1.is_hopeless())?;
            let (size, misfit) = fine.fit(mistake, size, monitor)?;
            Some(misfit.fit(mistake.text(&rate, size)).contrived(mistake.mimics_another(size)))
        })
    };
    let finding = causes::search(Mistake::all(&rate).into_iter().map(candidate).collect(), monitor);
    finding.note().or(Some("none of the usual mistakes explains these counts by itself".into()))
}

/// The size from which a fit starts. That of a factor is the best already, and may be 0.
fn first_guess(mistake: Mistake, tally: &EmissionTally) -> f64 {
    match mistake {
        Mistake::Factor(scaled) => {
            let scaled =
                Splitting::ALL.into_iter().filter(|&one| scaled.is_none_or(|own| own == one));
            let totals = scaled.map(|splitting| tally.total(splitting));
            totals.clone().map(|total| total.observed).sum::<f64>()
                / totals.map(|total| total.expected).sum::<f64>()
        }
        // The bins beyond a cut stay empty until it is lowered, so a fit from 1 would not feel them.
        Mistake::Bound(_) if tally.first_forbidden.is_some() => 0.7,
        _ => 1.0,
    }
}

/// The file's counts, and some of its events.
struct Evidence<'a> {
    rate: Rate<'a>,
    tally: &'a EmissionTally,
    events: Vec<&'a ShowerEvent>,
    /// What the law itself expects of those events.
    unchanged: EmissionTally,
    imperfection: f64,
}

/// (observed − expected)/σ of each bin, and the χ² that the true law would give.
struct Misfit {
    residuals: Vec<f64>,
    degrees: f64,
}

impl Misfit {
    fn chi_square(&self) -> f64 {
        self.residuals.iter().map(|residual| residual * residual).sum()
    }

    fn is_hopeless(&self) -> bool {
        self.chi_square() > HOPELESS * self.degrees + 2.0 * MARGIN
    }

    fn fit(&self, cause: String) -> Fit {
        Fit::new(cause, self.chi_square(), self.degrees.ceil() as usize).excluded_beyond(MARGIN)
    }
}

impl Evidence<'_> {
    /// The size that fits best, starting from `guess`, and the misfit that it leaves.
    fn fit(&self, mistake: Mistake, guess: f64, monitor: &Monitor) -> Option<(f64, Misfit)> {
        let at = |size: f64| Some((size, self.misfit(&self.expected(mistake, size, monitor)?)));
        let first = at(guess)?;
        if !mistake.is_fitted() {
            return Some(first);
        }
        let evaluate = |ln_change: f64| {
            let size = Some(guess * ln_change.exp()).filter(|&size| mistake.can_have(size))?;
            let fit = at(size)?;
            Some((fit.1.residuals.clone(), fit))
        };
        match least_squares(first.1.residuals.clone(), STEPS, evaluate) {
            Some(fitted) if fitted.1.chi_square() < first.1.chi_square() => Some(fitted),
            _ => Some(first),
        }
    }

    /// What a shower with this mistake is expected to emit in the sample.
    fn expected(&self, mistake: Mistake, size: f64, monitor: &Monitor) -> Option<EmissionTally> {
        if let Mistake::Factor(scaled) = mistake {
            let mut expected = self.unchanged.clone();
            for (bin, counts) in EmissionBin::all(self.rate.law.kind).zip(&mut expected.bins) {
                if scaled.is_none_or(|scaled| scaled == bin.splitting) {
                    counts.expected *= size;
                    counts.expected_variance *= size;
                }
            }
            Some(expected)
        } else if size == 1.0 && mistake.is_none_at_size_one() {
            Some(self.unchanged.clone())
        } else {
            expected_in(&self.events, &self.rate.with(mistake, size), monitor)
        }
    }

    fn misfit(&self, changed: &EmissionTally) -> Misfit {
        let mut misfit = Misfit { residuals: Vec::new(), degrees: 0.0 };
        let growth = self.tally.events as f64 / self.unchanged.events as f64;
        let one_emission = self.variance_of_one_emission();
        for (index, bin) in EmissionBin::all(self.rate.law.kind).enumerate() {
            if bin.subset == Subset::Total {
                continue;
            }
            let (file, before, after) =
                (&self.tally.bins[index], &self.unchanged.bins[index], &changed.bins[index]);
            let carried = |of: fn(&Counts) -> f64| carry(of(file), of(before), of(after), growth);
            let expected = carried(|counts| counts.expected);
            let expected_variance = carried(|counts| counts.expected_variance);
            let counting = 0.5 * LATTICE_NOISE * (file.observed_variance + expected_variance);

            let sampled =
                (before.expected_variance.max(after.expected_variance) / one_emission).max(1.0);
            let sampling = (expected - file.expected).powi(2) * (1.0 - 1.0 / growth) / sampled;
            // One more emission keeps a nearly empty bin from weighing as if it were Gaussian.
            let variance =
                counting + one_emission + sampling + (self.imperfection * expected).powi(2);
            misfit.residuals.push((file.observed - expected) / variance.sqrt());
            misfit.degrees += counting / (counting + one_emission);
        }
        misfit
    }

    /// The mean w² of an emission.
    fn variance_of_one_emission(&self) -> f64 {
        let squares = self.events.iter().map(|event| event.weight * event.weight);
        squares.sum::<f64>() / self.events.len() as f64
    }
}

/// The `file`'s sum, if the sample's changes from `before` to `after`. The file has `growth` times the
/// sample's events. A fall is carried over as a factor, and a rise, which may be from 0, as a sum.
fn carry(file: f64, before: f64, after: f64, growth: f64) -> f64 {
    if after.abs() < before.abs() {
        file * after / before
    } else {
        file + growth * (after - before)
    }
}
