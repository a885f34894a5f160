//! How a run is divided, joined and stored, and what it gives at its edges.

use mmc::{Algorithm, Error, Sampling, Settings, Simulation, Tally, WeightDistribution};
use model::{Bins, Evolution, Model, Observable, Parton, Problem, Start, Term};
use std::ops::ControlFlow::{Break, Continue};
use std::sync::atomic::{AtomicU32, Ordering};

const SAMPLINGS: [Sampling; 3] = [Sampling::Tuned, Sampling::Plain, Sampling::Chain];

fn problem(evolution: Evolution, start: Start, q: f64) -> Problem {
    Problem::new(Model::standard(evolution), start, &[q], Bins::logarithmic(1e-3, 6).unwrap())
        .unwrap()
}

fn whole_run(problem: &Problem, settings: Settings) -> Tally {
    Simulation::new(problem, &settings).unwrap().run(0..u64::MAX)
}

#[test]
fn any_threads_and_any_split_give_the_same_bytes() {
    let problem = problem(Evolution::C, Start::standard(), 5.0);
    for sampling in SAMPLINGS {
        // Long enough for the pilot runs to take place.
        let settings = Settings::new().sampling(sampling).events(1_100_003);
        let on = |threads, parts: &[std::ops::Range<u64>]| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                let simulation = Simulation::new(&problem, &settings).unwrap();
                let mut tally = simulation.empty_tally();
                for part in parts {
                    let stored = simulation.run(part.clone()).to_bytes();
                    tally.merge(&Tally::from_bytes(&stored).unwrap()).unwrap();
                }
                tally
            })
        };
        let whole = on(1, &[0..0, 0..u64::MAX]);
        assert_eq!(whole.events(), 1_100_003);
        assert_eq!(whole.to_bytes(), on(3, &[70..5000, 0..9, 9..70]).to_bytes());
    }
}

#[test]
fn foreign_repeated_and_damaged_tallies_are_refused() {
    let problem = problem(Evolution::B, Start::standard(), 5.0);
    let part = |seed, batches| {
        Simulation::new(&problem, &Settings::new().seed(seed).events(1000)).unwrap().run(batches)
    };
    let mut tally = part(1, 0..10);
    assert_eq!(tally.merge(&part(1, 8..12)), Err(Error::Overlap { batch: 8 }));
    assert_eq!(tally.merge(&part(2, 10..12)), Err(Error::OtherRun));
    assert_eq!(tally, part(1, 0..10));
    assert_ne!(tally.bin(0, Observable::GLUON, 3), part(2, 0..10).bin(0, Observable::GLUON, 3));
    let bytes = tally.to_bytes();
    for length in (0..bytes.len()).step_by(13) {
        assert!(matches!(Tally::from_bytes(&bytes[..length]), Err(Error::Damaged { .. })));
    }
}

#[test]
fn the_starting_scale_returns_the_input() {
    // x·u = 1/√(1−x) − 3x diverges at x = 1 and changes sign twice.
    let terms =
        [[1.0, 0.0, -0.5], [-3.0, 1.0, 0.0]].map(|term| (Parton::U, Term::new("u", term).unwrap()));
    let problem = problem(Evolution::A, Start::from_terms(2.0, terms).unwrap(), 2.0);
    let momentum_below = |x: f64| -2.0 * (1.0 - x).sqrt() - 1.5 * x * x;
    for sampling in SAMPLINGS {
        let tally = whole_run(&problem, Settings::new().sampling(sampling).events(400_000));
        for (bin, edges) in problem.bins().edges().windows(2).enumerate() {
            let expected =
                (momentum_below(edges[1]) - momentum_below(edges[0])) / (edges[1] - edges[0]);
            let found = tally.bin(0, Observable::Valence, bin).unwrap();
            assert!(
                found.trusted && (found.value - expected).abs() < 4.5 * found.error,
                "{sampling} {bin}: {found:?}"
            );
        }
    }
}

#[test]
fn momentum_is_conserved_in_all_five() {
    for &evolution in Evolution::ALL {
        // Under 1e-6 of the momentum falls below this x, or a hundredth of one event.
        let bins = Bins::logarithmic(1e-12, 1).unwrap();
        let problem =
            Problem::new(Model::standard(evolution), Start::standard(), &[1.0, 100.0], bins)
                .unwrap();
        let tally = whole_run(&problem, Settings::new().sampling(Sampling::Plain).events(20_000));
        let momentum = |scale| {
            [Observable::GLUON, Observable::Singlet]
                .map(|sum| tally.bin(scale, sum, 0).unwrap().value)
                .iter()
                .sum::<f64>()
        };
        assert!((momentum(1) / momentum(0) - 1.0).abs() < 1e-6, "{evolution}");
        assert!((momentum(0) - 1.0).abs() < 0.01);
    }
}

