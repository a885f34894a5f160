use crate::sandbox::{Run, SMALL, Sandbox, csv_rows, in_checkout};
use formats::{Require, Scenario};
use model::{Evolution, Problem, Start};
use serde_json::Value;

fn summary(sandbox: &Sandbox) -> Value {
    serde_json::from_str(&sandbox.read("reports/latest/summary.json")).unwrap()
}

/// Whether `new` has every key that `old` has.
fn keeps_keys(old: &Value, new: &Value) -> bool {
    match old {
        Value::Object(map) => {
            map.iter().all(|(key, old)| new.get(key).is_some_and(|new| keeps_keys(old, new)))
        }
        Value::Array(list) => list.first().is_none_or(|old| keeps_keys(old, &new[0])),
        _ => std::mem::discriminant(old) == std::mem::discriminant(new),
    }
}

#[test]
fn the_solvers_agree_from_the_start_on_and_the_report_is_complete() {
    let text = format!("{}[check]\npartons = [\"u\"]", SMALL.replace("q = [3]", "q = [1, 3]"));
    let sandbox = Sandbox::with_scenario(&text);
    let run = sandbox.run("validate s.toml").exits(0);
    assert!(
        run.stdout.contains("table b ") && run.stdout.ends_with("verdict: pass (2 passed)\n"),
        "{}",
        run.stdout
    );

    let csv = sandbox.read("reports/latest/s.csv");
    let rows = csv_rows(&csv);
    assert_eq!(rows.len(), 2 * 9 * (4 + 2));
    for row in rows.iter().filter(|row| ["g", "singlet"].contains(&row["parton"])) {
        let number = |column: &str| row[column].parse::<f64>().unwrap();
        let ratio = number("xf") / number("reference");
        assert!(
            (ratio - 1.0).abs() + 2.0 * number("error") / number("reference") <= 0.002,
            "{row:?}"
        );
        assert_eq!((row["verdict"], row["required"]), ("pass", "true"));
    }
    for plot in ["gluon", "singlet", "u", "flavours"] {
        assert!(sandbox.bytes(&format!("reports/latest/s-{plot}.png")).starts_with(b"\x89PNG"));
    }
    assert_eq!(
        sandbox.read("reports/latest/index.html").matches("src=\"data:image/png").count(),
        4
    );

    let (summary, sample) =
        (summary(&sandbox), in_checkout("crates/formats/tests/samples/v1.summary.json"));
    assert_eq!(summary["scenarios"][0]["parameters"]["lambda_qcd"], 0.2457);
    assert!(keeps_keys(
        &serde_json::from_slice(&std::fs::read(sample).unwrap()).unwrap(),
        &summary
    ));
}

#[test]
fn another_model_in_the_monte_carlo_fails() {
    let sandbox = Sandbox::with_scenario(&format!("{SMALL}[control]\nkt_min = 1.2"));
    let run = sandbox.run("validate s.toml --no-tables --events 3e5").exits(1);
    assert!(run.stdout.contains("Monte Carlo has kt_min = 1.2 in place of 1.0"), "{}", run.stdout);
    assert!(run.stdout.contains("differ by more than 0.2%"), "{}", run.stdout);
    // The veto chain fails too, before the main run has had an event.
    sandbox.run("validate s.toml --no-tables --sampling plain").exits(1);
    assert_eq!(summary(&sandbox)["events"], 64 << 16);
}

#[test]
fn the_veto_chain_follows_from_the_seed_whatever_the_threads_and_shards() {
    let sandbox = Sandbox::with_scenario(SMALL);
    let chain = |options: &str| {
        sandbox.run(&format!("validate s.toml --no-tables {options}")).exits(3);
        sandbox.read("reports/latest/s-chain.csv")
    };
    let first = chain("--events 100 --seed 4 --threads 1");
    sandbox.run("simulate s.toml --events 100 --seed 4 --shard 1/1 --out shard").exits(0);
    assert_eq!(chain("--shards shard --threads 3"), first);
    assert_ne!(chain("--events 100 --seed 5"), first);
}

