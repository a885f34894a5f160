//! The Markov chain: one forward step, by each of the paper's algorithms.

mod veto;

use crate::{Algorithm, Error};
use model::{Bins, Model, Parton};

/// The evolving parton.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Walker {
    pub(crate) t: f64,
    pub(crate) x: f64,
    pub(crate) parton: Parton,
    /// The momentum that it stands for.
    pub(crate) weight: f64,
}

/// A real emission. The walker holds the state after it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Emission {
    pub(crate) t: f64,
    /// The momentum fraction before the emission.
    pub(crate) u: f64,
    pub(crate) one_minus_z: f64,
    pub(crate) before: Parton,
    pub(crate) after: Parton,
}

impl Walker {
    /// Emits at the walker's time, and goes on as `after`.
    #[inline]
    pub(crate) fn emit(&mut self, one_minus_z: f64, after: Parton) -> Emission {
        let emission = Emission { t: self.t, u: self.x, one_minus_z, before: self.parton, after };
        self.x *= 1.0 - one_minus_z;
        self.parton = after;
        emission
    }
}

/// A source of independent numbers, uniform strictly between 0 and 1.
pub(crate) trait Uniforms {
    fn uniform(&mut self) -> f64;
}

/// An algorithm for the forward step. Being Markovian, it can stop and go on at any time.
pub(crate) trait Chain {
    /// Moves the walker past its next real emission, or to `t_end` if there is none before that.
    fn step(&self, walker: &mut Walker, t_end: f64, random: &mut impl Uniforms)
    -> Option<Emission>;
}

/// The cut 1 − z > ε of evolution A. It biases a bin by a few times ε over the bin's distance from
/// x = 1, so it follows the width of the last bin: 1e-6 for the standard bins, where the bias is 2e-5.
pub(crate) fn epsilon(bins: &Bins) -> f64 {
    5e-6 * (1.0 - bins.edges()[bins.count() - 1]).min(0.2)
}

/// The chosen algorithm.
#[derive(Debug, Clone)]
pub(crate) enum AnyChain {
    Veto(veto::Veto),
}

impl AnyChain {
    pub(crate) fn new(model: &Model, algorithm: Algorithm, epsilon: f64) -> Result<Self, Error> {
        match algorithm {
            Algorithm::Veto => Ok(Self::Veto(veto::Veto::new(model, epsilon))),
            _ => {
                Err(model::Error::Unsupported { key: "algorithm", reason: "only veto exists" }
                    .into())
            }
        }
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
        }
    }
}

/// One of the 2nf quarks and antiquarks, each as likely as the next.
pub(crate) fn any_quark(nf: u8, uniform: f64) -> Parton {
    let count = 2 * usize::from(nf);
    let index = ((uniform * count as f64) as usize).min(count - 1);
    Parton::from_index(1 + index).unwrap_or(Parton::U)
}
