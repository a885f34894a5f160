//! The random streams: one for each batch, made from the seed and the batch's number alone.

use rand::{RngCore, SeedableRng};

pub(crate) type Stream = rand_xoshiro::Xoshiro256PlusPlus;

/// What a stream is for. Streams of different purposes are independent.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Purpose {
    Batch = 0,
    Pilot = 1,
    Probe = 2,
}

/// The SplitMix64 finaliser, a bijection in which every bit affects every other.
pub(crate) fn mix(word: u64) -> u64 {
    let word = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

/// Different arguments always give different generator states.
pub(crate) fn stream(purpose: Purpose, seed: u64, index: u64) -> Stream {
    let mut state = [0; 32];
    let mut word = 0;
    for (bytes, input) in state.chunks_exact_mut(8).zip([seed, index, purpose as u64, 0]) {
        word = mix(word ^ input);
        bytes.copy_from_slice(&word.to_le_bytes());
    }
    let mut stream = Stream::from_seed(state);
    // The first word of the state depends on the seed alone; a few steps stir the others in.
    for _ in 0..8 {
        stream.next_u64();
    }
    stream
}

/// The top 52 bits as a number strictly between 0 and 1, in operations that SIMD lanes have.
#[inline(always)]
pub(crate) fn open_unit(bits: u64) -> f64 {
    f64::from_bits(1f64.to_bits() | bits >> 12) - (1.0 - 0.5 * f64::EPSILON)
}

/// A source of independent numbers, uniform strictly between 0 and 1.
pub(crate) trait Uniforms {
    fn uniform(&mut self) -> f64;
}

impl Uniforms for Stream {
    #[inline]
    fn uniform(&mut self) -> f64 {
        open_unit(self.next_u64())
    }
}
