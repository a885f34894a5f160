//! When our own histories are judged. The schedule is fixed, so the seed alone decides where a run ends.

use super::showers::{Showers, Source};
use super::{BUDGET, BackwardRun, PREPARATION};
use crate::closure::tally::Mean;
use crate::{Error, Judgement, Rule, Verdict};
use model::Monitor;

/// The histories of each group at the first look, and their growth from one look to the next.
const FIRST_LOOK: f64 = 65_536.0;
const GROWTH: f64 = 1.2;
/// All looks up to 2⁶⁴ histories, and the one at which the budget ends.
const MOST_LOOKS: u64 = 190;

impl BackwardRun<'_> {
    pub(super) fn rule(&self) -> Rule {
        let looks = if self.events.is_some() { 1 } else { MOST_LOOKS };
        Rule::new(self.scenario.tolerance()).one_of(looks).one_of(self.company)
    }

    /// At each look, only the groups that still hold back a pass get more histories.
    pub(super) fn until_decided(
        &self,
        showers: &mut Showers,
        monitor: &Monitor,
    ) -> Result<(Vec<Mean>, Judgement), Error> {
        let mut open: Vec<usize> = (0..showers.sources.len()).collect();
        let (mut look, mut done) = (FIRST_LOOK, PREPARATION);
        loop {
            let left = self.budget().saturating_sub(showers.histories());
            let count = open.len().max(1) as u64;
            let wanted = open.iter().zip(0..).map(|(&index, place)| {
                let share = left / count + u64::from(place < left % count);
                let lacking = (look as u64).saturating_sub(showers.sources[index].histories);
                (index, if self.events.is_some() { share } else { share.min(lacking) })
            });
            let part = monitor.part(done, if self.events.is_some() { 1.0 } else { done });
            let extended = showers.extend(wanted.collect(), &part);
            let is_out_of_time = extended.is_err() && self.is_out_of_time();
            extended.or_else(|error| if is_out_of_time { Ok(()) } else { Err(error) })?;

            let (means, judgement) = self.judge(showers);
            let is_spent = showers.histories() >= self.budget()
                || (self.max_events.is_none() && judgement.is_out_of_reach(BUDGET));
            let pairs = means.iter().zip(&judgement.rows);
            let holding =
                pairs.filter(|(_, judged)| judged.required && judged.verdict != Verdict::Pass);
            let holding: Vec<_> = holding.map(|(mean, _)| mean.group).collect();
            open = (0..showers.sources.len())
                .filter(|&index| holding.contains(&showers.sources[index].group))
                .collect();
            let is_decided = judgement.verdict() != Verdict::Undecided || judgement.is_hopeless();
            if is_decided || is_spent || is_out_of_time || open.is_empty() {
                return Ok((means, judgement));
            }
            (look, done) = (look * GROWTH, done.max(judgement.effort().recip()));
        }
    }

    fn judge(&self, showers: &Showers) -> (Vec<Mean>, Judgement) {
        let means = showers.tally.means();
        let worst_bias = showers
            .sources
            .iter()
            .filter(|one| !one.is_noise())
            .map(Source::bias)
            .fold(0.0, f64::max);
        let row = |mean: &Mean| {
            let source = showers.sources.iter().find(|source| source.group == mean.group);
            let bias = showers.chain.guide_error() + source.map_or(worst_bias, Source::bias);
            mean.row(bias).optional(source.is_none_or(Source::is_noise))
        };
        let mut judgement = self.rule().judge(means.iter().map(row).collect());
        judgement.events = Some(showers.histories());
        (means, judgement)
    }
}
