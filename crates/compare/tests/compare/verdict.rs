use crate::bin;
use compare::Verdict::{self, Fail, Pass, Undecided};
use compare::{Measurement, Region, Row, Rule};
use formats::Require;

fn rule() -> Rule {
    Rule::new(0.002)
}

fn verdict(rule: Rule, rows: &[Row]) -> Verdict {
    rule.judge(rows.to_vec()).verdict()
}

fn against(mut row: Row, value: f64, error: f64) -> Row {
    row.reference = Measurement::new(value, error);
    row
}

fn untrusted(mut row: Row) -> Row {
    row.candidate = row.candidate.trusted(false);
    row
}

fn decade(value: f64, error: f64) -> Row {
    let mut row = bin(value, error);
    row.region = Region::Decade(0.1, 1.0);
    row
}

#[test]
fn a_pass_takes_two_sigma_inside_the_tolerance() {
    assert_eq!(verdict(rule(), &[bin(1.001, 0.00049)]), Pass);
    assert_eq!(verdict(rule(), &[bin(0.999, 0.00051)]), Undecided);
    assert_eq!(verdict(rule(), &[bin(1.0, 0.1)]), Undecided);
    assert_eq!(verdict(rule(), &[against(bin(-1.001, 1e-4), -1.0, 0.0)]), Pass);
    assert_eq!(verdict(rule(), &[against(bin(1.0, 0.0008), 1.0, 0.0008)]), Undecided);
    assert_eq!(verdict(rule(), &[]), Undecided);
}

#[test]
fn a_failure_allows_for_comparisons_interim_analyses_and_few_batches() {
    let four_sigma_out = bin(1.006, 0.001);
    assert_eq!(verdict(rule(), &[four_sigma_out]), Fail);
    assert_eq!(
        verdict(rule(), &[&[four_sigma_out], &[bin(1.0, 1e-4); 99][..]].concat()),
        Undecided
    );
    assert_eq!(verdict(rule().one_of(100), &[four_sigma_out]), Undecided);
    assert_eq!(verdict(rule().batches(8), &[four_sigma_out]), Undecided);
    assert_eq!(verdict(rule(), &[bin(0.0, 0.0)]), Fail);
    assert_eq!(verdict(rule(), &[bin(-1.0, 1e-4)]), Fail);
}

#[test]
fn what_is_no_number_fails_wherever_it_stands() {
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        let rows =
            [bin(bad, 1e-4), against(bin(1.0, 1e-4), bad, 0.0), bin(1.0, f64::NAN), bin(1.0, -1.0)];
        for row in rows.into_iter().flat_map(|row| [row, untrusted(row), row.optional(true)]) {
            assert_eq!(verdict(rule().require(Require::Decades), &[decade(1.0, 1e-4), row]), Fail);
        }
    }
    assert_eq!(verdict(rule(), &[bin(1.0, f64::INFINITY)]), Undecided);
    assert_eq!(verdict(Rule::new(f64::NAN), &[bin(1.0, 1e-4)]), Undecided);
}

#[test]
fn an_untrusted_error_decides_nothing() {
    for value in [0.0, 1.0, 2.0] {
        assert_eq!(verdict(rule().within_errors(), &[untrusted(bin(value, 1e-9))]), Undecided);
    }
}

#[test]
fn zero_passes_only_against_zero() {
    let strict = rule().within_errors().precision(Some(0.002));
    assert_eq!(verdict(strict, &[against(untrusted(bin(0.0, 0.0)), 0.0, 1e-20)]), Pass);
    assert_eq!(verdict(strict, &[against(untrusted(bin(0.0, 0.0)), 1e-30, 0.0)]), Undecided);
    assert_eq!(verdict(strict, &[against(bin(1e-3, 1e-5), 0.0, 0.0)]), Fail);
}

#[test]
fn bins_that_are_not_required_can_fail_and_can_be_asked_for_precision() {
    let decades = rule().require(Require::Decades);
    let rows = [decade(1.0, 1e-4), bin(1.0, 0.003)];
    assert_eq!(verdict(decades, &rows), Pass);
    assert_eq!(verdict(rule(), &rows), Undecided);
    assert_eq!(verdict(decades.precision(Some(0.002)), &rows), Undecided);
    assert_eq!(verdict(decades.precision(Some(0.004)), &rows), Pass);
    assert_eq!(verdict(decades, &[rows[0], bin(1.1, 0.003)]), Fail);
    assert_eq!(verdict(decades, &rows[1..]), Undecided);
}

