//! Makes and tallies our own histories, batch by batch.
//!
//! A batch holds as many histories of each group. No group stops early when it has passed, because
//! it would keep the luck of that analysis.
//!
//! Each group's part of a batch has its own random stream and its own sums, and these are added in a
//! fixed order. So the result does not depend on the threads.

use crate::Error;
use crate::closure::expectations::Expectations;
use crate::closure::survey::Survey;
use crate::closure::tally::{Group, TagTally};
use formats::histories::HistoryWriter;
use mmc::backward::{Backward, Incoming};
use model::Cut;
use model::guide::History;
use rayon::prelude::*;
use std::ops::Range;

/// The histories of each group in a batch.
const BATCH: u64 = 1024;

/// One group's hard process, and what has been drawn from it.
#[derive(Debug)]
pub(super) struct GroupSample {
    pub(super) group: Group,
    incoming: Incoming,
    /// Its share of the budget.
    most: u64,
    histories: u64,
    judged: u64,
    misplaced: f64,
}

impl GroupSample {
    /// Empty samples that share `budget` histories evenly.
    pub(super) fn sharing(budget: u64, groups: Vec<(Group, Incoming)>) -> Vec<Self> {
        let count = groups.len() as u64;
        let sample = |((group, incoming), place): (_, u64)| {
            let most = budget / count + u64::from(place < budget % count);
            Self { group, incoming, most, histories: 0, judged: 0, misplaced: 0.0 }
        };
        groups.into_iter().zip(0..).map(sample).collect()
    }

    /// Whether the group holds little but the noise of a guide that is 0 there.
    pub(super) fn is_noise(&self) -> bool {
        2 * self.judged < self.histories
    }

    /// A bound on the bias from rates outside their bounds.
    pub(super) fn bias(&self) -> f64 {
        self.misplaced / self.histories.max(1) as f64
    }

    fn histories_in(&self, batch: u64) -> u64 {
        self.most.saturating_sub(batch * BATCH).min(BATCH)
    }
}

/// One group's part of a batch.
struct Showered<'a> {
    /// Empty unless they are to be saved.
    histories: Vec<History>,
    tally: TagTally<'a>,
    misplaced: f64,
}

pub(super) struct Showers<'a> {
    pub(super) chain: &'a Backward,
    pub(super) survey: &'a Survey,
    pub(super) expectations: &'a Expectations<'a>,
    pub(super) cut: Option<Cut>,
    pub(super) seed: u64,
    pub(super) samples: Vec<GroupSample>,
    pub(super) tally: TagTally<'a>,
    pub(super) writer: Option<HistoryWriter>,
}

impl<'a> Showers<'a> {
    pub(super) fn histories(&self) -> u64 {
        self.samples.iter().map(|sample| sample.histories).sum()
    }

    /// The batches that make up the budget.
    pub(super) fn batches(&self) -> u64 {
        self.samples.iter().map(|sample| sample.most.div_ceil(BATCH)).max().unwrap_or(0)
    }

    pub(super) fn add(&mut self, batches: Range<u64>) -> Result<(), Error> {
        let groups = self.samples.len();
        let parts: Vec<(u64, usize)> =
            batches.flat_map(|batch| (0..groups).map(move |index| (batch, index))).collect();
        let shower = |&(batch, index): &(u64, usize)| self.shower(batch, index);
        let showered: Vec<_> = parts.par_iter().with_max_len(1).map(shower).collect();
        for ((batch, index), part) in parts.into_iter().zip(showered) {
            let sample = &mut self.samples[index];
            sample.histories += sample.histories_in(batch);
            sample.judged += part.tally.judged;
            sample.misplaced += part.misplaced;
            self.tally.merge(part.tally);
            if let Some(writer) = &mut self.writer {
                writer.write(&part.histories)?;
            }
        }
        Ok(())
    }

    fn shower(&self, batch: u64, index: usize) -> Showered<'a> {
        let (sample, stream) = (&self.samples[index], (index as u64) << 48 | batch);
        let count = sample.histories_in(batch) as usize;
        let mut histories = sample.incoming.draw(count, self.seed, stream);
        let misplaced = self.chain.evolve(&mut histories, self.seed, stream);
        let mut tally = TagTally::new(self.survey);
        for history in &histories {
            tally.judge(history, self.expectations, self.cut);
        }
        if self.writer.is_none() {
            histories = Vec::new();
        }
        Showered { histories, tally, misplaced }
    }
}
