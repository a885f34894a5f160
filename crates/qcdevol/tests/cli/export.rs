use crate::sandbox::{SMALL, Sandbox, csv_rows};
use std::fs;

const THRESHOLDS: &str = r#"
model = { evolution = "A", order = "NLO", masses = [1.5, 4.5], alpha_s = { value = 0.3, q = 2 } }
start = { q = 1.3, g = [[1.9, -0.2, 5]], sea = [[0.67, -0.2, 7]], u = [[2.2, 0.5, 3]] }
output = { q = [2.9, 6], x_min = 1e-2, bins = 4 }
"#;

/// A scenario that starts from the set in `folder` at `q`, and goes to `to`.
fn from_set(folder: &str, model: &str, q: f64, to: f64) -> String {
    format!(
        "model = {{ {model} }}\nstart = {{ q = {q}, lhapdf = '{folder}' }}\noutput = {{ q = [{to}], x_min = 0.1 }}"
    )
}

/// `solve` prints the same for two scenarios at the scale `q`.
fn assert_same_points(sandbox: &Sandbox, scenarios: [&str; 2], q: &str, factor: f64) {
    let printed = scenarios.map(|name| {
        sandbox.run(&format!("solve {name} --x 0.123,0.345,0.7 --accuracy 1e-5")).exits(0).stdout
    });
    let [ours, theirs] = printed.each_ref().map(|text| {
        let rows = csv_rows(text).into_iter().filter(|row| row["q"] == q);
        rows.map(|row| row["xf"].parse::<f64>().unwrap()).collect::<Vec<_>>()
    });
    assert!(ours.len() >= 27 && ours.len() == theirs.len());
    for (index, (value, other)) in ours.iter().zip(&theirs).enumerate() {
        let size = value.abs().max(1e-3 * ours[3 + index % 3]);
        assert!((factor * value - other).abs() <= 1e-4 * size, "row {index}: {value} and {other}");
    }
}