#[test]
fn a_bias_below_the_tolerance_shows_in_a_pull_or_in_chi_square() {
    assert_eq!(verdict(rule(), &[bin(1.001, 1e-4)]), Pass);
    assert_eq!(verdict(rule().within_errors(), &[bin(1.001, 1e-4)]), Fail);
    let judgement = rule().within_errors().judge(vec![bin(1.0004, 1e-4); 80]);
    assert_eq!(judgement.verdict(), Fail);
    assert!(judgement.reason().contains("χ²"), "{}", judgement.reason());
    // All bins may share one 3σ fluctuation, and results without errors may differ by rounding.
    assert_eq!(verdict(rule().within_errors(), &[bin(1.0003, 1e-4); 80]), Pass);
    assert_eq!(verdict(rule().within_errors(), &[bin(1.0 + 1e-14, 0.0)]), Pass);
}

#[test]
fn a_vague_reference_is_hopeless_once_all_else_has_passed() {
    let vague = against(bin(1.0, 1e-4), 1.0, 0.01);
    assert!(rule().judge(vec![vague, bin(1.0, 1e-4)]).is_hopeless());
    assert!(!rule().judge(vec![vague, bin(1.0, 1e-2)]).is_hopeless());
}

#[test]
fn an_unlikely_pull_holds_back_a_pass_until_it_fails() {
    let rule = rule().within_errors().one_of(1000);
    let verdicts = [2.0, 4.0, 6.0].map(|pull| verdict(rule, &[bin(1.0 + pull * 1e-4, 1e-4)]));
    assert_eq!(verdicts, [Pass, Undecided, Fail]);
    let reason = rule.judge(vec![bin(1.0004, 1e-4)]).reason();
    assert!(reason.contains("to tell a bias from chance"), "{reason}");
}

#[test]
fn an_optional_row_that_surely_differs_beyond_the_tolerance_holds_back_a_pass() {
    let judged =
        |value, error| rule().judge(vec![bin(1.0, 1e-4), bin(value, error).optional(true)]);
    let wrong = judged(1.0027, 0.0003);
    assert_eq!(wrong.verdict(), Undecided);
    assert!(wrong.reason().contains("beyond the tolerance"), "{}", wrong.reason());
    // Near the tolerance, or with a pull that chance may give, it does not.
    for passed in [judged(1.0019, 0.0003), judged(1.0025, 0.0003), judged(1.008, 0.0025)] {
        assert_eq!(passed.verdict(), Pass);
        assert!(passed.reason().starts_with("all 1 required"), "{}", passed.reason());
    }
}

#[test]
fn a_row_that_causes_a_failure_fails_itself() {
    let failing = |rows: Vec<Row>| {
        rule().within_errors().judge(rows).rows().map(|row| row.1 == Fail).collect::<Vec<_>>()
    };
    assert_eq!(failing(vec![bin(1.0, 1e-4), bin(1.001, 1e-4)]), [false, true]);
    // No pull is too large by itself, but their χ² is.
    let shared = failing([vec![bin(1.0, 1e-4)], vec![bin(1.0004, 1e-4); 79]].concat());
    assert_eq!(shared, [vec![false], vec![true; 79]].concat());
}

#[test]
fn the_tolerance_can_be_a_share_of_something_else() {
    let small = |value| against(bin(value, 1e-4), 0.0, 0.0);
    let verdicts =
        [0.001, 0.002, 0.01].map(|value| verdict(rule(), &[small(value).tagged("y", 2.0)]));
    assert_eq!(verdicts, [Pass, Undecided, Fail]);
    assert_eq!(verdict(rule(), &[small(0.01).measured_against(-10.0)]), Pass);
    let reason = rule().judge(vec![small(0.01).tagged("y", 2.0).up_to(20.0, 2.0)]).reason();
    let place = "⟨y⟩ at μ = 2 GeV of g at Q = 10 to 20 GeV, x = 0.1 to 0.2, off by 0.01";
    assert!(reason.ends_with(place), "{reason}");
}
