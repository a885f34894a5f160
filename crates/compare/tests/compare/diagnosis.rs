//! `check` names the slip in a model. The file is made by Chebyshev, from the model with that slip.

use apcheb::Solver;
use compare::Check;
use formats::{Conventions, Results, Scenario};
use model::Observable;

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
    let solution =
        Solver::new().accuracy(1e-4).solve(scenario(&model.replace(old, new)).problem()).unwrap();
    let mut table = "q,parton,x,xf\n".to_owned();
    for parton in [Observable::GLUON, Observable::Singlet] {
        for x in [0.03, 0.06, 0.1, 0.2, 0.4, 0.6] {
            table += &format!("8,{parton},{x},{}\n", solution.point(0, parton, x).unwrap().value);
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
            "NNLO with the start just below the threshold",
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
