//! Makes and tallies our own histories, batch by batch.
//!
//! A batch has its own random stream and its own sums, and these are added in a fixed order. So the
//! result does not depend on the threads.

use crate::Error;
use crate::closure::expectations::Expectations;
use crate::closure::survey::Survey;
use crate::closure::tally::{Group, Tally};
use formats::histories::HistoryWriter;
use mmc::backward::{Backward, Incoming};
use model::{Cut, Monitor};
use rayon::prelude::*;

const BATCH: u64 = 8192;
/// Batches for each thread, between two chances to stop.
const WAVE: usize = 4;

/// One group's hard process, and how much has been drawn from it.
#[derive(Debug)]
pub(super) struct Source {
    pub(super) group: Group,
    pub(super) histories: u64,
    incoming: Incoming,
    batches: u64,
    judged: u64,
    misplaced: f64,
}

impl Source {
    pub(super) fn new((group, incoming): (Group, Incoming)) -> Self {
        Self { group, incoming, histories: 0, batches: 0, judged: 0, misplaced: 0.0 }
    }

    /// Whether the group holds little but the noise of a guide that is 0 there.
    pub(super) fn is_noise(&self) -> bool {
        2 * self.judged < self.histories
    }

    /// A bound on the bias from rates outside their bounds.
    pub(super) fn bias(&self) -> f64 {
        self.misplaced / self.histories.max(1) as f64
    }
}

pub(super) struct Showers<'a> {
    pub(super) chain: &'a Backward,
    pub(super) survey: &'a Survey,
    pub(super) expectations: &'a Expectations<'a>,
    pub(super) cut: Option<Cut>,
    pub(super) seed: u64,
    pub(super) sources: Vec<Source>,
    pub(super) tally: Tally<'a>,
    pub(super) writer: Option<HistoryWriter>,
}

impl Showers<'_> {
    pub(super) fn histories(&self) -> u64 {
        self.sources.iter().map(|source| source.histories).sum()
    }

    /// Draws from each source, by its index, the given number of further histories.
    pub(super) fn extend(
        &mut self,
        mut wanted: Vec<(usize, u64)>,
        monitor: &Monitor,
    ) -> Result<(), Error> {
        let (total, mut done) = (wanted.iter().map(|one| one.1).sum::<u64>(), 0);
        let mut turn = 0;
        while done < total {
            monitor.report(done as f64 / total as f64)?;
            // The sources take turns, so that a run which is stopped has some histories of each.
            let mut wave = Vec::new();
            while done < total && wave.len() < WAVE * rayon::current_num_threads() {
                let place = turn % wanted.len();
                let (index, left) = &mut wanted[place];
                let (source, count) = (&mut self.sources[*index], BATCH.min(*left));
                wave.extend((count > 0).then_some((*index, source.batches, count)));
                source.batches += u64::from(count > 0);
                (*left, done, turn) = (*left - count, done + count, turn + 1);
            }
            self.run(&wave)?;
        }
        Ok(())
    }

    fn run(&mut self, wave: &[(usize, u64, u64)]) -> Result<(), Error> {
        let Self { chain, survey, expectations, cut, seed, .. } = *self;
        let sources = &self.sources;
        let shower = |&(index, batch, count): &(usize, u64, u64)| {
            let batch = (index as u64) << 48 | batch;
            let mut histories = sources[index].incoming.draw(count as usize, seed, batch);
            let misplaced = chain.evolve(&mut histories, seed, batch);
            let mut tally = Tally::new(survey);
            histories.iter().for_each(|history| tally.judge(history, expectations, cut));
            (index, histories, tally, misplaced)
        };
        for (index, histories, tally, misplaced) in wave.par_iter().map(shower).collect::<Vec<_>>()
        {
            let source = &mut self.sources[index];
            source.histories += histories.len() as u64;
            source.judged += tally.judged;
            source.misplaced += misplaced;
            self.tally.merge(tally);
            self.writer.as_mut().map_or(Ok(()), |writer| writer.write(&histories))?;
        }
        Ok(())
    }
}
