//! The closure test: of our backward chain, and of histories made by reversing the forward one.
#![allow(clippy::unwrap_used, reason = "a helper that panics fails its test")]

mod backward;
mod causes;
mod correct_showers;
mod forward;
mod mismatches;
mod wrong_showers;

use compare::{Comparison, Verdict};
use formats::Scenario;

const A: &str = "evolution = 'A'\nflavours = 3\nlambda_qcd = 0.2457";
const B_PRIME: &str = "evolution = \"B'\"\nflavours = 3\nlambda_qcd = 0.2457\nkt_min = 1";
const C: &str = "evolution = 'C'\nflavours = 3\nlambda_qcd = 0.2457\nkt_min = 1";
const START: &str = "q = 1\ng = [[1.9, -0.2, 5]]\nsea = [[0.67, -0.2, 7]]\nu = [[2.2, 0.5, 3]]\nd = [[1.2, 0.5, 4]]";

/// From `start` to `q`, for x above 0.01.
fn scenario_from(model: &str, start: &str, q: f64, tolerance: f64) -> Scenario {
    let text = format!(
        "[model]\n{model}\n[start]\n{start}\n[output]\nq = {q:?}\nx_min = 0.01\n[check]\ntolerance = {tolerance}"
    );
    Scenario::parse("s", &text, ".").unwrap()
}

fn scenario(model: &str, q: f64, tolerance: f64) -> Scenario {
    scenario_from(model, START, q, tolerance)
}

/// Asserts the verdict, and that the notes hold all of `words`.
#[track_caller]
fn assert_ends(comparison: &Comparison, verdict: Verdict, words: &[&str]) {
    let said = format!("{}\n{}", comparison.reason(), comparison.notes().join("\n"));
    assert_eq!(comparison.verdict(), verdict, "{said}");
    assert!(words.iter().all(|word| said.contains(word)), "{said}\nlacks one of {words:?}");
}

/// The two sides must agree within their errors, which is far more than the tolerance asks.
#[track_caller]
fn assert_closes(comparison: &Comparison) {
    assert_ends(comparison, Verdict::Pass, &[]);
    let pull = comparison.judgement().largest_pull().unwrap();
    assert!(pull.abs() < 4.5, "a pull of {pull}");
}
