//! `check` names the slip in a model. The file is made by Chebyshev, from the model with that slip.

use apcheb::Solver;
use compare::{Check, Verdict};
use formats::{Conventions, Results, Scenario};
use model::{Observable, Parton};

const SHOWER: &str = "evolution = 'custom'; cut = '(1-z)*Q > 0.7'; alpha_s_scale = '(1-z)*Q'; \
    alpha_s_freeze = 1; flavours = 4; alpha_s = { value = 0.118, q = 91.1876, loops = 2 }";
const NLO_SHOWER: &str = "evolution = \"B'\"; kt_min = 1; order = 'NLO'; flavours = 3; \
    alpha_s = { value = 0.11, q = 91.1876 }";
const DGLAP: &str =
    "evolution = 'A'; order = 'NLO'; flavours = 4; alpha_s = { value = 0.35, q = 1.5 }";

fn scenario(model: &str) -> Scenario {
    let rest = "[start]; q = 1.5; g = [[1.9, -0.2, 5]]; u = [[2.2, 0.5, 3]]; [output]; q = 8; x_min = 0.03";
    Scenario::parse("s", &format!("[model]; {model}; {rest}").replace("; ", "\n"), ".").unwrap()
}

/// The first note on a file from `model` with `old` replaced by `new`.
fn diagnosis(model: &str, old: &str, new: &str) -> String {
    first_note(model, &model.replace(old, new), 8.0)
}

/// The file has the values of the model that was `used`, and says that they belong to `q`.
fn first_note(model: &str, used: &str, q: f64) -> String {
    let solution = Solver::new().accuracy(1e-4).solve(scenario(used).problem()).unwrap();
    let mut table = "q,parton,x,xf\n".to_owned();
    for parton in [Observable::GLUON, Observable::Singlet, Parton::C.into()] {
        for x in [0.03, 0.06, 0.1, 0.2, 0.4, 0.6] {
            table += &format!("{q},{parton},{x},{}\n", solution.point(0, parton, x).unwrap().value);
        }
    }
    let results = Results::parse("t", &table, &Conventions::default()).unwrap();
    Check::new(&scenario(model), &results).compare("t").unwrap().notes()[0].clone()
}

#[test]
fn a_neighbouring_model_is_named() {
    for (model, old, new, name) in [
        (
            &*SHOWER.replace("(1-z)*Q >", "u*(1-z)*Q >"),
            "u*(1-z)*Q >",
            "(1-z)*Q >",
            "the cut without u",
        ),
        (SHOWER, "= '(1-z)*Q'", "= 'Q'", "α_s at Q"),
        (SHOWER, "alpha_s_freeze = 1; ", "", "α_s without freezing"),
        (SHOWER, "loops = 2", "loops = 1", "a 1-loop α_s"),
        (NLO_SHOWER, "'NLO'", "'NLO'; counter_term = 'none'", "the kernel without a counter-term"),
        (DGLAP, "'NLO'", "'NNLO'", "NNLO better than NLO"),
        (
            &DGLAP.replace("flavours = 4", "masses = [1.5]"),
            "'NLO'; masses = [1.5]",
            "'NNLO'; masses = [1.5000001]",
            "NNLO with the start just below the threshold (start.flavours = alpha_s.flavours = 3)",
        ),
        (DGLAP, "'NLO'", "'NLO'; mu_r = 2", "mu_r = 2"),
    ] {
        let found = diagnosis(model, old, new);
        assert!(
            found.starts_with(&format!("likely cause: the values match {name}")),
            "{name}: {found}"
        );
    }
}

#[test]
fn a_wrong_parameter_is_fitted() {
    let lambda = "evolution = 'B'; kt_min = 1; flavours = 3; lambda_qcd = 0.25";
    for (model, old, new, fit) in [
        (SHOWER, "0.118", "0.121", "α_s(M_Z) = 0.121 in place of α_s(M_Z) = 0.118"),
        (lambda, "kt_min = 1", "kt_min = 2.5", "the cut (1-z)*Q > 2.5 in place"),
        (lambda, "0.25", "0.2", "(Λ0 = 0.2 GeV) in place"),
        (DGLAP, "0.35", "0.3", "(0.3 at 1.5 GeV) in place"),
    ] {
        let found = diagnosis(model, old, new);
        assert!(
            found.starts_with("likely cause: the values fit") && found.contains(fit),
            "{fit}: {found}"
        );
    }
}

#[test]
fn the_other_matching_of_alpha_s_is_named() {
    for (order, mu_r) in [("NLO", 2.0), ("NNLO", 0.7)] {
        let model = |matching: &str| {
            format!(
                "evolution = 'A'; order = '{order}'; mu_r = {mu_r}; masses = [2, 4.5]; \
                 alpha_s = {{ value = 0.35, q = 1.5, matched_at = '{matching}' }}"
            )
        };
        for (given, used) in [("mu_r", "mu_f"), ("mu_f", "mu_r")] {
            let found = first_note(&model(given), &model(used), 8.0);
            let key = format!("alpha_s.matched_at = \"{used}\"");
            assert!(found.starts_with("likely cause") && found.contains(&key), "{found}");
        }
    }
}

#[test]
fn causes_that_the_values_cannot_tell_apart_are_both_given() {
    // At LO, another mu_r is exactly another Λ.
    let model = "evolution = 'A'; flavours = 3; lambda_qcd = 0.25";
    let found = diagnosis(model, "0.25", "0.25; mu_r = 2");
    let words = ["cannot tell apart", "mu_r = 2", "Λ0 = 0.125 GeV"];
    assert!(words.iter().all(|word| found.contains(word)), "{found}");
    // And at one scale, so is another Q.
    let found = first_note(model, model, 20.0);
    assert!(
        found.contains("cannot tell apart") && found.contains("belong to Q = 8 GeV"),
        "{found}"
    );
}

#[test]
fn a_single_value_is_given_no_cause() {
    let scenario = scenario(DGLAP);
    let solution = Solver::new().solve(scenario.problem()).unwrap();
    let xf = 1.05 * solution.point(0, Observable::GLUON, 0.3).unwrap().value;
    let results = Results::parse("t", &format!("q,x,g\n8,0.3,{xf}"), &Conventions::default());
    let comparison = Check::new(&scenario, &results.unwrap()).compare("t").unwrap();
    assert_eq!(comparison.verdict(), Verdict::Fail);
    assert!(comparison.notes().iter().all(|note| !note.contains("cause")));
}
