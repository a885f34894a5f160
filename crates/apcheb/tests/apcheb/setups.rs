//! Problems and comparisons that several tests use.

use apcheb::{Solution, Solver};
use model::{Bins, Evolution, Model, ModelBuilder, Order, Parton, Problem, Start, Term};
use std::f64::consts::SQRT_2;

pub(crate) const MASSES: [f64; 3] = [SQRT_2, 4.5, 175.0];

pub(crate) fn les_houches(order: Order, variable: bool) -> Model {
    let model = Model::builder(Evolution::A).order(order).alpha_s(0.35, SQRT_2);
    if variable { model.masses(&MASSES) } else { model.flavours(4) }.build().unwrap()
}

pub(crate) fn custom(cut: &str, scale: &str) -> ModelBuilder {
    Model::builder(Evolution::Custom)
        .cut(cut.parse().unwrap())
        .alpha_s_scale(scale.parse().unwrap())
}

/// The standard start, at another scale.
pub(crate) fn standard_at(q: f64) -> Start {
    Start::from_terms(q, Start::standard().terms().unwrap().to_vec()).unwrap()
}

pub(crate) fn terms(q: f64, terms: &[(Parton, [f64; 3])]) -> Start {
    let term = |&(parton, numbers): &(Parton, _)| (parton, Term::new(parton, numbers).unwrap());
    Start::from_terms(q, terms.iter().map(term)).unwrap()
}

pub(crate) fn problem(model: Model, start: Start, scales: &[f64], x_min: f64) -> Problem {
    Problem::new(model, start, scales, Bins::logarithmic(x_min, 8).unwrap()).unwrap()
}

/// A solution that has reached its accuracy.
#[track_caller]
pub(crate) fn solve(problem: &Problem, accuracy: f64) -> Solution {
    let solution = Solver::new().accuracy(accuracy).solve(problem).unwrap();
    assert_eq!(solution.shortfall(), None);
    solution
}

#[track_caller]
pub(crate) fn assert_close(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance * expected.abs(), "{value} against {expected}");
}
