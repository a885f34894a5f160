//! Our own histories as work for the [run loop](crate::run_loop), and their verdict.

use super::showers::{GroupSample, Showers};
use super::{BackwardRun, DEFAULT_BUDGET};
use crate::closure::tally::Mean;
use crate::run_loop::{Decision, Progress, RunLoop, Work};
use crate::{Error, Judgement, Rule};
use mmc::schedule::MOST_ANALYSES;
use model::Monitor;
use std::ops::{ControlFlow, Range};

/// The batches that [`MOST_ANALYSES`] allows for.
const MOST_BATCHES: u64 = 1 << 31;

impl BackwardRun<'_> {
    /// Under its own guide the chain is exact, so it must agree within its errors as the forward one
    /// must. Another guide need only close within the tolerance.
    pub(super) fn rule(&self) -> Rule {
        let rule = Rule::new(self.scenario.tolerance()).one_of(self.bonferroni);
        match (self.guide, self.events) {
            (None, Some(_)) => rule.within_errors(),
            (None, None) => rule.within_errors().one_of(MOST_ANALYSES),
            (Some(_), Some(_)) => rule,
            (Some(_), None) => rule.with_margin_for_bias().one_of(MOST_ANALYSES),
        }
    }

    /// Makes histories until there is a verdict, or the budget or the time is spent.
    pub(super) fn generate(&self, showers: &mut Showers, monitor: &Monitor) -> Result<(), Error> {
        let batches = showers.batches().min(MOST_BATCHES);
        let run_loop = match self.events {
            Some(_) => RunLoop::fixed(batches),
            None => RunLoop::open_ended(batches),
        };
        match run_loop.deadline(self.deadline).run(&mut Showering { run: self, showers, monitor }) {
            Err(error) if !(error.is_cancelled() && self.is_out_of_time()) => Err(error),
            _ => Ok(()),
        }
    }

    /// Each mean, and the judgement whose rows they are.
    pub(super) fn judge(&self, showers: &Showers) -> (Vec<Mean>, Judgement) {
        let means = showers.tally.means();
        let telling = showers.samples.iter().filter(|sample| !sample.is_noise());
        let worst_bias = telling.map(GroupSample::bias).fold(0.0, f64::max);
        // Another guide's negative parts are its own fault, and no error of the test.
        let negative = if self.guide.is_none() { showers.chain.negative_share() } else { 0.0 };
        let guide_error = showers.chain.guide_error() + negative;
        let row = |mean: &Mean| {
            // A mean over all x, or of one flavour, has no sample of its own and is not required.
            let sample = showers.samples.iter().find(|sample| sample.group == mean.group);
            let bias = guide_error + sample.map_or(worst_bias, GroupSample::bias);
            mean.row(bias).optional(sample.is_none_or(GroupSample::is_noise))
        };
        let mut judgement = self.rule().judge(means.iter().map(row).collect());
        judgement.events = Some(showers.histories());
        judgement.obstacle = showers.tally.absent.obstacle(self.scenario.tolerance());
        (means, judgement)
    }
}

struct Showering<'a, 's> {
    run: &'a BackwardRun<'a>,
    showers: &'a mut Showers<'s>,
    monitor: &'a Monitor,
}

impl Work for Showering<'_, '_> {
    type Error = Error;

    fn add(&mut self, batches: Range<u64>) -> Result<ControlFlow<()>, Error> {
        self.showers.add(batches)?;
        Ok(ControlFlow::Continue(()))
    }

    fn analyse(&mut self) -> Result<Decision, Error> {
        // A budget that is given is spent, however far off a pass is.
        let budget = if self.run.max_events.is_some() { u64::MAX } else { DEFAULT_BUDGET };
        Ok(self.run.judge(self.showers).1.decision(budget))
    }

    fn report(&mut self, progress: Progress) -> Result<(), Error> {
        Ok(self.monitor.report(progress.share)?)
    }
}
