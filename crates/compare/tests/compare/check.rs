//! Another program's file is made here from Chebyshev's own values, with and without mistakes.

mod cases;
mod planted;

use apcheb::{Solution, Solver};
use compare::{Check, Report, Verdict};
use formats::{Conventions, Results, Scenario};
use model::{Observable, Parton};
use std::sync::LazyLock;

const SCENARIO: &str = "
model = { evolution = 'B', flavours = 3, lambda_qcd = 0.2457, kt_min = 1 }
start = { q = 1, g = [[1.9, -0.2, 5]], sea = [[0.67, -0.2, 7]], u = [[2.2, 0.5, 3]] }
output = { q = [2, 4], x_min = 1e-2 }
";
const EDGES: [f64; 7] = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0];
const BOTH: [Observable; 2] = [Observable::GLUON, Observable::Singlet];

/// At 1, 2, 4 and 16 GeV.
fn solve(text: &str) -> Solution {
    let scenario = Scenario::parse("s", &text.replace("[2, 4]", "[1, 2, 4, 16]"), ".").unwrap();
    Solver::new().accuracy(1e-5).solve(scenario.problem()).unwrap()
}

static EXACT: LazyLock<Solution> = LazyLock::new(|| solve(SCENARIO));

#[derive(Clone, Copy)]
struct Bin {
    scale: usize,
    parton: Observable,
    low: f64,
    high: f64,
}

impl Bin {
    fn of(self, solution: &Solution) -> f64 {
        solution.average(self.scale, self.parton, self.low, self.high).unwrap().value
    }

    fn exact(self) -> f64 {
        self.of(&EXACT)
    }

    fn point(self, x: f64) -> f64 {
        EXACT.point(self.scale, self.parton, x).unwrap().value
    }
}

/// Bins at 2 and 4 GeV, each with a relative `error`.
fn table(partons: &[Observable], error: f64, value: impl Fn(Bin) -> f64) -> String {
    let mut text = "q,parton,x_low,x_high,xf,error\n".to_owned();
    for (scale, q) in [(1, 2), (2, 4)] {
        for (&parton, edges) in
            partons.iter().flat_map(|one| EDGES.windows(2).map(move |e| (one, e)))
        {
            let (low, high) = (edges[0], edges[1]);
            let xf = value(Bin { scale, parton, low, high });
            text += &format!("{q},{parton},{low},{high},{xf},{}\n", error * xf.abs());
        }
    }
    text
}

fn judged(rules: &str, text: &str, independent: bool) -> (Verdict, String) {
    let scenario = Scenario::parse("s", &format!("{SCENARIO}{rules}"), ".").unwrap();
    let results = Results::parse("t", text, &Conventions::default()).unwrap();
    let comparison =
        Check::new(&scenario, &results).independent_bins(independent).compare("t").unwrap();
    (comparison.verdict(), Report::new("").with(comparison).table())
}

#[track_caller]
fn assert_ends(text: &str, verdict: Verdict, words: &[&str]) -> String {
    let (found, said) = judged("", text, false);
    assert!(found == verdict && words.iter().all(|word| said.contains(word)), "{said}");
    said
}

#[test]
fn a_pass_takes_small_differences_and_small_errors() {
    let off = |by: f64, error| table(&BOTH, error, |bin| bin.exact() * (1.0 + by));
    assert!(!assert_ends(&off(0.0019, 0.0), Verdict::Pass, &[]).contains("not covered"));
    assert_ends(&off(0.0021, 0.0), Verdict::Fail, &["count as exact"]);
    assert_ends(&off(0.001, 0.0004), Verdict::Pass, &[]);
    assert_ends(&off(0.0, 0.0011), Verdict::Undecided, &[]);
    assert_ends(&off(0.02, 0.0011), Verdict::Fail, &[]);
}

#[test]
fn decades_count_their_bins_as_correlated_unless_told() {
    let text = table(&BOTH, 0.0011, Bin::exact);
    let verdict = |independent| judged("check.require = 'decades'", &text, independent).0;
    assert_eq!([verdict(false), verdict(true)], [Verdict::Undecided, Verdict::Pass]);
}