fn files(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(sandbox.path(folder)).unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn a_set_is_split_at_the_thresholds_and_reads_back_with_its_own_theory() {
    let sandbox = Sandbox::with_scenario(THRESHOLDS);
    let run = sandbox.run("export s.toml --out sets/mine/").exits(0);
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    assert_eq!(files(&sandbox, "sets/mine"), ["mine.info", "mine_0000.dat"]);

    let member = sandbox.read("sets/mine/mine_0000.dat");
    let ends = |grid: &str| {
        let qs: Vec<f64> =
            grid.lines().nth(1).unwrap().split(' ').map(|q| q.parse().unwrap()).collect();
        [qs[0], qs[qs.len() - 1]]
    };
    let subgrids: Vec<_> = member.split_terminator("---\n").skip(1).map(ends).collect();
    assert_eq!(subgrids, [[1.3, 1.5], [1.5, 4.5], [4.5, 6.0]]);
    let info = sandbox.read("sets/mine/mine.info");
    for line in ["OrderQCD: 1", "NumFlavors: 5", "MBottom: 4.5e+0", "XMin: 1.0e-2", "QMax: 6.0e+0"]
    {
        assert!(info.lines().any(|own| own == line), "{line} is not in {info}");
    }

    sandbox.write("between.toml", from_set("sets/mine", "evolution = 'A'", 2.9, 2.9));
    assert_same_points(&sandbox, ["s.toml", "between.toml"], "2.9", 1.0);
    sandbox.write("onwards.toml", from_set("sets/mine", "evolution = 'A'", 2.9, 6.0));
    assert_same_points(&sandbox, ["s.toml", "onwards.toml"], "6", 1.0);
}

#[test]
fn c_interpolates_across_its_kink() {
    let text = SMALL.replace("\"B\"", "\"C\"").replace("[3]", "[2.9, 3.2]").replace("1e-2", "0.1");
    let sandbox = Sandbox::with_scenario(&text);
    sandbox.run("export s.toml --out c").exits(0);
    // At 2.9 GeV the kink lies at x = 0.345.
    sandbox.write("back.toml", from_set("c", "evolution = 'A'", 2.9, 2.9));
    assert_same_points(&sandbox, ["s.toml", "back.toml"], "2.9", 1.0);
}

#[test]
fn all_members_are_evolved_and_a_smaller_set_replaces_them() {
    let text = SMALL.replace("\"B\"", "\"A\"").replace("[3]", "[1.2]").replace("1e-2", "0.1");
    let sandbox = Sandbox::with_scenario(&text);
    let twice = |line: &str| match line.split_once("[[") {
        Some((parton, term)) => format!("{parton}[[{}, [{term}\n", &term[..term.len() - 1]),
        None => format!("{line}\n"),
    };
    sandbox.write("double.toml", text.lines().map(twice).collect::<String>());
    sandbox.run("export s.toml --out two").exits(0);
    sandbox.run("export double.toml --out double").exits(0);
    sandbox.write("two/two_0001.dat", sandbox.read("double/double_0000.dat"));
    sandbox.write(
        "two/two.info",
        sandbox.read("two/two.info").replace("NumMembers: 1", "NumMembers: 2"),
    );

    sandbox.write("set.toml", from_set("two", "evolution = 'A'", 1.0, 1.2));
    sandbox.run("export set.toml --out both --all-members").exits(0);
    assert!(sandbox.read("both/both.info").contains("NumMembers: 2\n"));
    let back = from_set("both", "evolution = 'A'", 1.2, 1.2);
    sandbox.write("second.toml", back.replace("lhapdf", "member = 1, lhapdf"));
    assert_same_points(&sandbox, ["s.toml", "second.toml"], "1.2", 2.0);

    sandbox.run("export s.toml --out both").exits(0);
    assert_eq!(files(&sandbox, "both"), ["both.info", "both_0000.dat"]);
}

#[test]
fn what_cannot_be_exported_is_refused_and_no_set_is_harmed() {
    let sandbox = Sandbox::with_scenario(SMALL);
    sandbox.run("export s.toml --out set --all-members").refuses(&["--all-members"]);
    sandbox.run("export s.toml --out s.toml").refuses(&["s.toml", "cannot be written"]);
    sandbox.write("theirs/theirs.info", "SetDesc: a fit");
    sandbox.run("export s.toml --out theirs").refuses(&["theirs", "did not write"]);
    assert_eq!(sandbox.read("theirs/theirs.info"), "SetDesc: a fit");
    sandbox.run("export s.toml --out set --accuracy 0").refuses(&["accuracy"]);
    assert!(files(&sandbox, "set").is_empty());
    sandbox.write("s.toml", SMALL.replace("[3]", "[1]"));
    sandbox.run("export s.toml --out set").refuses(&["output.q", "range of Q"]);
    sandbox.write("s.toml", format!("{SMALL}impact = 1"));
    sandbox.run("export s.toml --out set").refuses(&["impact"]);
}

#[test]
fn nnlo_keeps_both_sides_of_its_jump_at_a_threshold() {
    let text = THRESHOLDS.replace("NLO", "NNLO").replace("[2.9, 6]", "[4.499, 4.5, 6]");
    let sandbox = Sandbox::with_scenario(&text);
    let run = sandbox.run("export s.toml --out set").exits(0);
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    for q in [4.499, 4.5] {
        sandbox.write("back.toml", from_set("set", "evolution = 'A'", q, q));
        assert_same_points(&sandbox, ["s.toml", "back.toml"], &q.to_string(), 1.0);
    }
}

#[test]
fn a_set_that_ends_on_a_threshold_holds_its_upper_side_at_either_end() {
    let nnlo = THRESHOLDS.replace("NLO", "NNLO").replace("1e-2", "0.1");
    // The start, the other end, and the start's flavours.
    for (start, end, flavours) in [(4.0, 4.5, 4), (4.5, 4.0, 4), (5.0, 4.5, 5), (4.5, 5.0, 4)] {
        let text = nnlo.replace("q = 1.3", &format!("q = {start}, flavours = {flavours}"));
        let sandbox = Sandbox::with_scenario(&text.replace("[2.9, 6]", &format!("[{end}]")));
        sandbox.run("export s.toml --out set").exits(0);
        sandbox.write("direct.toml", text.replace("[2.9, 6]", "[20]"));
        sandbox.write("restart.toml", from_set("set", "evolution = 'A'", 4.5, 20.0));
        assert_same_points(&sandbox, ["direct.toml", "restart.toml"], "20", 1.0);
    }
}

#[test]
fn the_table_of_alpha_s_holds_both_sides_of_a_jump_at_nlo() {
    let text = THRESHOLDS.replace("q = 2 }", "q = 2, matched_at = 'mu_f' }, mu_r = 2");
    let sandbox = Sandbox::with_scenario(&text.replace("[2.9, 6]", "[1.5]"));
    sandbox.run("export s.toml --out set").exits(0);
    let info = sandbox.read("set/set.info");
    let list = |key: &str| -> Vec<f64> {
        let line = info.lines().find_map(|line| line.strip_prefix(key)).unwrap();
        line.trim_matches([' ', '[', ']']).split(", ").map(|text| text.parse().unwrap()).collect()
    };
    let (qs, values) = (list("AlphaS_Qs:"), list("AlphaS_Vals:"));
    let below = qs.iter().position(|&q| q == 1.5).unwrap();
    let step = |knot: usize| (values[knot + 1] / values[knot] - 1.0).abs();
    assert!(qs[below + 1] == 1.5 && step(below) > 3.0 * step(below - 1), "{info}");
}

#[test]
fn a_coupling_that_lhapdf_cannot_return_gets_a_warning() {
    let text = SMALL.replace("\"B\"", "\"A\"").replace("0.2457", "0.75").replace("1e-2", "0.1");
    let run = Sandbox::with_scenario(&text).run("export s.toml --out set").exits(0);
    assert!(run.stderr.contains("warning") && run.stderr.contains("α_s"), "{}", run.stderr);
}
