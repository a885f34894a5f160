//! What becomes of a trial of the veto algorithm.
//!
//! A trial becomes an emission with the probability z·K over the overestimate. Otherwise it is a
//! pseudo-emission, which changes nothing but the time.
//!
//! At NLO those ratios r may be negative or sum to more than 1. Each outcome is then drawn by the
//! size of its r, and the weight takes the sign and the sum of the sizes. That has no bias.

use super::{Emission, Walker, any_quark};
use model::splitting::{Channel, SplittingFunctions};
use model::{FlavourRange, Model, Parton};

/// The splitting functions up to the time at which the number of flavours changes.
#[derive(Debug, Clone)]
pub(super) struct Stretch {
    pub(super) t_to: f64,
    pub(super) nf: u8,
    terms: Vec<SplittingFunctions>,
}

/// A trial emission at the walker's time.
pub(super) struct Trial {
    pub(super) one_minus_z: f64,
    /// a in the overestimate, in bremsstrahlung, and in flavour changes.
    pub(super) a_over: f64,
    pub(super) a_same: f64,
    pub(super) a_changed: f64,
    /// (β0/2)·ln R.
    pub(super) counter_term: f64,
}

impl Trial {
    /// With one coupling for all channels, and no counter-term.
    #[inline]
    pub(super) fn new(one_minus_z: f64, a_over: f64, a: f64) -> Self {
        Self { one_minus_z, a_over, a_same: a, a_changed: a, counter_term: 0.0 }
    }
}

impl Stretch {
    pub(super) fn new(model: &Model, range: FlavourRange) -> Self {
        let terms = model.splitting_functions(range.nf).collect();
        Self { t_to: range.q_to.ln(), nf: range.nf, terms }
    }

    /// A_ff.
    pub(super) fn pole(&self, parton: Parton) -> f64 {
        self.terms[0].pole(if parton.is_gluon() {
            Channel::GluonToGluon
        } else {
            Channel::QuarkToQuark
        })
    }

    /// Makes the trial an emission in one of the channels, or a pseudo-emission.
    #[inline]
    pub(super) fn decide(
        &self,
        walker: &mut Walker,
        trial: &Trial,
        uniform: f64,
    ) -> Option<Emission> {
        let (z, one_minus_z) = (1.0 - trial.one_minus_z, trial.one_minus_z);
        let channels = match (walker.parton.is_gluon(), self.terms.len()) {
            (true, _) => Channel::FROM_GLUON,
            (false, 1) => &[Channel::QuarkToQuark, Channel::QuarkToGluon],
            (false, _) => Channel::FROM_QUARK,
        };
        let scale = z * one_minus_z / (trial.a_over * self.pole(walker.parton));
        let mut ratios = [0.0; 4];
        for (ratio, &channel) in ratios.iter_mut().zip(channels) {
            let a = if channel.keeps_flavour() { trial.a_same } else { trial.a_changed };
            let real = |p: &SplittingFunctions| p.real(channel, z, one_minus_z);
            let higher = self.terms[1..].iter().rfold(0.0, |sum, p| a * (sum + real(p)));
            let kernel = a * (higher + real(&self.terms[0]) * (1.0 + a * trial.counter_term));
            *ratio = scale * kernel * channel.multiplicity(self.nf);
        }
        let vetoed = 1.0 - ratios.iter().sum::<f64>();
        let unweighted = self.terms.len() == 1;
        let size = if unweighted {
            1.0
        } else {
            ratios.iter().fold(vetoed.abs(), |sum, ratio| sum + ratio.abs())
        };

        let mut rest = uniform * size;
        for (ratio, &channel) in ratios.into_iter().zip(channels) {
            if rest < ratio.abs() {
                walker.weight *= size.copysign(ratio);
                let after = match channel {
                    Channel::QuarkToGluon => Parton::G,
                    Channel::QuarkToAntiquark => walker.parton.anti(),
                    Channel::QuarkToSea | Channel::GluonToQuark => {
                        any_quark(self.nf, rest / ratio.abs())
                    }
                    _ => walker.parton,
                };
                return Some(walker.emit(one_minus_z, after));
            }
            rest -= ratio.abs();
        }
        if !unweighted {
            walker.weight *= size.copysign(vetoed);
        }
        None
    }
}
