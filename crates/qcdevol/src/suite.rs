//! All that one command judges: tables, the scenarios' runs, and other tests. They share the time.

use crate::Session;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::scenario_run::ScenarioRun;
use crate::session::SOLVING;
use crate::tallies::Tallies;
use compare::{Comparison, Report, TableCheck};
use formats::Checkpoint;
use rayon::prelude::*;
use std::mem;
use std::time::Instant;

/// A test that no checkpoint holds. It keeps to the deadline of the session that it is given.
type Test = Box<dyn FnOnce(&Session) -> Result<Comparison>>;

pub(crate) struct Suite<'a> {
    session: &'a Session,
    report: Report,
    runs: Vec<ScenarioRun>,
    tests: Vec<(String, Test)>,
    /// Whether the session has stopped before everything was begun.
    is_cut_short: bool,
}

pub(crate) struct JudgedSuite {
    pub(crate) report: Report,
    /// Whether the time has sufficed for everything.
    pub(crate) is_finished: bool,
}

impl<'a> Suite<'a> {
    pub(crate) fn new(title: &str, session: &'a Session) -> Self {
        let (runs, tests) = (Vec::new(), Vec::new());
        Self { session, report: Report::new(title), runs, tests, is_cut_short: false }
    }

    pub(crate) fn add_run(&mut self, name: &str, run: Result<ScenarioRun>) {
        match run {
            Ok(run) => {
                run.announce_obstacle(self.session);
                self.runs.push(run);
            }
            Err(error) => self.add_not_run(name, &error),
        }
    }

    pub(crate) fn add_test(
        &mut self,
        name: &str,
        test: impl FnOnce(&Session) -> Result<Comparison> + 'static,
    ) {
        self.tests.push((name.into(), Box::new(test)));
    }

    pub(crate) fn add_comparison(&mut self, name: &str, comparison: Result<Comparison>) {
        match comparison {
            Ok(comparison) => self.extend_report(|report| report.with(comparison)),
            Err(error) => self.add_not_run(name, &error),
        }
    }

    pub(crate) fn add_table(&mut self, name: &str, table: Result<TableCheck>) {
        match table {
            Ok(table) => self.extend_report(|report| report.with_table(table)),
            Err(error) => self.add_not_run(name, &error),
        }
    }

    /// Checks Chebyshev against these reference tables.
    pub(crate) fn add_references(&mut self, names: &[&str]) {
        let session = self.session;
        let check = |name: &&str| {
            let label = format!("table {name}");
            let table =
                session.watch(&label, SOLVING, |monitor| TableCheck::reference(name, monitor));
            (label, table)
        };
        for (label, table) in names.par_iter().map(check).collect::<Vec<_>>() {
            self.add_table(&label, table);
        }
    }

    /// What was stopped is undecided, and what is broken fails.
    pub(crate) fn add_not_run(&mut self, name: &str, error: &Error) {
        if error.is_stop() {
            self.is_cut_short = true;
            self.extend_report(|report| report.with_unstarted(name));
        } else {
            self.extend_report(|report| report.with_broken(name, error));
        }
    }

    fn extend_report(&mut self, extend: impl FnOnce(Report) -> Report) {
        self.report = extend(mem::replace(&mut self.report, Report::new("")));
    }

    /// Gives each run and test an equal share of the time. What the quick ones spare goes to the
    /// runs that need more. `seed` goes into the checkpoint.
    pub(crate) fn judge(mut self, budget: Budget, seed: Option<u64>) -> Result<JudgedSuite> {
        let mut session = self.session.clone();
        if self.is_cut_short {
            // A checkpoint holds all runs or none.
            session.checkpoint = None;
        }
        let mut state = Checkpoint::new(self.runs.iter().map(ScenarioRun::saved).collect());
        state.seed = seed;
        // A night's runs of the veto chain come last. The checkpoints of earlier releases lack them.
        let recent = self.runs.iter().rev().take_while(|run| run.samples_the_chain()).count();
        let mut tallies = Tallies::open(&session, state, recent)?;

        self.extend_runs(&mut tallies, budget)?;
        let (tested, were_tests_in_time) = self.run_tests();
        while !self.waiting().is_empty() && session.proceed().is_ok() {
            self.extend_runs(&mut tallies, budget)?;
        }

        let compare = |(index, run): (usize, &ScenarioRun)| run.comparison(tallies.get(index), &[]);
        for comparison in self.runs.par_iter().enumerate().map(compare).collect::<Vec<_>>() {
            self.report = self.report.with(comparison?);
        }
        for (name, comparison) in tested {
            self.add_comparison(&name, comparison);
        }
        let is_finished = were_tests_in_time && !self.is_cut_short && self.waiting().is_empty();
        Ok(JudgedSuite { report: self.report, is_finished })
    }

    /// The runs that would go on if they had time.
    fn waiting(&self) -> Vec<usize> {
        (0..self.runs.len()).filter(|&index| self.runs[index].is_waiting()).collect()
    }

    fn extend_runs(&mut self, tallies: &mut Tallies, budget: Budget) -> Result<()> {
        let waiting = self.waiting();
        for (place, &index) in waiting.iter().enumerate() {
            let deadline = self.share_of_time(waiting.len() - place + self.tests.len());
            self.runs[index].extend(tallies, index, budget, deadline)?;
        }
        Ok(())
    }

    /// Each test's name and result, and whether all have ended in time.
    fn run_tests(&mut self) -> (Vec<(String, Result<Comparison>)>, bool) {
        let (count, mut results, mut is_in_time) = (self.tests.len(), Vec::new(), true);
        for (place, (name, test)) in mem::take(&mut self.tests).into_iter().enumerate() {
            let mut session = self.session.clone();
            session.deadline = self.share_of_time(count - place);
            results.push((name, session.proceed().and_then(|()| test(&session))));
            is_in_time &= session.proceed().is_ok();
        }
        (results, is_in_time)
    }

    /// The deadline of the first of `sharers` that share the time that is left equally.
    fn share_of_time(&self, sharers: usize) -> Option<Instant> {
        let now = Instant::now();
        self.session.deadline.map(|end| now + end.saturating_duration_since(now) / sharers as u32)
    }
}
