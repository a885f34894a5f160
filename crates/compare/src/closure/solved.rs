//! Chebyshev's distributions at given scales: as a guide, and as the start of the tagged evolutions.

use crate::Error;
use crate::cut::opening_scale;
use apcheb::{Solution, Solver};
use model::guide::Guide;
use model::{Bins, Model, Monitor, Parton, Problem, Start, limits};
use rayon::prelude::*;
use std::sync::Arc;

pub(super) fn problem(
    model: &Model,
    start: Start,
    scales: &[f64],
    x_min: f64,
) -> Result<Problem, Error> {
    Ok(Problem::new(model.clone(), start, scales, Bins::logarithmic(x_min, 1)?)?)
}

/// The distributions at one scale.
#[derive(Debug, Clone)]
pub(super) struct SolvedSlice {
    q: f64,
    x_min: f64,
    pub(super) nf: u8,
    start: Start,
    /// The solution and the index of the scale in it; none where nothing has evolved.
    evolved: Option<(Arc<Solution>, usize)>,
}

impl SolvedSlice {
    fn xf(&self, parton: Parton, x: f64) -> f64 {
        let x = x.clamp(self.x_min, 1.0 - f64::EPSILON);
        match &self.evolved {
            _ if !parton.is_active(self.nf) => 0.0,
            Some((solution, scale)) => {
                solution.point(*scale, parton, x).map_or(f64::NAN, |xf| xf.value)
            }
            None => self.start.xf(parton, x),
        }
    }

    /// The distributions times a `factor` of the parton and its fraction.
    pub(super) fn times(
        &self,
        factor: impl Fn(Parton, f64) -> f64 + Send + Sync + 'static,
    ) -> Result<Start, Error> {
        let slice = self.clone();
        let product = Start::from_function(self.q, move |parton, x| match factor(parton, x) {
            0.0 => 0.0,
            factor => factor * slice.xf(parton, x),
        })?;
        let knots = if self.evolved.is_none() { self.start.knots() } else { &[] };
        Ok(product.with_knots(knots.to_vec())?)
    }
}

/// A problem's model and start, to be solved at any scales.
#[derive(Debug, Clone, Copy)]
pub(super) struct SolvedGuide<'a> {
    pub(super) problem: &'a Problem,
    pub(super) accuracy: f64,
    pub(super) monitor: &'a Monitor,
}

impl SolvedGuide<'_> {
    /// Below this scale a law with a cut changes nothing, or is not defined.
    fn first_change(&self) -> Option<f64> {
        let model = self.problem.model();
        model.law().cut.map(|_| self.problem.start().q().max(opening_scale(model)))
    }

    /// Whether the distributions at `q` differ from the start. On a threshold they are those of its
    /// upper side, so a start on the lower side is matched first.
    fn evolves_to(&self, q: f64) -> bool {
        let (problem, start) = (self.problem, self.problem.start().q());
        match self.first_change() {
            Some(first) => q > first,
            None => q != start || problem.start_flavours() < problem.model().flavours().at(start),
        }
    }

    pub(super) fn slices(&self, scales: &[f64], x_min: f64) -> Result<Vec<SolvedSlice>, Error> {
        let (model, start) = (self.problem.model(), self.problem.start());
        let solver = Solver::new().accuracy(self.accuracy).monitor(self.monitor());
        let solve = |scales: &[f64]| -> Result<Vec<SolvedSlice>, Error> {
            let evolving: Vec<f64> =
                scales.iter().copied().filter(|&q| self.evolves_to(q)).collect();
            let mut solution = None;
            if !evolving.is_empty() {
                let problem = problem(model, start.clone(), &evolving, x_min)?;
                solution = Some(Arc::new(solver.solve(&problem)?));
            }
            let slice = |&q: &f64| {
                let evolved = solution.as_ref().and_then(|solution| {
                    let index = solution.scales().iter().position(|&solved| solved == q)?;
                    Some((Arc::clone(solution), index))
                });
                SolvedSlice { q, x_min, nf: model.flavours().at(q), start: start.clone(), evolved }
            };
            Ok(scales.iter().map(slice).collect())
        };
        start.require_known_at("x", x_min)?;
        let parts: Vec<_> = scales.par_chunks(limits::SCALES).map(solve).collect();
        Ok(parts.into_iter().collect::<Result<Vec<_>, _>>()?.concat())
    }
}

impl Guide for SolvedGuide<'_> {
    type Error = Error;

    fn at(&self, scales: &[f64], x_min: f64) -> Result<Vec<Start>, Error> {
        self.slices(scales, x_min)?.iter().map(|slice| slice.times(|_, _| 1.0)).collect()
    }

    fn thresholds(&self) -> Vec<f64> {
        let masses = self.problem.model().flavours().masses();
        masses.iter().copied().chain(self.first_change()).collect()
    }

    /// It only asks whether to go on, since the solves run side by side.
    fn monitor(&self) -> Monitor {
        self.monitor.part(0.0, 0.0)
    }
}
