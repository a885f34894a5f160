//! All that one run judges: tables, and the trials and other tests that share the time.

use crate::Session;
use crate::engine::{End, Engine};
use crate::error::{Error, Result};
use crate::session::SOLVING;
use crate::trial::{Budget, Trial};
use compare::{Comparison, Report, TableCheck};
use formats::Checkpoint;
use rayon::prelude::*;
use std::time::Instant;

/// A test that no checkpoint holds. It keeps to the deadline of the session that it is given.
type Test<'a> = Box<dyn FnOnce(&Session) -> Result<Comparison> + 'a>;

pub(crate) struct Docket<'a> {
    session: &'a Session,
    report: Report,
    trials: Vec<Trial>,
    tests: Vec<(String, Test<'a>)>,
    /// Whether the session has stopped before everything was begun.
    is_cut_short: bool,
}

impl<'a> Docket<'a> {
    pub(crate) fn new(title: &str, session: &'a Session) -> Self {
        let (trials, tests) = (Vec::new(), Vec::new());
        Self { session, report: Report::new(title), trials, tests, is_cut_short: false }
    }

    pub(crate) fn with_trial(mut self, name: &str, trial: Result<Trial>) -> Self {
        match trial {
            Ok(trial) => self.trials.push(trial.named(name)),
            Err(error) => return self.without(name, &error),
        }
        self
    }

    pub(crate) fn with_test(
        mut self,
        name: String,
        test: impl FnOnce(&Session) -> Result<Comparison> + 'a,
    ) -> Self {
        self.tests.push((name, Box::new(test)));
        self
    }

    pub(crate) fn with_table(self, name: &str, table: Result<TableCheck>) -> Self {
        match table {
            Ok(table) => Self { report: self.report.with_table(table), ..self },
            Err(error) => self.without(name, &error),
        }
    }

    /// Checks Chebyshev against these reference tables.
    pub(crate) fn with_references(self, names: &[&str]) -> Self {
        let session = self.session;
        let check = |name: &&str| {
            let label = format!("table {name}");
            let table =
                session.watch(&label, SOLVING, |monitor| TableCheck::reference(name, monitor));
            (label, table)
        };
        let tables: Vec<_> = names.par_iter().map(check).collect();
        tables.into_iter().fold(self, |docket, (label, table)| docket.with_table(&label, table))
    }

    /// What was stopped is undecided, and what is broken fails.
    fn without(self, name: &str, error: &Error) -> Self {
        if error.is_stop() {
            Self { report: self.report.with_unstarted(name), is_cut_short: true, ..self }
        } else {
            Self { report: self.report.with_broken(name, error), ..self }
        }
    }

    /// Runs the trials, and gives the report and whether time has sufficed for all.
    /// `seed` goes into the checkpoint.
    pub(crate) fn judge(mut self, budget: Budget, seed: Option<u64>) -> Result<(Report, bool)> {
        // A checkpoint holds all trials or none.
        let mut session = self.session.clone();
        session.checkpoint.take_if(|_| self.is_cut_short);
        let mut state = Checkpoint::new(self.trials.iter().map(Trial::saved_run).collect());
        state.seed = seed;
        let mut engine = Engine::new(&session, state)?;
        self.run_round(&mut engine, budget)?;
        let (mut results, mut is_in_time) = (Vec::new(), true);
        let tests = std::mem::take(&mut self.tests);
        for (sharers, (name, test)) in (1..=tests.len()).rev().zip(tests) {
            let mut own = self.session.clone();
            own.deadline = self.share_of_time(sharers);
            results.push((name, own.proceed().and_then(|()| test(&own))));
            is_in_time &= own.proceed().is_ok();
        }
        while self.trials.iter().any(is_waiting) && session.proceed().is_ok() {
            self.run_round(&mut engine, budget)?;
        }

        for (run, trial) in self.trials.iter().enumerate() {
            self.report = self.report.with(trial.comparison(engine.tally(run), &[])?);
        }
        for (name, result) in results {
            match result {
                Ok(comparison) => self.report = self.report.with(comparison),
                Err(error) => self = self.without(&name, &error),
            }
        }
        Ok((self.report, is_in_time && !self.is_cut_short && !self.trials.iter().any(is_waiting)))
    }

    /// The deadline of the first of `sharers` that share the time that is left equally.
    fn share_of_time(&self, sharers: usize) -> Option<Instant> {
        let now = Instant::now();
        self.session.deadline.map(|end| now + end.saturating_duration_since(now) / sharers as u32)
    }

    /// Gives each waiting trial its share of the time. What the quick ones spare goes round again.
    fn run_round(&mut self, engine: &mut Engine, budget: Budget) -> Result<()> {
        let round =
            Vec::from_iter((0..self.trials.len()).filter(|&run| is_waiting(&self.trials[run])));
        for (place, &run) in round.iter().enumerate() {
            let own = self.share_of_time(round.len() - place + self.tests.len());
            let (trial, begun, before) =
                (&mut self.trials[run], Instant::now(), engine.tally(run).events());
            let (name, batches) = (&trial.name, 0..trial.job.batches(budget.events));
            let look = |tally: &_| trial.plan(tally, budget);
            trial.end = Some(engine.drive((run, name, &trial.job), batches, own, look)?);

            let (events, seconds) = trial.timing.get_or_insert_default();
            *events += engine.tally(run).events() - before;
            *seconds += begun.elapsed().as_secs_f64();
            let (events, seconds) = (*events as f64, *seconds);
            if !is_waiting(trial) {
                self.session.status(format_args!(
                    "{name}: {events:.2e} events in {seconds:.1} s, {:.2e} a second",
                    events / seconds
                ));
            }
        }
        Ok(())
    }
}

fn is_waiting(trial: &Trial) -> bool {
    matches!(trial.end, None | Some(End::OutOfTime))
}
