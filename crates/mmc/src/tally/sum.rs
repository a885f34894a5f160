//! A floating-point sum whose result does not depend on the order of its terms.
//!
//! Each term is cut into 32-bit digits at fixed binary places, and each place has its own integer
//! sum with no carries. Only the highest few places are kept. Which those are depends on the
//! largest term alone, and that is the same in any order.

pub(super) const PLACES: usize = 4;
const DIGIT_BITS: u64 = 32;
/// The `top` of a sum that has met a term that is not finite.
const POISONED: u8 = u8::MAX;

/// Holds up to 2³¹ terms, to at least 85 bits of the largest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(super) struct Sum {
    /// The place of `digits[0]`; the others follow downwards.
    pub(super) top: u8,
    pub(super) digits: [i64; PLACES],
}

impl From<f64> for Sum {
    fn from(term: f64) -> Self {
        if !term.is_finite() {
            return Self { top: POISONED, digits: [0; PLACES] };
        }
        if !term.is_normal() {
            return Self::default();
        }
        let bits = term.abs().to_bits();
        let (exponent, mantissa) = (bits >> 52, bits & ((1 << 52) - 1) | 1 << 52);
        let aligned = u128::from(mantissa) << (exponent % DIGIT_BITS);
        let digit =
            |place: u64| i64::from((aligned >> (place * DIGIT_BITS)) as u32) * term.signum() as i64;
        Self { top: (exponent / DIGIT_BITS + 2) as u8, digits: [digit(2), digit(1), digit(0), 0] }
    }
}

impl Sum {
    pub(super) fn add(&mut self, mut other: Self) {
        if other.top > self.top {
            std::mem::swap(self, &mut other);
        }
        let shift = usize::from(self.top - other.top);
        for (digit, added) in self.digits.iter_mut().skip(shift).zip(other.digits) {
            *digit = digit.wrapping_add(added);
        }
    }

    pub(super) fn value(&self) -> f64 {
        if self.top == POISONED {
            return f64::NAN;
        }
        let radix = (1u64 << DIGIT_BITS) as f64;
        let leading = self.digits.iter().rev().fold(0.0, |sum, &digit| sum / radix + digit as f64);
        // A mantissa's lowest bit is worth 2^(exponent − 1075).
        libm::scalbn(leading, i32::from(self.top) * DIGIT_BITS as i32 - 1075)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::streams::{Purpose, Uniforms, stream};

    fn total(terms: impl IntoIterator<Item = Sum>) -> Sum {
        let mut sum = Sum::default();
        terms.into_iter().for_each(|term| sum.add(term));
        sum
    }

    #[test]
    fn any_order_and_grouping_gives_the_same_bits() {
        for seed in 0..50 {
            let mut random = stream(Purpose::Batch, seed, 0);
            let mut term =
                || (random.uniform() - 0.4) * (3.0 * seed as f64 * random.uniform()).exp();
            let terms: Vec<f64> = (0..200).map(|_| term()).collect();
            let sums = || terms.iter().map(|&term| Sum::from(term));
            let grouped = terms.chunks(7).map(|chunk| total(chunk.iter().map(|&term| term.into())));
            assert_eq!(total(sums()), total(sums().rev()));
            assert_eq!(total(sums()), total(grouped));
            let size: f64 = terms.iter().map(|term| term.abs()).sum();
            assert!((total(sums()).value() - terms.iter().sum::<f64>()).abs() < 1e-14 * size);
        }
    }

    #[test]
    fn single_terms_are_exact_and_nan_is_kept() {
        for term in [0.0, 0.1, -3e-300, 7e300] {
            assert_eq!(Sum::from(term).value(), term);
        }
        assert!(total([1.0, f64::INFINITY, 2.0].map(Sum::from)).value().is_nan());
    }
}
