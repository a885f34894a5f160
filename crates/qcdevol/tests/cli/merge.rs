use crate::sandbox::{SMALL, Sandbox, in_checkout};
use std::fs;

const RUN: &str = "simulate s.toml --events 1e5 --seed 5";

fn sharded(run: &str, count: u32) -> Sandbox {
    let sandbox = Sandbox::with_scenario(SMALL);
    for index in 1..=count {
        sandbox.run(&format!("{run} --shard {index}/{count} --out {index}.shard")).exits(0);
    }
    sandbox
}

#[test]
fn shards_in_any_order_give_the_bytes_of_one_run_and_can_be_judged() {
    let sandbox = sharded(RUN, 3);
    let whole = sandbox.run(RUN).exits(0).stdout;
    assert_eq!(sandbox.run("merge 3.shard 1.shard 2.shard --save all").exits(0).stdout, whole);
    assert_eq!(sandbox.run("merge all").exits(0).stdout, whole);

    sandbox.write("loose.toml", format!("{SMALL}[check]\ntolerance = 0.2"));
    sandbox.run("validate loose.toml --no-tables --shards all").exits(0);
    assert!(
        sandbox.read("reports/latest/summary.json").contains("validate loose.toml --shards all")
    );
    sandbox.write("other.toml", SMALL.replace("0.2457", "0.25"));
    sandbox.run("validate other.toml --shards all").refuses(&["all", "another scenario"]);
    sandbox.run("validate --shards all").refuses(&["one scenario"]);
}

#[test]
fn there_may_be_more_shards_than_batches() {
    let run = "simulate s.toml --events 3 --sampling plain";
    let sandbox = sharded(run, 4);
    let merged = sandbox.run("merge 1.shard 2.shard 3.shard 4.shard").exits(0);
    assert_eq!(merged.stdout, sandbox.run(run).stdout);
}

#[test]
fn duplicate_missing_mismatched_and_damaged_shards_are_named() {
    let run = "simulate s.toml --events 1e4 --sampling plain";
    let sandbox = sharded(run, 6);
    sandbox.run(&format!("{run} --seed 9 --shard 3/6 --out seed.shard")).exits(0);
    sandbox.write("s.toml", SMALL.replace("0.2457", "0.25"));
    sandbox.run(&format!("{run} --shard 4/6 --out model.shard")).exits(0);
    sandbox.write("copy.shard", sandbox.bytes("1.shard"));
    sandbox.write("cut.shard", &sandbox.bytes("6.shard")[..500]);
    sandbox
        .run("merge seed.shard 1.shard 2.shard copy.shard model.shard 5.shard cut.shard s.toml")
        .refuses(&[
            "copy.shard: a duplicate: 1.shard is shard 1/6",
            "seed.shard: does not match the other shards: its seed is 9, not 1",
            "model.shard: does not match the other shards: it comes from another scenario",
            "cut.shard: is damaged",
            "s.toml: is damaged, or not a qcdevol shard",
            "missing, of 6 shards: 3-4,6",
        ]);
}

#[test]
fn a_shard_of_version_1_still_merges() {
    let (sandbox, samples) = (Sandbox::new(), in_checkout("crates/formats/tests/samples"));
    sandbox.write("old", fs::read(samples.join("v1.shard")).unwrap());
    let expected = fs::read_to_string(samples.join("v1.shard.csv")).unwrap();
    assert_eq!(sandbox.run("merge old").exits(0).stdout, expected);
}
