//! What the judgement itself does is tested in `compare`.

use crate::sandbox::{SMALL, Sandbox, csv_rows};

#[test]
fn what_solve_prints_passes_and_gets_a_report() {
    let sandbox = Sandbox::with_scenario(SMALL);
    sandbox.write("bins.csv", sandbox.run("solve s.toml").exits(0).stdout);
    sandbox.run("check s.toml bins.csv --out report").exits(0);
    assert!(sandbox.read("report/index.html").contains("bins.csv"));
    sandbox.write("points.csv", sandbox.run("solve s.toml --x 1e-5,0.1,0.9").exits(0).stdout);
    assert!(sandbox.run("check s.toml points.csv").exits(0).stdout.contains("apart from 3 points"));
}

#[test]
fn what_simulate_prints_passes_once_it_is_precise_enough() {
    let sandbox = Sandbox::with_scenario(SMALL);
    sandbox.write(
        "mc.csv",
        sandbox.run("simulate s.toml --sampling plain --events 3e5").exits(0).stdout,
    );
    sandbox.run("check s.toml mc.csv").exits(3);
    sandbox.write("wide.toml", format!("{SMALL}[check]\ntolerance = 0.05"));
    sandbox.run("check wide.toml mc.csv").exits(0);
}

#[test]
fn conventions_are_declared_by_options() {
    let sandbox = Sandbox::with_scenario(SMALL);
    let solved = sandbox.run("solve s.toml").stdout;
    let (mut table, mut yoda) = (String::new(), "BEGIN YODA_HISTO1D_V2 /A/d01\n".to_owned());
    for row in csv_rows(&solved).iter().filter(|row| row["parton"] == "g") {
        let [low, high, xf] = ["x_low", "x_high", "xf"].map(|key| row[key].parse::<f64>().unwrap());
        let (edges, content) = (format!("{} {}", low.log10(), high.log10()), xf * (high - low));
        table += &format!("9 {edges} 77 {content}\n");
        yoda += &format!("{edges} {content} 1e-12 0 0 1e9\n");
    }
    sandbox.write("t.dat", table);
    sandbox.write("h.yoda", yoda + "END YODA_HISTO1D_V2\n");

    let declared = "check s.toml t.dat --columns q,x_low,x_high,-,g --axis log10-x";
    sandbox.run(&format!("{declared} --per bin --q-squared")).exits(0);
    assert!(sandbox.run(&format!("{declared} --q-squared")).exits(1).stdout.contains("--per bin"));
    sandbox.run("check s.toml h.yoda --axis log10-x --histogram /A/d01=g@3").exits(0);
    sandbox.run("check s.toml h.yoda").refuses(&["h.yoda", "/A/d01"]);
}

#[test]
fn an_empty_or_damaged_file_is_bad_input() {
    let sandbox = Sandbox::with_scenario(SMALL);
    let scales: String = (2..300).map(|q| format!("{q},0.1,1\n")).collect();
    let cases = [
        ("", "is empty"),
        ("q,x,g\n3,0.1,1\n3,0.2", "line 3"),
        (&format!("q,x,g\n{scales}"), "200 scales"),
    ];
    for (text, cause) in cases {
        sandbox.write("t.csv", text);
        sandbox.run("check s.toml t.csv").refuses(&["t.csv", cause]);
    }
}

#[test]
fn a_set_is_found_through_the_search_path() {
    let scenario = "model.evolution = 'A'\nstart.lhapdf = 'Flat'\noutput = { q = 2, x_min = 0.01 }";
    let sandbox = Sandbox::with_scenario(scenario);
    sandbox.write("sets/Flat/Flat.info", "AlphaS_MZ: 0.118\n");
    sandbox.write("sets/Flat/Flat_0000.dat", "---\n0.01 0.1 0.5 1\n2\n21\n1\n1\n1\n1\n");
    sandbox.write("t.csv", "x,g\n0.3,1\n");
    let run = |path| {
        crate::sandbox::Run::of(sandbox.command("check s.toml t.csv").env("LHAPDF_DATA_PATH", path))
    };
    let places = std::env::join_paths(["absent", "sets"]).unwrap();
    // The values are right, but the starting scale alone earns no pass.
    assert!(run(places).exits(3).stderr.contains("Flat: taking start.q = 2"));
    run("absent".into()).refuses(&["s.toml, line 2", "start.lhapdf", "absent"]);
}

#[test]
fn a_title_gives_the_scale_before_the_scenario_does() {
    let sandbox = Sandbox::with_scenario(SMALL);
    let solved = sandbox.run("solve s.toml --x 0.1").stdout;
    for (q, code) in [(3, 0), (10, 1)] {
        sandbox
            .write("t.txt", format!("# at Q = {q} GeV\nx g\n0.1 {}\n", csv_rows(&solved)[0]["xf"]));
        sandbox.run("check s.toml t.txt").exits(code);
    }
}
