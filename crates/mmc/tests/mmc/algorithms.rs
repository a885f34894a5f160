//! The four algorithms and the two shortcuts make the same cascades.

use crate::events::{assert_agree, cascades, mean, problem, standard, with_thresholds};
use mmc::{Algorithm, Cascade, Settings, Simulation, WeightDistribution};
use model::{Evolution, Model, Observable, Order, Parton, Problem, Start};

type Quantity = fn(&Cascade) -> f64;

fn flavour_changes(event: &Cascade) -> f64 {
    event.vertices.iter().filter(|vertex| !vertex.emitted.parton.is_gluon()).count() as f64
}

const QUANTITIES: [(&str, Quantity); 8] = [
    ("flavour changes", flavour_changes),
    ("momentum", |_| 1.0),
    ("emissions", |event| event.vertices.len() as f64),
    ("gluons", |event| f64::from(event.last().parton.is_gluon())),
    ("sbar", |event| f64::from(event.last().parton == Parton::SBAR)),
    ("heavy quarks", |event| f64::from(!event.last().parton.is_active(3))),
    ("ln z", |event| (event.last().x / event.first.x).ln()),
    ("last time", |event| event.vertices.last().map_or(0.0, |vertex| vertex.t)),
];

fn assert_same_as_veto(problem: &Problem, algorithms: &[Algorithm], events: u64) {
    let veto = cascades(problem, Algorithm::Veto, 1, events);
    for &algorithm in algorithms {
        let other = cascades(problem, algorithm, 2, events);
        for (name, quantity) in QUANTITIES {
            let weighted = |event: &Cascade| event.weight * quantity(event);
            let what = format!("{name} by {algorithm} in {:?}", problem.model());
            assert_agree(mean(&other, weighted), mean(&veto, weighted), what);
        }
    }
}

#[test]
fn the_exact_algorithms_and_the_global_weight_agree_with_veto() {
    let unusual = [
        standard(Evolution::B).bremsstrahlung(true),
        standard(Evolution::BPrime).kt_min(0.25),
        standard(Evolution::C).flavours(6).kt_min(2.0),
        with_thresholds(),
    ];
    for model in Evolution::ALL.iter().copied().map(standard).chain(unusual) {
        let problem = problem(model, Start::standard(), 200.0);
        let events = if problem.model().evolution() == Evolution::A { 5_000 } else { 20_000 };
        assert_same_as_veto(&problem, &Algorithm::ALL[1..], events);
    }
}

#[test]
fn the_algorithms_agree_at_the_edges_of_what_a_model_may_be() {
    let coupling = |evolution, value| Model::builder(evolution).flavours(4).alpha_s(value, 1.0);
    let cases = [
        (standard(Evolution::CPrime).kt_min(0.245_700_000_001), 30.0),
        (standard(Evolution::B).kt_min(0.245_700_001), 3.0),
        (standard(Evolution::C), 1e19),
        (standard(Evolution::B).bremsstrahlung(true), 1.3),
        (coupling(Evolution::C, 0.005).kt_min(1e-30), 1e10),
        (coupling(Evolution::A, 100.0), 1.01),
        (Model::builder(Evolution::A).masses(&[0.01, 0.7, 1.5]).alpha_s(0.4, 2.0), 2.0),
    ];
    for (model, q) in cases {
        assert_same_as_veto(&problem(model, Start::standard(), q), &Algorithm::ALL[1..], 3000);
    }
}

#[test]
fn tuned_sampling_carries_every_algorithm_through_its_slabs() {
    let problem = problem(standard(Evolution::B), Start::standard(), 10.0);
    let run = |algorithm| {
        let settings = Settings::new().algorithm(algorithm).events(200_000);
        Simulation::new(&problem, &settings).unwrap().run(0..u64::MAX)
    };
    let veto = run(Algorithm::Veto);
    for algorithm in
        [Algorithm::Direct, Algorithm::Internal, Algorithm::Global, Algorithm::Reweighted]
    {
        let other = run(algorithm);
        for (observable, bin) in [Observable::GLUON, Observable::Singlet]
            .into_iter()
            .flat_map(|o| (0..4).map(move |bin| (o, bin)))
        {
            let [found, expected] =
                [&other, &veto].map(|tally| tally.bin(0, observable, bin).unwrap());
            let what = format!("{algorithm}, {observable}, bin {bin}");
            assert_agree((found.value, found.error), (expected.value, expected.error), what);
        }
    }
}

#[test]
fn b_and_c_follow_from_their_primed_variants_by_a_weight() {
    for evolution in [Evolution::B, Evolution::C] {
        let problem = problem(standard(evolution), Start::standard(), 200.0);
        assert_same_as_veto(&problem, &[Algorithm::Reweighted], 50_000);
        // Without the weight these are primed events, which the comparison tells apart.
        let primed = cascades(&problem, Algorithm::Reweighted, 2, 50_000);
        let veto = cascades(&problem, Algorithm::Veto, 1, 50_000);
        let [primed, veto] = [primed, veto].map(|events| mean(&events, flavour_changes));
        assert!((primed.0 - veto.0).abs() > 5.0 * primed.1.hypot(veto.1), "{primed:?} {veto:?}");
    }
}

#[test]
fn rescaled_b_makes_the_very_events_of_c() {
    for model in [standard(Evolution::CPrime), standard(Evolution::C).bremsstrahlung(true)] {
        let problem = problem(model, Start::standard(), 1000.0);
        let [rescaled, own] = [Algorithm::Rescaled, Algorithm::Veto]
            .map(|algorithm| cascades(&problem, algorithm, 1, 5000));
        for (rescaled, own) in rescaled.iter().zip(&own) {
            assert_eq!(rescaled.vertices.len(), own.vertices.len());
            for (rescaled, own) in rescaled.vertices.iter().zip(&own.vertices) {
                assert_eq!(rescaled.evolving.parton, own.evolving.parton);
                assert!((rescaled.t - own.t).abs() < 1e-9);
                assert!((rescaled.emitted.x / own.emitted.x - 1.0).abs() < 1e-9);
            }
        }
    }
}

#[test]
fn an_algorithm_is_refused_where_it_is_not_exact() {
    let nlo = with_thresholds().order(Order::Nlo);
    let cases = [
        (nlo.clone(), Algorithm::Direct, "negative"),
        (nlo.clone(), Algorithm::Internal, "negative"),
        (nlo, Algorithm::Global, "negative"),
        (standard(Evolution::C), Algorithm::Rescaled, "bremsstrahlung"),
        (standard(Evolution::BPrime), Algorithm::Rescaled, "C'"),
        (standard(Evolution::CPrime), Algorithm::Reweighted, "B and C"),
    ];
    for (model, algorithm, reason) in cases {
        let problem = problem(model, Start::standard(), 10.0);
        let refusal = Simulation::new(&problem, &Settings::new().algorithm(algorithm)).unwrap_err();
        assert!(refusal.to_string().contains(reason), "{refusal}");
    }
}

#[test]
fn the_global_weights_are_narrow_and_have_mean_one() {
    let problem = Problem::standard(Evolution::B);
    let measure =
        |algorithm| WeightDistribution::measure(&problem, &Settings::new().algorithm(algorithm));
    assert_eq!(measure(Algorithm::Direct), Ok(None));
    let weights = measure(Algorithm::Global).unwrap().unwrap();
    assert!((weights.mean() - 1.0).abs() < 0.007, "{weights}");
    assert!(weights.efficiency() > 0.3 && weights.effective_share() > 0.85, "{weights}");
}
