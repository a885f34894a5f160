use crate::sandbox::{SMALL, Sandbox, csv_rows};

#[test]
fn the_seed_fixes_the_bytes_and_the_threads_do_not() {
    let sandbox = Sandbox::with_scenario(SMALL);
    let run =
        |more: &str| sandbox.run(&format!("simulate s.toml --events 2e4 {more}")).exits(0).stdout;
    let text = run("--threads 1");
    assert!(text.starts_with("q,parton,x_low,x_high,xf,error\n3,g,0.01,"), "{text}");
    assert_eq!(csv_rows(&text).len(), 9 * 4);
    assert_eq!(text, run("--threads 3"));
    for change in ["--seed 2", "--sampling plain", "--algorithm direct", "--impact 1"] {
        assert_ne!(text, run(change), "{change}");
    }
    assert_eq!(run("--out result.csv"), "");
    assert_eq!(text, sandbox.read("result.csv"));
}

#[test]
fn precision_is_reached_in_every_gluon_and_singlet_bin() {
    let run = Sandbox::with_scenario(SMALL)
        .run("simulate s.toml --sampling plain --precision 0.0023")
        .exits(0);
    let rows = csv_rows(&run.stdout);
    let judged = rows.iter().filter(|row| ["g", "singlet"].contains(&row["parton"]));
    let errors =
        judged.map(|row| row["error"].parse::<f64>().unwrap() / row["xf"].parse::<f64>().unwrap());
    let worst = errors.fold(0.0, f64::max);
    assert!((0.001..=0.0023).contains(&worst), "{worst}");
}

#[test]
fn empty_bins_and_spent_budgets_end_a_run() {
    let gluons = SMALL.replace("q = [3]", "q = [1]");
    let gluons = gluons.replace("sea =", "# ").replace("u =", "# ").replace("\nd =", "\n# ");
    let sandbox = Sandbox::with_scenario(&gluons);
    let run = sandbox.run("simulate s.toml --precision 0.1 --sampling plain").exits(0);
    assert!(run.stderr.contains("4 stayed empty"), "{}", run.stderr);
    for budget in ["--max-events 1e5", "--max-time 0"] {
        let run = sandbox
            .run(&format!("simulate s.toml --sampling plain --precision 1e-9 {budget}"))
            .exits(3);
        assert!(run.stderr.contains("is spent"), "{}", run.stderr);
    }
}

#[test]
fn bad_options_are_named() {
    let sandbox = Sandbox::with_scenario(SMALL);
    let cases = [
        ("--events 1.5", "--events"),
        ("--events 1", "events"),
        ("--events 10 --precision 0.1", "--precision"),
        ("--precision nan", "--precision"),
        ("--threads 0", "--threads"),
        ("--algorithm best", "veto"),
        ("--impact -1", "impact"),
        ("--shard 0/2 --out x", "I/N"),
        ("--shard 1/2", "--out"),
        ("--events 1e12 --out s.toml/x", "s.toml/x"),
        ("--events 1e12 --out .", "cannot be written"),
        ("--events 1e12 --sampling plain --checkpoint s.toml/x", "s.toml/x"),
    ];
    for (options, word) in cases {
        sandbox.run(&format!("simulate s.toml {options}")).refuses(&[word]);
    }
    sandbox.run("simulate d").refuses(&["d: no such file", "c-prime"]);
}

#[test]
#[cfg(not(feature = "mpi"))]
fn a_build_without_mpi_runs_only_as_the_sole_rank() {
    let sandbox = Sandbox::with_scenario(SMALL);
    let run = |variables: &[(&str, &str)]| {
        let mut command = sandbox.command("simulate s.toml --events 10 --sampling plain");
        crate::sandbox::Run::of(command.env_clear().envs(variables.iter().copied()))
    };
    let first = ("PMIX_RANK", "0");
    for several in [("OMPI_COMM_WORLD_SIZE", "2"), ("PMI_SIZE", "4"), ("PMIX_RANK", "3"), first] {
        run(&[several]).refuses(&["built without MPI"]);
    }
    run(&[first, ("SLURM_STEP_NUM_TASKS", "2")]).refuses(&["built without MPI"]);
    run(&[first, ("SLURM_STEP_NUM_TASKS", "1")]).exits(0);
    run(&[first, ("OMPI_COMM_WORLD_SIZE", "1")]).exits(0);
}
