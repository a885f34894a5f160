use crate::sandbox::{SMALL, Sandbox};
use std::io::Read;
use std::process::Stdio;

const COMMAND: &str = "events s.toml --events 2e2 --beam-energy 6800";

/// The words of the lines that start with `tag`.
fn lines<'a>(text: &'a str, tag: &str) -> Vec<Vec<&'a str>> {
    text.lines()
        .map(|line| line.split(' ').collect::<Vec<_>>())
        .filter(|words| words[0] == tag)
        .collect()
}

#[test]
fn each_mother_in_the_file_has_the_momentum_of_her_two_daughters() {
    let sandbox = Sandbox::with_scenario(SMALL);
    sandbox.run(&format!("{COMMAND} --out e.hepmc")).exits(0);
    let text = sandbox.read("e.hepmc");
    assert!(text.trim_end().ends_with("END_EVENT_LISTING"));
    let (events, mut particles) = (lines(&text, "E"), lines(&text, "P").into_iter());
    assert_eq!(events.len(), 200);
    assert!(events.iter().any(|event| event[2] == "3"));
    for event in events {
        let own: Vec<_> = particles.by_ref().take(event[3].parse().unwrap()).collect();
        assert_eq!((own[0][7], own[0][9], own[own.len() - 1][9]), ("6.8e3", "4", "21"));
        for daughters in own[1..].chunks(2) {
            assert_eq!(daughters[0][2], daughters[1][2]);
            let mother = &own[daughters[0][2].parse::<usize>().unwrap() - 1];
            for column in 4..8 {
                let value = |particle: &[&str]| particle[column].parse::<f64>().unwrap();
                assert!(
                    (value(mother) - value(&daughters[0]) - value(&daughters[1])).abs() < 1e-11
                );
            }
        }
    }
    assert_eq!(particles.len(), 0);
}

#[test]
fn the_seed_and_the_algorithm_fix_the_events() {
    let sandbox = Sandbox::with_scenario(SMALL);
    let particles = |options: &str| {
        sandbox.run(&format!("{COMMAND} --out e.hepmc {options}")).exits(0);
        lines(&sandbox.read("e.hepmc"), "P").concat().concat()
    };
    assert_eq!(particles(""), particles("--seed 1 --algorithm veto"));
    assert_ne!(particles(""), particles("--seed 2"));
    assert_ne!(particles(""), particles("--algorithm direct"));
}

#[test]
fn a_refusal_leaves_the_earlier_file_whole() {
    let sandbox = Sandbox::with_scenario(SMALL);
    let nlo = SMALL
        .replace("\"B\"", "\"A\"\norder = \"NLO\"")
        .replace("lambda_qcd = 0.2457\nkt_min = 1.0", "alpha_s = { value = 0.3, q = 2 }");
    sandbox.write("nlo.toml", nlo);
    sandbox.write("e.hepmc", "earlier");
    let run = |line: &str| sandbox.run(&format!("events {line} --out e.hepmc"));
    run("s.toml --events 9 --beam-energy -1").refuses(&["beam energy"]);
    run("s.toml --events 9 --beam-energy nan").refuses(&["beam energy"]);
    run("s.toml --events 0 --beam-energy 9").refuses(&["--events"]);
    run("nlo.toml --events 9 --beam-energy 9").refuses(&["nlo.toml", "model.order", "LO"]);
    assert_eq!(sandbox.read("e.hepmc"), "earlier");
}

#[cfg(unix)]
#[test]
fn events_stream_into_a_pipe_until_it_is_closed() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("events c --events 1e12 --beam-energy 50 --out /dev/stdout");
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let mut head = [0; 14];
    child.stdout.take().unwrap().read_exact(&mut head).unwrap();
    assert_eq!(&head, b"HepMC::Version");
    assert!(child.wait().unwrap().success());
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_leaves_no_file() {
    let sandbox = Sandbox::new();
    let files = || std::fs::read_dir(sandbox.path("")).unwrap().count();
    let mut command = sandbox.command("events c --events 1e7 --beam-energy 50 --out e.hepmc");
    let mut child = command.stderr(Stdio::null()).spawn().unwrap();
    while files() == 0 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    let kill = format!("kill -TERM {}", child.id());
    std::process::Command::new("sh").args(["-c", &kill]).status().unwrap();
    assert_eq!((child.wait().unwrap().code(), files()), (Some(143), 0));
}

#[test]
fn events_state_a_shower_s_law_and_are_made_ready_for_rivet_on_request() {
    let sandbox = Sandbox::new();
    for (flag, for_rivet) in [("", false), ("--rivet", true)] {
        sandbox
            .run(&format!("events angular-ordered --events 2 --beam-energy 6800 --out e {flag}"))
            .exits(0);
        let events = sandbox.read("e");
        assert!(events.contains("0.6547") && events.contains("GenCrossSection") == for_rivet);
    }
}

#[test]
fn the_beam_is_the_particle_of_the_set() {
    let sandbox = Sandbox::with_scenario(
        "model = { evolution = 'B', flavours = 3, lambda_qcd = 0.2, kt_min = 1 }
         start.lhapdf = 'set'\noutput = { q = 10, x_min = 0.01 }",
    );
    sandbox.write("set/set_0000.dat", "---\n1e-3 0.01 0.1 1\n2\n21\n1\n1\n1\n0\n---\n");
    for (info, code) in [("Particle: -211", "-211"), ("", "2212"), ("Particle: pion", "2212")] {
        sandbox.write("set/set.info", info);
        let run = sandbox.run(&format!("{COMMAND} --out e.hepmc --rivet")).exits(0);
        assert_eq!(run.stderr.contains("no PDG code"), info.contains("pion"));
        let text = sandbox.read("e.hepmc");
        let beams = Vec::from_iter(lines(&text, "P").into_iter().filter(|words| words[9] == "4"));
        assert!(beams.len() == 400 && beams.iter().all(|words| words[3] == code), "{info}");
    }
}
