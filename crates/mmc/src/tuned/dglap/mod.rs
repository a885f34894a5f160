//! Evolution A, at any order and renormalisation scale, as a row of stages that branching can take.

mod children;
mod clock;
mod evolution;
mod matching;

pub(super) use evolution::soft_shape;

use super::slab::Slab;
use crate::Error;
use clock::Beta;
use evolution::{Dglap, GAMMA_SHAPE};
use matching::MatchingSplit;
use model::splitting::Channel;
use model::{Model, Problem};

/// The most that ln a falls in a slab. It keeps the clock's series short.
const LONGEST_FALL: f64 = 0.4;
/// More slabs between two scales than this mean that the kernel has no use as a series in α_s.
const MOST_SLABS: f64 = 2000.0;

/// What happens in one slab.
#[derive(Debug, Clone)]
pub(super) enum Stage {
    Evolution(Box<Dglap>),
    Threshold(MatchingSplit),
}

impl Stage {
    pub(super) fn new(problem: &Problem, slab: Slab) -> Self {
        let (model, x_min) = (problem.model(), problem.bins().x_min());
        match model.matching(slab.nf) {
            Some(matching) if slab.length() == 0.0 => {
                Self::Threshold(MatchingSplit::new(matching, slab.nf, x_min))
            }
            _ => Self::Evolution(Dglap::new(model, slab, x_min).into()),
        }
    }
}

/// The slabs from `q_from` up to `q_to`. A threshold's matching is a slab of no length.
pub(super) fn slabs(model: &Model, q_from: f64, q_to: f64) -> Result<Vec<Slab>, Error> {
    let mut slabs = Vec::new();
    for range in model.flavours().ranges(q_from, q_to) {
        let whole = Slab { t_from: range.q_from.ln(), t_to: range.q_to.ln(), nf: range.nf };
        slabs.extend(divide(model, whole)?);
        slabs.extend(matching_slab(model, range.nf, range.q_to));
    }
    Ok(slabs)
}

/// The jump that partons with `nf` flavours take at `q`, if that is a threshold with a matching.
pub(super) fn matching_slab(model: &Model, nf: u8, q: f64) -> Option<Slab> {
    let above = model.flavours().at(q);
    let jumps = above > nf && model.matching(above).is_some();
    jumps.then(|| Slab { t_from: q.ln(), t_to: q.ln(), nf: above })
}

/// Cuts `whole` into equal steps in ln a, in which a gluon's soft shape θ stays below [`GAMMA_SHAPE`].
fn divide(model: &Model, whole: Slab) -> Result<Vec<Slab>, Error> {
    let beta = Beta::new(model, whole.nf);
    let [high, low] = [whole.t_from, whole.t_to].map(|t| model.kernel_coupling(whole.nf, t).ln());
    let at = |share: f64| high + share * (low - high);
    let poles = model.splitting_functions(whole.nf).map(|p| p.pole(Channel::GluonToGluon));
    let mut density = 1.0 / LONGEST_FALL;
    for a in (0..=64).map(|probe| at(f64::from(probe) / 64.0).exp()) {
        let pole: f64 = poles.clone().zip(0..).map(|(pole, power)| pole * a.powi(power)).sum();
        if pole < 0.0 {
            let reason = "it is so small that the kernel's 1/(1−z) pole turns negative, \
                          which tuned sampling cannot follow";
            return Err(model::Error::Unsupported { key: "model.mu_r", reason }.into());
        }
        density = density.max(pole / beta.fall(a) / GAMMA_SHAPE);
    }
    let parts = ((high - low) * density).ceil().max(1.0);
    let expected = "far enough above the Landau pole for the Monte Carlo";
    model::require("start.q", whole.t_from.exp(), parts <= MOST_SLABS, expected)?;

    let mut t_from = whole.t_from;
    let part = |index: u32| {
        let [from, to] = [index, index + 1].map(|end| f64::from(end) / parts);
        let step = beta.integral(0, at(from), at(to));
        let t_to = if to < 1.0 { whole.t_to.min(t_from + step) } else { whole.t_to };
        Slab { t_from: std::mem::replace(&mut t_from, t_to), t_to, ..whole }
    };
    Ok((0..parts as u32).map(part).filter(|slab| slab.t_to > slab.t_from).collect())
}
