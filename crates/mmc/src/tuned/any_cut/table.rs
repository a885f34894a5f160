//! A function of a positive number, interpolated linearly between knots that its bits find.

use crate::lanes::{max, min};
use std::ops::Range;

/// An octave has two to this power of pieces, which leaves a relative error of about 1e-4.
const PIECE_BITS: u32 = 6;
const INNER_BITS: u32 = 52 - PIECE_BITS;

#[derive(Debug, Clone)]
pub(super) struct OctaveTable<const N: usize> {
    ends: [f64; 2],
    /// The values at each piece's lower knot, and their rise to the next.
    pieces: Vec<[[f32; N]; 2]>,
}

impl<const N: usize> OctaveTable<N> {
    /// From 2^`octaves.start` to 2^`octaves.end`. It is constant beyond them.
    pub(super) fn new(octaves: Range<i32>, function: &dyn Fn(f64) -> [f64; N]) -> Self {
        let [low, high] = [octaves.start, octaves.end].map(|power| 2f64.powi(power));
        let knots: Vec<[f64; N]> = (low.to_bits()..=high.to_bits())
            .step_by(1 << INNER_BITS)
            .map(|bits| function(f64::from_bits(bits)))
            .collect();
        let piece = |ends: &[[f64; N]]| {
            let rises = std::array::from_fn(|n| ends[1][n] - ends[0][n]);
            [ends[0], rises].map(|values| values.map(|value| value as f32))
        };
        Self { ends: [low, high.next_down()], pieces: knots.windows(2).map(piece).collect() }
    }

    #[inline(always)]
    pub(super) fn at(&self, x: f64) -> [f64; N] {
        let offset = min(max(x, self.ends[0]), self.ends[1]).to_bits() - self.ends[0].to_bits();
        let [values, rises] = &self.pieces[(offset >> INNER_BITS) as usize];
        // The first 23 bits inside the piece become the mantissa of a number from 1 to 2.
        let inner = (offset << (64 - INNER_BITS) >> (64 - 23)) as u32;
        let fraction = f32::from_bits(1f32.to_bits() | inner) - 1.0;
        let mut found = [0.0; N];
        for n in 0..N {
            found[n] = f64::from(values[n] + fraction * rises[n]);
        }
        found
    }
}