#[test]
fn empty_bins_do_not_make_a_run_endless() {
    let gluons =
        Start::from_terms(1.0, [(Parton::G, Term::new("g", [1.0, 0.0, 3.0]).unwrap())]).unwrap();
    // In C no quark is made above x = 1 − λ/Q, and an empty start makes nothing at all.
    for start in [gluons, Start::from_terms(1.0, []).unwrap()] {
        let tally = whole_run(&problem(Evolution::C, start, 1.4), Settings::new().events(200_000));
        let last = tally.bin(0, Observable::Singlet, 5).unwrap();
        assert_eq!((last.value, last.error, last.trusted), (0.0, 0.0, false));
        assert_eq!(tally.batches_for_precision(0.05), None);
    }
}

#[test]
fn a_run_goes_on_until_it_is_precise() {
    let tally =
        whole_run(&problem(Evolution::B, Start::standard(), 5.0), Settings::new().events(100_000));
    let reached = tally.worst_relative_error();
    assert_eq!(tally.batches_for_precision(reached), None);
    assert!(
        tally.batches_for_precision(0.99 * reached).is_some_and(|more| more > tally.batch_count())
    );
}

#[test]
fn what_cannot_be_run_is_refused() {
    let downwards =
        Simulation::new(&problem(Evolution::A, Start::standard(), 0.8), &Settings::new());
    assert!(matches!(downwards, Err(Error::Downwards { .. })));
    let too_few = Simulation::new(&Problem::standard(Evolution::A), &Settings::new().events(1));
    assert!(matches!(too_few, Err(Error::Events { .. })));
}

#[test]
fn correlations_are_those_of_the_batches() {
    let simulation =
        Simulation::new(&Problem::standard(Evolution::B), &Settings::new().events(64_000)).unwrap();
    let (tally, places) =
        (simulation.run(0..64), [(1, Observable::GLUON, 2), (2, Observable::Singlet, 1)]);
    let batches: Vec<Tally> = (0..64).map(|batch| simulation.run(batch..batch + 1)).collect();
    let [a, b] = places.map(|(scale, observable, decade)| {
        let value = |tally: &Tally| tally.decade(scale, observable, decade).unwrap().value;
        batches.iter().map(|batch| value(batch) - value(&tally)).collect::<Vec<_>>()
    });
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let expected = dot(&a, &b) / (dot(&a, &a) * dot(&b, &b)).sqrt();
    assert!((tally.correlation(places[0], places[1]).unwrap() - expected).abs() < 1e-9);
    assert_eq!(tally.correlation(places[0], (0, Observable::Valence, 0)), None);
}

#[test]
fn a_monitor_follows_and_cancels_the_pilots() {
    let monitor = model::Monitor::new(|done| if done < 0.1 { Continue(()) } else { Break(()) });
    let cancelled =
        Simulation::monitored(&Problem::standard(Evolution::A), &Settings::new(), &monitor);
    assert_eq!(cancelled.unwrap_err(), Error::Model(model::Error::Cancelled));
}

#[test]
fn a_monitor_cancels_within_one_batch_and_within_the_weights() {
    let (problem, cancelled) = (Problem::standard(Evolution::C), model::Error::Cancelled.into());
    let at_third_report = || {
        let reports = AtomicU32::new(0);
        model::Monitor::new(move |_| {
            if reports.fetch_add(1, Ordering::Relaxed) < 2 { Continue(()) } else { Break(()) }
        })
    };
    for sampling in SAMPLINGS {
        let events = if sampling == Sampling::Plain { 1 << 22 } else { 1 << 16 };
        let settings = Settings::new().sampling(sampling).events(events);
        let simulation = Simulation::new(&problem, &settings).unwrap();
        assert_eq!(simulation.run_monitored(0..1, &at_third_report()).as_ref(), Err(&cancelled));
    }
    let settings = Settings::new().algorithm(Algorithm::Global);
    let weights = WeightDistribution::monitored(&problem, &settings, &at_third_report());
    assert_eq!(weights, Err(cancelled));
}

#[test]
fn a_loose_precision_takes_small_batches_that_join_the_full_ones() {
    let problem = problem(Evolution::C, Start::standard(), 5.0);
    let [full, small] = [0.002, 0.01]
        .map(|precision| Simulation::new(&problem, &Settings::new().precision(precision)).unwrap());
    assert_eq!([&full, &small].map(|run| run.batch_events(0)), [1 << 16, 1 << 13]);
    let mut tally = full.run(0..2);
    tally.merge(&small.run(2..64)).unwrap();
    assert_eq!(tally.events(), 2 * (1 << 16) + 62 * (1 << 13));
    assert_eq!(tally.batches_for_precision(0.01), None);
}