#[test]
fn a_spent_budget_is_undecided_and_its_command_reproduces_it() {
    let sandbox = Sandbox::with_scenario(SMALL);
    for budget in ["--events 100", "--max-time 0", "--max-events 2e5 --seed 7 --x-min 0.1"] {
        sandbox.run(&format!("validate s.toml --no-tables --sampling plain {budget}")).exits(3);
    }
    let first = summary(&sandbox);
    assert_eq!(first["scenarios"][0]["parameters"]["bins"], 2);
    let command = first["scenarios"][0]["command"].as_str().unwrap();
    sandbox.run(&format!("{} --no-tables", command.strip_prefix("qcdevol ").unwrap())).exits(3);
    assert_eq!(first, summary(&sandbox));
}

#[test]
fn bad_input_and_an_unwritable_folder_are_refused_before_the_run() {
    let sandbox = Sandbox::with_scenario(SMALL);
    sandbox.write("bad.toml", SMALL.replace("kt_min = 1.0", "kt_min = 0.2"));
    sandbox.run("validate s.toml bad.toml --events 1e12").refuses(&["bad.toml", "kt_min"]);
    sandbox.run("validate --events 1e12 --out s.toml/report").refuses(&["s.toml/report"]);
    sandbox.run("validate --require some").refuses(&["--require", "decades"]);
}

#[test]
#[cfg(unix)]
fn a_full_disk_leaves_the_earlier_report_whole() {
    let sandbox = Sandbox::with_scenario(SMALL);
    sandbox.write("out/s-gluon.png", "earlier");
    // Room for a plot, but not for the page that holds two.
    let script = "trap '' XFSZ; ulimit -f 100; exec \"$0\" validate s.toml --events 100 --no-tables --out out";
    let mut shell = std::process::Command::new("bash");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_qcdevol")]).current_dir(sandbox.path(""));
    let run = Run::of(&mut shell).exits(2);
    assert!(run.stderr.contains("cannot be written"), "{}", run.stderr);
    assert_eq!(sandbox.read("out/s-gluon.png"), "earlier");
    assert_eq!(sandbox.path("out").read_dir().unwrap().count(), 1);
}

#[test]
fn the_shipped_scenarios_are_the_set_ups_of_the_reference_tables() {
    let read =
        |name: &str| Scenario::read(in_checkout(&format!("validation/{name}.toml"))).unwrap();
    let same_start = |own: &Start, standard: &Start| {
        let pairs = own.all_xf(0.3, 0.7).into_iter().zip(standard.all_xf(0.3, 0.7));
        own.q() == standard.q() && pairs.into_iter().all(|(a, b)| (a - b).abs() < 1e-14)
    };
    for &evolution in Evolution::ALL {
        let (scenario, standard) = (read(evolution.slug()), Problem::standard(evolution));
        let own = scenario.problem();
        assert_eq!(
            (own.model().evolution(), own.model().coupling()),
            (evolution, standard.model().coupling())
        );
        assert_eq!((own.scales(), own.bins()), (standard.scales(), standard.bins()));
        assert_eq!((scenario.tolerance(), scenario.require()), (0.002, Require::Bins));
        assert!(same_start(own.start(), standard.start()));
    }
    for name in ["lo-fixed", "lo-variable", "nlo-fixed", "nlo-variable"] {
        assert!(same_start(
            read(&format!("les-houches-{name}")).problem().start(),
            &Start::les_houches()
        ));
    }
}

#[test]
fn bins_that_are_empty_in_both_solvers_pass_but_earn_no_verdict() {
    let sandbox = Sandbox::with_scenario(
        r#"model = { evolution = "C", flavours = 5, lambda_qcd = 0.2, kt_min = 2 }
        start = { q = 1, g = [[1, 0, 3]] }
        output = { q = [1, 1.5], x_min = 0.01, bins = 2 }
        check = { tolerance = 0.01 }"#,
    );
    sandbox.run("validate s.toml --no-tables --events 1e6").exits(3);
    let csv = sandbox.read("reports/latest/s.csv");
    let mut singlet = csv_rows(&csv).into_iter().filter(|row| row["parton"] == "singlet");
    assert!(singlet.all(|row| row["xf"].parse() == Ok(0.0) && row["verdict"] == "pass"));
}
