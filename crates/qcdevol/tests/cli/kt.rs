use crate::sandbox::{SMALL, Sandbox, csv_rows};
use std::collections::HashMap;

fn number(row: &HashMap<&str, &str>, column: &str) -> f64 {
    row[column].parse().unwrap()
}

#[test]
fn summed_over_kt_the_table_is_the_chebyshev_solution_for_any_number_of_threads() {
    let sandbox = Sandbox::with_scenario(&SMALL.replace("q = 1.0", "q = 1.0\nintrinsic_kt = 0.5"));
    sandbox.run("kt s.toml --events 3e5 --threads 1 --out one").exits(0);
    sandbox.run("kt s.toml --events 3e5 --threads 3 --out three").exits(0);
    let table = sandbox.read("one/s-kt.csv");
    assert_eq!(table, sandbox.read("three/s-kt.csv"));
    assert!(sandbox.bytes("one/s-kt-3.png").starts_with(b"\x89PNG"));

    let (rows, solved) = (csv_rows(&table), sandbox.run("solve s.toml").exits(0).stdout);
    for bin in &csv_rows(&solved)[..8] {
        let parts =
            rows.iter().filter(|row| ["parton", "x_low"].iter().all(|key| row[key] == bin[key]));
        let sum: f64 = parts.clone().map(|row| number(row, "xf")).sum();
        let error = parts.map(|row| number(row, "error").powi(2)).sum::<f64>().sqrt();
        assert!(
            (sum - number(bin, "xf")).abs() < 4.0 * error && error < 0.02 * sum,
            "{bin:?}: {sum}"
        );
    }
}

#[test]
fn the_folder_is_checked_before_the_run() {
    let sandbox = Sandbox::with_scenario(SMALL);
    sandbox.run("kt s.toml --events 1e12 --out s.toml").refuses(&["s.toml", "cannot be written"]);
}
