//! The cause of a failure is named where the histories single it out, and never at the verdict's cost.

use crate::forward::{in_memory, judge, reversed};
use crate::{A, B_PRIME, assert_ends, scenario};
use compare::Verdict;
use compare::closure::{BackwardRun, Closure, Steering};
use formats::histories::Histories;
use model::guide::History;
use model::{Monitor, Parton};
use std::ops::ControlFlow;

fn histories_of(model: &str) -> Vec<History> {
    reversed(&scenario(model, 10.0, 0.01), 0..30_000, |_| [(10.0, 1.0)])
}

#[test]
fn a_neighbouring_law_is_named() {
    let comparison = judge(&scenario(B_PRIME, 10.0, 0.01), histories_of(A));
    let words =
        ["too many emissions", "likely cause: the histories match evolution A, guided by its own"];
    assert_ends(&comparison, Verdict::Fail, &words);
}

#[test]
fn a_dglap_guide_is_named() {
    let (cut, dglap) = (scenario(B_PRIME, 10.0, 0.01), scenario(A, 10.0, 0.01));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved.csv.gz");
    let run = BackwardRun::new(&cut).guide(Steering::Scenario(&dglap)).events(30_000).save(&path);
    assert_eq!(run.compare().unwrap().verdict(), Verdict::Fail);
    let comparison = Closure::new(&cut, &Histories::open(&path).unwrap()).compare().unwrap();
    let words = ["likely cause: the shower follows this law, but DGLAP"];
    assert_ends(&comparison, Verdict::Fail, &words);
}

#[test]
fn a_larger_lambda_is_no_other_number_of_flavours() {
    let comparison = judge(&scenario(A, 10.0, 0.01), histories_of(&A.replace("0.2457", "0.35")));
    assert_ends(&comparison, Verdict::Fail, &["the histories fit about α_s(M_Z)", "Λ0 = 0.3"]);
    assert!(!comparison.notes()[0].contains("flavours"));
}

#[test]
fn a_mistake_that_is_not_known_gets_no_invented_cause() {
    let mut histories = histories_of(A);
    for history in histories.iter_mut().filter(|history| history.ancestor == Parton::D) {
        history.ancestor = Parton::S;
    }
    let comparison = judge(&scenario(A, 10.0, 0.01), histories);
    let words = ["too few down ancestors", "none of the usual mistakes", "qcdevol emissions"];
    assert_ends(&comparison, Verdict::Fail, &words);
}

#[test]
fn a_stop_during_the_search_costs_only_the_search() {
    let (scenario, histories) = (scenario(B_PRIME, 10.0, 0.01), in_memory(histories_of(A)));
    let closure = Closure::new(&scenario, &histories);
    let verdict = closure.judge().unwrap();
    let stop =
        Monitor::new(
            |done| if done > 0.8 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) },
        );
    let stopped = closure.monitor(stop).compare().unwrap();
    assert!(verdict.has_search() && stopped.verdict() == Verdict::Fail);
    assert_eq!(stopped.notes()[0], "the search for a cause was stopped");
    assert_eq!(&stopped.notes()[1..], verdict.comparison().notes());
}
