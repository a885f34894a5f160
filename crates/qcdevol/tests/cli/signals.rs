//! Signals and deadlines end a command soon, and cost no verdict.
#![cfg(unix)]

use crate::sandbox::{SMALL, Sandbox};
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

pub(crate) fn send(signal: &str, child: &Child) {
    let kill = format!("kill -s {signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

/// Starts the command, and signals it once it has said `words`. Gives its exit code and output.
fn signal_after(sandbox: &Sandbox, line: &str, words: &str, signal: &str) -> (Option<i32>, String) {
    let mut command = sandbox.command(line);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut said = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(said.any(|line| line.unwrap().contains(words)), "{line} never says {words:?}");
    send(signal, &child);
    let output = child.wait_with_output().unwrap();
    (output.status.code(), String::from_utf8(output.stdout).unwrap())
}

#[test]
fn a_second_ctrl_c_ends_a_process_that_cannot_heed_the_first() {
    // It blocks when it prints more than the pipe holds.
    let sandbox = Sandbox::with_scenario(&SMALL.replace("bins = 4", "bins = 500"));
    let mut command =
        sandbox.command("simulate s.toml --events 10 --sampling plain --checkpoint saved");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    send("INT", &child);
    sleep(Duration::from_millis(100));
    assert_eq!(child.try_wait().unwrap(), None);
    // On a busy machine, a Ctrl-C may still count as an echo of the first.
    for _ in 0..100 {
        send("INT", &child);
        sleep(Duration::from_millis(100));
        if let Some(status) = child.try_wait().unwrap() {
            return assert_eq!(status.signal(), Some(2));
        }
    }
    child.kill().unwrap();
    panic!("it has ignored every Ctrl-C: {:?}", child.wait());
}

#[test]
fn a_signal_in_the_search_for_a_cause_costs_no_verdict() {
    let sandbox = Sandbox::with_scenario(SMALL);
    let rows = (1000..4000).map(|step| format!("3,g,0.{step}1,1,g,0.{step}1\n"));
    sandbox.write("h.csv", format!("q,parton,x,mu,ancestor,y\n{}", rows.collect::<String>()));
    sandbox.write("xf.csv", "q,x,g\n3,0.1,1\n3,0.2,1\n3,0.3,1\n");
    for (line, signal) in [("closure s.toml h.csv", "TERM"), ("check s.toml xf.csv", "INT")] {
        let (code, table) =
            signal_after(&sandbox, &format!("{line} --out {signal}"), "verdict: fail", signal);
        assert!(
            code == Some(1) && table.ends_with("verdict: fail (1 failed)\n"),
            "{code:?} {table}"
        );
        assert!(sandbox.read(&format!("{signal}/junit.xml")).contains(r#"failures="1""#));
    }
}

#[test]
fn kt_heeds_the_time_and_the_signals() {
    let sandbox = Sandbox::with_scenario(SMALL);
    let line = "kt s.toml --events 1e15 --threads 1 --out kt";
    sandbox.run(&format!("{line} --max-time 0")).exits(3);
    assert_eq!(signal_after(&sandbox, line, "% done", "TERM").0, Some(143));
    assert_eq!(sandbox.path("kt").read_dir().unwrap().count(), 0);
    let run = sandbox.run(&format!("{line} --max-time 1")).exits(3);
    assert!(run.stderr.contains("--max-time is spent") && sandbox.path("kt/s-kt.csv").is_file());
}

#[test]
fn the_time_ends_a_pipe_of_histories_that_never_does() {
    let sandbox = Sandbox::with_scenario(SMALL);
    let mut command = sandbox.command("closure s.toml /dev/stdin --max-time 0.2");
    let mut child = command.stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut pipe = child.stdin.take().unwrap();
    let is_closed = (0..2000).any(|_| {
        sleep(Duration::from_millis(10));
        pipe.write_all(b"3,g,0.1,1,g,0.2\n").is_err()
    });
    drop(pipe);
    assert_eq!((is_closed, child.wait().unwrap().code()), (true, Some(3)));
}
