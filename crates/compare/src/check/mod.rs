//! Judges another program's results against Chebyshev. docs/reference/tables.md gives the reasons.
//!
//! A value F ± σ of the file and Chebyshev's R ± δ make a row. With the tolerance τ it passes if
//!
//! |F − R| + 2·√(σ² + δ²) ≤ τ·|R|,
//!
//! and fails if |F − R| exceeds τ·|R| by more than chance allows. Every row can fail. A pass takes
//! all rows but the optional ones, which [`exemption`] picks, and no [`disagreement`] in any.

mod coverage;
mod decades;
mod diagnosis;
mod disagreement;
mod exemption;
mod failures;
mod reference;
mod selection;

use crate::causes::VERDICT_SHARE;
use crate::{Comparison, Error, Rule, Undiagnosed, Verdict};
use exemption::ValueRows;
use formats::{Results, Scenario};
use model::{Monitor, Observable};
use reference::Reference;
use selection::Selection;
use std::collections::HashMap;

/// The relative error 1/√N of N = 25 entries. A larger one is not Gaussian, and is not trusted.
const FEW_ENTRIES: f64 = 0.2;

/// A file's errors are estimates too, and are allowed the scatter of those from this many batches.
const BATCHES: u64 = 48;

/// Another program's results, to be held against a scenario.
///
/// ```
/// use compare::{Check, Verdict};
/// use formats::{Conventions, Results, Scenario};
///
/// let scenario = r#"
///     model = { evolution = "A", flavours = 3, lambda_qcd = 0.2457 }
///     start = { q = 1, g = [[1.9, -0.2, 5]] }
///     output = { q = 10 }
/// "#;
/// let scenario = Scenario::parse("gluons", scenario, ".")?;
/// let results = Results::parse("mine", "q,parton,x,xf\n10,g,0.1,42\n", &Conventions::default())?;
/// assert_eq!(Check::new(&scenario, &results).compare("mine")?.verdict(), Verdict::Fail);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct Check<'a> {
    scenario: &'a Scenario,
    results: &'a Results,
    independent_bins: bool,
    monitor: Option<&'a Monitor>,
}

impl<'a> Check<'a> {
    /// The scenario gives the problem and the rule; the results give the scales, partons and bins.
    pub fn new(scenario: &'a Scenario, results: &'a Results) -> Self {
        Self { scenario, results, independent_bins: false, monitor: None }
    }

    /// Adds the errors of a decade's bins in quadrature. Otherwise they count as fully correlated.
    pub fn independent_bins(self, independent_bins: bool) -> Self {
        Self { independent_bins, ..self }
    }

    /// Lets `monitor` follow the solves, and stop them.
    pub fn monitor(self, monitor: &'a Monitor) -> Self {
        Self { monitor: Some(monitor), ..self }
    }

    /// Solves and judges. The notes say where it fails, why that may be, and what is not covered.
    pub fn compare(self, label: &str) -> Result<Comparison, Error> {
        let monitor = self.monitor.cloned().unwrap_or_default();
        let first = monitor.part(0.0, VERDICT_SHARE);
        let verdict = self.monitor(&first).judge(label)?;
        Ok(verdict.diagnose(&monitor.part(VERDICT_SHARE, 1.0)))
    }

    /// The same, without the search for the cause of a failure.
    #[doc(hidden)]
    pub fn judge(self, label: &str) -> Result<Undiagnosed<'a>, Error> {
        let (scenario, problem) = (self.scenario, self.scenario.problem());
        let Selection { values, skipped } = Selection::of(self.results, problem)?;
        let monitor = self.monitor.cloned().unwrap_or_default();
        monitor.report(0.0)?;
        let probes = values.iter().filter(|value| value.solvable).map(|value| value.probe);
        let reference = Reference::monitored(problem, probes, scenario.tolerance(), &monitor)?;
        let value_rows = exemption::rows(scenario, &values, &reference)?;
        let disagreement = disagreement::find(&value_rows, scenario.tolerance());
        let ValueRows { mut rows, mut remarks, .. } = value_rows;
        let decades = decades::of(&values, &rows, scenario, self.independent_bins);
        let correlated = !self.independent_bins
            && decades.iter().any(|row| !row.optional && row.candidate.error > 0.0);
        rows.extend(decades);

        let rule = Rule::new(scenario.tolerance()).require(scenario.require());
        let mut judgement = rule.precision(scenario.precision()).batches(BATCHES).judge(rows);
        let mut notes = Vec::new();
        if let Some(found) = disagreement.filter(|_| judgement.verdict() != Verdict::Fail) {
            judgement.obstacle = Some(found.reason);
            notes.push(found.note);
        }
        match judgement.verdict() {
            Verdict::Fail => {
                remarks.clear();
                notes.extend(failures::locate(&judgement));
                if values.iter().all(|value| value.candidate.error == 0.0) {
                    remarks.push("the file gives no errors, so its values count as exact".into());
                }
            }
            Verdict::Undecided if correlated => remarks.push(
                "the bins of a decade count as fully correlated, unless they are declared independent".into(),
            ),
            _ => {}
        }
        reference.monitor().report(1.0)?;
        notes.extend(
            [coverage::gaps(problem, &values), skipped, remarks, reference.notes()].concat(),
        );
        let comparison =
            Comparison::new(scenario.name(), judgement).labels(label, "APCheb").problem(problem);
        let notes = notes.iter().chain(self.results.notices());
        Ok(Undiagnosed::new(notes.fold(comparison, Comparison::note), move |judgement, monitor| {
            diagnosis::cause(scenario, &values, judgement, &reference, monitor)
        }))
    }
}

/// Groups items by scale and parton, in the order in which these first appear.
fn series<T>(items: impl Iterator<Item = T>, key: impl Fn(&T) -> (f64, Observable)) -> Vec<Vec<T>> {
    let (mut places, mut groups) = (HashMap::new(), Vec::<Vec<T>>::new());
    for item in items {
        let (q, observable) = key(&item);
        let place = *places.entry((q.to_bits(), observable)).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(item);
    }
    groups
}

/// The first few items, and how many more there are.
fn listed(items: &[String], separator: &str) -> String {
    const SHOWN: usize = 6;
    if items.len() <= SHOWN {
        return items.join(separator);
    }
    format!("{}{separator}and {} more", items[..SHOWN].join(separator), items.len() - SHOWN)
}

/// The smallest interval that holds all the given ones.
fn span(intervals: impl Iterator<Item = (f64, f64)>) -> (f64, f64) {
    let nothing = (f64::INFINITY, f64::NEG_INFINITY);
    intervals.fold(nothing, |(low, high), next| (low.min(next.0), high.max(next.1)))
}
