//! What the releases have stored opens, and goes on under today's defaults.

use crate::sandbox::{Sandbox, csv_rows};
use formats::History;

fn stored() -> Sandbox {
    let files = [
        "b.toml",
        "validate.checkpoint",
        "simulate.checkpoint",
        "1.shard",
        "history.jsonl",
        "baselines/b.json",
    ];
    Sandbox::with_samples("release-0.1.0", &files)
}

#[test]
fn a_checkpoint_of_validate_resumes_to_a_pass_though_every_bin_is_required() {
    let sandbox = stored();
    let line = "validate b.toml --no-tables --checkpoint validate.checkpoint";
    sandbox.run(&format!("{line} --precision 0.001")).refuses(&["another run"]);
    sandbox.write(
        "b.toml",
        sandbox.read("b.toml").replace("\"decades\"\nprecision = 0.002", "\"bins\""),
    );
    let run = sandbox.run(line).exits(0);
    assert!(run.stderr.contains("resuming after 524288 events"), "{}", run.stderr);
}

#[test]
fn a_checkpoint_of_simulate_resumes() {
    let line =
        "simulate b.toml --precision 0.001 --max-events 7e5 --checkpoint simulate.checkpoint";
    let sandbox = stored();
    let run = sandbox.run(line).exits(3);
    assert!(run.stderr.contains("resuming after 524288 events"), "{}", run.stderr);
    let solved = sandbox.run("solve b.toml").stdout;
    for (found, expected) in csv_rows(&run.stdout).iter().zip(csv_rows(&solved)).take(8) {
        let ratio = found["xf"].parse::<f64>().unwrap() / expected["xf"].parse::<f64>().unwrap();
        assert!((ratio - 1.0).abs() < 0.003, "{found:?}");
    }
}

#[test]
fn a_shard_joins_one_of_today_and_the_two_pass() {
    let sandbox = stored();
    sandbox.run("simulate b.toml --events 1e6 --shard 2/2 --out 2.shard").exits(0);
    assert!(sandbox.run("merge 1.shard 2.shard").exits(0).stderr.starts_with("1000000 events"));
    sandbox.write("b.toml", sandbox.read("b.toml").replace("0.002", "0.005"));
    sandbox.run("validate b.toml --no-tables --shards 1.shard 2.shard").exits(0);
}

#[test]
fn a_baseline_holds_and_a_history_grows() {
    let (sandbox, earlier) = (stored(), stored().read("history.jsonl"));
    sandbox.run("baselines b.toml").exits(0);
    sandbox.run("nightly b.toml --history history.jsonl --max-time 0").exits(3);
    assert!(sandbox.read("history.jsonl").starts_with(&earlier));
    assert_eq!(History::read(sandbox.path("history.jsonl")).unwrap().nights().len(), 2);
}

fn stored_by_22ade3a(file: &str) -> Sandbox {
    Sandbox::with_samples("release-22ade3a", &["b.toml", "baselines/b.json", file])
}

#[test]
fn the_second_release_s_runs_resume_to_their_end() {
    for (line, events) in [
        ("validate b.toml --no-tables", 524_288),
        ("simulate b.toml --precision 0.001", 524_288),
        // It lacks the run of the veto chain that a night has today.
        ("nightly b.toml --no-tables", 2_621_440),
    ] {
        let file = format!("{}.checkpoint", line.split(' ').next().unwrap());
        let run = stored_by_22ade3a(&file).run(&format!("{line} --checkpoint {file}")).exits(0);
        assert!(run.stderr.contains(&format!("resuming after {events} events")), "{}", run.stderr);
    }
}

#[test]
fn a_run_that_has_ended_off_today_s_schedule_keeps_its_result() {
    let line =
        "simulate b.toml --sampling plain --precision 0.0016 --checkpoint finished.checkpoint";
    let run = stored_by_22ade3a("finished.checkpoint").run(line).exits(0);
    assert_eq!(run.stdout, stored_by_22ade3a("finished.csv").read("finished.csv"));
}

#[test]
fn errors_that_are_small_but_untrusted_name_no_number_of_events() {
    let line =
        "simulate b.toml --precision 0.001 --max-events 5e5 --checkpoint simulate.checkpoint";
    let run = stored_by_22ade3a("simulate.checkpoint").run(line).exits(3);
    assert!(run.stderr.ends_with("--max-events is spent\n"), "{}", run.stderr);
}

#[test]
fn the_second_release_s_shard_joins_one_of_today_and_the_two_pass() {
    let sandbox = stored_by_22ade3a("1.shard");
    sandbox.run("simulate b.toml --events 1e6 --shard 2/2 --out 2.shard").exits(0);
    sandbox.run("validate b.toml --no-tables --shards 1.shard 2.shard --tolerance 0.005").exits(0);
}
