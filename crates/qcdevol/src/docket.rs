//! All that one run judges: tables, and trials that share the time.

use crate::Session;
use crate::engine::{End, Engine};
use crate::error::{Error, Result};
use crate::session::SOLVING;
use crate::trial::{Budget, Trial};
use compare::{Report, TableCheck};
use formats::Checkpoint;
use rayon::prelude::*;
use std::time::Instant;

pub(crate) struct Docket<'a> {
    session: &'a Session,
    report: Report,
    trials: Vec<Trial>,
    /// Whether the session has stopped before everything was prepared.
    is_cut_short: bool,
}

impl<'a> Docket<'a> {
    pub(crate) fn new(title: &str, session: &'a Session) -> Self {
        Self { session, report: Report::new(title), trials: Vec::new(), is_cut_short: false }
    }

    pub(crate) fn with_trial(mut self, name: &str, trial: Result<Trial>) -> Self {
        match trial {
            Ok(trial) => self.trials.push(trial.named(name)),
            Err(error) => return self.without(name, &error),
        }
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
        while self.run_round(&mut engine, budget)? && session.proceed().is_ok() {}

        for (run, trial) in self.trials.iter().enumerate() {
            self.report = self.report.with(trial.comparison(engine.tally(run), &[])?);
        }
        Ok((self.report, !self.is_cut_short && !self.trials.iter().any(is_waiting)))
    }

    /// Gives each waiting trial an equal share of the time that is left, so that what the quick
    /// ones spare goes round again. It tells whether any is still waiting.
    fn run_round(&mut self, engine: &mut Engine, budget: Budget) -> Result<bool> {
        let mut sharers = self.trials.iter().filter(|trial| is_waiting(trial)).count() as u32;
        for (run, trial) in
            self.trials.iter_mut().enumerate().filter(|(_, trial)| is_waiting(trial))
        {
            let (begun, before) = (Instant::now(), engine.tally(run).events());
            let own = (self.session.deadline)
                .map(|end| begun + end.saturating_duration_since(begun) / sharers);
            sharers -= 1;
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
        Ok(self.trials.iter().any(is_waiting))
    }
}

fn is_waiting(trial: &Trial) -> bool {
    matches!(trial.end, None | Some(End::OutOfTime))
}
