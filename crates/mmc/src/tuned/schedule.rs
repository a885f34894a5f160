//! Cuts the way from the start to the outputs into slabs.

use super::dglap::Clock;
use super::slab::{GAMMA_SHAPE, Slab};
use model::splitting::Channel;
use model::{Model, Problem, beta0};

/// The most trials that a gluon has on average in a slab of B or C.
const TRIALS: f64 = 2.1;
/// The longest slab of B or C, in t.
const LONGEST: f64 = 1.0;

/// The slabs in order, and for each output scale the number of slabs before it.
pub(super) fn slabs(problem: &Problem) -> (Vec<Slab>, Vec<usize>) {
    let model = problem.model();
    let (mut slabs, mut outputs) = (Vec::new(), Vec::new());
    // Nothing is emitted below the cut.
    let mut q_from = problem.start().q().max(model.law().cut.map_or(0.0, |cut| cut.kappa));
    for &q in problem.scales() {
        for range in model.flavours().ranges(q_from, q.max(q_from)) {
            divide(
                model,
                Slab { t_from: range.q_from.ln(), t_to: range.q_to.ln(), nf: range.nf },
                &mut slabs,
            );
        }
        q_from = q.max(q_from);
        outputs.push(slabs.len());
    }
    (slabs, outputs)
}

/// Cuts `whole` into equal parts that each pass for a slab.
fn divide(model: &Model, whole: Slab, slabs: &mut Vec<Slab>) {
    if whole.t_to <= whole.t_from {
        return;
    }
    let t_pole = model.coupling().landau_pole().ln();
    let (from, to) = (whole.t_from - t_pole, whole.t_to - t_pole);
    let part = |parts: usize, index: usize| {
        let time = |index: usize| match index as f64 / parts as f64 {
            0.0 => whole.t_from,
            1.0 => whole.t_to,
            share if model.law().cut.is_some() => t_pole + from + share * (to - from),
            share => t_pole + from * (to / from).powf(share),
        };
        Slab { t_from: time(index), t_to: time(index + 1), ..whole }
    };
    // Next to the Landau pole, t may be too coarse to cut any finer.
    let fits = |slab: Slab| load(model, slab) <= 1.0 || slab.t_to - slab.t_from < 1e-14;
    let parts = (1..).find(|&parts| (0..parts).all(|index| fits(part(parts, index)))).unwrap_or(1);
    slabs.extend((0..parts).map(|index| part(parts, index)).filter(|slab| slab.t_to > slab.t_from));
}

/// A slab's length over the longest that is allowed.
fn load(model: &Model, slab: Slab) -> f64 {
    let length = slab.t_to - slab.t_from;
    let poles = model.splitting_functions(slab.nf).map(|p| p.pole(Channel::GluonToGluon));
    match model.law().cut {
        None => {
            let clock = Clock::new(model, slab);
            poles
                .zip([clock.single, clock.squared(0.0)])
                .map(|(pole, time)| pole * time)
                .sum::<f64>()
                / GAMMA_SHAPE
        }
        Some(cut) => {
            let span = (model.coupling().a(cut.kappa.ln()) / model.coupling().a(slab.t_to)).ln();
            let rate = poles.sum::<f64>() * 2.0 / beta0(slab.nf) * span;
            length * (rate / TRIALS).max(1.0 / LONGEST)
        }
    }
}