#[test]
fn any_parton_can_pass_and_any_can_fail() {
    let (ubar, charm) = (Parton::UBAR.into(), Parton::C.into());
    assert_ends(
        &table(&[ubar], 0.0, Bin::exact),
        Verdict::Pass,
        &["not covered: g at Q = 2, 4 GeV"],
    );
    let all = [Observable::GLUON, ubar, charm];
    let wrong = |parton, change: fn(f64) -> f64| {
        table(
            &all,
            0.0,
            move |bin| if bin.parton == parton { change(bin.exact()) } else { bin.exact() },
        )
    };
    assert_ends(&wrong(ubar, |xf| 1.01 * xf), Verdict::Fail, &["1.01 in ubar"]);
    assert_ends(&wrong(charm, |_| 0.01), Verdict::Fail, &["c at Q = 2 GeV"]);
    assert_ends(&wrong(charm, |_| 1e-12), Verdict::Pass, &["below 0.1% of the gluon"]);
}

#[test]
fn a_noisy_quark_holds_back_a_pass_unless_the_singlet_is_given() {
    let noisy = table(&[Parton::U.into()], 0.01, Bin::exact);
    assert_ends(&(table(&BOTH, 0.0, Bin::exact) + &noisy), Verdict::Pass, &["other partons"]);
    assert_ends(&(table(&BOTH[..1], 0.0, Bin::exact) + &noisy), Verdict::Undecided, &[]);
}

#[test]
fn nothing_earns_a_pass_without_an_evolved_value() {
    let start = EXACT.point(0, Observable::GLUON, 0.1).unwrap().value;
    assert_ends(&format!("q,x,g\n1,0.1,{start}"), Verdict::Undecided, &["starting scale"]);
    assert_ends("q,x,c\n2,0.1,0", Verdict::Undecided, &[]);
    assert_ends("q,x,g\n2,1,0\n0.5,0.1,1", Verdict::Undecided, &["x = 1", "below the starting"]);
    let gap = table(&BOTH, 1e-4, |bin| if bin.high == 1.0 { 0.0 } else { bin.exact() });
    assert_ends(&gap, Verdict::Undecided, &[]);
    assert_ends(&table(&BOTH, 0.0, |_| 0.0), Verdict::Fail, &[]);
}

#[test]
fn nan_fails_even_where_nothing_is_compared() {
    let good = table(&BOTH, 0.0, Bin::exact);
    for row in ["2,u,0.1,0.2,nan,0", "2,g,0.3,0.4,1,nan", "2,g,0,0.01,inf,0", "0.5,g,0.1,0.2,nan,0"]
    {
        assert_ends(&format!("{good}{row}\n"), Verdict::Fail, &["not finite"]);
    }
}

#[test]
fn what_is_left_out_is_named() {
    let all = table(&BOTH, 0.0, Bin::exact);
    let kept = all.lines().filter(|row| !row.starts_with("4,") && !row.contains("singlet,0.1,"));
    let text = kept.collect::<Vec<_>>().join("\n") + "\n2,g,0,0.01,5,0\n";
    let gaps =
        ["not covered: Q = 4 GeV", "singlet at Q = 2 GeV for x = 0.1 to 0.2", "down to x = 0"];
    assert_ends(&text, Verdict::Pass, &gaps);
}

#[test]
fn counted_partons_are_held_against_their_own_integral() {
    let number = |bin: Bin| {
        let step = (bin.high - bin.low) / 400.0;
        let xs = (0..400).map(|index| bin.low + step * (f64::from(index) + 0.5));
        xs.map(|x| bin.point(x) / x / 400.0).sum()
    };
    let text = table(&BOTH, 0.0, number);
    assert_eq!(judged("check.tolerance = 2e-4", &text.replace("xf", "f"), false).0, Verdict::Pass);
    assert_ends(&text, Verdict::Fail, &["likely cause: a factor of x is missing"]);
}

