//! The veto chain at NNLO and with a varied renormalisation scale. Tuned sampling shares no code with it there.

use super::{assert_tallies_agree, run};
use crate::events::{assert_agree, problem};
use mmc::{Algorithm, FormFactor, Generator, Sampling, Settings, Simulation};
use model::splitting::Channel;
use model::{
    Bins, Evolution, Model, ModelBuilder, Observable, Order, Parton, Problem, Start, Term,
};

const CHARM: f64 = 1.6;

fn dglap(order: Order, mu_r: f64) -> ModelBuilder {
    Model::builder(Evolution::A).order(order).mu_r(mu_r).masses(&[CHARM, 3.0]).alpha_s(0.35, 1.4)
}

#[test]
fn plain_and_tuned_sampling_agree() {
    for (order, mu_r) in [(Order::Lo, 0.7), (Order::Nlo, 2.0), (Order::Nnlo, 1.0)] {
        let (model, bins) =
            (dglap(order, mu_r).build().unwrap(), Bins::logarithmic(1e-2, 2).unwrap());
        let problem = Problem::new(model, Start::standard(), &[3.0, 5.0], bins).unwrap();
        let tallies = [Sampling::Tuned, Sampling::Plain].map(|how| run(&problem, how, 60_000));
        let sums = [Observable::GLUON, Observable::Singlet, Observable::Valence, Parton::C.into()];
        assert_tallies_agree(tallies.each_ref(), &sums, &problem.model().to_string());
    }
}

/// What the matching gives to charm, from a unit of momentum in gluons.
fn momentum_of_charm(model: &Model) -> f64 {
    let matching = model.matching(4).unwrap();
    let to_charm = |z: f64| z * matching.real(Channel::GluonToQuark, z, 1.0 - z);
    quadrature::integrate(to_charm, 0.0, 1.0, 1e-10).integral
        + matching.delta(Channel::GluonToQuark)
}

#[test]
fn a_threshold_is_crossed_once_and_belongs_to_its_upper_side() {
    let model = dglap(Order::Nnlo, 1.0).alpha_s(1.0, CHARM).build().unwrap();
    let expected = momentum_of_charm(&model);

    let charm_and_sum = |q_start: f64, q: f64| {
        let start =
            Start::from_terms(q_start, [(Parton::G, Term::new("g", [2.0, 1.0, 0.0]).unwrap())]);
        let bins = Bins::logarithmic(1e-9, 1).unwrap();
        let problem = Problem::new(model.clone(), start.unwrap(), &[q], bins).unwrap();
        let tally = run(&problem, Sampling::Plain, 200_000);
        let [charm, gluon, singlet] = [Parton::CBAR.into(), Observable::GLUON, Observable::Singlet]
            .map(|sum| tally.bin(0, sum, 0).unwrap());
        assert_agree(
            (gluon.value + singlet.value, gluon.error + singlet.error + 1e-6),
            (1.0, 0.0),
            q,
        );
        (charm.value, charm.error)
    };
    let below = CHARM.next_down();
    assert_eq!([charm_and_sum(below, below).0, charm_and_sum(CHARM, CHARM).0], [0.0; 2]);
    let found = charm_and_sum(below, CHARM);
    assert_agree(found, (expected, 0.0), "the momentum of charm");
    assert!(found.1 < 0.1 * expected.abs(), "{found:?}");
}

#[test]
fn a_start_on_the_lower_side_of_a_threshold_crosses_it_in_every_sampling() {
    let model = dglap(Order::Nnlo, 1.0).alpha_s(1.0, CHARM).build().unwrap();
    let (gluons, bins) = (Term::new("g", [2.0, 1.0, 0.0]).unwrap(), Bins::logarithmic(1e-9, 1));
    let start = Start::from_terms(CHARM, [(Parton::G, gluons)]).unwrap().with_flavours(3);
    let expected = momentum_of_charm(&model);
    let problem = Problem::new(model, start, &[CHARM], bins.unwrap()).unwrap();
    for sampling in [Sampling::Plain, Sampling::Tuned, Sampling::Chain] {
        let found = run(&problem, sampling, 200_000).bin(0, Parton::C.into(), 0).unwrap();
        assert_agree((found.value, found.error), (expected, 0.0), sampling);
        assert!(found.error < 0.1 * expected.abs(), "{sampling}: {found:?}");
    }
}

#[test]
fn cascades_and_the_other_algorithms_refuse_what_they_cannot_do() {
    let [nnlo, varied] = [dglap(Order::Nnlo, 1.0), dglap(Order::Lo, 2.0)]
        .map(|model| problem(model, Start::standard(), 10.0));
    assert!(
        Generator::new(&nnlo, &Settings::new(), 100.0).unwrap_err().to_string().contains("LO only")
    );
    assert!(Generator::new(&varied, &Settings::new(), 100.0).is_ok());
    assert!(FormFactor::new(varied.model()).is_err());
    for (problem, reason) in [(nnlo, "negative"), (varied, "mu_r")] {
        for &algorithm in &Algorithm::ALL[1..] {
            let refusal =
                Simulation::new(&problem, &Settings::new().algorithm(algorithm)).unwrap_err();
            assert!(refusal.to_string().contains(reason), "{refusal}");
        }
    }
}
