//! No hours are spent on a run that cannot pass, and no pass comes of a run that tests nothing.

use crate::sandbox::{SMALL, Sandbox, csv_rows};
use serde_json::Value;

fn case(name: &str) -> Sandbox {
    Sandbox::with_samples("verdict", &[name])
}

fn result(sandbox: &Sandbox) -> Value {
    let summary = serde_json::from_str::<Value>(&sandbox.read("reports/latest/summary.json"));
    summary.unwrap()["scenarios"][0].take()
}

#[test]
fn an_output_at_the_cut_has_honest_errors() {
    let sandbox = case("output-at-cut.toml");
    sandbox.run("validate output-at-cut.toml --seed 40 --no-tables").exits(3);
    assert!(result(&sandbox)["largest_pull"].as_f64().unwrap().abs() < 4.0);
    let csv = sandbox.read("reports/latest/output-at-cut.csv");
    for row in csv_rows(&csv).iter().filter(|row| row["parton"] == "g") {
        assert!(
            row["ratio"].parse::<f64>().is_ok_and(|ratio| (ratio - 1.0).abs() < 2e-3),
            "{row:?}"
        );
    }
}

#[test]
fn an_output_at_the_start_does_not_fail() {
    let sandbox = case("output-at-start.toml");
    sandbox.run("validate output-at-start.toml --no-tables --max-events 4e6").exits(3);
    assert!(result(&sandbox)["largest_pull"].as_f64().unwrap().abs() < 5.0);
}

#[test]
fn what_forbids_a_pass_is_said_before_the_first_event() {
    for (name, cause) in [("narrow-peak.toml", "Chebyshev"), ("zero-start.toml", "zero")] {
        let sandbox = case(name);
        let run = sandbox.run(&format!("validate {name} --no-tables --sampling plain")).exits(3);
        let first = run.stderr.lines().next().unwrap();
        assert!(
            first.contains("no number of events can give a pass") && first.contains(cause),
            "{first}"
        );
        let result = result(&sandbox);
        assert!(result["reason"].as_str().unwrap().contains(cause), "{result}");
        assert_eq!(result["events"], 64 << 16);
    }
}

#[test]
fn a_default_budget_that_cannot_suffice_ends_early_and_a_given_one_is_spent() {
    let sandbox = Sandbox::with_scenario(&format!("{SMALL}[check]\ntolerance = 2e-5"));
    let line = "validate s.toml --no-tables --sampling plain";
    let run = sandbox.run(line).exits(3);
    assert!(
        run.stdout.contains("would take about") && run.stdout.contains("far too small"),
        "{}",
        run.stdout
    );
    assert_eq!(result(&sandbox)["events"], 64 << 16);
    assert!(sandbox.run(&format!("{line} --max-events 6e6")).exits(3).stdout.contains("is spent"));
    assert_eq!(result(&sandbox)["events"], 92 << 16);

    let line = "simulate s.toml --sampling plain --precision 1e-6";
    let run = sandbox.run(line).exits(3);
    assert!(
        run.stderr.starts_with("4194304 events") && run.stderr.contains("would take about"),
        "{}",
        run.stderr
    );
    assert!(
        sandbox
            .run(&format!("{line} --max-events 6e6"))
            .exits(3)
            .stderr
            .starts_with("6029312 events")
    );
}

#[test]
fn the_time_covers_the_solve_and_leaves_a_checkpoint_alone() {
    let scales: Vec<f64> = (1..=200).map(|step| 1.04_f64.powi(step)).collect();
    let text = SMALL.replace("\"B\"", "\"C\"").replace("[3]", &format!("{scales:?}"));
    let sandbox = Sandbox::with_scenario(&text.replace("1e-2", "1e-4"));
    let run = sandbox.run("validate s.toml --max-time 0.05s --checkpoint saved").exits(3);
    assert!(run.stdout.contains("s: not run: the time is spent"), "{}", run.stdout);
    assert!(!sandbox.path("saved").exists());

    sandbox.write("earlier.csv", "earlier");
    let run = sandbox.run("simulate s.toml --max-time 0 --out earlier.csv").exits(3);
    assert!(run.stderr.contains("--max-time is spent") && sandbox.read("earlier.csv") == "earlier");
}

#[test]
fn the_tolerance_of_every_judge_can_be_replaced() {
    let sandbox = Sandbox::with_scenario(SMALL);
    let solved = sandbox.run("solve s.toml --x 0.1").stdout;
    let gluon: f64 = csv_rows(&solved)[0]["xf"].parse().unwrap();
    sandbox.write("high.csv", format!("q,x,g\n3,0.1,{}\n", 1.01 * gluon));
    for (line, code) in [
        ("validate s.toml --no-tables --sampling plain --events 3e5", 3),
        ("closure s.toml --events 4e4", 3),
        ("check s.toml high.csv --threads 1", 1),
    ] {
        sandbox.run(line).exits(code);
        sandbox.run(&format!("{line} --tolerance 0.05")).exits(0);
        let result = result(&sandbox);
        assert_eq!(result["parameters"]["tolerance"], 0.05);
        assert!(result["command"].as_str().unwrap().contains("--tolerance 0.05"), "{result}");
        sandbox.run(&format!("{line} --tolerance 2")).refuses(&["--tolerance", "between 0 and 1"]);
    }
}
