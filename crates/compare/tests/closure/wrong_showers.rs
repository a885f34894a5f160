//! A wrong shower never passes, and the notes say what is wrong with it.

use crate::forward::{reversed, spread, verdict_on};
use crate::{A, B_PRIME, START, assert_ends, scenario};
use compare::Verdict;
use compare::closure::Closure;
use formats::Scenario;
use formats::histories::Histories;
use model::Parton;
use model::guide::History;

/// The histories above x = 0.1, which make one group of gluons and one of quarks.
fn hard_histories(scenario: &Scenario, events: u64) -> Vec<History> {
    let q = scenario.problem().scales()[0];
    let mut histories = reversed(scenario, 0..events, |_| [(q, 1.0)]);
    histories.retain(|history| history.x > 0.1);
    histories
}

/// The wrong history in place of a right one, if it can take the fault.
type Fault = fn(History) -> Option<History>;

fn renamed(mut history: History, from: Parton, to: Parton) -> Option<History> {
    let has_emitted = history.y > history.x && history.ancestor == from;
    history.ancestor = to;
    has_emitted.then_some(history)
}

/// Plants the fault in this `share` of the quarks' histories.
fn planted(histories: &[History], fault: Fault, share: f64) -> Vec<History> {
    let is_quark = |history: &History| !history.parton.is_gluon();
    let mut left = (share * histories.iter().filter(|one| is_quark(one)).count() as f64) as usize;
    let mut histories = histories.to_vec();
    for history in histories.iter_mut().filter(|one| is_quark(one)) {
        if let Some(wrong) = fault(*history).filter(|_| left > 0) {
            (*history, left) = (wrong, left - 1);
        }
    }
    assert_eq!(left, 0, "too few histories can take the fault");
    histories
}

#[test]
fn each_fault_is_weighed_against_the_tolerance() {
    const TOLERANCE: f64 = 0.02;
    let scenario = scenario(&B_PRIME.replace("flavours = 3", "flavours = 5"), 6.0, TOLERANCE);
    let histories = hard_histories(&scenario, 250_000);
    let faults: [(Fault, &str); 6] = [
        (|one| renamed(one, Parton::U, Parton::UBAR), "too many antiquark ancestors"),
        (|one| renamed(one, Parton::U, Parton::D), "too many down ancestors"),
        (|one| renamed(one, Parton::U, Parton::G), "too many gluon ancestors"),
        (|one| renamed(one, Parton::U, Parton::S), "too many strange ancestors"),
        (|one| renamed(one, Parton::U, Parton::B), "too many bottom ancestors"),
        (
            |one| {
                let unchanged =
                    History::new((one.q, one.parton, one.x), (one.mu, one.parton, one.x));
                (one.y > one.x).then_some(unchanged)
            },
            "too few emissions",
        ),
    ];
    for (fault, symptom) in faults {
        let judged =
            |size: f64| verdict_on(&scenario, planted(&histories, fault, size * TOLERANCE));
        assert_ends(&judged(0.5), Verdict::Pass, &[]);
        assert_ne!(judged(1.1).verdict(), Verdict::Pass, "{symptom}");
        assert_ends(&judged(1.7), Verdict::Fail, &[symptom, "observed", "expected"]);
    }
}

#[test]
fn ancestors_at_too_large_y_fail() {
    let scenario = scenario(A, 5.0, 0.02);
    let mut histories = hard_histories(&scenario, 30_000);
    histories.iter_mut().for_each(|history| history.y = history.y.powf(0.95));
    assert_ends(&verdict_on(&scenario, histories), Verdict::Fail, &["ancestors at too large y"]);
}

