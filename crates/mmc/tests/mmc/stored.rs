//! Stored tallies of each version open and resume.

use mmc::{Settings, Simulation, Tally};
use model::{Bins, Evolution, Model, Observable, Parton, Problem, Start, Term};

/// Each sample holds the first 64 batches of this run.
fn simulation() -> Simulation {
    let terms = [(Parton::G, [2.0, 0.0, 5.0]), (Parton::U, [2.0, 0.5, 3.0])];
    let terms = terms.map(|(parton, term)| (parton, Term::new(parton, term).unwrap()));
    let (start, bins) =
        (Start::from_terms(1.0, terms).unwrap(), Bins::logarithmic(0.01, 2).unwrap());
    let problem = Problem::new(Model::standard(Evolution::C), start, &[5.0], bins).unwrap();
    Simulation::new(&problem, &Settings::new().events(128_000)).unwrap()
}

#[test]
fn each_version_opens_and_resumes() {
    let samples: [&[u8]; 2] =
        [include_bytes!("../samples/v1.tally"), include_bytes!("../samples/v2.tally")];
    let (simulation, gluon) = (simulation(), (0, Observable::GLUON, 0));
    let rest = simulation.run(64..128);
    for (bytes, version) in samples.into_iter().zip(1..) {
        let mut tally = Tally::from_bytes(bytes).unwrap();
        let [stored, new] = [&tally, &rest].map(|part| part.bin(0, Observable::GLUON, 0).unwrap());
        assert!((stored.value - new.value).abs() < 4.0 * stored.error.hypot(new.error));
        tally.merge(&rest).unwrap();
        assert_eq!((tally.events(), tally.batch_count()), (128_000, 128));
        assert_eq!(tally.correlation(gluon, gluon).is_some(), version > 1);
        assert_eq!(Tally::from_bytes(&tally.to_bytes()).unwrap(), tally);
    }
}
