//! What is accepted, and that what is refused names its key.

use model::splitting::Channel;
use model::{
    Bins, Error, Evolution, Flavours, Model, Observable, Order, Parton, Problem, Start, Term,
};

fn assert_names<T: std::fmt::Debug>(result: Result<T, Error>, key: &str) {
    let message = result.expect_err(key).to_string();
    assert!(message.starts_with(key), "{message}");
}

#[test]
fn bad_models_name_their_key() {
    let c = || Model::standard(Evolution::C).to_builder();
    let a = || Model::builder(Evolution::A).alpha_s(0.118, 91.0);
    assert_names(c().kt_min(0.2457).build(), "model.kt_min");
    assert_names(c().lambda_qcd(f64::NAN).build(), "model.lambda_qcd");
    assert_names(c().flavours(7).build(), "model.flavours");
    assert_names(c().order(Order::Nlo).build(), "model.order");
    assert_names(c().masses(&[1.5]).build(), "model.masses");
    assert_names(c().evolution(Evolution::B).non_sudakov(true).build(), "model.non_sudakov");
    assert_names(a().masses(&[4.5, 1.5, 175.0]).build(), "model.masses");
    assert_names(a().flavours(3).lambda_qcd(0.2).build(), "model.lambda_qcd");
    assert_names(a().build(), "model.flavours");
}

#[test]
fn bad_problems_name_their_key() {
    let problem = |start, q| {
        Problem::new(Model::standard(Evolution::B), start, &[q], Bins::logarithmic(1e-3, 6)?)
    };
    let charm = [(Parton::C, Term::new("c", [1.0, 0.0, 3.0]).unwrap())];
    assert_names(problem(Start::standard(), 0.9), "output.q");
    assert_names(problem(Start::standard(), f64::NAN), "output.q");
    assert_names(problem(Start::from_terms(0.2457, []).unwrap(), 9.0), "start.q");
    assert_names(problem(Start::from_terms(1.0, charm).unwrap(), 9.0), "start.c");
    assert_names(problem(Start::from_function(1.0, |_, _| f64::NAN).unwrap(), 9.0), "start.g");
    assert_names(
        problem(Start::standard().with_knots(vec![0.01, 1.0]).unwrap(), 9.0),
        "output.x_min",
    );
    assert_names(Term::new("sea", [1.0, -1.0, 3.0]), "start.sea");
    assert_names(Bins::logarithmic(1.0, 4), "output.x_min");
    assert_names(Bins::logarithmic(0.1, 0), "output.bins");
}

#[test]
fn names_are_read_as_people_type_them() {
    for name in ["C'", "c′", " C’ ", "c-prime", "CPrime"] {
        assert_eq!(name.parse(), Ok(Evolution::CPrime));
    }
    assert_names("D".parse::<Evolution>(), "model.evolution");
    assert_eq!("UBar".parse(), Ok(Observable::Parton(Parton::UBAR)));
    for parton in Parton::quarks(6) {
        assert_eq!(Parton::from_pdg_id(-parton.pdg_id()), Some(parton.anti()));
    }
}

#[test]
fn standard_bins_fall_into_four_decades() {
    let bins = Bins::logarithmic(1e-4, 40).unwrap();
    assert_eq!(bins.decades(), [0..10, 10..20, 20..30, 30..40]);
    assert_eq!([bins.edges()[10], bins.edges()[40]], [1e-3, 1.0]);
    assert_eq!([9e-5, 1e-4, 1e-3, 1.0].map(|x| bins.index(x)), [None, Some(0), Some(10), Some(39)]);
}

#[test]
fn flavour_ranges_skip_empty_stretches_at_thresholds() {
    let flavours = Flavours::variable(&[1.5, 4.5, 175.0]).unwrap();
    let counts =
        |from, to| flavours.ranges(from, to).iter().map(|range| range.nf).collect::<Vec<_>>();
    assert_eq!(counts(1.5, 175.0), [4, 5]);
    assert_eq!(counts(175.0, 1.0), [5, 4, 3]);
    assert_eq!(counts(4.5, 4.5), []);
}

#[test]
fn each_evolution_has_its_own_cut_and_scales() {
    let (t, u, soft) = (100f64.ln(), 0.1, 0.5);
    for (evolution, same, changed, open_at_small_u) in [
        (Evolution::A, 100.0, 100.0, true),
        (Evolution::B, 50.0, 100.0, true),
        (Evolution::BPrime, 50.0, 50.0, true),
        (Evolution::C, 5.0, 100.0, false),
        (Evolution::CPrime, 5.0, 5.0, false),
    ] {
        let model = Model::standard(evolution);
        for (channel, q) in [(Channel::GluonToGluon, same), (Channel::GluonToQuark, changed)] {
            let expected = model.coupling().a(f64::ln(q));
            assert!((model.emission_coupling(channel, t, u, soft) - expected).abs() < 1e-14);
            assert_eq!(model.real_kernel(channel, 3, t, 0.01, soft) > 0.0, open_at_small_u);
        }
    }
}

#[test]
fn a_start_on_a_threshold_has_the_flavours_of_either_side() {
    let problem = |mass, start: Start| {
        let model = Model::builder(Evolution::A).masses(&[mass]).alpha_s(0.118, 91.0).build()?;
        Problem::new(model, start, &[10.0], Bins::logarithmic(1e-3, 6)?)
    };
    let flavours = |mass, start| problem(mass, start).map(|problem| problem.start_flavours());
    assert_eq!(flavours(1.0, Start::standard()), Ok(4));
    assert_eq!(flavours(1.0, Start::standard().with_flavours(4)), Ok(4));
    assert_eq!(flavours(1.0, Start::standard().with_flavours(3)), Ok(3));
    assert_eq!(flavours(1.5, Start::standard().with_flavours(3)), Ok(3));
    assert_names(problem(0.9, Start::standard().with_flavours(3)), "start.flavours");
    assert_names(problem(1.5, Start::standard().with_flavours(4)), "start.flavours");
    let charm = [(Parton::C, Term::new("c", [1.0, 0.0, 3.0]).unwrap())];
    assert_names(problem(1.0, Start::from_terms(1.0, charm).unwrap().with_flavours(3)), "start.c");
}
