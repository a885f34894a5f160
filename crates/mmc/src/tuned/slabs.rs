//! Cuts the way from the start to the outputs into slabs.

use super::any_cut::overestimate;
use super::dglap;
use super::slab::Slab;
use crate::Error;
use crate::chain::Limits;
use model::Problem;
use model::splitting::CA;

/// The most trials that a gluon has on average in a slab of a law with a cut.
const TRIALS: f64 = 2.1;
/// The longest such slab, in t.
const LONGEST: f64 = 1.0;
/// Next to the Landau pole, t is too coarse to cut any finer than this.
const SHORTEST: f64 = 1e-13;
/// Trials beyond this range of ln(1−z) hardly move a particle, and are not counted.
const COUNTED_DEPTH: f64 = 3.0;
/// An extreme coupling gets fuller slabs rather than more than about this many, to bound the memory.
const MOST_SLABS: usize = 300;

/// The slabs in order, and for each output scale the number of slabs before it.
pub(super) fn slabs(problem: &Problem) -> Result<(Vec<Slab>, Vec<usize>), Error> {
    let model = problem.model();
    let (mut slabs, mut outputs) = (Vec::new(), Vec::new());
    // A start on the lower side of a threshold crosses it first.
    slabs.extend(dglap::matching_slab(model, problem.start_flavours(), problem.start().q()));
    // Nothing is emitted before a moving cut opens.
    let limits = Limits::new(model);
    let mut q_from = problem.start().q().max(limits.map_or(0.0, |limits| limits.opening_scale()));
    for &q in problem.scales() {
        let q_to = q.max(q_from);
        if let Some(limits) = &limits {
            for range in model.flavours().ranges(q_from, q_to) {
                let whole = Slab { t_from: range.q_from.ln(), t_to: range.q_to.ln(), nf: range.nf };
                divide(problem, limits, whole, &mut slabs);
            }
        } else {
            slabs.extend(dglap::slabs(model, q_from, q_to)?);
        }
        q_from = q_to;
        outputs.push(slabs.len());
    }
    Ok((slabs, outputs))
}

/// Cuts `whole` into slabs for a law with a cut, each about as long as its trials allow.
fn divide(problem: &Problem, limits: &Limits, whole: Slab, slabs: &mut Vec<Slab>) {
    let mut rest = whole;
    while rest.t_from < rest.t_to {
        let allowed = TRIALS * 4f64.powi((slabs.len() / (MOST_SLABS / 3)) as i32);
        let first_of = |parts: f64| {
            if parts > 1.0 {
                Slab { t_to: rest.t_from + rest.length() / parts, ..rest }
            } else {
                rest
            }
        };
        let is_too_full =
            |slab: Slab| slab.length() >= SHORTEST && trials(problem, limits, slab) > allowed;
        let mut parts = (rest.length() / LONGEST).ceil();
        while is_too_full(first_of(parts)) {
            parts = (1.1 * parts).ceil();
        }
        let slab = first_of(parts);
        slabs.push(slab);
        rest.t_from = slab.t_to;
    }
}

/// The mean number of a gluon's trials in a slab, at the u where it is largest.
fn trials(problem: &Problem, limits: &Limits, slab: Slab) -> f64 {
    const FRACTIONS: u32 = 8;
    let rate = |step: u32| {
        let ln_u = problem.bins().x_min().ln() * f64::from(step) / f64::from(FRACTIONS);
        let counted = (COUNTED_DEPTH / limits.depth(slab.t_to, ln_u)).clamp(0.0, 1.0);
        counted * overestimate(problem.model(), limits, slab, [(-ln_u).exp_m1(); 2]).area
    };
    slab.length() * 2.0 * CA * (0..=FRACTIONS).map(rate).fold(0.0, f64::max)
}
