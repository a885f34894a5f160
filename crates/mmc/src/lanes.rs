//! Arithmetic on many walkers at once.
//!
//! The loops here have no branches and no calls, so the compiler turns them into SIMD instructions
//! for each target of [`dispatch`]. They use no fused operations, and give the same bits on all.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

pub(crate) const LANES: usize = 64;
pub(crate) type Lanes = [f64; LANES];

/// Compiles a function for AVX-512, AVX2, NEON and plain scalar code, and picks one at run time.
macro_rules! dispatch {
    ($function:item) => {
        #[multiversion::multiversion(targets(
            "x86_64+avx512f+avx512dq+avx512vl+avx512bw+bmi1+bmi2",
            "x86_64+avx2+bmi1+bmi2",
            "aarch64+neon"
        ))]
        $function
    };
}
pub(crate) use dispatch;

#[inline(always)]
pub(crate) fn each(mut value: impl FnMut(usize) -> f64) -> Lanes {
    let mut lanes = [0.0; LANES];
    for (index, lane) in lanes.iter_mut().enumerate() {
        *lane = value(index);
    }
    lanes
}

/// An index for each lane. Sorted particles often have the same one, which saves the gathering.
pub(crate) struct Indices {
    of_lane: [usize; LANES],
    are_equal: bool,
}

impl Indices {
    #[inline(always)]
    pub(crate) fn all(index: usize) -> Self {
        Self { of_lane: [index; LANES], are_equal: true }
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, lane: usize, index: usize) {
        (self.of_lane[lane], self.are_equal) = (index, false);
    }

    #[inline(always)]
    pub(crate) fn at(&self, lane: usize) -> usize {
        self.of_lane[lane]
    }

    /// The `value` at each lane's index.
    #[inline(always)]
    pub(crate) fn gather(&self, value: impl Fn(usize) -> f64) -> Lanes {
        let mut lanes = [value(self.of_lane[0]); LANES];
        if !self.are_equal {
            for (lane, &index) in lanes.iter_mut().zip(&self.of_lane) {
                *lane = value(index);
            }
        }
        lanes
    }
}

/// The smaller of two numbers; `b` if either is NaN. Unlike `f64::min` it is one instruction.
#[inline(always)]
pub(crate) fn min(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The greater of two numbers; `b` if either is NaN.
#[inline(always)]
pub(crate) fn max(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// Adding this to a number rounds it to an integer, which is left in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// ln x for a positive normal x, to 4e-14 of its value.
#[inline(always)]
pub(crate) fn ln(x: f64) -> f64 {
    const MANTISSA: u64 = (1 << 52) - 1;
    let shifted = x.to_bits().wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let exponent = f64::from_bits(ROUNDER.to_bits() | shifted >> 52) - (ROUNDER + 1023.0);
    let mantissa = f64::from_bits((shifted & MANTISSA) + FRAC_1_SQRT_2.to_bits());
    // ln m = 2 artanh s
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    let s2 = s * s;
    let s4 = s2 * s2;
    let low = (2.0 + s2 * (2.0 / 3.0)) + s4 * (2.0 / 5.0 + s2 * (2.0 / 7.0));
    let high = (2.0 / 9.0 + s2 * (2.0 / 11.0)) + s4 * (2.0 / 13.0 + s2 * (2.0 / 15.0));
    exponent * LN_2 + s * (low + s4 * s4 * high)
}

/// ln(1 + x)/x for x > −1, which keeps its precision near x = 0.
#[inline(always)]
pub(crate) fn ln_1p_ratio(x: f64) -> f64 {
    let sum = 1.0 + x;
    let ratio = ln(sum) / (sum - 1.0);
    if sum == 1.0 { 1.0 } else { ratio }
}

/// eˣ for x < 700, to 1e-13 of its value. It stops falling at x = −700.
#[inline(always)]
pub(crate) fn exp(x: f64) -> f64 {
    let x = max(x, -700.0);
    let rounded = x * LOG2_E + ROUNDER;
    let r = x - (rounded - ROUNDER) * LN_2;
    let r2 = r * r;
    let r4 = r2 * r2;
    let low = (1.0 + r) + r2 * (1.0 / 2.0 + r * (1.0 / 6.0));
    let middle = (1.0 / 24.0 + r * (1.0 / 120.0)) + r2 * (1.0 / 720.0 + r * (1.0 / 5040.0));
    let high = (1.0 / 40_320.0 + r * (1.0 / 362_880.0))
        + r2 * (1.0 / 3_628_800.0 + r * (1.0 / 39_916_800.0));
    let power_of_two = f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52);
    (low + r4 * (middle + r4 * high)) * power_of_two
}

/// A cubic polynomial, such as z times the regular part of any LO splitting function.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cubic([f64; 4]);

impl Cubic {
    /// The cubic that agrees with `function` at four points inside (0, 1).
    pub(crate) fn through(function: impl Fn(f64) -> f64) -> Self {
        let [a, b, c, d] = [0.125, 0.375, 0.625, 0.875].map(function);
        // Newton's forward differences, about the first point and in steps of 1/4.
        let (first, second, third) =
            (4.0 * (b - a), 8.0 * (c - 2.0 * b + a), (d - 3.0 * (c - b) - a) * 32.0 / 3.0);
        let mut powers = [third, 0.0, 0.0, 0.0];
        for (node, difference) in [(0.625, second), (0.375, first), (0.125, a)] {
            let [p0, p1, p2, p3] = powers;
            powers = [difference - node * p0, p0 - node * p1, p1 - node * p2, p2 - node * p3];
        }
        Self(powers)
    }

    #[inline(always)]
    pub(crate) fn at(&self, z: f64) -> f64 {
        self.0[0] + z * (self.0[1] + z * (self.0[2] + z * self.0[3]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    dispatch! {
        fn round_trip(x: &Lanes) -> Lanes {
            each(|lane| ln(exp(x[lane])))
        }
    }

    #[test]
    fn logarithm_and_exponential_meet_their_precision() {
        for step in -69_000..69_000 {
            let x = 0.010_01 * f64::from(step) + 1e-7;
            assert!((exp(x) / x.exp() - 1.0).abs() < 1e-13, "{x}");
            assert!((ln(x.exp()) / x.exp().ln() - 1.0).abs() < 4e-14, "{x}");
        }
        for x in [-0.999, -1e-9, 1e-300, 3.0] {
            assert!((x * ln_1p_ratio(x) / f64::ln_1p(x) - 1.0).abs() < 4e-14, "{x}");
        }
    }

    #[test]
    fn simd_gives_the_bits_of_scalar_code() {
        let x = each(|lane| 0.37 * lane as f64 - 9.0);
        assert_eq!(round_trip(&x), x.map(|x| ln(exp(std::hint::black_box(x)))));
    }

    #[test]
    fn a_cubic_is_reproduced() {
        let function = |z: f64| 6.0 * (1.0 - z) * (1.0 + z * z);
        for z in [0.0, 0.3, 1.0] {
            assert!((Cubic::through(function).at(z) - function(z)).abs() < 1e-13);
        }
    }
}
