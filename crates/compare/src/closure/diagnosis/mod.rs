//! The candidates for the cause of a failed closure test: another law, or a guide that does not solve
//! the shower's equation.
//!
//! Each [predicts](prediction) how far every mean lies from its expectation. The ancestors cannot tell
//! the reasons for a wrong α_s apart, so one fitted coupling stands for its value, its running and
//! its number of flavours.

mod prediction;

use super::expectations::Expectations;
use super::tally::{Kind, Mean};
use crate::causes::{self, Candidate, Finding, Fit, Parameter, Steps};
use crate::verdict::Judged;
use crate::{Judgement, Verdict};
use formats::Scenario;
use model::{Model, Monitor};
use prediction::{Guidance, Predictor};

/// Causes are told apart with this accuracy, or with the tolerance if that is finer.
const ACCURACY: f64 = 2e-3;
/// No mean may lie further from the prediction of a cause than this many errors.
const AGREEMENT: f64 = 4.0;
/// A cause must leave at most this share of the χ² of the means that failed.
const REMAINDER: f64 = 0.25;
/// The tags of a group come from the same histories, and up to this many move together. So χ² and
/// its degrees of freedom are divided by it.
const CORRELATED: usize = 4;
/// In the parameter's logarithm. Smaller steps would drown in the noise of the predictions.
const STEPS: Steps = Steps { first: -0.15, last: 0.01, most: 4 };

const NEXT_STEP: &str = "`qcdevol emissions` tests each channel's rate by itself, and can say more";

struct ObservedMeans<'a> {
    model: &'a Model,
    predictor: Predictor<'a>,
    /// The means that can be trusted, with their verdicts.
    means: Vec<(&'a Mean, &'a Judged)>,
    accuracy: f64,
}

/// The note on the mistake that accounts for the failure, or on how to look further.
pub(super) fn cause(
    scenario: &Scenario,
    expectations: &Expectations,
    means: &[Mean],
    judgement: &Judgement,
    monitor: &Monitor,
) -> String {
    let accuracy = ACCURACY.min(scenario.tolerance());
    let means = means.iter().zip(&judgement.rows);
    let evidence = ObservedMeans {
        model: scenario.problem().model(),
        predictor: Predictor::new(scenario.problem(), expectations, accuracy),
        means: means.filter(|(_, judged)| judged.row.candidate.trusted).collect(),
        accuracy,
    };
    let finding = causes::search(evidence.candidates(), monitor);
    let is_single = matches!(&finding, Finding::Causes { causes, .. } if causes.len() == 1);
    match finding.note() {
        Some(note) if is_single || finding == Finding::Stopped => note,
        Some(note) => format!("{note}; {NEXT_STEP}"),
        None => format!("none of the usual mistakes explains these ancestors; {NEXT_STEP}"),
    }
}