#[test]
fn strange_charm_and_bottom_are_told_apart() {
    let start = format!("{START}\ns = [[2, 0.5, 3]]\nc = [[2, 0.5, 3]]");
    let scenario = crate::scenario_from(&A.replace("= 3", "= 5"), &start, 3.0, 0.02);
    let histories = hard_histories(&scenario, 100_000);
    assert_ends(&verdict_on(&scenario, histories.clone()), Verdict::Pass, &[]);
    let faults: [(Fault, &str); 2] = [
        (|one| renamed(one, Parton::S, Parton::C), "too many charm ancestors"),
        (|one| renamed(one, Parton::C, Parton::B), "too many bottom ancestors"),
    ];
    for (fault, symptom) in faults {
        let wrong = planted(&histories, fault, 0.05);
        assert_ends(&verdict_on(&scenario, wrong), Verdict::Fail, &[symptom]);
    }
}

#[test]
fn ancestors_that_do_not_exist_forbid_a_pass_well_below_the_tolerance() {
    let scenario = scenario(A, 5.0, 0.03);
    let histories = hard_histories(&scenario, 30_000);
    let with_top = |share| {
        verdict_on(&scenario, planted(&histories, |one| renamed(one, Parton::U, Parton::T), share))
    };
    let words = ["does not exist at μ", "top in"];
    assert_ends(&with_top(2e-4), Verdict::Pass, &words);
    let few = with_top(0.003);
    assert_ends(&few, Verdict::Undecided, &words);
    assert!(few.notes().iter().all(|note| !note.contains("would pass")));
    assert_ends(&with_top(0.06), Verdict::Fail, &["too many top ancestors"]);
}

#[test]
fn photon_ancestors_widen_the_errors_of_their_own_group() {
    let scenario = scenario(A, 5.0, 0.06);
    let rows = reversed(&scenario, 0..40_000, |_| [(5.0, 1.0)]);
    // The photons' weights count, and not their number.
    let verdict = |is_photon: &dyn Fn(&History, f64) -> bool, photon_weight: f64| {
        let (mut histories, mut photons) = (Histories::in_memory("photons"), 0);
        for (row, history) in (0..).zip(&rows) {
            let incoming = (history.q, &*history.parton.to_string(), history.x);
            let (ancestor, weight) = if is_photon(history, spread(row, 0)) {
                photons += 1;
                ("22".into(), photon_weight)
            } else {
                (history.ancestor.to_string(), 1.0)
            };
            histories.push_named(incoming, (history.mu, &ancestor, history.y), weight).unwrap();
        }
        assert!(photons * 50 < rows.len(), "{photons}");
        let comparison = Closure::new(&scenario, &histories).compare().unwrap();
        assert_ends(&comparison, comparison.verdict(), &["whose ancestor is no quark or gluon"]);
        comparison.verdict()
    };
    let anywhere = |_: &History, uniform: f64| uniform < 0.01;
    let soft_quarks =
        |one: &History, uniform: f64| !one.parton.is_gluon() && one.x < 0.1 && uniform < 0.07;
    assert_eq!(verdict(&anywhere, 1.0), Verdict::Pass);
    assert_eq!(verdict(&anywhere, 7.0), Verdict::Undecided);
    assert_eq!(verdict(&soft_quarks, 1.0), Verdict::Undecided);
}

#[test]
fn squared_scales_get_a_note() {
    let scenario = scenario(A, 5.0, 0.03);
    let mut histories = hard_histories(&scenario, 10_000);
    let is_noted = |histories: &[History]| {
        let comparison = verdict_on(&scenario, histories.to_vec());
        comparison.notes().iter().any(|note| note.contains("reach Q = 25 GeV, far beyond"))
    };
    assert!(!is_noted(&histories));
    histories.iter_mut().for_each(|history| history.q = 25.0);
    assert!(is_noted(&histories));
}

#[test]
fn an_impact_parameter_is_refused() {
    let text = format!("[model]\n{B_PRIME}\n[start]\n{START}\n[output]\nq = 5\nimpact = 1");
    let scenario = Scenario::parse("s", &text, ".").unwrap();
    let refusal = Closure::new(&scenario, &Histories::in_memory("none")).compare().unwrap_err();
    assert!(refusal.to_string().starts_with("output.impact"), "{refusal}");
}
