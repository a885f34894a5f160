//! Runs that are stopped from outside, and resumed.
#![cfg(unix)]

use crate::sandbox::{SMALL, Sandbox, in_checkout};
use crate::signals::send;
use formats::Checkpoint;
use std::process::Stdio;
use std::time::Duration;

const SAVE: &str = "--checkpoint saved --checkpoint-every 0";

fn saved_batches(sandbox: &Sandbox) -> u64 {
    let runs = Checkpoint::read(sandbox.path("saved")).map(|saved| saved.runs).unwrap_or_default();
    runs.iter().map(|run| run.tally.batch_count()).sum()
}

/// Signals the command once it has saved some progress, and gives its exit code.
fn interrupt(sandbox: &Sandbox, line: &str, signal: &str) -> Option<i32> {
    let before = saved_batches(sandbox);
    let mut command = sandbox.command(&format!("{line} {SAVE} --threads 1"));
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while saved_batches(sandbox) == before {
        assert_eq!(child.try_wait().unwrap(), None, "the run has ended by itself");
        std::thread::sleep(Duration::from_millis(1));
    }
    send(signal, &child);
    child.wait().unwrap().code()
}

#[test]
fn simulate_ends_with_the_same_bytes_after_a_kill() {
    let sandbox = Sandbox::with_scenario(SMALL);
    let line = "simulate s.toml --sampling plain --precision 0.0023";
    assert_eq!(interrupt(&sandbox, line, "KILL"), None);
    let resumed = sandbox.run(&format!("{line} {SAVE}")).exits(0);
    assert!(resumed.stderr.contains("resuming"), "{}", resumed.stderr);
    assert_eq!(resumed.stdout, sandbox.run(line).stdout);
}

#[test]
fn ctrl_c_and_sigterm_save_first() {
    let sandbox = Sandbox::with_scenario(SMALL);
    let line = "simulate s.toml --sampling plain --events 1e12";
    assert_eq!(interrupt(&sandbox, line, "INT"), Some(130));
    assert_eq!(interrupt(&sandbox, line, "TERM"), Some(143));
}

#[test]
fn validate_ends_with_the_same_report_after_a_kill() {
    let sandbox = Sandbox::with_scenario(&format!("{SMALL}[check]\ntolerance = 0.005"));
    let line = "validate s.toml --sampling plain --no-tables";
    assert_eq!(interrupt(&sandbox, line, "KILL"), None);
    let resumed = sandbox.run(&format!("{line} {SAVE} --out resumed")).exits(0);
    assert_eq!(resumed.stdout, sandbox.run(&format!("{line} --out whole")).stdout);
    for file in ["s.csv", "s-gluon.png", "summary.json", "index.html"] {
        assert!(
            sandbox.bytes(&format!("resumed/{file}")) == sandbox.bytes(&format!("whole/{file}")),
            "{file}"
        );
    }
}

#[test]
fn a_damaged_or_foreign_checkpoint_is_refused_and_left_alone() {
    let sandbox = Sandbox::with_scenario(SMALL);
    sandbox.write("other.toml", SMALL.replace("0.2457", "0.25"));
    let options = "--sampling plain --events 1e4 --checkpoint saved";
    sandbox.run(&format!("simulate s.toml {options}")).exits(0);
    let good = sandbox.bytes("saved");
    let mut flipped = good.clone();
    flipped[good.len() / 2] ^= 1;
    let newer = [b"qcdevol checkpoint 2", &good[20..]].concat();
    let cases = [
        (&good[..], "simulate other.toml", "another scenario"),
        (&good, "simulate s.toml --seed 2", "seed"),
        (&good, "simulate s.toml --shard 1/2 --out x", "another run"),
        (&good, "validate s.toml", "another run"),
        (&good[..good.len() - 1], "simulate s.toml", "damaged"),
        (&flipped, "simulate s.toml", "damaged"),
        (&newer, "simulate s.toml", "version 2"),
        (b"", "simulate s.toml", "damaged"),
    ];
    for (bytes, line, cause) in cases {
        sandbox.write("saved", bytes);
        sandbox.run(&format!("{line} {options}")).refuses(&["saved", cause]);
        assert!(sandbox.bytes("saved") == bytes);
    }
}

#[test]
fn a_checkpoint_of_version_1_from_another_release_still_resumes() {
    let (sandbox, samples) = (Sandbox::new(), in_checkout("crates/formats/tests/samples"));
    sandbox.write("s.toml", std::fs::read(samples.join("v1.checkpoint.toml")).unwrap());
    let mut saved = formats::Checkpoint::read(samples.join("v1.checkpoint")).unwrap();
    saved.program = "0.0.1".into();
    saved.write(sandbox.path("saved")).unwrap();
    let run = sandbox
        .run("simulate s.toml --events 1e5 --seed 5 --sampling plain --checkpoint saved")
        .exits(0);
    assert!(run.stderr.contains("resuming after 100000 events"));
    assert_eq!(run.stdout, std::fs::read_to_string(samples.join("v1.shard.csv")).unwrap());
}

#[test]
fn a_night_resumes_with_its_own_seed_and_then_removes_its_checkpoint() {
    let more = "[check]\ntolerance = 0.007\n[monte_carlo]\nsampling = 'plain'";
    let sandbox = Sandbox::with_scenario(&format!("{SMALL}{more}"));
    sandbox.run("baselines s.toml --renew").exits(0);
    let line = "nightly s.toml --no-tables";
    assert_eq!(interrupt(&sandbox, &format!("{line} --seed 8"), "TERM"), Some(143));
    sandbox.run(&format!("{line} {SAVE} --seed 9")).refuses(&["saved", "the seed 8, not 9"]);
    let resumed = sandbox.run(&format!("{line} {SAVE}")).exits(0);
    assert!(resumed.stderr.contains("resuming") && !sandbox.path("saved").exists());
    sandbox.run(&format!("{line} --seed 8 --out whole")).exits(0);
    assert_eq!(sandbox.read("reports/nightly/summary.json"), sandbox.read("whole/summary.json"));
}

#[test]
fn a_shower_s_law_and_nnlo_give_the_same_bytes_in_shards_and_from_a_checkpoint() {
    let sandbox = Sandbox::new();
    for name in ["pb-dynamic", "les-houches-nnlo-variable-mu-r-low"] {
        let line = format!("simulate {name} --events 2e3");
        for shard in 1..=2 {
            sandbox.run(&format!("{line} --shard {shard}/2 --out {shard}")).exits(0);
        }
        let whole = sandbox.run(&format!("{line} --checkpoint {name}.saved")).exits(0).stdout;
        assert_eq!(sandbox.run("merge 1 2").exits(0).stdout, whole);
        assert_eq!(sandbox.run(&format!("{line} --checkpoint {name}.saved")).stdout, whole);

        let text = sandbox.run(&format!("init - --from {name}")).stdout;
        let other = text.replace("mu_r = 0.", "mu_r = 0.9").replace("scale = \"", "scale = \"2*");
        sandbox.write("other.toml", other);
        let line = line.replace(name, "other.toml");
        sandbox.run(&format!("{line} --checkpoint {name}.saved")).refuses(&["another scenario"]);
    }
}
