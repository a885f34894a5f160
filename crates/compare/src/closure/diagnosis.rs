//! Likely causes of a failure: another law, or a guide that does not solve the shower's equation.
//!
//! Each cause predicts how far every mean lies from its expectation. That is worked out on a sample of
//! the histories, by Chebyshev where the guide solves the law's equation, and else by the backward chain.

use super::expectations::{Expectations, node_count};
use super::scope::opening;
use super::solved::{Solved, standing};
use super::survey::{Survey, span};
use super::tally::{Mean, Tally};
use crate::patience::{given_up, within_patience};
use crate::verdict::Judged;
use crate::{Error, Judgement, Verdict};
use formats::Scenario;
use mmc::backward::Backward;
use model::guide::{Guide, History};
use model::{Model, Monitor, Problem, Start};
use rayon::prelude::*;
use std::cell::OnceCell;

/// The chain showers the sample again and again, to make as many histories as there are, within these.
const FEWEST_SHOWERED: u64 = 20_000;
const MOST_SHOWERED: u64 = 300_000;
const BATCH: usize = 8192;
/// Causes are told apart with this accuracy, or with the tolerance if that is finer.
const ACCURACY: f64 = 2e-3;
/// Chebyshev solves a neighbouring law on no more pairs of scales than this.
const MOST_NODES: usize = 60;
/// A mean agrees with a prediction within that accuracy and this many errors.
const AGREEMENT: f64 = 4.0;
/// A cause must leave at most this share of the χ² of the means that failed.
const REMAINDER: f64 = 0.25;
/// One that does not account for every mean is named if it leaves no more than this.
const REMAINDER_OF_A_GUESS: f64 = 0.05;

pub(super) struct Evidence<'a> {
    survey: &'a Survey,
    expectations: &'a Expectations<'a>,
    means: &'a [Mean],
    judgement: &'a Judgement,
}

/// A law, and the law whose solution guides it.
struct Cause<'a> {
    law: &'a Model,
    guide: &'a Model,
    wording: String,
}

/// The scenario's own solution, which guides most of the causes and is solved once for them all.
struct Remembered<'a> {
    solved: Solved<'a>,
    slices: OnceCell<(Vec<f64>, Vec<Start>)>,
}

impl Guide for Remembered<'_> {
    type Error = Error;

    fn at(&self, scales: &[f64], x_min: f64) -> Result<Vec<Start>, Error> {
        if let Some((_, slices)) = self.slices.get().filter(|known| known.0 == scales) {
            return Ok(slices.clone());
        }
        let slices = self.solved.at(scales, x_min)?;
        self.slices.get_or_init(|| (scales.to_vec(), slices.clone()));
        Ok(slices)
    }

    fn thresholds(&self) -> Vec<f64> {
        self.solved.thresholds()
    }
}

impl<'a> Evidence<'a> {
    pub(super) fn new(
        survey: &'a Survey,
        expectations: &'a Expectations<'a>,
        means: &'a [Mean],
        judgement: &'a Judgement,
    ) -> Self {
        Self { survey, expectations, means, judgement }
    }

    /// The first cause that accounts for the failure, or else one that accounts for most of it.
    pub(super) fn likely_cause(
        &self,
        scenario: &Scenario,
        callers: &Monitor,
    ) -> Result<String, Error> {
        let (problem, tolerance) = (scenario.problem(), scenario.tolerance());
        let accuracy = ACCURACY.min(tolerance);
        let neighbours = crate::neighbours::neighbours(problem.model());
        let causes = causes(problem.model(), &neighbours);
        let patient = within_patience(callers.clone());
        let still = standing(&patient, 0.0);
        let solved = Solved { problem, accuracy: 0.5 * accuracy, monitor: &still };
        let own = Remembered { solved, slices: OnceCell::new() };
        let mut closest = (REMAINDER_OF_A_GUESS, None);
        for (index, cause) in causes.iter().enumerate() {
            let done = index as f64 / causes.len() as f64;
            let monitor = standing(&patient, done);
            if monitor.report(0.0).is_err() {
                break;
            }
            let predict = || {
                let guide = problem.clone().with_model(cause.guide.clone())?;
                problem.clone().with_model(cause.law.clone())?;
                if cause.guide == problem.model() {
                    self.showered(problem, cause.law, &own, accuracy)
                } else if cause.law == cause.guide
                    && node_count(&guide, self.survey, 0) <= MOST_NODES
                {
                    self.solved(problem, &guide, 10.0 * accuracy, &monitor)
                } else {
                    self.showered(
                        problem,
                        cause.law,
                        &Solved { problem: &guide, ..solved },
                        accuracy,
                    )
                }
            };
            // A neighbour that cannot be solved is no cause.
            let fit = predict().ok().map(|prediction| self.fit(&prediction, accuracy));
            callers.report(done)?;
            match fit {
                Some((true, remainder)) if remainder < REMAINDER => {
                    return Ok(format!("likely cause: {}", cause.wording));
                }
                Some((_, remainder)) if remainder < closest.0 => {
                    closest = (remainder, Some(&cause.wording))
                }
                _ => {}
            }
        }
        callers.report(1.0)?;
        Ok(match closest.1 {
            Some(wording) => {
                format!("possible cause, which leaves a smaller difference: {wording}")
            }
            None if patient.report(1.0).is_err() => given_up(),
            None => "no neighbouring law fits; check that the shower's guide is the set that \
                     `qcdevol export` writes for this scenario, and that it has no other cut"
                .into(),
        })
    }

