//! What the algorithms share: the state of the chain, and one step of it.

use crate::Error;
use crate::choice::any_quark;
use crate::streams::Uniforms;
use model::{Parton, Scale};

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

impl Emission {
    /// The emitted parton's transverse momentum. The paper's is e^t·u·(1−z) (`eq:tevol`).
    #[inline]
    pub(crate) fn kt(&self, recoil: Scale) -> f64 {
        recoil.at(self.t.exp(), self.u, self.one_minus_z)
    }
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

/// An algorithm for the forward step (`eq:omega`). Being Markovian, it can stop and go on at any time.
pub(crate) trait Chain {
    /// Moves the walker past its next real emission, or to `t_end` if there is none before that.
    fn step(&self, walker: &mut Walker, t_end: f64, random: &mut impl Uniforms)
    -> Option<Emission>;
}

/// What `parton` becomes in a flavour change at LO.
pub(super) fn changed_flavour(parton: Parton, nf: u8, random: &mut impl Uniforms) -> Parton {
    if parton.is_gluon() { any_quark(nf, random.uniform()) } else { Parton::G }
}

/// Why an algorithm does not take a model.
pub(super) fn refusal(reason: &'static str) -> Error {
    model::Error::Unsupported { key: "algorithm", reason }.into()
}
