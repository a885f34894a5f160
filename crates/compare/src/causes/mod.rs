//! The search for the cause of a failure, which every test of another program shares.
//!
//! A test lists its [`Candidate`]s: the mistakes that it knows, each with a way to hold it against
//! the data. [`search`] evaluates them, and [`decision`] says whether the data single one out.
//!
//! The search is bounded by work and never by the clock, so one input gives one report on any machine.

mod decision;
mod fitting;
mod neighbours;
mod parameters;
mod undiagnosed;

pub(crate) use decision::{Finding, Fit};
pub(crate) use fitting::{Steps, least_squares};
pub(crate) use neighbours::{dglap, neighbouring_laws, neighbours};
pub(crate) use parameters::Parameter;
pub use undiagnosed::Undiagnosed;

use model::{Monitor, Order, Problem};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// The share of a test's progress that goes to the verdict. The search has the rest.
pub(crate) const VERDICT_SHARE: f64 = 0.8;

/// The work of a whole search, in the unit of [`work_of_solving`]. It is about a minute of one core.
const WORK_LIMIT: u32 = 20_000;

/// Roughly what a coarse solve of the `problem` costs, in units of a few milliseconds.
pub(crate) fn work_of_solving(problem: &Problem) -> u32 {
    let model = problem.model();
    let thresholds = if model.flavours().masses().is_empty() { 1 } else { 3 };
    let smooth = match (model.law().cut, model.order()) {
        (None, _) => 3,
        (Some(_), Order::Lo) => 10 * thresholds,
        (Some(cut), _) if cut.u_power == 0.0 => 100 * thresholds,
        (Some(_), _) => 400 * thresholds,
    };
    // A table's roughness takes a much finer grid.
    if problem.start().knots().is_empty() { smooth } else { 150 + 3 * smooth }
}

type Evaluation<'a> = Box<dyn FnOnce(&Monitor) -> Option<Fit> + 'a>;

/// A mistake that is yet to be held against the data.
pub(crate) struct Candidate<'a> {
    work: u32,
    evaluate: Evaluation<'a>,
}

impl<'a> Candidate<'a> {
    /// `evaluate` takes about this much `work`. It gives `None` if the mistake cannot have been made,
    /// if it is ruled out by a wide margin, or if its monitor has stopped it.
    pub(crate) fn new(work: u32, evaluate: impl FnOnce(&Monitor) -> Option<Fit> + 'a) -> Self {
        Self { work, evaluate: Box::new(evaluate) }
    }
}

/// Evaluates the `candidates` that fit into the work limit, so the likeliest should come first.
pub(crate) fn search(candidates: Vec<Candidate>, monitor: &Monitor) -> Finding {
    let (count, mut work) = (candidates.len(), 0);
    let mut affordable = Vec::new();
    for candidate in candidates {
        if candidate.work <= WORK_LIMIT - work {
            work += candidate.work;
            affordable.push(candidate);
        }
    }
    let untried = count - affordable.len();

    let (monitor, was_stopped) = remembering_a_stop(monitor.clone());
    let (mut fits, mut spent) = (Vec::new(), 0);
    for candidate in affordable {
        let done = f64::from(spent) / f64::from(work.max(1));
        if monitor.report(done).is_err() {
            break;
        }
        fits.extend((candidate.evaluate)(&monitor.part(done, done)));
        spent += candidate.work;
    }
    // A candidate that was cut short might have been the rival of any other.
    if was_stopped.load(Ordering::Relaxed) {
        return Finding::Stopped;
    }
    decision::decide(fits, untried)
}

/// Passes the progress on to `monitor`. Once that has asked for a stop, the flag is set for good.
fn remembering_a_stop(monitor: Monitor) -> (Monitor, Arc<AtomicBool>) {
    let was_stopped = Arc::new(AtomicBool::new(false));
    let flag = Arc::clone(&was_stopped);
    let remembering = Monitor::new(move |done| {
        if flag.load(Ordering::Relaxed) || monitor.report(done).is_err() {
            flag.store(true, Ordering::Relaxed);
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    });
    (remembering, was_stopped)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn candidate(work: u32, cause: &str, chi_square: f64) -> Candidate<'_> {
        Candidate::new(work, move |_| Some(Fit::new(cause, chi_square, 100)))
    }

    #[test]
    fn what_the_work_limit_leaves_out_is_counted_and_weakens_the_finding() {
        let candidates = vec![
            candidate(WORK_LIMIT - 1, "wrong", 1e4),
            Candidate::new(2, |_| unreachable!("this is beyond the limit")),
            candidate(1, "right", 100.0),
        ];
        assert_eq!(
            search(candidates, &Monitor::default()).note().unwrap(),
            "possible cause (1 of the usual mistakes would take too long to try): right"
        );
    }

    #[test]
    fn a_search_that_is_stopped_in_its_last_candidate_names_nothing() {
        let stop = Monitor::new(|done| match done {
            0.0 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        });
        let stopped = Candidate::new(1, |monitor| monitor.report(0.0).ok().and(None));
        assert_eq!(search(vec![candidate(1, "right", 100.0), stopped], &stop), Finding::Stopped);
    }
}
