//! Custom emission laws: their formulas, their refusals, and their kernels.

use model::splitting::Channel;
use model::{Bins, Cut, Error, Evolution, Model, ModelBuilder, Order, Problem, Scale, Start};

fn custom(cut: &str, scale: &str) -> ModelBuilder {
    let law = Model::builder(Evolution::Custom).cut(cut.parse().expect(cut));
    law.alpha_s_scale(scale.parse().expect(scale)).flavours(3).lambda_qcd(0.2457)
}

#[test]
fn formulas_are_read_as_people_type_them() {
    for text in [
        "(1-z)*Q > 0.5",
        "( 1 − z ) · Q ≥ 0.5 GeV",
        "(1-z)**2*Q**2 >= 0.25",
        "(1–z)²Q² > 1/4",
        "((1-z) q)^2>2.5e-1",
        "1-z > 0.5/Q",
        "5×10⁻¹ < Q(1-z)",
        "sqrt(1-z)*Q^(1/2) > √0.5",
        "2*(1.0-z)*Q > 1000 MeV",
    ] {
        let cut: Cut = text.parse().expect(text);
        assert_eq!((cut.q_power, cut.u_power), (1.0, 0.0), "{text}");
        assert!((cut.kappa - 0.5).abs() < 1e-15, "{text}");
    }
    assert_eq!("1-z > 1e-5".parse(), Ok(Cut::new(0.0, 0.0, 1e-5)));
    assert_eq!("1.3*sqrt(1-z)*Q".parse(), Ok(Scale::new(1.3, 0.5, 0.0)));
    assert_eq!("u(1-z)Q/2".parse(), Ok(Scale::new(0.5, 1.0, 1.0)));
    assert_eq!(Scale::parse_counter_term("1 - z"), Ok(Some(Scale::ONE_MINUS_Z_Q)));
    assert_eq!(Scale::parse_counter_term("None"), Ok(None));
}

#[test]
fn printed_formulas_read_back() {
    for (p, c, kappa) in [(0.0, 0.0, 1e-5), (1.0, 1.0, 1.0), (1.37, 0.25, 0.654_321_987)] {
        let (cut, scale) = (Cut::new(p, c, kappa), Scale::new(0.3 + p, c, 0.5 * p));
        assert_eq!(cut.to_string().parse(), Ok(cut));
        assert_eq!(scale.to_string().parse(), Ok(scale));
    }
}

#[test]
fn other_formulas_are_refused_with_the_cause_and_the_form() {
    let nested = "(".repeat(100_000);
    for (text, cause) in [
        ("z*(1-z)*Q > 1", "z may only"),
        ("1-z*Q > 1", "sum"),
        ("Q*1-z > 1", "sum"),
        ("(1-z)*Q + 1 > 2", "sum"),
        ("(1-z)*Q > -1", "sign"),
        ("(1-z)*Q < 1", "no lower bound"),
        ("Q > 1", "no lower bound"),
        ("(1-z)*Q", "no inequality"),
        ("(1-z)*Q^3 > 1", "3 for a power of Q"),
        ("(1-z)*Q/u > 1", "-1 for a power of u"),
        ("(1-z)*Q2 > 1", "2 needs"),
        ("(1-z)*Q > 0,65", "point"),
        ("(1-z)*Q > 0", "A has no cut"),
        ("1-z > 2", "below 1"),
        ("1-z > 1/2Q", "divided"),
        ("kT > 1", "\"kt\" is not known"),
        ("(1-z)^u > 0.1", "must be a number"),
        ("((1-z)*Q", "not closed"),
        ("2 > (1-z)*Q > 1", "out of place"),
        ("1-z > Q/200", "[shower] table"),
        ("", "ends too early"),
        (&nested, "longer"),
    ] {
        let message = text.parse::<Cut>().expect_err(text).to_string();
        let parts = ["model.cut", cause, "(1-z)*Q^p*u^c >"];
        assert!(parts.iter().all(|part| message.contains(part)), "{message}");
    }
    for text in ["(1-z)*Q^2", "1-z", "(1-z)^2*Q", "Q > 1", "0*Q", "max(Q, 1)"] {
        assert!(matches!(text.parse::<Scale>(), Err(Error::Formula { .. })), "{text}");
    }
}

#[test]
fn a_custom_law_can_spell_out_the_papers() {
    let c = custom("u*(1-z)*Q > 1", "u*(1-z)*Q").alpha_s_scale_changing(Scale::Q);
    assert_eq!(c.build().unwrap().law(), Model::standard(Evolution::C).law());
    let b_prime = custom("(1-z)*Q > 1", "(1-z)*Q").build().unwrap();
    assert_eq!(b_prime.law(), Model::standard(Evolution::BPrime).law());
}

#[test]
fn a_model_is_rebuilt_from_its_settings() {
    let nlo = |evolution| Model::builder(evolution).order(Order::Nlo).flavours(4).alpha_s(0.3, 2.0);
    let cut = Cut::new(1.5, 0.5, 0.8);
    for settings in [
        nlo(Evolution::CPrime).kt_min(1.0),
        nlo(Evolution::BPrime).kt_min(0.1).alpha_s_freeze(1.0).counter_term(None).loops(1),
        nlo(Evolution::Custom).cut(cut).counter_term(Some(Scale::KT)).recoil(Scale::Q),
        custom("1-z > 0.01", "2*Q").alpha_s_scale_changing(Scale::Q),
    ] {
        let model = settings.build().unwrap();
        assert_eq!(model.to_builder().build(), Ok(model));
    }
}

#[test]
fn a_coupling_that_can_reach_the_landau_pole_is_refused() {
    let problem = |settings: ModelBuilder, q: f64| {
        Problem::new(settings.build()?, Start::standard(), &[q], Bins::logarithmic(0.1, 2)?)
    };
    // The scale's least value is 0.25 GeV, just above Λ0, at the last Q that is accepted.
    for (cut, scale, last) in [
        ("(1-z)*Q^2 > 1", "(1-z)*Q", 4.0),
        ("sqrt(u)*(1-z)*Q > 1", "u*Q", 4.0),
        ("(1-z)*Q > 2", "u^0.1*Q", 2.0),
    ] {
        assert!(problem(custom(cut, scale), last).is_ok(), "{cut}");
        let refused = problem(custom(cut, scale), 1.02 * last);
        assert!(matches!(refused, Err(Error::ScaleReachesPole { .. })), "{cut}");
        assert!(problem(custom(cut, scale).alpha_s_freeze(0.5), 1e3).is_ok(), "{cut}");
    }
    assert!(problem(custom("1-z > 0.2", "(1-z)*Q"), 10.0).is_err());
    assert!(problem(custom("1-z > 0.2", "Q").alpha_s_freeze(0.2), 10.0).is_err());
}

#[test]
fn the_counter_term_takes_the_coupling_back_to_q() {
    let kernel = |scale: Scale, counter_term| {
        let law = Model::builder(Evolution::Custom).cut(Cut::new(0.0, 0.0, 1e-3));
        let law = law.order(Order::Nlo).alpha_s_scale(scale).counter_term(counter_term);
        let model = law.flavours(4).alpha_s(0.01, 10.0).build().unwrap();
        model.real_kernel(Channel::GluonToGluon, 4, 2.0, 0.3, 0.2)
    };
    let shift = |counter_term| kernel(Scale::KT, counter_term) / kernel(Scale::Q, None) - 1.0;
    assert!(shift(Some(Scale::KT)).abs() < 0.1 * shift(None));
}
