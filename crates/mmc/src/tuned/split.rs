//! What branching needs of a kernel: its soft part, which moves a particle, and its hard part,
//! which gives a child its weight.

use super::lattice::ShiftedLattice;
use super::particle::{Class, Particle};
use crate::lanes::{Indices, LANES, Lanes};
use crate::streams::Stream;

/// Up to [`LANES`] particles, field by field. Unused lanes hold harmless leftovers.
pub(super) struct ParticleLanes {
    pub(super) odds: Lanes,
    pub(super) weight: Lanes,
    pub(super) time: Lanes,
    /// The shape θ of the Gamma-distributed soft step that evolution A has yet to take.
    pub(super) gamma_shape: Lanes,
    pub(super) cells: Indices,
}

impl ParticleLanes {
    pub(super) fn new() -> Self {
        let zeros = [0.0; LANES];
        Self {
            odds: [1.0; LANES],
            weight: zeros,
            time: zeros,
            gamma_shape: zeros,
            cells: Indices::all(0),
        }
    }

    #[inline(always)]
    pub(super) fn load<S: Split>(&mut self, lane: usize, particle: &Particle) {
        (self.odds[lane], self.weight[lane]) = (particle.odds, particle.weight);
        self.time[lane] = particle.time.into();
        if S::SUMS_SOFT {
            self.gamma_shape[lane] = particle.carried[0].into();
        }
    }

    #[inline(always)]
    pub(super) fn unload<S: Split>(&self, lane: usize, before: &Particle, after: &mut Particle) {
        (after.odds, after.weight, after.time) =
            (self.odds[lane], self.weight[lane], self.time[lane] as f32);
        after.carried =
            if S::SUMS_SOFT { [self.gamma_shape[lane] as f32, 0.0] } else { before.carried };
        after.label = before.label;
    }
}

/// Where and when each particle could bear children, up to its next trial.
pub(super) struct Flights {
    pub(super) from: Lanes,
    pub(super) length: Lanes,
    /// The rate at which its weight fell along the flight.
    pub(super) decay: Lanes,
}

/// The jumps that make children out of parents, a lane each.
pub(super) struct Births {
    pub(super) elapsed: Lanes,
    pub(super) decay: Lanes,
    pub(super) z: Lanes,
    pub(super) one_minus_z: Lanes,
    /// 1 where the child is of the other class, else 0.
    pub(super) changes: Lanes,
}

/// An evolution's kernel in one slab, cut into its soft and hard parts.
pub(super) trait Split {
    /// Moves particles to their next trial, or to time 1, the end of the slab.
    fn fly(
        &self,
        class: Class,
        lanes: &mut ParticleLanes,
        lattice: &mut ShiftedLattice,
        random: &mut Stream,
    ) -> Flights;

    /// Moves parents to the time of birth, and multiplies their weights by the hard kernel there.
    fn weigh(&self, class: Class, lanes: &mut ParticleLanes, births: &Births, random: &mut Stream);

    /// Completes a child alone: the part of its weight and its label that is not worked out in lanes.
    fn finish_birth(&self, _parent: &Particle, _child: &mut Particle, _random: &mut Stream) {}

    /// Completes a particle that has jumped from `parent`: what is too rare to do in lanes.
    fn finish(&self, _parent: &Particle, _jumped: &mut Particle, _random: &mut Stream) {}

    /// Whether `finish` does anything.
    fn needs_finish(&self) -> bool {
        false
    }

    /// The odds beyond which the cut is closed for the whole slab.
    fn frozen_beyond(&self) -> f64 {
        f64::INFINITY
    }

    /// Whether particles carry a Gamma shape rather than kT.
    const SUMS_SOFT: bool = false;
}
