//! Wrong showers never pass, and a cause is named only if it is theirs.

use crate::shower::Shower;
use crate::try_judge;
use compare::{Comparison, Verdict};

fn failure(meant: Shower, made: Shower, events: usize) -> String {
    let comparison =
        try_judge(&meant.scenario(0.02), &made.legs(events, 5), meant.guide()).expect("a verdict");
    assert_eq!(comparison.verdict(), Verdict::Fail, "{}", comparison.reason());
    comparison.notes().join("\n")
}

/// The number that follows `words` in the likely cause.
fn size(notes: &str, words: &str) -> f64 {
    let rest = notes.strip_prefix(&format!("likely cause: {words}")).expect(notes);
    rest.split_whitespace().next().and_then(|number| number.parse().ok()).expect(notes)
}

#[test]
fn a_factor_in_one_channel_is_named() {
    let made = Shower { factors: [0.5, 1.0, 1.0, 1.0], ..Shower::FINAL };
    let notes = failure(Shower::FINAL, made, 600);
    assert!(
        (size(&notes, "a factor of ") - 0.5).abs() < 0.06 && notes.contains(" in P_gg\n"),
        "{notes}"
    );
    assert!(notes.contains("P_gg (g → g g) has 0.") && !notes.contains("P_qq"), "{notes}");
}

#[test]
fn a_factor_is_named_however_far_it_lies_from_one() {
    let notes = |factor, events| {
        failure(Shower::FINAL, Shower { factors: [1.0, 1.0, factor, 1.0], ..Shower::FINAL }, events)
    };
    // Each has some hundred emissions or more, so that 30% is over four standard errors.
    for (factor, events) in [(0.1, 3000), (10.0, 200)] {
        let notes = notes(factor, events);
        assert!((size(&notes, "a factor of ") / factor - 1.0).abs() < 0.3, "{notes}");
    }
    assert!(notes(0.0, 400).starts_with("likely cause: P_qq never occurs"));
}

#[test]
fn the_z_of_the_other_daughter_is_named() {
    let mirrored = |row: &str| {
        let mut cells: Vec<String> = row.split(',').map(String::from).collect();
        if let Ok(z) = cells[6].parse::<f64>() {
            cells[6] = (1.0 - z).to_string();
        }
        cells.join(",") + "\n"
    };
    let shower = Shower { scale_power: 0.5, ..Shower::FINAL };
    let legs: String = shower.legs(400, 9).lines().map(mirrored).collect();
    let comparison = try_judge(&shower.scenario(0.02), &legs, None).unwrap();
    assert!(
        comparison.notes()[0].starts_with("likely cause: z and 1 − z are swapped"),
        "{:?}",
        comparison.notes()
    );
}

#[test]
fn f_in_place_of_xf_is_named() {
    let notes = failure(Shower::INITIAL, Shower { z_power: 1, ..Shower::INITIAL }, 600);
    assert!(notes.starts_with("likely cause: the ratio of the PDFs is that of f"), "{notes}");
    assert!(notes.contains("the ratio is lowest at z = "), "{notes}");
}

#[test]
fn another_cut_is_named_whether_it_is_higher_or_lower() {
    for kappa in [0.1, 0.4, 0.75, 3.0] {
        let notes = failure(Shower::INITIAL, Shower { kappa, ..Shower::INITIAL }, 1200);
        assert!((size(&notes, "another cut, ") / kappa - 1.0).abs() < 0.15, "{notes}");
        assert_eq!(notes.contains("break the cut (1-z)*Q^2*u^0 > 1"), kappa < 1.0, "{notes}");
    }
}

#[test]
fn two_mistakes_at_once_get_no_name() {
    let made = Shower { factors: [0.5, 1.0, 2.0, 1.0], ..Shower::FINAL };
    let notes = failure(Shower::FINAL, made, 600);
    assert!(notes.starts_with("none of the usual mistakes"), "{notes}");
}

#[test]
fn a_fault_just_beyond_the_tolerance_does_not_pass() {
    let law = Shower::FINAL.scenario(0.5);
    let verdict = |factors| {
        try_judge(&law, &Shower { factors, ..Shower::FINAL }.legs(1500, 6), None).unwrap().verdict()
    };
    assert_eq!(verdict([1.0; 4]), Verdict::Pass);
    for factors in [[1.53, 1.0, 1.0, 1.0], [1.0, 1.0, 0.47, 1.0], [1.0, 1.0, 1.0, 1.53]] {
        assert_ne!(verdict(factors), Verdict::Pass, "{factors:?}");
    }
}

fn with_legs(kept: impl Fn(&str) -> bool, more: &str) -> Comparison {
    let legs = Shower::FINAL.legs(400, 7);
    let (header, rows) = legs.split_once('\n').expect("a header");
    let rows: Vec<&str> = rows.lines().filter(|row| kept(row)).collect();
    let legs = format!("{header}\n{}\n{more}", rows.join("\n"));
    try_judge(&Shower::FINAL.scenario(0.9), &legs, None).expect("a verdict")
}

#[test]
fn legs_that_were_chosen_by_their_end_do_not_pass() {
    assert_eq!(with_legs(|_| true, "").verdict(), Verdict::Pass);
    for (emits, cause) in
        [(true, "every leg ends in an emission"), (false, "no leg ends in an emission")]
    {
        let comparison = with_legs(|row| row.contains(",,") != emits, "");
        assert_ne!(comparison.verdict(), Verdict::Pass);
        assert!(format!("{} {:?}", comparison.reason(), comparison.notes()).contains(cause));
    }
}

#[test]
fn one_forbidden_emission_fails_unless_it_is_rounding() {
    // The cut is z(1−z) > 0.09, which ends at z = 0.9.
    let verdict = |row: &str| with_legs(|_| true, row).verdict();
    assert_eq!(verdict("999,2,0.1,50,3,2,0.900004,100,1\n"), Verdict::Pass);
    for (row, fault) in [
        ("999,2,0.1,50,3,2,0.9001,100,1\n", "break the cut z*(1-z)*m2 > Q^2"),
        ("999,2,0.1,50,3,1,0.5,100,1\n", "u goes on as d"),
        ("999,21,0.1,50,3,5,0.5,100,1\n", "b is no active flavour"),
    ] {
        let comparison = with_legs(|_| true, row);
        assert_eq!(comparison.verdict(), Verdict::Fail);
        assert_eq!(comparison.reason(), "1 emission(s) lie where the law allows none");
        assert!(comparison.notes()[0].contains(fault), "{:?}", comparison.notes());
    }
}
