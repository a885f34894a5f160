//! The means that a sample of the histories would have under another law or guide.
//!
//! Chebyshev gives them where the guide solves the law's own equation. Else the backward chain
//! showers the sample's incoming partons anew.

use crate::Error;
use crate::causes::{dglap, work_of_solving};
use crate::closure::expectations::{Expectations, node_count};
use crate::closure::solved::SolvedGuide;
use crate::closure::survey::Survey;
use crate::closure::tally::{Mean, TagTally};
use crate::cut::opening_scale;
use mmc::backward::Backward;
use model::guide::{Guide, History};
use model::{Model, Monitor, Order, Problem, Start};
use rayon::prelude::*;
use std::cell::RefCell;
use std::fmt;

/// The chain showers the sample again and again, to make as many histories as there are, within these.
const FEWEST_SHOWERED: usize = 20_000;
const MOST_SHOWERED: usize = 200_000;
/// The first so many show whether the rest is worth making.
const FIRST_SHOWERED: usize = 4096;
const BATCH: usize = 1024;
/// The work of a chain, in the unit of [`work_of_solving`].
const WORK_OF_SHOWERING: u32 = 30;
/// The work of the expectations, for each pair of scales, over that of one solve.
const SOLVES_PER_NODE: u32 = 3;

/// The distributions that guide a shower.
#[derive(Debug, Clone, Copy)]
pub(super) enum Guidance {
    /// The solution of the scenario.
    Scenario,
    /// The solution of the shower's own law.
    Own,
    /// The solution of DGLAP, with the scenario's coupling and start.
    Dglap,
}

impl fmt::Display for Guidance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Scenario => f.write_str("this scenario's distributions"),
            Self::Own => f.write_str("its own distributions"),
            Self::Dglap => f.write_str("DGLAP distributions"),
        }
    }
}

/// Scales, and the distributions at them.
type Slices = (Vec<f64>, Vec<Start>);

pub(super) struct Predictor<'a> {
    problem: &'a Problem,
    survey: &'a Survey,
    expectations: &'a Expectations<'a>,
    accuracy: f64,
    /// The scenario's solution, which most candidates need at the same scales.
    known: RefCell<Vec<Slices>>,
}

/// A solution as a guide, which solves for no list of scales twice.
struct Remembered<'a> {
    solved: SolvedGuide<'a>,
    known: &'a RefCell<Vec<Slices>>,
}

impl Guide for Remembered<'_> {
    type Error = Error;

    fn at(&self, scales: &[f64], x_min: f64) -> Result<Vec<Start>, Error> {
        if let Some((_, slices)) = self.known.borrow().iter().find(|known| known.0 == scales) {
            return Ok(slices.clone());
        }
        let slices = self.solved.at(scales, x_min)?;
        self.known.borrow_mut().push((scales.to_vec(), slices.clone()));
        Ok(slices)
    }

    fn thresholds(&self) -> Vec<f64> {
        self.solved.thresholds()
    }

    fn monitor(&self) -> Monitor {
        self.solved.monitor()
    }
}

