//! One backward step from x to the mother's u, in the variable w = ln((u − x)/(1 − u)).
//!
//! Since dz = z·(1−z)·(1−u)/(1−x)·dw, the poles of the kernel at z = 0 and z = 1 are flat in w, and
//! so is a guide that is singular at u = 1.

use super::table::QUARKS;
use model::Parton;
use model::splitting::Channel;

/// A momentum fraction x, with 1 − x to full precision.
#[derive(Debug, Clone, Copy)]
pub(super) struct Fraction {
    pub(super) x: f64,
    pub(super) rest: f64,
}

impl Fraction {
    #[inline]
    pub(super) fn new(x: f64) -> Self {
        Self { x, rest: 1.0 - x }
    }

    pub(super) fn from_logit(logit: f64) -> Self {
        Self { x: 1.0 / (1.0 + (-logit).exp()), rest: 1.0 / (1.0 + logit.exp()) }
    }

    /// ln(x/(1−x)).
    #[inline]
    pub(super) fn logit(self) -> f64 {
        (self.x / self.rest).ln()
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Branching {
    pub(super) mother: Fraction,
    pub(super) one_minus_z: f64,
    /// dz/dw.
    pub(super) jacobian: f64,
}

impl Branching {
    #[inline]
    pub(super) fn new(daughter: Fraction, w: f64) -> Self {
        let odds = w.exp();
        let kept = 1.0 / (1.0 + odds);
        let (rest, emitted) = (daughter.rest * kept, daughter.rest * kept * odds);
        let u = daughter.x + emitted;
        let (z, one_minus_z) = (daughter.x / u, emitted / u);
        Self { mother: Fraction { x: u, rest }, one_minus_z, jacobian: z * one_minus_z * kept }
    }
}

/// The two ways to a `daughter`, keeping and changing the flavour: the channel, and the column of
/// the guide that holds the mothers.
#[inline]
pub(super) fn sources(daughter: Parton) -> [(Channel, usize); 2] {
    if daughter.is_gluon() {
        [(Channel::GluonToGluon, daughter.index()), (Channel::QuarkToGluon, QUARKS)]
    } else {
        [(Channel::QuarkToQuark, daughter.index()), (Channel::GluonToQuark, Parton::G.index())]
    }
}
