//! Quasi-random numbers for a sorted queue of particles (array-RQMC: L'Ecuyer, Lécot and Tuffin,
//! Operations Research 56 (2008) 958).
//!
//! The n-th particle gets the point n·α + shift, modulo 1. The shift is random, so each particle
//! by itself sees independent uniform numbers and nothing is biased. But neighbours in the queue,
//! which are neighbours in x, see numbers that are spread evenly, and their noise largely cancels.

use crate::lanes::{LANES, Lanes, each, max, min};
use crate::streams::{Stream, open_unit};
use rand::RngCore;

/// α times 2⁶⁴. The first is the golden ratio. The others come from a random search for the least
/// mean square error over runs of 32 to 2048 points. The first axes count most.
const STEPS: [u64; 4] =
    [0x9e37_79b9_7f4a_7c15, 0x1ae2_ea3d_7f4a_7c15, 0x2d68_f651_7f4a_7c15, 0x937e_39f8_7f4a_7c15];

#[derive(Debug, Clone)]
pub(super) struct ShiftedLattice {
    point: [u64; 4],
    /// The fraction that systematic sampling has left over, times 2⁵².
    remainder: u64,
}

/// Some lanes, each with a point of the lattice.
pub(super) struct Picked {
    firsts: [u64; 4],
    /// For each lane, how many were picked before it.
    ranks: [u64; LANES + 1],
}

impl Picked {
    #[inline(always)]
    pub(super) fn has(&self, lane: usize) -> bool {
        self.ranks[lane + 1] > self.ranks[lane]
    }

    #[inline(always)]
    pub(super) fn lanes(&self, axis: usize) -> Lanes {
        each(|lane| {
            open_unit(self.firsts[axis].wrapping_add(STEPS[axis].wrapping_mul(self.ranks[lane])))
        })
    }
}

impl ShiftedLattice {
    pub(super) fn new(random: &mut Stream) -> Self {
        Self { point: STEPS.map(|_| random.next_u64()), remainder: random.next_u64() >> 12 }
    }

    #[inline]
    pub(super) fn point(&mut self) -> [f64; 4] {
        self.point = std::array::from_fn(|axis| self.point[axis].wrapping_add(STEPS[axis]));
        self.point.map(open_unit)
    }

    /// Picks each lane with its chance, by systematic sampling, and deals the next points to the
    /// lanes that are picked. Their number is all but exact however the chances vary, and they
    /// share out an unbroken run of the lattice.
    #[inline(always)]
    pub(super) fn pick(&mut self, chances: &Lanes) -> Picked {
        const BITS: u32 = 52;
        let (mut total, mut ranks) = (self.remainder, [0; LANES + 1]);
        for lane in 0..LANES {
            total += (1.0 + min(max(chances[lane], 0.0), 1.0)).to_bits() - 1f64.to_bits();
            ranks[lane + 1] = total >> BITS;
        }
        let firsts = self.point;
        self.remainder = total % (1 << BITS);
        self.point = std::array::from_fn(|axis| {
            firsts[axis].wrapping_add(STEPS[axis].wrapping_mul(ranks[LANES]))
        });
        Picked { firsts, ranks }
    }

    /// One coordinate of the next points, a lane each.
    #[inline(always)]
    pub(super) fn lanes(&mut self, axis: usize) -> Lanes {
        let (first, step) = (self.point[axis], STEPS[axis]);
        self.point[axis] = first.wrapping_add(step.wrapping_mul(LANES as u64));
        each(|lane| open_unit(first.wrapping_add(step.wrapping_mul(lane as u64))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::streams::{Purpose, stream};

    #[test]
    fn lanes_are_picked_by_their_chances_and_get_uniform_numbers() {
        const DRAWS: u64 = 4000;
        let chances = each(|lane| (lane % 9) as f64 / 8.0);
        let (mut picks, mut sums) = ([0.0; LANES], [0.0; LANES]);
        for draw in 0..DRAWS {
            let picked = ShiftedLattice::new(&mut stream(Purpose::Batch, 1, draw)).pick(&chances);
            let (has, uniform) = (each(|lane| picked.has(lane).into()), picked.lanes(1));
            assert!((has.iter().sum::<f64>() - chances.iter().sum::<f64>()).abs() < 1.0);
            picks = each(|lane| picks[lane] + has[lane] / DRAWS as f64);
            sums = each(|lane| sums[lane] + has[lane] * uniform[lane] / DRAWS as f64);
        }
        for lane in 0..LANES {
            // Four standard deviations, at most.
            assert!((picks[lane] - chances[lane]).abs() < 0.032, "{lane}");
            assert!((sums[lane] - 0.5 * chances[lane]).abs() < 0.022, "{lane}");
        }
    }
}