#[test]
fn typical_mistakes_are_named() {
    let primed = solve(&SCENARIO.replace("'B'", "'B′'"));
    let mistakes: [(&dyn Fn(Bin) -> f64, &str); 7] = [
        (&|bin| 2.0 * bin.exact(), "likely cause: a constant factor of 2\n"),
        (&|bin| bin.exact() * (bin.high - bin.low), "likely cause: the values are not divided"),
        (&|bin| bin.exact() * (bin.high - bin.low) * 1e6, "per bin), and a constant factor of 1e6"),
        (&|bin| bin.exact() * (bin.low * bin.high).sqrt(), "a factor of x too many"),
        (
            &|bin| bin.point((bin.low * bin.high).sqrt()),
            "likely cause: the values are x·f at the geo",
        ),
        (&|bin| Bin { scale: bin.scale + 1, ..bin }.exact(), "likely cause: Q taken for Q²"),
        (&|bin| bin.of(&primed), "likely cause: the values match evolution B' better"),
    ];
    for (value, cause) in mistakes {
        assert_ends(&table(&BOTH, 1e-4, value), Verdict::Fail, &[cause]);
    }
    let squared = table(&BOTH, 0.0, Bin::exact).replace("\n4,", "\n16,").replace("\n2,", "\n4,");
    assert_ends(&squared, Verdict::Fail, &["likely cause: Q taken for Q²", "--q-squared"]);
}

#[test]
fn a_local_fault_is_located_and_gets_no_invented_cause() {
    let faulty = |bin: Bin| bin.scale == 2 && bin.parton == Observable::Singlet && bin.low >= 0.2;
    let text = table(&BOTH, 0.0, |bin| bin.exact() * if faulty(bin) { 1.25 } else { 1.0 });
    let place = "singlet at Q = 4 GeV fails in 2 of 6 bins, at x = 0.2 to 1, with a ratio of 1.25";
    assert!(!assert_ends(&text, Verdict::Fail, &[place]).contains("cause"));
}

#[test]
fn any_sum_of_partons_is_judged_by_its_own_size() {
    let sums =
        ["u-ubar", "2(ubar+dbar)", "(4u+d)/9"].map(|name| formats::parse_observable(name).unwrap());
    assert_ends(&table(&sums, 0.0, Bin::exact), Verdict::Pass, &[]);
    let off =
        |bin: Bin| bin.exact() * if bin.parton == sums[0] && bin.low == 0.01 { 1.005 } else { 1.0 };
    assert_ends(&table(&sums, 0.0, off), Verdict::Fail, &["u-ubar at Q = 2 GeV fails in 1 of 6"]);

    // This difference is 0, so the rounding of its terms is all that a program can show.
    let zero = formats::parse_observable("100(s-sbar)").unwrap();
    let noise = |share: f64| {
        let of = move |bin: Bin| 200.0 * share * Bin { parton: Parton::S.into(), ..bin }.exact();
        table(&BOTH, 0.0, Bin::exact) + &table(&[zero], 0.0, of)
    };
    assert_ends(&noise(1e-5), Verdict::Pass, &["cancel to below 1%"]);
    assert_ends(&noise(1e-3), Verdict::Fail, &[]);
}

#[test]
fn values_whose_errors_were_dropped_cannot_fail() {
    let with =
        |name: &str, by: f64| table(&BOTH, 0.01, |bin| by * bin.exact()).replace("error", name);
    for name in ["one_sigma_band", "w"] {
        assert_ends(&with(name, 1.01), Verdict::Undecided, &["errors are not known", name]);
        assert_eq!(
            judged("check.require = 'decades'", &with(name, 1.01), false).0,
            Verdict::Undecided
        );
    }
    assert_ends(&with("w", 2.0), Verdict::Fail, &[]);
    assert_ends(&with("-", 1.01), Verdict::Fail, &[]);
}

#[test]
fn values_below_the_first_emission_earn_no_pass() {
    let scenario =
        Scenario::parse("s", &SCENARIO.replace("kt_min = 1", "kt_min = 3"), ".").unwrap();
    let text = format!("q,x,g\n2,0.1,{}\n", scenario.problem().start().xf(Parton::G, 0.1));
    let results = Results::parse("t", &text, &Conventions::default()).unwrap();
    assert_eq!(Check::new(&scenario, &results).compare("t").unwrap().verdict(), Verdict::Undecided);
}
