use crate::sandbox::{SMALL, Sandbox, csv_rows, in_checkout};
use std::fs;

/// The printed rows match a reference table's, which may hold fewer partons and scales.
fn assert_matches(printed: &str, table: &str, tolerance: f64) {
    let text = fs::read_to_string(in_checkout("reference-data").join(table)).unwrap();
    assert_eq!(printed.lines().next(), text.lines().next());
    let number = |text: &str| text.parse::<f64>().unwrap();
    let (ours, mut compared) = (csv_rows(printed), 0);
    for expected in csv_rows(&text) {
        let place = if expected.contains_key("x") { "x" } else { "x_low" };
        let same = |row: &&std::collections::HashMap<&str, &str>| {
            (row["q"], row["parton"]) == (expected["q"], expected["parton"])
                && (number(row[place]) / number(expected[place]) - 1.0).abs() < 1e-9
        };
        if let Some(row) = ours.iter().find(same) {
            let ratio = number(row["xf"]) / number(expected["xf"]);
            assert!((ratio - 1.0).abs() < tolerance, "{row:?} against {expected:?}");
            compared += 1;
        }
    }
    assert!(compared >= 6, "only {compared} rows of {table} were printed");
}

#[test]
fn prints_the_bins_of_a_built_in_scenario() {
    let run = Sandbox::new().run("solve a").exits(0);
    assert_eq!((run.stdout.lines().count(), run.stderr.as_str()), (1 + 3 * 9 * 40, ""));
    assert_matches(&run.stdout, "a-bins.csv", 1e-6);
}

#[test]
fn prints_points_even_below_x_min() {
    let text = fs::read_to_string(in_checkout("validation/les-houches-lo-fixed.toml")).unwrap();
    let run = Sandbox::with_scenario(&text).run("solve s.toml --x 1e-7,0.1,0.3 --accuracy 1e-8");
    assert_matches(&run.exits(0).stdout, "les-houches-lo-fixed-points.csv", 1e-7);
}

#[test]
fn takes_an_impact_parameter() {
    let text = fs::read_to_string(in_checkout("validation/c.toml")).unwrap();
    let sandbox = Sandbox::with_scenario(&text.replace("[10, 100, 1000]", "[10]"));
    let run = sandbox.run("solve s.toml --x 1e-3,0.1,0.5 --impact 1 --accuracy 1e-5").exits(0);
    assert_matches(&run.stdout, "c-impact-1-points.csv", 1e-5);
}

#[test]
fn the_error_column_bounds_the_distance_to_a_finer_result() {
    let sandbox = Sandbox::new();
    let rough = sandbox.run("solve a --x 0.01,0.99 --accuracy 1e-3 --errors").exits(0).stdout;
    let fine = sandbox.run("solve a --x 0.01,0.99 --accuracy 1e-9").exits(0).stdout;
    assert_ne!(csv_rows(&rough)[0]["xf"], csv_rows(&fine)[0]["xf"]);
    for (rough, fine) in csv_rows(&rough).iter().zip(csv_rows(&fine)) {
        let [value, error, truth] =
            [rough["xf"], rough["error"], fine["xf"]].map(|text| text.parse::<f64>().unwrap());
        assert!((value - truth).abs() <= error, "{rough:?} against {truth}");
    }
}

#[test]
fn a_rough_start_gives_results_and_a_warning() {
    let model = "model = { evolution = 'A', flavours = 3, lambda_qcd = 0.25 }";
    let rest = "start = { q = 1, table = 't.csv' }\noutput = { q = [1.1], x_min = 1e-2, bins = 2 }";
    let sandbox = Sandbox::with_scenario(&format!("{model}\n{rest}"));
    let row = |knot: u32| format!("{},{}\n", f64::from(knot) / 4000.0, 10 + knot * knot % 7);
    sandbox.write("t.csv", "x,g\n".to_owned() + &(1..=4000).map(row).collect::<String>());
    let run = sandbox.run("solve s.toml --accuracy 1e-3").exits(0);
    assert!(run.stderr.contains("did not reach the accuracy 1e-3"), "{}", run.stderr);
    assert_eq!(csv_rows(&run.stdout).len(), 9 * 2);
}

#[test]
fn bad_requests_are_refused_by_name() {
    let sandbox = Sandbox::with_scenario(SMALL);
    for x in ["0", "1", "-0.1", "nan", "0.1,2", "1e-13", "half"] {
        sandbox.run(&format!("solve s.toml --x {x}")).refuses(&["--x"]);
    }
    for accuracy in ["0", "nan", "-1", "1", "1e-20"] {
        sandbox.run(&format!("solve s.toml --accuracy {accuracy}")).refuses(&["accuracy"]);
    }
    sandbox.run("solve s.toml --impact -1").refuses(&["impact"]);
    sandbox.run("solve s.toml --impact 1e4").refuses(&["impact", "b·Q"]);
    sandbox.write("s.toml", SMALL.replace("\"B\"", "\"C\"\nnon_sudakov = true"));
    sandbox.run("solve s.toml").refuses(&["non_sudakov", "only the Monte Carlo"]);
}

#[test]
fn a_heavy_quark_that_is_dropped_on_the_way_down_is_named() {
    let sandbox = Sandbox::with_samples("", &["charm-down.toml"]);
    for line in ["solve charm-down.toml --x 1e-4", "export charm-down.toml --out set"] {
        let said = sandbox.run(line).exits(0).stderr;
        assert!(
            said.contains("the c quark") && said.contains("1.51 GeV; that is dropped"),
            "{said}"
        );
    }
    sandbox.write("above.toml", sandbox.read("charm-down.toml").replace("[1.5, ", "["));
    assert_eq!(sandbox.run("solve above.toml --x 1e-4").exits(0).stderr, "");
}
