//! Our own backward chain.

use crate::{A, B_PRIME, C, START, assert_closes, assert_ends, scenario, scenario_from};
use compare::Verdict;
use compare::closure::{BackwardRun, Steering};
use formats::Scenario;
use formats::histories::Histories;
use model::Monitor;
use model::guide::History;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::ops::ControlFlow;
use std::time::Instant;

pub(crate) const ANGULAR_ORDERED: &str = "evolution = 'custom'\ncut = '(1-z)*Q > 0.6547'
alpha_s_scale = '(1-z)*Q'\nalpha_s_freeze = 0.935\nmasses = [1.5, 4.8]
alpha_s = { value = 0.1185, q = 91.1876, loops = 2 }";

#[test]
fn the_chain_closes_with_thresholds_frozen_partons_and_a_start_without_quarks() {
    let gluons = "q = 1\ng = [[1.9, -0.2, 5]]";
    for (model, start, q) in [(A, gluons, 10.0), (C, START, 20.0), (ANGULAR_ORDERED, START, 5.0)] {
        let scenario = scenario_from(model, start, q, 0.02);
        assert_closes(&BackwardRun::new(&scenario).events(120_000).compare().unwrap());
    }
}

#[test]
fn a_cut_shower_does_not_close_when_dglap_guides_it() {
    let (cut, dglap) = (scenario(B_PRIME, 10.0, 0.01), scenario(A, 10.0, 0.01));
    let run = BackwardRun::new(&cut).guide(Steering::Scenario(&dglap)).events(40_000);
    assert_ends(
        &run.compare().unwrap(),
        Verdict::Fail,
        &["incoming gluons have", "qcdevol export"],
    );
}

#[test]
fn the_seed_alone_decides_the_result() {
    let scenario = scenario(A, 3.0, 0.02);
    let rows = |threads, seed| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let comparison =
            pool.install(|| BackwardRun::new(&scenario).seed(seed).events(70_000).compare());
        Vec::from_iter(comparison.unwrap().judgement().rows().map(|(row, _)| *row))
    };
    let first = rows(1, 5);
    assert!(first == rows(3, 5) && first != rows(3, 6));
}

#[test]
fn the_seed_alone_decides_where_a_run_ends_and_no_group_stops_early() {
    let (scenario, folder) = (scenario(A, 3.0, 0.005), tempfile::tempdir().unwrap());
    let path = folder.path().join("histories.csv");
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    let run = BackwardRun::new(&scenario);
    let saved = pool.install(|| run.clone().save(&path).compare()).unwrap();
    assert_closes(&saved);
    assert!(saved.judgement().rows().eq(run.compare().unwrap().judgement().rows()));

    let mut counts = [0; 4];
    let count = |history: &History| {
        counts[2 * usize::from(history.parton.is_gluon()) + usize::from(history.x < 0.1)] += 1;
        Ok::<_, formats::Error>(())
    };
    Histories::open(&path).unwrap().for_each(count).unwrap();
    assert!(counts[0] > 64 * 1024 && counts == [counts[0]; 4], "{counts:?}");
}

#[test]
fn our_own_chain_must_agree_within_its_errors_and_another_guide_within_the_tolerance() {
    let text = |lambda: f64| A.replace("0.2457", &lambda.to_string());
    let (own, other) = (scenario(A, 3.0, 0.05), scenario(&text(0.28), 3.0, 0.05));
    let guided = BackwardRun::new(&own).guide(Steering::Scenario(&other)).compare().unwrap();
    assert_ends(&guided, Verdict::Pass, &[]);

    let control = format!("{START}\n[control]\nlambda_qcd = 0.28");
    let biased = BackwardRun::new(&scenario_from(A, &control, 3.0, 0.05)).compare().unwrap();
    assert_ends(&biased, Verdict::Fail, &["more than their errors allow"]);
}

#[test]
fn what_shows_nothing_earns_no_pass() {
    let small = scenario(A, 3.0, 0.002);
    let few = BackwardRun::new(&small).max_events(1000).compare().unwrap();
    assert_ends(&few, Verdict::Undecided, &["a pass would take about"]);
    let late = BackwardRun::new(&small).deadline(Instant::now()).compare().unwrap();
    assert_ends(&late, Verdict::Undecided, &["the time has run out"]);
    let closed = scenario(&B_PRIME.replace("kt_min = 1", "kt_min = 5"), 3.0, 0.1);
    assert_ends(
        &BackwardRun::new(&closed).compare().unwrap(),
        Verdict::Undecided,
        &["nothing is emitted"],
    );
    let empty = scenario_from(A, "q = 1\ng = [[0, 0, 1]]", 3.0, 0.1);
    assert_ends(&BackwardRun::new(&empty).compare().unwrap(), Verdict::Undecided, &[]);
}

