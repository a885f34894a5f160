//! Faults in one value or one parton at a time, and correct Monte Carlos with sparse bins.

use super::{BOTH, Bin, EDGES, SCENARIO, assert_ends, judged, table};
use apcheb::{Solution, Solver};
use compare::{Check, Judgement, Region, Verdict};
use formats::{Conventions, Results, Scenario};
use model::{Observable, Parton};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::sync::LazyLock;

const TOLERANCE: f64 = 0.002;

/// DGLAP is solved in milliseconds, which lets each of many files have its own check.
static DGLAP: LazyLock<Scenario> = LazyLock::new(|| {
    let text = SCENARIO.replace("'B'", "'A'").replace("[2, 4]", "[1, 2, 4]");
    Scenario::parse("s", &text, ".").unwrap()
});

static SOLVED: LazyLock<Solution> =
    LazyLock::new(|| Solver::new().accuracy(1e-7).solve(DGLAP.problem()).unwrap());

fn judge_dglap(text: &str) -> Judgement {
    let results = Results::parse("t", text, &Conventions::default()).unwrap();
    Check::new(&DGLAP, &results).judge("t").unwrap().comparison().judgement().clone()
}

/// The verdict, and the scale, the parton and the lower edge of each bin that does not pass.
fn outcome(text: &str) -> (Verdict, Vec<(f64, Observable, f64)>) {
    let judgement = judge_dglap(text);
    let bins = judgement.rows().filter(|row| matches!(row.0.region, Region::Bin(..)));
    let others = bins.filter(|row| row.1 != Verdict::Pass).map(|row| row.0);
    (judgement.verdict(), others.map(|row| (row.q, row.observable, row.region.edges().0)).collect())
}

#[test]
fn one_value_near_the_tolerance_decides() {
    let partons = [Observable::GLUON, Observable::Singlet, Parton::U.into(), Parton::SBAR.into()];
    let places = partons.into_iter().flat_map(|parton| [0, 2, 4].map(|at| (parton, EDGES[at])));
    for (index, (parton, low)) in places.enumerate() {
        let (scale, q, sign) = [(1, 2.0, 1.0), (2, 4.0, -1.0)][index % 2];
        let with = |share: f64, error: f64| {
            outcome(&table(&partons, error * TOLERANCE, |bin| {
                let is_faulty = (bin.scale, bin.parton, bin.low) == (scale, parton, low);
                bin.of(&SOLVED) * if is_faulty { 1.0 + sign * share * TOLERANCE } else { 1.0 }
            }))
        };
        let only_that = vec![(q, parton, low)];
        assert_eq!(with(0.98, 0.0), (Verdict::Pass, vec![]));
        assert_eq!(with(1.02, 0.0), (Verdict::Fail, only_that.clone()));
        assert_eq!(with(0.75, 0.1), (Verdict::Pass, vec![]));
        assert_eq!(with(1.7, 0.1), (Verdict::Fail, only_that.clone()));
        // Beyond the tolerance by one standard error. A pass does not wait for a flavour.
        let open = if BOTH.contains(&parton) { Verdict::Undecided } else { Verdict::Pass };
        assert_eq!(with(1.1, 0.1), (open, only_that));
    }
}

#[test]
fn a_flavour_that_disagrees_but_cannot_fail_prevents_a_pass() {
    let sums = table(&BOTH, 2e-4, Bin::exact);
    let words = ["disagree", "prevent a pass"];
    for parton in [Parton::U.into(), Parton::SBAR.into(), Observable::Valence] {
        for (factor, error) in [(0.0, 0.0), (1e-3, 0.3), (-1e-3, 0.3), (1e-3, 5.0)] {
            let text = sums.clone() + &table(&[parton], error, |bin| factor * bin.exact());
            assert_ends(&text, Verdict::Undecided, &[words[0], words[1], &format!("{parton} in ")]);
        }
    }
    let strange = |factor: f64| table(&[Parton::S.into()], 0.3, |bin| factor * bin.exact());
    assert_ends(&(sums.clone() + &strange(1e3)), Verdict::Undecided, &words);
    assert_ends(&(sums.clone() + &strange(1.5)), Verdict::Pass, &[]);

    // One empty bin, whose decade hardly misses it.
    let last_is_empty = table(&BOTH, 1e-5, |bin| {
        if (bin.parton, bin.high) == (Observable::GLUON, 1.0) { 0.0 } else { bin.exact() }
    });
    let (verdict, said) =
        judged("check = { require = 'decades', tolerance = 0.1 }", &last_is_empty, false);
    assert!(verdict == Verdict::Undecided && said.contains("g in 2"), "{said}");
}

#[test]
fn swapped_flavours_do_not_hide_behind_an_unknown_column() {
    let partons = [Observable::GLUON, Observable::Singlet, Parton::U.into(), Parton::D.into()];
    let text = table(&partons, 0.0, Bin::exact).replace("error", "variation");
    assert_ends(&text, Verdict::Pass, &[]);
    let swapped = text.replace(",u,", ",?,").replace(",d,", ",u,").replace(",?,", ",d,");
    assert_ends(&swapped, Verdict::Undecided, &["u in 12", "variation"]);
}

/// A count with this mean.
fn poisson(mean: f64, random: &mut Xoshiro256PlusPlus) -> f64 {
    let mut wait = || -random.random::<f64>().ln();
    let (mut count, mut time) = (0.0, wait());
    while time < mean {
        (count, time) = (count + 1.0, time + wait());
    }
    count
}

#[test]
fn a_correct_monte_carlo_with_sparse_bins_is_not_said_to_disagree() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut empty = 0;
    for _ in 0..60 {
        let weight = 10_f64.powf(random.random_range(-5.0..-3.0));
        let mut text = "q,parton,x_low,x_high,xf,error\n".to_owned();
        for parton in Observable::all(3).filter(|&parton| parton != Observable::Valence) {
            for edges in EDGES.windows(2) {
                let (low, high) = (edges[0], edges[1]);
                let entry = weight / (high - low);
                let mean = Bin { scale: 2, parton, low, high }.of(&SOLVED) / entry;
                let count = poisson(mean, &mut random);
                empty += usize::from(count == 0.0);
                text += &format!(
                    "4,{parton},{low},{high},{},{}\n",
                    count * entry,
                    count.sqrt() * entry
                );
            }
        }
        let reason = judge_dglap(&text).reason();
        assert!(reason.contains("need smaller"), "{reason}");
    }
    assert!(empty > 50, "{empty}");
}
