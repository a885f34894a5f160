use crate::sandbox::{Sandbox, csv_rows, in_checkout};
use std::fs;

fn with_pythias_legs() -> Sandbox {
    let sandbox = Sandbox::new();
    let legs = in_checkout("reference-data/emissions/pythia-final.csv.gz");
    sandbox.write("legs.csv.gz", fs::read(legs).unwrap());
    sandbox
}

#[test]
fn a_pass_brings_the_counts_and_a_plot_of_each_channel() {
    let sandbox = with_pythias_legs();
    let run = sandbox.run("emissions pythia8-final legs.csv.gz --tolerance 0.3 --out r").exits(0);
    assert!(run.stdout.contains("1805"), "{}", run.stdout);
    let table = sandbox.read("r/pythia8-final-emissions.csv");
    let rows = csv_rows(&table);
    let observed = |by: &str| -> f64 {
        let own = rows.iter().filter(|row| row["by"] == by && row["channel"] == "P_qg");
        own.map(|row| row["observed"].parse::<f64>().unwrap()).sum()
    };
    assert_eq!(["total", "z", "Q", "flavour"].map(observed), [177.0; 4]);
    for channel in ["P_gg", "P_qq", "P_qg"] {
        let plot = sandbox.bytes(&format!("r/pythia8-final-emissions-{channel}.png"));
        assert!(plot.starts_with(b"\x89PNG"));
    }
    sandbox.run("emissions pythia8-final legs.csv.gz --tolerance 0.3 --max-time 0s").exits(3);
}

#[test]
fn a_built_in_law_can_be_edited_but_not_solved() {
    let sandbox = with_pythias_legs();
    sandbox.run("init --from pythia8-final law.toml").exits(0);
    for command in ["solve law.toml", "validate law.toml", "closure pythia8-initial"] {
        sandbox.run(command).refuses(&["qcdevol emissions"]);
    }
    sandbox.write("law.toml", sandbox.read("law.toml").replace("1.5*(1", "3*(1"));
    let run = sandbox.run("emissions law.toml legs.csv.gz").exits(1);
    assert!(run.stdout.contains("likely cause: a factor of 0.4"), "{}", run.stdout);
    sandbox.run("emissions a legs.csv.gz").refuses(&["model.evolution", "no cut"]);
}