    /// The sample with ancestors from the chain.
    fn showered(
        &self,
        problem: &Problem,
        law: &Model,
        guide: &impl Guide<Error = Error>,
        accuracy: f64,
    ) -> Result<Vec<Mean>, Error> {
        let ranges = self.survey.blocks.values().map(|block| (block.mu.0, block.q.1));
        let (low, high) = ranges.fold((f64::INFINITY, 0.0), span);
        let low = if low < opening(problem.model()) { low.max(problem.start().q()) } else { low };
        let chain = Backward::new(law, guide, low..=high, self.survey.x.0, 0.5 * accuracy)?;
        let sample: Vec<History> = self.survey.sample().copied().collect();
        let showered = self.survey.count.clamp(FEWEST_SHOWERED, MOST_SHOWERED) as usize;
        let batches: Vec<_> =
            sample.repeat(showered.div_ceil(sample.len())).chunks(BATCH).map(Vec::from).collect();
        let shower = |(batch, mut histories): (usize, Vec<History>)| {
            chain.evolve(&mut histories, 0, batch as u64);
            let mut tally = Tally::new(self.survey);
            histories
                .iter()
                .for_each(|one| tally.judge(one, self.expectations, problem.model().law().cut));
            tally
        };
        let tallies: Vec<_> = batches.into_par_iter().enumerate().map(shower).collect();
        let mut all = Tally::new(self.survey);
        tallies.into_iter().for_each(|tally| all.merge(tally));
        Ok(all.means())
    }

    /// The sample with the tags that `other` expects.
    fn solved(
        &self,
        own: &Problem,
        other: &Problem,
        tolerance: f64,
        monitor: &Monitor,
    ) -> Result<Vec<Mean>, Error> {
        let others = Expectations::solve(other, self.survey, tolerance, 0, monitor)?;
        let mut tally = Tally::new(self.survey);
        for history in self.survey.sample() {
            if let (Some(mut predicted), Some(expected)) =
                (others.of(history), self.expectations.of(history))
            {
                if self.survey.rounding.no_emission(history, own.model().law().cut).is_none() {
                    predicted.means[super::tags::Tag::NoEmission as usize] = f64::NAN;
                }
                tally.add(history, &predicted.means, &expected);
            }
        }
        Ok(tally.means())
    }

    /// Whether every mean agrees with the prediction, and what share it leaves of the failures' χ².
    fn fit(&self, prediction: &[Mean], accuracy: f64) -> (bool, f64) {
        let (mut agrees, mut before, mut after) = (true, 0.0, 0.0);
        for (mean, Judged { row, verdict, .. }) in self.means.iter().zip(&self.judgement.rows) {
            let key = |mean: &Mean| (mean.group, mean.tag as usize);
            let Ok(found) = prediction.binary_search_by_key(&key(mean), key) else { continue };
            let predicted = prediction[found].row(0.0);
            if !(row.candidate.trusted && predicted.candidate.trusted) {
                continue;
            }
            let error = row.deviation_error().hypot(predicted.candidate.error);
            let left = row.deviation() - predicted.deviation();
            agrees &= left.abs() <= accuracy + AGREEMENT * error;
            if *verdict == Verdict::Fail {
                before += (row.deviation() / error).powi(2);
                after += (left / error).powi(2);
            }
        }
        (agrees, after / before)
    }
}

/// Likeliest first: a cut shower guided by DGLAP, then each neighbour with either guide.
fn causes<'a>(own: &'a Model, neighbours: &'a [(String, Model)]) -> Vec<Cause<'a>> {
    let mut causes = Vec::new();
    let dglap =
        neighbours.iter().find(|(_, model)| model.law().cut.is_none() && own.law().cut.is_some());
    causes.extend(dglap.map(|(_, guide)| {
        Cause {
            law: own,
            guide,
            wording:
                "the shower follows this law, but DGLAP distributions guide it; `qcdevol export` \
                  writes the set that closes"
                    .into(),
        }
    }));
    for (name, law) in neighbours {
        let wording =
            format!("the histories match {name}, guided by this scenario's distributions");
        causes.push(Cause { law, guide: own, wording });
        let wording = format!("the histories match {name}, guided by its own distributions");
        causes.push(Cause { law, guide: law, wording });
    }
    causes
}
