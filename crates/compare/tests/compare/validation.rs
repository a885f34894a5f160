//! What `Validation` adds to the rule: obstacles, flavours, the veto chain and the cost of a pass.

use compare::{Error, Report, Rule, Validation, Verdict};
use formats::Scenario;
use mmc::{Sampling, Settings, Simulation, Tally};
use model::{Monitor, Problem};
use std::ops::ControlFlow;

const SCENARIO: &str = "
model = { evolution = 'B', flavours = 3, lambda_qcd = 0.2457, kt_min = 1 }
start = { q = 1, g = [[1.9, -0.2, 5]], u = [[2.2, 0.5, 3]] }
output = { q = [3], x_min = 1e-2, bins = 4 }
";

fn problem(changes: &[(&str, &str)]) -> Problem {
    let text = changes.iter().fold(SCENARIO.to_owned(), |text, (old, new)| text.replace(old, new));
    Scenario::parse("s", &text, ".").unwrap().problem().clone()
}

fn run(problem: &Problem, settings: Settings) -> Tally {
    Simulation::new(problem, &settings).unwrap().run(0..u64::MAX)
}

fn short_run(problem: &Problem) -> Tally {
    run(problem, Settings::new().events(1 << 17))
}

#[test]
fn an_obstacle_is_known_without_events_and_forbids_a_pass() {
    let cases: [(&[_], _, _); 4] = [
        (&[("[[1.9", "[[0"), ("[[2.2", "[[0")], 0.1, "the start is zero"),
        (&[("[3]", "[1]")], 0.1, "nothing evolves"),
        (&[("kt_min = 1", "kt_min = 3")], 0.1, "nothing evolves"),
        (&[], 1e-14, "Chebyshev's own error"),
    ];
    for (changes, tolerance, cause) in cases {
        let (problem, rule) = (problem(changes), Rule::new(tolerance));
        let validation = Validation::new(&problem, &[]).unwrap();
        assert!(validation.obstacle(rule).unwrap().contains(cause), "{cause}");
        let judgement = validation.judge(rule, &short_run(&problem)).unwrap();
        assert_eq!((judgement.verdict(), judgement.is_hopeless()), (Verdict::Undecided, true));
        assert!(judgement.reason().contains(cause), "{}", judgement.reason());
    }
    let partly = Validation::new(&problem(&[("[3]", "[1, 3]")]), &[]).unwrap();
    assert_eq!(partly.obstacle(Rule::new(0.002)), None);
}

#[test]
fn flavours_that_stay_empty_do_not_hold_back_a_pass() {
    let masses = "masses = [1.5, 2.9999999, 175], alpha_s = { value = 0.118, q = 91.2 }";
    let problem = problem(&[("flavours = 3, lambda_qcd = 0.2457", masses), ("'B'", "'A'")]);
    let tally = run(&problem, Settings::new().sampling(Sampling::Plain).events(1 << 19));
    let judgement = Validation::new(&problem, &[]).unwrap().judge(Rule::new(0.05), &tally).unwrap();
    assert_eq!(judgement.verdict(), Verdict::Pass, "{}", judgement.reason());
    let required = || judgement.rows().map(|(row, _)| row).filter(|row| !row.optional);
    assert_eq!(required().count(), 2 * (4 + 2) + 13 * 2);
    assert!(required().any(|row| row.candidate.value == 0.0 && row.reference.value > 0.0));
}

#[test]
fn the_veto_chain_can_fail_a_scenario_and_must_be_whole() {
    let (sound, rule) = (problem(&[]), Rule::new(0.05));
    let (validation, tally) = (Validation::new(&sound, &[]).unwrap(), short_run(&sound));
    let with = |problem: &Problem, batches| {
        let chain =
            Simulation::new(problem, &validation.chain_settings(1)).unwrap().run(0..batches);
        validation.clone().with_chain(chain).unwrap().comparison("s", rule, &tally).unwrap()
    };
    let (whole, cut) = (with(&sound, u64::MAX), with(&sound, 10));
    let faulty = with(&problem(&[("0.2457", "0.28")]), u64::MAX);
    let verdicts = [&whole, &cut, &faulty].map(|comparison| comparison.verdict());
    assert_eq!(verdicts, [Verdict::Pass, Verdict::Undecided, Verdict::Fail]);
    assert!(
        whole.proof().unwrap().contains("veto chain") && faulty.reason().contains("veto chain")
    );

    let files = Report::new("").with(faulty).files().unwrap();
    let file =
        |name: &str| String::from_utf8_lossy(&files.iter().find(|file| file.0 == name).unwrap().1);
    assert!(file("s-chain.csv").contains(",fail\n") && !file("s.csv").contains(",fail\n"));
    assert!(file("s-flavours.png").contains("PNG"));
}

#[test]
fn the_events_for_a_pass_are_foreseen() {
    let (problem, rule) = (problem(&[]), Rule::new(0.01));
    let validation = Validation::new(&problem, &[]).unwrap();
    let simulation = Simulation::new(&problem, &Settings::new().sampling(Sampling::Plain)).unwrap();
    let judge = |rule, batches| validation.judge(rule, &simulation.run(0..batches)).unwrap();
    assert!(!judge(rule, 0).is_out_of_reach(1) && judge(rule, 0).events_for_pass().is_none());

    let judgement = judge(Rule::new(1e-4), 64);
    let least = 64.0 * 65536.0 * (2.0 * judgement.largest_error().unwrap() / 1e-4).powi(2);
    let guess = judgement.events_for_pass().unwrap();
    assert!((0.99 * least..7.0 * least).contains(&guess), "{guess} for {least}");
    assert!(
        judgement.is_out_of_reach(least as u64 / 5) && !judgement.is_out_of_reach(least as u64)
    );
    assert!(judgement.reason().contains("a pass would take about"), "{}", judgement.reason());
}

#[test]
fn a_monitor_stops_the_solve() {
    let stopped =
        Validation::monitored(&problem(&[]), &[], &Monitor::new(|_| ControlFlow::Break(())));
    assert!(stopped.as_ref().is_err_and(|error: &Error| error.to_string() == "cancelled"));
}
