//! Errors stay honest where stratification leaves so little noise that one rare entry would matter.

use mmc::{Sampling, Settings, Simulation, Tally};
use model::{Bins, Evolution, Model, Observable, Parton, Problem, Start, Term};

const SEEDS: u64 = 24;

/// Every trusted bin of every flavour, on many seeds, against the mean of them all.
#[track_caller]
fn assert_seeds_agree(problem: &Problem, settings: &Settings) {
    let run = |seed| Simulation::new(problem, &settings.clone().seed(seed)).unwrap().run(0..64);
    let tallies: Vec<Tally> = (0..SEEDS).map(run).collect();
    let (mut trusted, mut rows) = (0, 0);
    for observable in problem.observables() {
        for bin in 0..problem.bins().count() {
            let found = || tallies.iter().map(|tally| tally.bin(0, observable, bin).unwrap());
            let mean = found().map(|found| found.value).sum::<f64>() / SEEDS as f64;
            for found in found().filter(|found| found.value != 0.0) {
                let pull = (found.value - mean) / found.error;
                assert!(!found.trusted || pull.abs() < 5.0, "{observable} {bin}: pull {pull}");
                (trusted, rows) = (trusted + u32::from(found.trusted), rows + 1);
            }
        }
    }
    assert!(4 * trusted > 3 * rows, "only {trusted} of {rows} are trusted");
}

fn problem(evolution: Evolution, start: Start, q: f64, x_min: f64, bins: usize) -> Problem {
    let bins = Bins::logarithmic(x_min, bins).unwrap();
    Problem::new(Model::standard(evolution), start, &[q], bins).unwrap()
}

fn gluons(q: f64, term: [f64; 3]) -> Start {
    Start::from_terms(q, [(Parton::G, Term::new("g", term).unwrap())]).unwrap()
}

#[test]
fn an_output_at_the_start_in_wide_or_narrow_bins() {
    for (x_min, bins) in [(1e-5, 3), (1e-9, 2), (1e-4, 100)] {
        let problem = problem(Evolution::C, Start::standard(), 1.0, x_min, bins);
        assert_seeds_agree(&problem, &Settings::new().events(256_000));
    }
}

/// The weights of neighbouring bins differ here by factors of 50 to 30,000.
#[test]
fn wide_bins_at_the_start_hold_its_integrals() {
    for (x_min, bins) in [(1e-5, 3), (1e-9, 2)] {
        let problem = problem(Evolution::C, Start::standard(), 1.0, x_min, bins);
        let tally = Simulation::new(&problem, &Settings::new().seed(40)).unwrap().run(0..48);
        for (bin, edges) in problem.bins().edges().windows(2).enumerate() {
            for observable in problem.observables() {
                let momentum = |ln_x: f64| {
                    ln_x.exp() * observable.combine(|parton| problem.start().xf(parton, ln_x.exp()))
                        / (edges[1] - edges[0])
                };
                let exact =
                    quadrature::integrate(momentum, edges[0].ln(), edges[1].ln(), 1e-12).integral;
                let found = tally.bin(0, observable, bin).unwrap();
                let honest = (found.value - exact).abs() < 4.5 * found.error;
                assert!(honest || !found.trusted, "{observable} {bin}: {found:?}, not {exact}");
                assert!(found.trusted || observable == Observable::Valence, "{observable} {bin}");
            }
        }
    }
}

#[test]
fn heavy_partons_that_seldom_cross_into_a_light_bin() {
    for evolution in [Evolution::A, Evolution::B] {
        for (q, term) in
            [(10.02, [1.0, 0.0, 4.0]), (10.5, [1.0, 0.0, 4.0]), (10.1, [1.0, 3.0, 4.0])]
        {
            let problem = problem(evolution, gluons(10.0, term), q, 1e-5, 4);
            assert_seeds_agree(&problem, &Settings::new().events(128_000));
        }
    }
}

#[test]
fn frozen_partons() {
    let problem = problem(Evolution::C, Start::standard(), 1.6, 1e-6, 8);
    assert_seeds_agree(&problem, &Settings::new().events(256_000));
}

#[test]
fn plain_walkers_that_nearly_all_stay_in_one_bin() {
    let problem = problem(Evolution::B, gluons(10.0, [1.0, 0.0, 0.0]), 10.01, 1e-3, 1);
    let settings = Settings::new().sampling(Sampling::Plain).events(1_000_000);
    let tally = Simulation::new(&problem, &settings).unwrap().run(0..64);
    let found = tally.bin(0, Parton::G.into(), 0).unwrap();
    // However few have left the bin, the error allows for three of them.
    assert!(found.error / found.value > 3.0 / tally.events() as f64, "{found:?}");
}