impl ObservedMeans<'_> {
    /// Likeliest first: a cut shower guided by DGLAP, a wrong number, then each neighbouring law.
    fn candidates(&self) -> Vec<Candidate<'_>> {
        let mut candidates = Vec::new();
        if self.model.law().cut.is_some() {
            let cause = "the shower follows this law, but DGLAP distributions guide it; \
                         `qcdevol export` writes the law's own solution as a set";
            candidates.extend(self.fixed(cause.into(), self.model, Guidance::Dglap));
        }
        for parameter in Parameter::all_of(self.model).filter(|&one| one != Parameter::MuR) {
            for guidance in [Guidance::Scenario, Guidance::Own] {
                candidates.extend(self.fitted(parameter, guidance));
            }
        }
        for (name, law) in &causes::neighbouring_laws(self.model) {
            for guidance in [Guidance::Scenario, Guidance::Own] {
                let cause = format!("the histories match {name}, guided by {guidance}");
                candidates.extend(self.fixed(cause, law, guidance));
            }
        }
        candidates
    }

    /// `None` if there is no way to predict its ancestors.
    fn fixed(&self, cause: String, law: &Model, guidance: Guidance) -> Option<Candidate<'_>> {
        let (work, law) = (self.predictor.work(law, guidance)?, law.clone());
        Some(Candidate::new(work, move |monitor| {
            let predicted = self.predict(&law, guidance, monitor)?;
            Some(self.fit(cause, &predicted))
        }))
    }

    fn fitted(&self, parameter: Parameter, guidance: Guidance) -> Option<Candidate<'_>> {
        let work = STEPS.most * self.predictor.work(self.model, guidance)?;
        Some(Candidate::new(work, move |monitor| {
            let unchanged = self.means.iter().map(|(_, judged)| self.pull(judged, 0.0, 0.0));
            let (law, predicted) =
                causes::least_squares(unchanged.collect(), STEPS, |ln_factor| {
                    let law = parameter.varied(self.model, ln_factor.exp())?;
                    let predicted =
                        self.predictor.means(&law, guidance, monitor, |_| true).ok()??;
                    // The data's errors alone, which are the same at every step.
                    let residuals = self.with(&predicted).map(|(_, judged, prediction)| {
                        prediction.map_or(0.0, |(deviation, _)| self.pull(judged, deviation, 0.0))
                    });
                    Some((residuals.collect(), (law, predicted)))
                })?;
            let (found, given) = (parameter.text(&law, 2)?, parameter.text(self.model, 2)?);
            let cause = format!(
                "the histories fit about {found} in place of {given}, guided by {guidance}"
            );
            Some(self.fit(cause, &predicted))
        }))
    }

    /// `None` if the law cannot be solved, or if a first few histories rule it out.
    fn predict(&self, law: &Model, guidance: Guidance, monitor: &Monitor) -> Option<Vec<Mean>> {
        let is_promising =
            |first: &[Mean]| self.pulls(first).all(|pull| pull.abs() < 2.0 * AGREEMENT);
        self.predictor.means(law, guidance, monitor, is_promising).ok()?
    }

    /// Each mean, with the predicted deviation from its expectation and the error of that.
    fn with<'p>(
        &'p self,
        predicted: &'p [Mean],
    ) -> impl Iterator<Item = (&'p Mean, &'p Judged, Option<(f64, f64)>)> {
        let key = |mean: &Mean| (mean.group, mean.tag as usize);
        self.means.iter().map(move |&(mean, judged)| {
            let found = predicted.binary_search_by_key(&key(mean), key).ok();
            let row = found.map(|index| predicted[index].row(0.0));
            let trusted = row.filter(|row| row.candidate.trusted);
            (mean, judged, trusted.map(|row| (row.deviation(), row.candidate.error)))
        })
    }

    /// How far a mean lies from a predicted `deviation` that has this `error`.
    fn pull(&self, judged: &Judged, deviation: f64, error: f64) -> f64 {
        let error = judged.row.deviation_error().hypot(error).hypot(0.5 * self.accuracy);
        (judged.row.deviation() - deviation) / error
    }

    fn pulls<'p>(&'p self, predicted: &'p [Mean]) -> impl Iterator<Item = f64> {
        self.with(predicted).filter_map(|(_, judged, prediction)| {
            prediction.map(|(deviation, error)| self.pull(judged, deviation, error))
        })
    }

    fn fit(&self, cause: String, predicted: &[Mean]) -> Fit {
        let (mut chi_square, mut terms) = (0.0, 0);
        let (mut failure, mut remainder, mut worst) = (0.0, 0.0, 0.0_f64);
        for (mean, judged, prediction) in self.with(predicted) {
            // Where a candidate predicts nothing, it changes nothing.
            let (deviation, error) = prediction.unwrap_or((0.0, 0.0));
            let pull = self.pull(judged, deviation, error);
            worst = worst.max(pull.abs());
            if judged.verdict == Verdict::Fail {
                failure += self.pull(judged, 0.0, error).powi(2);
                remainder += pull * pull;
            }
            // The gluons and the quarks of all x only repeat their decades.
            if mean.group.decade.is_some() || matches!(mean.group.kind, Kind::Flavour(_)) {
                chi_square += pull * pull;
                terms += 1;
            }
        }
        let fit =
            Fit::new(cause, chi_square / CORRELATED as f64, usize::div_ceil(terms, CORRELATED));
        let explains = fit.explains() && worst < AGREEMENT && remainder < REMAINDER * failure;
        fit.explaining(explains)
    }
}
