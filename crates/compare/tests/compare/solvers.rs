//! The two solvers agree within their errors far from the standard set-up, in every flavour.

use formats::Scenario;
use mmc::{Sampling, Settings, Simulation};

const CUT: &str = "flavours = 3; lambda_qcd = 0.2457; kt_min = 1";
const NLO: &str = "order = 'NLO'; masses = [1.5, 4.5, 175]; alpha_s = { value = 0.45, q = 1 }";
const PROTON: &str = "q = 1; g = [[1.9, -0.2, 5]]; sea = [[0.7, -0.2, 7]]; u = [[2.2, 0.5, 3]]";
const OUTPUT: &str = "q = [4.5, 40]; x_min = 1e-3; bins = 12";

fn assert_agree(evolution: &str, [model, start, output]: [&str; 3], sampling: Sampling) {
    let text = format!(
        "[model]; evolution = \"{evolution}\"; {model}; [start]; {start}; [output]; {output}"
    );
    let scenario = Scenario::parse("odd", &text.replace("; ", "\n"), ".").unwrap();
    let problem = scenario.problem();
    let solution = apcheb::Solver::new().accuracy(1e-4).solve(problem).unwrap();
    let settings = Settings::new().sampling(sampling).events(500_000);
    let tally = Simulation::new(problem, &settings).unwrap().run(0..u64::MAX);

    let mut squares = Vec::new();
    for (scale, observable) in (0..problem.scales().len())
        .flat_map(|scale| problem.observables().map(move |observable| (scale, observable)))
    {
        for (bin, edges) in problem.bins().edges().windows(2).enumerate() {
            let found = tally.bin(scale, observable, bin).unwrap();
            let expected = solution.average(scale, observable, edges[0], edges[1]).unwrap();
            let place = format!("{observable} at scale {scale} in bin {bin} of {text}");
            assert!(
                expected.value != 0.0 || found.value.abs() <= 5.0 * found.error,
                "{place}: {found:?}"
            );
            if found.trusted {
                let pull = (found.value - expected.value) / found.error.hypot(expected.error);
                assert!(pull.abs() < 5.0, "{place}: {found:?} against {expected:?}");
                squares.push(pull * pull);
            }
        }
    }
    let width = (squares.iter().sum::<f64>() / squares.len() as f64).sqrt();
    assert!(
        squares.len() >= 2 * problem.bins().count() && width < 1.5,
        "{text}: width {width} of {} pulls",
        squares.len()
    );
}

#[test]
fn nlo_with_thresholds_and_negative_kernels() {
    assert_agree("A", [NLO, PROTON, OUTPUT], Sampling::Tuned);
    assert_agree("A", [NLO, "q = 1; u = [[2.2, 0.5, 3]]", OUTPUT], Sampling::Tuned);
    assert_agree("A", [NLO, PROTON, "q = [5]; x_min = 1e-2; bins = 6"], Sampling::Plain);
}

#[test]
fn a_start_and_a_coupling_below_a_threshold_that_is_matched_at_mu_f() {
    let model = "order = 'NNLO'; mu_r = 2; masses = [1.5, 3]; \
                 alpha_s = { value = 0.5, q = 1.5, flavours = 3, matched_at = 'mu_f' }";
    let start = PROTON.replace("q = 1;", "q = 1.5; flavours = 3;");
    for sampling in [Sampling::Tuned, Sampling::Plain, Sampling::Chain] {
        assert_agree("A", [model, &start, "q = [1.5, 4]; x_min = 1e-2; bins = 4"], sampling);
    }
}

#[test]
fn gluons_only_valence_only_steep_and_signed_starts() {
    for (evolution, start) in [
        ("C", "q = 1; g = [[1.9, -0.2, 5]]"),
        ("C'", "q = 0.6; u = [[2.2, 0.5, 3]]"),
        ("B'", "q = 1; g = [[1.9, -0.9, 20]]; d = [[1, 3, 15]]"),
        ("A", "q = 1; g = [[1.9, 8, 0]]; u = [[1, 3, -0.5]]"),
        ("B", "q = 2; g = [[1.9, -0.2, 5], [-0.3, -0.5, 9]]; sbar = [[-0.1, 0, 7]]"),
    ] {
        assert_agree(evolution, [CUT, start, OUTPUT], Sampling::Tuned);
    }
}

#[test]
fn other_flavours_cuts_and_options() {
    for (evolution, model, output) in [
        ("B", "flavours = 6; lambda_qcd = 0.2457; kt_min = 0.3", OUTPUT),
        ("B'", "flavours = 4; lambda_qcd = 0.1; kt_min = 5", OUTPUT),
        ("A", "flavours = 5; lambda_qcd = 0.2; bremsstrahlung = true", OUTPUT),
        ("A", CUT, "q = [40]; x_min = 0.9; bins = 10"),
        ("C", CUT, "q = [10]; x_min = 1e-2; bins = 8; impact = 0.5"),
    ] {
        assert_agree(evolution, [model, PROTON, output], Sampling::Tuned);
    }
}
