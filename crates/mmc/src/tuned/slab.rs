//! Slabs of time, between which the population is sorted and resampled.
//!
//! Within a slab every emission has its own continuous time, so slabs bring no time-step error.

use super::particle::Particle;
use crate::chain::Emission;
use crate::histogram::PartonLabel;
use crate::streams::Stream;
use crate::transverse::Transverse;
use model::Parton;

/// A slab of no length is the matching at the threshold above which there are `nf` flavours.
#[derive(Debug, Clone, Copy)]
pub(super) struct Slab {
    pub(super) t_from: f64,
    pub(super) t_to: f64,
    pub(super) nf: u8,
}

impl Slab {
    /// In t.
    #[inline(always)]
    pub(super) fn length(&self) -> f64 {
        self.t_to - self.t_from
    }

    /// The t at which this share of the slab has passed, where time runs evenly in t.
    #[inline]
    pub(super) fn time(&self, share: f32) -> f64 {
        self.t_from + f64::from(share) * self.length()
    }

    /// Gives a particle the recoil of its jump from `parent`.
    pub(super) fn recoil(
        &self,
        transverse: &Transverse,
        parent: &Particle,
        jumped: &mut Particle,
        random: &mut Stream,
    ) {
        // The recoil is the same for every quark.
        let kind = |label| if label == PartonLabel::GLUON { Parton::G } else { Parton::U };
        let emission = Emission {
            t: self.time(jumped.time),
            u: 1.0 / (1.0 + parent.odds),
            one_minus_z: (jumped.odds - parent.odds) / (1.0 + jumped.odds),
            before: kind(parent.label),
            after: kind(jumped.label),
        };
        let mut kt = parent.carried.map(f64::from);
        jumped.weight *= transverse.recoil(&mut kt, &emission, random);
        jumped.carried = kt.map(|component| component as f32);
    }
}
