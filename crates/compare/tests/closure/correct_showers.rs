//! A correct shower never fails, however its histories are drawn and written.

use crate::backward::ANGULAR_ORDERED;
use crate::forward::{judge, reversed, spread};
use crate::{A, B_PRIME, C, START, assert_closes, assert_ends, scenario, scenario_from};
use compare::{Comparison, Verdict};
use model::Parton;
use model::guide::History;

fn has_tag(comparison: &Comparison, name: &str) -> bool {
    comparison.judgement().rows().any(|(row, _)| row.tag.unwrap().name == name)
}

fn rounded(history: History, round: impl Fn(f64) -> String) -> History {
    let number = |value: f64| round(value).parse().unwrap();
    let [q, x, mu, y] = [history.q, history.x, history.mu, history.y].map(number);
    History::new((q, history.parton, x), (mu, history.ancestor, y)).weighted(history.weight)
}

fn four_digits(history: History) -> History {
    rounded(history, |value| format!("{value:.3e}"))
}

#[test]
fn reversed_forward_histories_close_at_several_scales() {
    for model in [A, C] {
        let scenario = scenario(model, 20.0, 0.03);
        let histories = reversed(&scenario, 0..60_000, |_| [(20.0, 1.0), (20.0, 3.0), (5.0, 3.0)]);
        let comparison = judge(&scenario, histories);
        assert_closes(&comparison);
        assert_eq!(has_tag(&comparison, "no emission"), model == C);
    }
}

#[test]
fn scales_may_vary_from_event_to_event_and_cross_thresholds() {
    let scenario = scenario(ANGULAR_ORDERED, 8.0, 0.03);
    let histories =
        reversed(&scenario, 0..100_000, |event| [(1.3 * 6f64.powf(spread(event, 0)), 1.2)]);
    let comparison = judge(&scenario, histories.into_iter().map(four_digits));
    assert_closes(&comparison);
    assert!(comparison.judgement().rows().all(|(row, _)| row.tag.unwrap().q_high > 5.0 * row.q));
}

#[test]
fn both_scales_may_vary() {
    let scenario = scenario(A, 9.0, 0.03);
    let histories = reversed(&scenario, 0..60_000, |event| {
        let q = 2.0 * 4f64.powf(spread(event, 0));
        [(q, q.powf(spread(event, 1)))]
    });
    assert_closes(&judge(&scenario, histories));
}

#[test]
fn rounding_hides_no_emission_and_does_not_move_the_start() {
    let start = START.replace("q = 1", "q = 1.5142135");
    let law = "evolution = 'custom'\ncut = '1-z > 3e-4'\nflavours = 3\nlambda_qcd = 0.2457";
    let scenario = scenario_from(law, &start, 3.0, 0.02);
    let histories = reversed(&scenario, 0..100_000, |_| [(3.0, 1.514_213_5)]);
    let single = |value: f64| f64::from(format!("{value:.3e}").parse::<f32>().unwrap()).to_string();
    let only_x = |mut history: History| {
        history.x = four_digits(history).x;
        history
    };
    let roundings: [&dyn Fn(History) -> History; 3] =
        [&four_digits, &only_x, &|history| rounded(history, single)];
    for rounding in roundings {
        let comparison = judge(&scenario, histories.iter().copied().map(rounding));
        assert_closes(&comparison);
        assert_ends(&comparison, Verdict::Pass, &["\"no emission\" is not judged in"]);
    }
    let decimals = histories.iter().map(|&history| rounded(history, |value| format!("{value:.3}")));
    assert_ends(
        &judge(&scenario, decimals),
        Verdict::Pass,
        &["fewer than four significant digits"],
    );
}

#[test]
fn weights_may_be_negative_huge_or_wild() {
    let scenario = scenario(A, 5.0, 0.04);
    let histories = reversed(&scenario, 0..50_000, |_| [(5.0, 1.0)]);
    let weighted = |weight: &dyn Fn(f64, f64) -> f64| {
        let rows =
            (0..).zip(&histories).map(|(row, one)| one.weighted(weight(spread(row, 0), one.x)));
        judge(&scenario, rows)
    };
    assert_closes(&weighted(&|uniform, x| 1e200 / x * if uniform < 0.15 { -1.0 } else { 1.0 }));
    let wild = weighted(&|uniform, _| if uniform < 1e-4 { 1e9 } else { 1.0 });
    assert_ends(&wild, Verdict::Undecided, &["the weights are very uneven"]);
    assert_ends(&weighted(&|uniform, _| uniform - 0.5), Verdict::Undecided, &[]);
}

#[test]
fn few_or_repeated_rows_are_undecided() {
    let scenario = scenario(A, 5.0, 0.002);
    let histories = reversed(&scenario, 0..3000, |_| [(5.0, 1.0)]);
    for count in [0, 1, 30, 300] {
        assert_ends(&judge(&scenario, histories[..count].to_vec()), Verdict::Undecided, &[]);
    }
    let repeated = histories.iter().flat_map(|&history| [history; 40]);
    assert_ends(&judge(&scenario, repeated), Verdict::Undecided, &["would pass with tolerance"]);
}

#[test]
fn rows_that_cannot_be_judged_are_counted_and_a_far_decade_holds_nothing_back() {
    let scenario = scenario(&B_PRIME.replace("kt_min = 1", "kt_min = 0.8"), 5.0, 0.03);
    let row = |q, parton, x, mu| History::new((q, parton, x), (mu, parton, x));
    let odd = [
        row(5.0, Parton::G, 0.1, 5.0),
        row(5.0, Parton::G, 0.1, 0.9),
        row(5.0, Parton::C, 0.1, 1.0),
        row(5.0, Parton::U, 1.0, 1.0),
        row(5.0, Parton::U, 0.1, 1.0).weighted(0.0),
        row(5.0, Parton::U, 0.001, 1.0),
    ];
    let histories = reversed(&scenario, 0..40_000, |_| [(5.0, 1.0)]);
    let words = [
        "5 of",
        "1 whose μ is not below Q",
        "1 with μ below",
        "not active",
        "x above",
        "sparse groups",
    ];
    assert_ends(&judge(&scenario, histories.into_iter().chain(odd)), Verdict::Pass, &words);
}

#[test]
fn a_start_on_the_lower_side_of_a_threshold_is_matched_before_its_ancestors_are_counted() {
    let expected = |flavours: &str| {
        let model =
            "evolution = 'A'\norder = 'NNLO'\nmasses = [1.5]\nalpha_s = { value = 0.3, q = 3 }";
        let start = format!("q = 1.5\n{flavours}\ng = [[1.9, -0.2, 5]]");
        let row = History::new((5.0, Parton::G, 0.012345), (1.5, Parton::G, 0.12345));
        let comparison = judge(&scenario_from(model, &start, 5.0, 0.002), [row]);
        assert!(has_tag(&comparison, "gluon"));
        let mut rows = comparison.judgement().rows().map(|(row, _)| *row);
        rows.find(|row| row.tag.unwrap().name == "c or cbar").map(|row| row.reference.value)
    };
    // Charm is 0 on the upper side, and the matching makes it other than 0 from the lower one.
    assert_eq!(expected("flavours = 4"), None);
    assert!(expected("flavours = 3").unwrap().abs() > 1e-4);
}