impl<'a> Predictor<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        expectations: &'a Expectations<'a>,
        accuracy: f64,
    ) -> Self {
        Self {
            problem,
            survey: expectations.survey,
            expectations,
            accuracy,
            known: RefCell::default(),
        }
    }

    /// The work of [`means`](Self::means). `None` if there is no such shower.
    pub(super) fn work(&self, law: &Model, guidance: Guidance) -> Option<u32> {
        let changed = self.problem.clone().with_model(law.clone()).ok()?;
        let by_chain = (law.order() == Order::Lo).then_some(WORK_OF_SHOWERING);
        match guidance {
            Guidance::Scenario => by_chain,
            Guidance::Own if !self.is_showered(&changed) => Some(self.work_of_expecting(&changed)),
            Guidance::Own | Guidance::Dglap => Some(by_chain? + work_of_solving(&changed)),
        }
    }

    fn work_of_expecting(&self, changed: &Problem) -> u32 {
        let nodes = u32::try_from(node_count(changed, self.survey, 0)).unwrap_or(u32::MAX);
        // Far beyond any limit, and with room for a fit's steps.
        nodes.saturating_mul(SOLVES_PER_NODE * work_of_solving(changed)).min(1 << 24)
    }

    /// Whether the chain is the cheaper way to a law that is guided by its own solution.
    fn is_showered(&self, changed: &Problem) -> bool {
        changed.model().order() == Order::Lo
            && self.work_of_expecting(changed) > WORK_OF_SHOWERING + work_of_solving(changed)
    }

    /// The sample's means under `law`. The chain ends early unless its first means are promising.
    pub(super) fn means(
        &self,
        law: &Model,
        guidance: Guidance,
        monitor: &Monitor,
        is_promising: impl Fn(&[Mean]) -> bool,
    ) -> Result<Option<Vec<Mean>>, Error> {
        let changed = self.problem.clone().with_model(law.clone())?;
        let solved = SolvedGuide { problem: self.problem, accuracy: 0.5 * self.accuracy, monitor };
        let chain = match guidance {
            Guidance::Scenario => self.chain(law, &Remembered { solved, known: &self.known })?,
            Guidance::Own if !self.is_showered(&changed) => {
                return self.expected(&changed, monitor).map(Some);
            }
            Guidance::Own => self.chain(law, &SolvedGuide { problem: &changed, ..solved })?,
            Guidance::Dglap => {
                let Some(dglap) = dglap(self.problem.model()) else { return Ok(None) };
                let problem = &self.problem.clone().with_model(dglap)?;
                self.chain(law, &SolvedGuide { problem, ..solved })?
            }
        };
        self.showered(&chain, monitor, is_promising)
    }

    fn chain(&self, law: &Model, guide: &impl Guide<Error = Error>) -> Result<Backward, Error> {
        let (mut low, high) = self.survey.scales();
        if low < opening_scale(self.problem.model()) {
            low = low.max(self.problem.start().q());
        }
        Backward::new(law, guide, low..=high, self.survey.x.0, 0.5 * self.accuracy)
    }

    fn showered(
        &self,
        chain: &Backward,
        monitor: &Monitor,
        is_promising: impl Fn(&[Mean]) -> bool,
    ) -> Result<Option<Vec<Mean>>, Error> {
        let sample: Vec<&History> = self.survey.sample().collect();
        let (survey, expectations) = (self.survey, self.expectations);
        let cut = self.problem.model().law().cut;
        let shower = |batch: usize| {
            monitor.report(0.0)?;
            // Multiples of a prime visit the whole sample, and spread each batch over it.
            let places = (batch * BATCH..(batch + 1) * BATCH).map(|at| at as u64 * 1_000_003);
            let mut histories: Vec<History> =
                places.map(|place| *sample[(place % sample.len() as u64) as usize]).collect();
            chain.evolve(&mut histories, 0, batch as u64);
            let mut tally = TagTally::new(survey);
            histories.iter().for_each(|history| tally.judge(history, expectations, cut));
            Ok::<_, Error>(tally)
        };
        let count = (survey.count as usize).clamp(FEWEST_SHOWERED, MOST_SHOWERED);
        let (first, all) = (FIRST_SHOWERED / BATCH, count.div_ceil(BATCH));
        let mut tally = TagTally::new(survey);
        for batches in [0..first, first..all] {
            if batches.start > 0 && !is_promising(&tally.means()) {
                return Ok(None);
            }
            for part in batches.into_par_iter().map(shower).collect::<Result<Vec<_>, _>>()? {
                tally.merge(part);
            }
        }
        Ok(Some(tally.means()))
    }

    /// The sample with the tags that `changed` expects.
    fn expected(&self, changed: &Problem, monitor: &Monitor) -> Result<Vec<Mean>, Error> {
        let others = Expectations::solve(changed, self.survey, 10.0 * self.accuracy, 0, monitor)?;
        let mut tally = TagTally::new(self.survey);
        for history in self.survey.sample() {
            if let (Some(predicted), Some(expected)) =
                (others.of(history), self.expectations.of(history))
            {
                let cut = self.problem.model().law().cut;
                tally.add(history, &tally.told(history, predicted.means, cut), &expected);
            }
        }
        Ok(tally.means())
    }
}
