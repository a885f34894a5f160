//! No command replaces a file that it reads, by whatever name the output reaches it.

use crate::sandbox::{SMALL, Sandbox};

const QUICK: &str = "--events 100 --sampling plain";

/// s.toml, which starts from the table `table`.
fn starting_from(table: &str) -> Sandbox {
    let (head, _) = SMALL.split_once("g =").unwrap();
    let output = "[output]\nq = [3]\nx_min = 0.1\nbins = 2";
    let sandbox = Sandbox::with_scenario(&format!("{head}table = '{table}'\n{output}"));
    let row =
        |knot| format!("{},{}\n", f64::from(knot) / 20.0, (1.0 - f64::from(knot) / 20.0).powi(3));
    sandbox.write(table, format!("x,g\n{}", (1..=20).map(row).collect::<String>()));
    sandbox
}

#[track_caller]
fn assert_spared(sandbox: &Sandbox, input: &str, line: &str) {
    let before = sandbox.bytes(input);
    sandbox.run(line).refuses(&["would replace the input", input]);
    assert!(sandbox.bytes(input) == before, "{line}");
}

#[test]
fn a_report_does_not_replace_the_table_that_it_judges() {
    let sandbox = Sandbox::with_scenario(SMALL);
    let table = sandbox.run("solve s.toml --x 0.1").exits(0).stdout;
    for name in ["s.csv", "summary.json", "s-results.csv"] {
        sandbox.write(name, &table);
    }
    assert_spared(&sandbox, "s.csv", "check s.toml s.csv --out .");
    assert_spared(&sandbox, "summary.json", "check s.toml summary.json --out new/..");
    sandbox.run("check s.toml s-results.csv --out .").exits(0);
}

#[test]
fn no_output_replaces_the_scenario_or_its_start() {
    for input in ["s.toml", "t.csv"] {
        let sandbox = starting_from("t.csv");
        for line in [
            "simulate s.toml --events 1e12 --out",
            "simulate s.toml --events 1e12 --shard 1/2 --out",
            "simulate s.toml --events 1e12 --checkpoint",
            "validate s.toml --events 1e12 --checkpoint",
            "nightly s.toml --checkpoint",
            "nightly s.toml --history",
            "events s.toml --events 1 --beam-energy 50 --out",
            "sudakov s.toml --out",
        ] {
            assert_spared(&sandbox, input, &format!("{line} {input}"));
            assert_spared(&sandbox, input, &format!("{line} absent/../{input}"));
        }
    }
    for (table, line) in [
        ("s.csv", "validate s.toml --events 1e12 --out ."),
        ("s-direct.csv", "validate s.toml --events 1e12 --algorithm veto,direct --out ."),
        ("timing.csv", "nightly s.toml --out ."),
        ("history.jsonl", "nightly s.toml --out ."),
        ("s-kt.csv", "kt s.toml --out ."),
        ("baselines/s.json", "baselines s.toml --renew"),
    ] {
        let (sandbox, before) = (starting_from(table), starting_from(table).bytes(table));
        let run = sandbox.run(line).exits(2);
        assert!(run.stderr.contains("would replace the input"), "{line}: {}", run.stderr);
        assert!(sandbox.bytes(table) == before, "{line}");
    }
    let sandbox = Sandbox::with_scenario(SMALL);
    sandbox.run("init absent/../s.toml").refuses(&["exists already"]);
}

#[test]
#[cfg(unix)]
fn links_are_seen_through() {
    use std::os::unix::fs::symlink;
    let sandbox = starting_from("t.csv");
    sandbox.write("out/other", "");
    symlink("../t.csv", sandbox.path("out/s.csv")).unwrap();
    symlink(".", sandbox.path("here")).unwrap();
    std::fs::hard_link(sandbox.path("t.csv"), sandbox.path("hard")).unwrap();
    assert_spared(&sandbox, "t.csv", "validate s.toml --events 1e12 --out out");
    for out in ["out/s.csv", "here/t.csv", "hard"] {
        assert_spared(&sandbox, "t.csv", &format!("simulate s.toml --events 1e12 --out {out}"));
    }
}

#[test]
fn shards_checkpoints_and_histories_are_inputs() {
    let sandbox = Sandbox::with_scenario(SMALL);
    sandbox
        .run(&format!("simulate s.toml {QUICK} --shard 1/1 --out s.csv --checkpoint saved"))
        .exits(0);
    assert_spared(&sandbox, "s.csv", "merge s.csv --save ./s.csv");
    assert_spared(&sandbox, "s.csv", "validate s.toml --shards s.csv --out .");
    assert_spared(
        &sandbox,
        "saved",
        &format!("simulate s.toml {QUICK} --checkpoint saved --out saved"),
    );
    // They do not exist yet, and would be lost at the end of the run.
    for line in [
        "simulate s.toml --events 1e12 --checkpoint new --out new",
        "validate s.toml --events 1e12 --checkpoint out/summary.json --out out",
        "nightly s.toml --history out/junit.xml --out out",
        "nightly s.toml --history new --checkpoint new",
    ] {
        sandbox.run(line).refuses(&["would replace the input"]);
    }
}

#[test]
fn an_export_does_not_replace_the_set_that_it_starts_from() {
    let text = SMALL.replace("\"B\"", "\"A\"").replace("[3]", "[1.2]").replace("1e-2", "0.1");
    let sandbox = Sandbox::with_scenario(&text);
    sandbox.run("export s.toml --out set").exits(0);
    sandbox.write(
        "again.toml",
        "model.evolution = 'A'\nstart.lhapdf = 'set'\noutput = { q = 2, x_min = 0.1 }",
    );
    assert_spared(&sandbox, "set/set.info", "simulate again.toml --out set/set.info");
    let member = sandbox.bytes("set/set_0000.dat");
    sandbox.run("export again.toml --out set").refuses(&["would replace the input"]);
    assert!(sandbox.bytes("set/set_0000.dat") == member);
    assert_eq!(sandbox.path("set").read_dir().unwrap().count(), 2);
}