#[test]
fn the_chain_refuses_what_has_no_probabilities_and_can_be_cancelled() {
    let refusal = |run: BackwardRun| run.compare().unwrap_err().to_string();
    let nlo = scenario(
        "evolution = 'A'\norder = 'NLO'\nflavours = 3\nalpha_s = { value = 0.3, q = 2 }",
        3.0,
        0.1,
    );
    assert!(refusal(BackwardRun::new(&nlo)).starts_with("model.order"));
    let negative = scenario_from(A, "q = 1\ng = [[1.9, -0.2, 5], [-9, 0.5, 5]]", 3.0, 0.01);
    let message = refusal(BackwardRun::new(&negative));
    let words = ["start: g has x·f = -", "at x = 0.", "Q = 1 GeV", "is negative", "--guide"];
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
    let taken_as_zero = BackwardRun::new(&negative).guide(Steering::Scenario(&negative));
    let notes = taken_as_zero.events(1000).compare().unwrap().notes().join("\n");
    assert!(notes.contains("the chain takes that as 0"), "{notes}");
    let text = format!("[model]\n{C}\n[start]\n{START}\n[output]\nq = 5\nimpact = 1");
    let impact = Scenario::parse("s", &text, ".").unwrap();
    assert!(refusal(BackwardRun::new(&impact)).starts_with("output.impact"));
    let stop = Monitor::new(|_| ControlFlow::Break(()));
    assert!(BackwardRun::new(&scenario(A, 3.0, 0.1)).monitor(stop).compare().is_err());
}

/// Any LO law of the family, from any start.
fn random_scenario(seed: u64, tolerance: f64) -> (String, Scenario) {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut power =
        |most: f64| [0.0, 1.0, most * random.random::<f64>()][random.random_range(0..3)];
    let [p, c, a, d] = [2.0, 1.0, 1.0, 1.0].map(&mut power);
    let mut number = |low: f64, high: f64| random.random_range(low..high);
    let kappa = if p == 0.0 { 10f64.powf(number(-4.0, -1.0)) } else { number(0.3, 2.0).powf(p) };
    let (start, mass) = (number(1.0, 2.0), number(2.0, 3.0));
    let law = match seed % 5 {
        0 => "evolution = 'A'".into(),
        _ => format!(
            "evolution = 'custom'\ncut = '(1-z)*Q^{p}*u^{c} > {kappa}'\nalpha_s_freeze = {}
            alpha_s_scale = '{}*Q*(1-z)^{a}*u^{d}'{}",
            number(0.8, 1.5),
            number(0.5, 2.0),
            if seed.is_multiple_of(3) { "\nalpha_s_scale_changing = 'Q'" } else { "" },
        ),
    };
    let flavours = if seed.is_multiple_of(2) {
        format!("masses = [{mass}, {}]", 2.0 * mass)
    } else {
        "flavours = 4".into()
    };
    let mut term = |name: &str| {
        format!("{name} = [[{}, {}, {}]]\n", number(0.1, 2.0), number(-0.5, 1.0), number(1.0, 9.0))
    };
    let terms = ["g", "u", "dbar", "sea"][..1 + (seed % 4) as usize]
        .iter()
        .map(|name| term(name))
        .collect::<String>();
    let text = format!(
        "[model]\n{law}\n{flavours}\nalpha_s = {{ value = 0.3, q = 2, loops = {} }}\n[start]\nq = {start}\n{terms}\
        [output]\nq = {}\nx_min = {}\n[check]\ntolerance = {tolerance}\n",
        1 + seed / 2 % 2,
        2.1 * 10f64.powf(number(0.0, 2.0)),
        10f64.powf(number(-4.0, -1.0)),
    );
    (text.clone(), Scenario::parse("random", &text, ".").unwrap())
}

/// Returns the pulls of the means whose error is that of their scatter.
fn sweep(seeds: std::ops::Range<u64>, events: u64, tolerance: f64) -> Vec<f64> {
    let mut pulls = Vec::new();
    for seed in seeds {
        let (text, scenario) = random_scenario(seed, tolerance);
        let comparison = BackwardRun::new(&scenario).seed(seed).events(events).compare().unwrap();
        let pull = comparison.judgement().largest_pull().unwrap();
        let said = format!("{text}\n{}\n{:?}", comparison.reason(), comparison.notes());
        assert!(
            pull.abs() < 5.0 && comparison.verdict() != Verdict::Fail,
            "seed {seed}, pull {pull}\n{said}"
        );
        let rows = comparison.judgement().rows().map(|(row, _)| row);
        let telling =
            rows.filter(|row| row.candidate.trusted && (0.02..0.98).contains(&row.reference.value));
        pulls.extend(telling.map(|row| row.pull()));
    }
    pulls
}

#[test]
fn the_chain_closes_on_random_laws() {
    assert!(sweep(1..3, 50_000, 0.02).len() > 50);
}

#[test]
#[ignore = "takes some minutes"]
fn the_pulls_of_many_random_laws_have_width_one() {
    let set_ups = std::env::var("SWEEP_SETUPS").map_or(100, |count| count.parse().unwrap());
    let pulls = sweep(0..set_ups, 500_000, 0.002);
    let width = (pulls.iter().map(|pull| pull * pull).sum::<f64>() / pulls.len() as f64).sqrt();
    let largest = pulls.iter().fold(0.0, |most: f64, pull| most.max(pull.abs()));
    println!("{} pulls: width {width:.3}, largest {largest:.1}", pulls.len());
    assert!((0.85..1.1).contains(&width));
}
