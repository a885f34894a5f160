//! What the tests of single events share.

use mmc::{Algorithm, Cascade, Generator, Settings};
use model::{Bins, Evolution, Model, ModelBuilder, Problem, Start};

pub(crate) const BEAM_ENERGY: f64 = 6800.0;

pub(crate) fn standard(evolution: Evolution) -> ModelBuilder {
    Model::standard(evolution).to_builder()
}

/// A with thresholds at 1.5, 4.5 and 175 GeV.
pub(crate) fn with_thresholds() -> ModelBuilder {
    Model::builder(Evolution::A).masses(&[1.5, 4.5, 175.0]).alpha_s(0.12, 91.0)
}

pub(crate) fn problem(model: ModelBuilder, start: Start, q: f64) -> Problem {
    Problem::new(model.build().unwrap(), start, &[q], Bins::logarithmic(1e-4, 4).unwrap()).unwrap()
}

pub(crate) fn cascades(
    problem: &Problem,
    algorithm: Algorithm,
    seed: u64,
    events: u64,
) -> Vec<Cascade> {
    let settings = Settings::new().algorithm(algorithm).seed(seed);
    let generator = Generator::new(problem, &settings, BEAM_ENERGY).unwrap();
    (0..events).map(|event| generator.cascade(event)).collect()
}

/// The mean of a quantity over the events, and its error.
pub(crate) fn mean(cascades: &[Cascade], quantity: impl Fn(&Cascade) -> f64) -> (f64, f64) {
    let (values, count): (Vec<f64>, _) =
        (cascades.iter().map(quantity).collect(), cascades.len() as f64);
    let mean = values.iter().sum::<f64>() / count;
    (mean, values.iter().map(|value| (value - mean).powi(2)).sum::<f64>().sqrt() / count)
}

/// Within 4.5 standard deviations, which a thousand correct comparisons pass together.
#[track_caller]
pub(crate) fn assert_agree(found: (f64, f64), expected: (f64, f64), what: impl std::fmt::Display) {
    let allowed = 4.5 * found.1.hypot(expected.1) + 1e-12;
    assert!((found.0 - expected.0).abs() <= allowed, "{what}: {found:?} against {expected:?}");
}
