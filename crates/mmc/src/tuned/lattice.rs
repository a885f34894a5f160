//! Quasi-random numbers for a sorted queue of particles (array-RQMC: L'Ecuyer, Lécot and Tuffin,
//! Operations Research 56 (2008) 958).
//!
//! The n-th particle gets the point n·α + shift, modulo 1. The shift is random, so each particle
//! by itself sees independent uniform numbers and nothing is biased. But neighbours in the queue,
//! which are neighbours in x, see numbers that are spread evenly, and their noise largely cancels.

use crate::lanes::{LANES, Lanes, each};
use crate::streams::{Stream, open_unit};
use rand::RngCore;

/// α times 2⁶⁴, found by a random search for the least mean square error of smooth integrands over
/// runs of 60 to 4000 points. The first axes count most.
const STEPS: [u64; 4] =
    [0xb590_f568_27f9_1801, 0x644c_9305_f953_a801, 0x15b2_de48_e2a6_8001, 0x82a9_89b3_3212_7001];

#[derive(Debug, Clone)]
pub(super) struct Lattice([u64; 4]);

impl Lattice {
    pub(super) fn new(random: &mut Stream) -> Self {
        Self(STEPS.map(|_| random.next_u64()))
    }

    #[inline]
    pub(super) fn point(&mut self) -> [f64; 4] {
        self.0 = std::array::from_fn(|axis| self.0[axis].wrapping_add(STEPS[axis]));
        self.0.map(open_unit)
    }

    /// One coordinate of the next points, a lane each.
    #[inline(always)]
    pub(super) fn lanes(&mut self, axis: usize) -> Lanes {
        let (first, step) = (self.0[axis], STEPS[axis]);
        self.0[axis] = first.wrapping_add(step.wrapping_mul(LANES as u64));
        each(|lane| open_unit(first.wrapping_add(step.wrapping_mul(lane as u64))))
    }
}
