//! `qcdevol closure`

use crate::sandbox::{SMALL, Sandbox, csv_rows};
use std::io::Write;
use std::process::Stdio;

fn sandbox() -> Sandbox {
    Sandbox::with_scenario(&format!("{SMALL}\n[check]\ntolerance = 0.03\n"))
}

#[test]
fn saved_histories_get_the_verdict_and_the_means_of_their_run() {
    let sandbox = sandbox();
    sandbox.run("closure s.toml --events 40000 --save h.csv.gz --out own").exits(0);
    sandbox.run("closure s.toml h.csv.gz --out file").exits(0);
    let [own, file] =
        ["own", "file"].map(|folder| sandbox.read(&format!("{folder}/s-closure.csv")));
    let (own, file) = (csv_rows(&own), csv_rows(&file));
    assert!(own.len() == file.len() && own.iter().any(|row| row["tag"] == "no emission"));
    for (own, file) in own.iter().zip(&file) {
        let [own, file] = [own, file].map(|row| row["xf"].parse::<f64>().unwrap());
        assert!((own - file).abs() < 1e-9);
    }
    assert!(sandbox.bytes("file/s-closure-gluon.png").starts_with(b"\x89PNG"));
    assert!(sandbox.read("own/index.html").contains("qcdevol closure s.toml --events 40000"));
}

#[test]
fn the_exported_set_closes_and_dglap_does_not() {
    let sandbox = sandbox();
    sandbox.run("export s.toml --out sets/mine").exits(0);
    sandbox.run("closure s.toml --guide sets/mine --events 40000").exits(0);
    sandbox.write("s.toml", SMALL);
    let run = sandbox.run("closure s.toml --guide a --events 40000").exits(1);
    assert!(run.stdout.contains("incoming gluons have"), "{}", run.stdout);
}

#[test]
fn histories_may_come_through_a_pipe() {
    let sandbox = sandbox();
    let mut command = sandbox.command("closure s.toml /dev/stdin");
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let rows = b"q,parton,x,mu,ancestor,y\n3,21,0.1234,1,21,0.2345\n3,22,0.1,1,2,0.2\n";
    child.stdin.take().unwrap().write_all(rows).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert!(String::from_utf8(output.stdout).unwrap().contains("1 of 2 rows cannot be judged"));
}

#[test]
fn bad_input_is_refused_and_no_input_is_replaced() {
    let sandbox = sandbox();
    let rows = "q,parton,x,mu,ancestor,y\n3,g,0.1,1,g,0.2\n3,g,0.1,1,g,oops\n";
    sandbox.write("s-closure.csv", rows);
    sandbox
        .run("closure s.toml s-closure.csv")
        .refuses(&["qcdevol: s-closure.csv, line 3", "oops"]);
    sandbox.run("closure s.toml s-closure.csv --out .").refuses(&["would replace the input"]);
    sandbox.run("closure s.toml --save s.toml").refuses(&["would replace the input"]);
    sandbox
        .run("closure s.toml s-closure.csv --guide a")
        .refuses(&["--guide", "own backward chain"]);
    sandbox.run("closure s.toml --guide nowhere").refuses(&["--guide", "nowhere"]);
    sandbox.run("closure les-houches-nlo-fixed").refuses(&["model.order", "LO"]);
    assert_eq!(sandbox.read("s-closure.csv"), rows);
}
