//! What every cascade must satisfy.

use crate::events::{BEAM_ENERGY, cascades, mean, problem, standard};
use mmc::{Algorithm, Cascade, Generator, Leg, Settings};
use model::{Evolution, Parton, Problem, Start};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

prop_compose! {
    fn any_cascades()(
        evolution in prop::sample::select(Evolution::ALL),
        algorithm in prop::sample::select(Algorithm::ALL),
        nf in 3usize..=6,
        kt_min in 0.25f64..4.0,
        ln_q in 0f64..12.0,
        intrinsic_kt in prop_oneof![Just(0.0), 0.1f64..3.0],
        seed: u64,
    ) -> (Problem, Vec<Cascade>) {
        let start = Start::standard().with_intrinsic_kt(intrinsic_kt).unwrap();
        let problem = problem(standard(evolution).flavours(nf).kt_min(kt_min), start, ln_q.exp());
        let cascades = cascades(&problem, algorithm, seed, 50);
        (problem, cascades)
    }
}

/// The incoming, emitted and outgoing leg of each vertex, and its time.
fn vertices(cascade: &Cascade) -> impl Iterator<Item = (Leg, Leg, Leg, f64)> {
    let incoming =
        [cascade.first].into_iter().chain(cascade.vertices.iter().map(|vertex| vertex.evolving));
    incoming
        .zip(&cascade.vertices)
        .map(|(leg, vertex)| (leg, vertex.emitted, vertex.evolving, vertex.t))
}

fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 100,
        max_shrink_iters: 0,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn emissions_are_massless_and_conserve_momentum_and_flavour((_, cascades) in any_cascades()) {
        for (incoming, emitted, outgoing, _) in cascades.iter().flat_map(vertices) {
            let [before, k, after] = [incoming, emitted, outgoing].map(|leg| leg.momentum.components());
            let mass_squared = k[0] * k[0] - k[1] * k[1] - k[2] * k[2] - k[3] * k[3];
            prop_assert!(mass_squared.abs() < 1e-13 * k[0] * k[0]);
            prop_assert!(emitted.momentum.mass_squared().abs() < 1e-13 * emitted.momentum.kt().powi(2));
            prop_assert!(outgoing.momentum.mass_squared() < 0.0);

            let size = before.iter().chain(&k).map(|component| component.abs()).sum::<f64>();
            for axis in 0..4 {
                prop_assert!((before[axis] - k[axis] - after[axis]).abs() < 1e-14 * size);
            }
            for quark in Parton::quarks(6) {
                let number = |leg: Leg| i32::from(leg.parton == quark) - i32::from(leg.parton == quark.anti());
                prop_assert_eq!(number(incoming), number(emitted) + number(outgoing));
            }
        }
    }

    #[test]
    fn emissions_are_ordered_in_rapidity_and_pass_the_cut((problem, cascades) in any_cascades()) {
        let model = problem.model();
        for cascade in &cascades {
            let mut previous = (2.0 * BEAM_ENERGY / problem.start().q()).ln();
            for (incoming, emitted, _, t) in vertices(cascade) {
                let (rapidity, kt) = (emitted.momentum.rapidity(), emitted.momentum.kt());
                prop_assert!((rapidity - (2.0 * BEAM_ENERGY).ln() + t).abs() < 1e-12);
                prop_assert!(rapidity < previous && t < cascade.q.ln());
                previous = rapidity;
                let (value, cut) = match model.kt_min() {
                    None => (emitted.x / incoming.x, 1e-6),
                    Some(kt_min) if model.evolution().is_ccfm_like() => (kt, kt_min),
                    Some(kt_min) => (kt / incoming.x, kt_min),
                };
                prop_assert!(value > cut && emitted.x < incoming.x);
            }
        }
    }
}

#[test]
fn the_weights_carry_the_momentum_of_the_start_with_its_sign() {
    let term = |norm| model::Term::new("term", [norm, 0.0, 1.0]).unwrap();
    let start = Start::from_terms(1.0, [(Parton::G, term(6.0)), (Parton::D, term(-2.0))]).unwrap();
    let events = cascades(&problem(standard(Evolution::C), start, 30.0), Algorithm::Veto, 1, 2000);
    for event in &events {
        assert!((event.weight.abs() / (4.0 * (1.0 - 1e-4f64).powi(2)) - 1.0).abs() < 1e-9);
        assert_eq!(event.weight > 0.0, event.first.parton.is_gluon());
    }
    let (momentum, error) = mean(&events, |event| event.weight);
    assert!((momentum - 2.0).abs() < 4.0 * error);
}

#[test]
fn a_generator_needs_a_beam_and_a_start() {
    let usual = Problem::standard(Evolution::C);
    for beam_energy in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(Generator::new(&usual, &Settings::new(), beam_energy).is_err());
    }
    let empty = problem(standard(Evolution::C), Start::from_terms(1.0, []).unwrap(), 10.0);
    let refusal = Generator::new(&empty, &Settings::new(), BEAM_ENERGY).unwrap_err();
    assert!(refusal.to_string().contains("no momentum"));
}
