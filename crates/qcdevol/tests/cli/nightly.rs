use crate::sandbox::{SMALL, Sandbox};
use formats::History;
use serde_json::Value;
use std::process::Stdio;

fn with_baseline() -> Sandbox {
    let sandbox = Sandbox::new();
    let quick = format!("{SMALL}[check]\ntolerance = 0.02\n[monte_carlo]\nsampling = \"plain\"\n");
    sandbox.write("validation/s.toml", &quick);
    sandbox.write("validation/controls/wrong.toml", format!("{quick}[control]\nkt_min = 1.5"));
    assert!(sandbox.run("baselines").exits(1).stdout.contains("no baseline"));
    sandbox.run("baselines --renew").exits(0);
    sandbox
}

#[test]
fn nights_pass_then_survive_a_broken_scenario_and_a_spent_budget() {
    let sandbox = with_baseline();
    sandbox.run("nightly --no-tables --seed 3").exits(0);
    assert!(
        sandbox.read("reports/nightly/junit.xml").contains(r#"tests="3" failures="0" errors="0""#)
    );

    sandbox.write("validation/broken.toml", "[modle]");
    let run =
        sandbox.run("nightly validation/broken.toml validation/controls --no-tables").exits(1);
    assert!(run.stdout.contains("modle"), "{}", run.stdout);
    assert!(
        sandbox.read("reports/nightly/junit.xml").contains(r#"tests="2" failures="0" errors="1""#)
    );

    let late = sandbox.run("nightly --max-time 0").exits(3);
    let all = 3 + compare::TableCheck::reference_names().len();
    assert!(late.stdout.ends_with(&format!("undecided ({all} undecided)\n")), "{}", late.stdout);
    assert!(sandbox.bytes("reports/nightly/trend.png").starts_with(b"\x89PNG"));

    let history = History::read(sandbox.path("reports/nightly/history.jsonl")).unwrap();
    let nights = history.nights();
    assert!(nights.iter().map(|night| &night.verdict).eq(["pass", "fail", "undecided"]));
    assert!(nights[0].seed == 3 && nights[1].seed != nights[2].seed);
    assert!(run.stderr.contains(&format!("seed {}", nights[1].seed)));
}

#[test]
fn a_drift_shared_by_both_solvers_shows_until_the_baseline_is_renewed() {
    let sandbox = with_baseline();
    sandbox
        .write("validation/s.toml", sandbox.read("validation/s.toml").replace("0.2457", "0.2458"));
    sandbox.run("baselines").exits(1);
    let night = sandbox.run("nightly validation/s.toml --no-tables").exits(1);
    assert!(night.stdout.contains("values are off"), "{}", night.stdout);
    assert!(sandbox.run("baselines --renew").exits(0).stdout.contains("in place of"));
    sandbox.run("baselines").exits(0);
}

#[test]
fn a_damaged_history_or_an_empty_folder_is_refused() {
    let sandbox = Sandbox::with_scenario(SMALL);
    sandbox.write("old/history.jsonl", "\n{");
    sandbox.run("nightly s.toml --out old").refuses(&["history.jsonl, line 2"]);
    assert_eq!(sandbox.read("old/history.jsonl"), "\n{");
    sandbox.run("nightly old").refuses(&["old: holds no scenario"]);
}

#[test]
fn runs_that_share_a_history_keep_all_their_lines() {
    let sandbox = Sandbox::with_scenario(SMALL);
    let start = |seed| {
        let line = format!("nightly s.toml --max-time 0 --seed {seed} --out {seed} --history all");
        sandbox.command(&line).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
    };
    for mut run in [1, 2, 3, 4].map(start) {
        assert_eq!(run.wait().unwrap().code(), Some(3));
    }
    let history = History::read(sandbox.path("all")).unwrap();
    let mut seeds: Vec<_> = history.nights().iter().map(|night| night.seed).collect();
    seeds.sort();
    assert_eq!(seeds, [1, 2, 3, 4]);
}

#[test]
fn a_standard_scenario_brings_its_chain_and_closure_tests_and_b_prime_its_control() {
    let sandbox = Sandbox::new();
    let text = SMALL.replace("\"B\"", "\"B'\"").replace("[3]", "[10]").replace("1e-2", "0.1");
    let quick = "[check]\ntolerance = 0.03\n[monte_carlo]\nsampling = 'plain'";
    sandbox.write("b-prime.toml", format!("{text}{quick}"));
    sandbox.run("baselines b-prime.toml --renew").exits(0);
    sandbox.run("nightly b-prime.toml --no-tables --seed 2").exits(0);
    let summary: Value =
        serde_json::from_str(&sandbox.read("reports/nightly/summary.json")).unwrap();
    let results = summary["scenarios"].as_array().unwrap();
    assert!(results.iter().map(|result| &result["verdict"]).eq(["pass", "pass", "pass", "fail"]));
    let chain = results[1]["command"].as_str().unwrap();
    assert!(chain.contains("--require decades") && chain.contains("--sampling chain"), "{chain}");
    assert!(results[3]["must_fail"] == true);
    assert!(
        results[3]["command"].as_str().unwrap().contains("closure b-prime.toml --guide a --seed 2")
    );
}
