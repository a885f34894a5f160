//! Arithmetic on four numbers at once.
//!
//! Nothing here branches or calls, so the compiler makes SIMD instructions of it inside
//! [`dispatch`]. There are no fused operations, and every target gives the same bits.

use std::f64::consts::{FRAC_1_SQRT_2, LOG2_E};
use std::ops::{Add, AddAssign, Div, Mul, Sub};

/// Counts of nodes and of quadrature points are multiples of this.
pub(crate) const LANES: usize = 4;

/// Compiles a free function for AVX2 and for any processor, and picks one at run time.
macro_rules! dispatch {
    ($function:item) => {
        #[multiversion::multiversion(targets("x86_64+avx+avx2"))]
        $function
    };
}
pub(crate) use dispatch;

/// Goes into a loop over [`Lanes`]. Without it the compiler vectorises across the loop's rounds, and
/// spends most of the time on taking the lanes apart.
#[inline(always)]
pub(crate) fn keep_lanes() {
    std::hint::black_box(());
}

/// Adding this to a number rounds it to an integer, which is left in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;
/// ln 2 in two parts, the first so short that its whole multiples are exact.
const LN_2: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];

#[derive(Debug, Clone, Copy, Default)]
#[repr(align(32))]
pub(crate) struct Lanes(pub(crate) [f64; LANES]);

impl Lanes {
    pub(crate) const ZERO: Self = Self([0.0; LANES]);

    #[inline(always)]
    pub(crate) fn each(mut value: impl FnMut(usize) -> f64) -> Self {
        Self([value(0), value(1), value(2), value(3)])
    }

    #[inline(always)]
    pub(crate) fn splat(value: f64) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    pub(crate) fn map(self, function: impl Fn(f64) -> f64) -> Self {
        Self([function(self.0[0]), function(self.0[1]), function(self.0[2]), function(self.0[3])])
    }

    #[inline(always)]
    pub(crate) fn sum(self) -> f64 {
        // Left to itself the compiler takes the lanes apart in all the work that leads here.
        let [a, b, c, d] = std::hint::black_box(self).0;
        (a + b) + (c + d)
    }

    /// Unlike `f64::max` this is one instruction.
    #[inline(always)]
    pub(crate) fn max(self, other: Self) -> Self {
        Self::each(|lane| if self.0[lane] > other.0[lane] { self.0[lane] } else { other.0[lane] })
    }

    #[inline(always)]
    pub(crate) fn min(self, other: Self) -> Self {
        Self::each(|lane| if self.0[lane] < other.0[lane] { self.0[lane] } else { other.0[lane] })
    }

    /// For positive normal numbers: k·ln 2 + 2·artanh((m−1)/(m+1)), with the mantissa m near 1.
    #[inline(always)]
    pub(crate) fn ln(self) -> Self {
        const LOWEST: u64 = FRAC_1_SQRT_2.to_bits();
        let shifted = |x: f64| x.to_bits().wrapping_add(1f64.to_bits() - LOWEST);
        let k = self.map(|x| f64::from_bits(ROUNDER.to_bits() | shifted(x) >> 52));
        let k = k - (ROUNDER + 1023.0);
        let m = self.map(|x| f64::from_bits((shifted(x) & ((1 << 52) - 1)).wrapping_add(LOWEST)));
        let s = (m - 1.0) / (m + 1.0);
        let s2 = s * s;
        let (s4, pair) = (s2 * s2, |n: f64| s2 * (2.0 / (n + 2.0)) + 2.0 / n);
        let high = pair(9.0) + s4 * (pair(13.0) + s4 * pair(17.0));
        k * std::f64::consts::LN_2 + s * (pair(1.0) + s4 * pair(5.0) + s4 * s4 * high)
    }

    /// 2^k times the Taylor series of the rest. It is constant beyond ±708.
    #[inline(always)]
    pub(crate) fn exp(self) -> Self {
        let x = self.max(Self::splat(-708.0)).min(Self::splat(708.0));
        let rounded = x * LOG2_E + ROUNDER;
        let k = rounded - ROUNDER;
        let r = x - k * LN_2[0] - k * LN_2[1];
        let r2 = r * r;
        let r4 = r2 * r2;
        let pair = |n: f64, factorial: f64| r * (1.0 / (factorial * (n + 1.0))) + 1.0 / factorial;
        let low = pair(0.0, 1.0) + r2 * pair(2.0, 2.0);
        let middle = pair(4.0, 24.0) + r2 * pair(6.0, 720.0);
        let high = pair(8.0, 40_320.0) + r2 * pair(10.0, 3_628_800.0) + r4 * (1.0 / 479_001_600.0);
        (low + r4 * (middle + r4 * high))
            * rounded.map(|x| f64::from_bits(x.to_bits().wrapping_add(1023) << 52))
    }
}

macro_rules! operator {
    ($($name:ident $method:ident $sign:tt),*) => {$(
        impl $name for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let (Self([a, b, c, d]), Self([e, f, g, h])) = (self, other);
                Self([a $sign e, b $sign f, c $sign g, d $sign h])
            }
        }

        impl $name<f64> for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self $sign Self::splat(other)
            }
        }
    )*};
}
operator!(Add add +, Sub sub -, Mul mul *, Div div /);

impl AddAssign for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_logarithm_and_the_exponential_are_good_to_rounding() {
        for step in -7000..7000 {
            let x = Lanes::each(|lane| 0.1 * f64::from(step) + 0.026 * lane as f64 + 1e-5);
            for (lane, exact) in x.0.map(f64::exp).into_iter().enumerate() {
                assert!((x.exp().0[lane] / exact - 1.0).abs() < 1e-15, "{x:?}");
                assert!((Lanes::splat(exact).ln().0[0] / exact.ln() - 1.0).abs() < 1e-15, "{x:?}");
            }
        }
    }
}
