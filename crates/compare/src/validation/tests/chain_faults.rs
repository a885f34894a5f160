//! The counts of the veto chain's emissions fail a chain with a small fault, and no correct one.

use super::super::emission_counts::{Count, EmissionCounts};
use super::set_ups::set_up;
use super::{from_environment, rule};
use crate::{Validation, Verdict};
use formats::Require;
use mmc::{Settings, Simulation};
use model::splitting::Channel;
use model::{Bins, Evolution, Model, Monitor, Problem, Start};
use rand::{Rng, SeedableRng};

/// A faulty rate over the sound one.
type Factor = fn(&Count) -> f64;

fn counts(problem: &Problem, seed: u64) -> Option<EmissionCounts> {
    EmissionCounts::take(problem, problem, seed, &Monitor::default()).unwrap()
}

/// What a chain would have given whose rates are multiplied by `factor`. Each emission is dropped,
/// or doubled, with the chance |factor − 1|.
fn planted(sound: &EmissionCounts, factor: Factor) -> EmissionCounts {
    let (mut faulty, mut random) =
        (sound.clone(), rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1));
    for count in &mut faulty.0 {
        let change = factor(count) - 1.0;
        let hits = (0..count.observed).filter(|_| random.random_bool(change.abs())).count() as u64;
        count.observed = if change > 0.0 { count.observed + hits } else { count.observed - hits };
    }
    faulty
}

#[test]
fn small_faults_in_the_chain_of_c_fail_the_verdict_with_a_wide_margin() {
    let problem = Problem::standard(Evolution::C);
    let validation = Validation::new(&problem, &[]).unwrap();
    let rule = rule(0.1).require(Require::Decades);
    let run = |settings| Simulation::new(&problem, &settings).unwrap().run(0..u64::MAX);
    let (chain, tally) = (run(validation.chain_settings(1)), run(Settings::new().events(1 << 17)));
    let validation = validation.with_chain(chain).unwrap();
    let sound = validation.with_emission_counts(&problem, 1, &Monitor::default()).unwrap();
    assert_eq!(sound.judge(rule, &tally).unwrap().verdict(), Verdict::Pass);

    let flavour_changes = |count: &Count| if count.channel.keeps_flavour() { 1.0 } else { 1.02 };
    let small_z = |count: &Count| {
        if count.channel == Channel::GluonToGluon && count.ys[0] >= 0.99 { 0.9 } else { 1.0 }
    };
    let faults: [(Factor, _); 2] =
        [(flavour_changes, "flavour changes"), (small_z, "g → g at z from 0 to 0.01")];
    for (factor, name) in faults {
        let counts = planted(sound.counts.as_ref().unwrap(), factor);
        let pull = counts.worst().unwrap().pull();
        let faulty = Validation { counts: Some(counts), ..sound.clone() };
        let judgement = faulty.judge(rule, &tally).unwrap();
        assert_eq!(judgement.verdict(), Verdict::Fail, "{name}");
        assert!(judgement.reason().contains(name), "{}", judgement.reason());
        // It is expected at 11 or more, and fails from 6.5 on.
        assert!(pull.abs() > 8.0, "{}", judgement.reason());
        println!("{}", judgement.reason());
    }
}

#[test]
fn a_correct_chain_is_not_failed_at_the_edges_of_the_quadrature() {
    let with_cut = |evolution, kt_min| Model::standard(evolution).to_builder().kt_min(kt_min);
    let cases = [
        (with_cut(Evolution::BPrime, 0.245_700_000_001), 3.0),
        (with_cut(Evolution::B, 9.9), 10.0),
        (with_cut(Evolution::C, 1.0).bremsstrahlung(true), 1.0),
    ];
    for (model, q) in cases {
        let bins = Bins::logarithmic(1e-4, 4).unwrap();
        let problem = Problem::new(model.build().unwrap(), Start::standard(), &[q], bins).unwrap();
        assert_eq!(counts(&problem, 1).unwrap().wrong_rate(), None, "{}", problem.model());
    }
}

/// `SWEEP_SETUPS` gives it more of them.
#[test]
fn a_correct_chain_is_not_failed_on_random_laws() {
    let mut counted = 0;
    for number in 0..from_environment("SWEEP_SETUPS", 4) {
        let (scenario, text) = set_up(number);
        let Some(counts) = counts(scenario.problem(), number) else { continue };
        let worst = counts.worst().unwrap();
        println!("{number}: {} emissions, {:.1} {worst:?}", counts.total(), worst.pull());
        assert!(worst.pull().abs() < 5.0, "{worst:?} in\n{text}");
        counted += 1;
    }
    assert!(counted > 0);
}
