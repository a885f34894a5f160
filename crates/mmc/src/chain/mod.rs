//! The Markov chain: one forward step, by each of the paper's algorithms.

mod direct;
mod global;
mod internal;
mod limits;
mod overestimate;
mod rescaled;
mod reweighted;
mod signs;
mod step;
mod stretch;
mod threshold;
mod veto;

pub(crate) use limits::Limits;
pub(crate) use overestimate::{Margins, Overestimate, Rectangle};
pub(crate) use signs::require_tame_signs;
pub(crate) use step::{Chain, Emission, Walker};
pub(crate) use threshold::Threshold;

use crate::streams::Uniforms;
use crate::{Algorithm, Error, FormFactor};
use model::{Bins, Model, Problem};

/// The cut 1 − z > ε of evolution A. It biases a bin by a few times ε over the bin's distance from
/// x = 1, so it follows the width of the last bin: 1e-6 for the standard bins, where the bias is 2e-5.
pub(crate) fn epsilon(bins: &Bins) -> f64 {
    5e-6 * (1.0 - bins.edges()[bins.count() - 1]).min(0.2)
}

/// The chosen algorithm.
#[derive(Debug, Clone)]
pub(crate) enum AnyChain {
    Veto(veto::Veto),
    Direct(direct::Direct),
    Internal(internal::Internal),
    Global(global::Global),
    Rescaled(rescaled::Rescaled),
    Reweighted(Box<reweighted::Reweighted>),
}

impl AnyChain {
    /// The chain for a problem's bins. At an impact parameter b, ε also keeps b·kT of what it cuts
    /// off small, which matters for a recoil with a low power of 1 − z.
    pub(crate) fn for_tallies(problem: &Problem, algorithm: Algorithm) -> Result<Self, Error> {
        const LARGEST_LOST_PHASE: f64 = 1e-3;
        const SMALLEST_EPSILON: f64 = 1e-100;
        let (model, recoil) = (problem.model(), problem.model().law().recoil);
        let q = problem.scales().iter().copied().fold(0.0, f64::max);
        let phase = problem.impact().unwrap_or(0.0) * recoil.at(q, 1.0, 1.0);
        let softest = (LARGEST_LOST_PHASE / phase).powf(1.0 / recoil.one_minus_z_power.abs());
        let diverges = recoil.one_minus_z_power == 0.0 && phase > 0.0;
        if model.law().cut.is_none() && (diverges || softest < SMALLEST_EPSILON) {
            let reason = "without a cut, the recoils of ever softer emissions add up without end; \
                          give the recoil a higher power of 1-z";
            return Err(model::Error::Unsupported { key: "model.recoil", reason }.into());
        }
        let epsilon = epsilon(problem.bins()).min(softest).max(SMALLEST_EPSILON);
        Self::new(model, algorithm, epsilon)
    }

    pub(crate) fn new(model: &Model, algorithm: Algorithm, epsilon: f64) -> Result<Self, Error> {
        let form_factor = || FormFactor::with_epsilon(model, epsilon);
        Ok(match algorithm {
            Algorithm::Veto => Self::Veto(veto::Veto::new(model, epsilon)),
            Algorithm::Direct => Self::Direct(direct::Direct(form_factor()?)),
            Algorithm::Internal => Self::Internal(internal::Internal(form_factor()?)),
            Algorithm::Global => Self::Global(global::Global(form_factor()?)),
            Algorithm::Rescaled => Self::Rescaled(rescaled::Rescaled::new(model)?),
            Algorithm::Reweighted => Self::Reweighted(reweighted::Reweighted::new(model)?.into()),
        })
    }
}

impl Chain for AnyChain {
    #[inline]
    fn step(
        &self,
        walker: &mut Walker,
        t_end: f64,
        random: &mut impl Uniforms,
    ) -> Option<Emission> {
        match self {
            Self::Veto(chain) => chain.step(walker, t_end, random),
            Self::Direct(chain) => chain.step(walker, t_end, random),
            Self::Internal(chain) => chain.step(walker, t_end, random),
            Self::Global(chain) => chain.step(walker, t_end, random),
            Self::Rescaled(chain) => chain.step(walker, t_end, random),
            Self::Reweighted(chain) => chain.step(walker, t_end, random),
        }
    }
}
