//! A wrong shower never passes, and the notes say what is wrong with it.

use crate::forward::{judge, reversed};
use crate::{A, B_PRIME, assert_ends, scenario};
use compare::Verdict;
use compare::closure::{BackwardRun, Closure, Steering};
use formats::histories::Histories;
use model::Parton;

#[test]
fn planted_faults_fail_with_their_symptoms() {
    let scenario = scenario(A, 5.0, 0.02);
    let mut histories = reversed(&scenario, 0..30_000, |_| [(5.0, 1.0)]);
    histories.retain(|history| history.x > 0.1);
    // Three faults, of which each moves other tags.
    for history in &mut histories {
        history.ancestor =
            if history.ancestor == Parton::D { Parton::S } else { history.ancestor.anti() };
        history.y = history.y.powf(0.85);
    }
    let symptoms =
        ["too many antiquark ancestors", "ancestors at too large y", "too few down ancestors"];
    let comparison = judge(&scenario, histories);
    assert_ends(
        &comparison,
        Verdict::Fail,
        &[&symptoms[..], &["none of the usual mistakes", "qcdevol emissions"]].concat(),
    );
}

#[test]
fn a_neighbouring_law_is_named() {
    let histories = reversed(&scenario(A, 10.0, 0.01), 0..30_000, |_| [(10.0, 1.0)]);
    let comparison = judge(&scenario(B_PRIME, 10.0, 0.01), histories);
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
    assert_ends(
        &comparison,
        Verdict::Fail,
        &["likely cause: the shower follows this law, but DGLAP"],
    );
}

#[test]
fn rows_that_are_lost_by_their_ancestor_forbid_a_pass() {
    let scenario = scenario(A, 5.0, 0.04);
    let mut histories = Histories::in_memory("photons");
    for (row, history) in (0..).zip(reversed(&scenario, 0..30_000, |_| [(5.0, 1.0)])) {
        let ancestor = if row % 20 == 0 { "22".into() } else { history.ancestor.to_string() };
        let incoming = (history.q, &*history.parton.to_string(), history.x);
        histories.push_named(incoming, (history.mu, &ancestor, history.y), 1.0).unwrap();
    }
    let comparison = Closure::new(&scenario, &histories).compare().unwrap();
    assert_ends(&comparison, Verdict::Undecided, &["whose ancestor is no quark or gluon"]);
}
