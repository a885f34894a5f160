//! The exponential integrals in which the form factors are closed, at 1, 2, 3 and 4 times one argument.
//!
//! They are summed as series once, and read from piecewise polynomials after that, to 1e-13.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;

/// The tables reach over 16 octaves from here, in eight pieces an octave.
const LOWEST: f64 = 1.0 / 256.0;
const PIECES: u64 = 16 * 8;
/// The bits of a float below those that number its piece.
const INNER_BITS: u32 = 52 - 3;
const NODES: usize = 9;

static EI: LazyLock<PiecewisePolynomial> = LazyLock::new(|| PiecewisePolynomial::new(ei_series));
static E1: LazyLock<PiecewisePolynomial> = LazyLock::new(|| PiecewisePolynomial::new(e1_series));

/// exp(−ns)·Ei(ns) for n from 1 to 4.
#[inline]
pub(super) fn scaled_ei(s: f64) -> [f64; 4] {
    EI.at(s)
}

/// exp(ns)·E1(ns) for n from 1 to 4.
#[inline]
pub(super) fn scaled_e1(s: f64) -> [f64; 4] {
    E1.at(s)
}

struct PiecewisePolynomial {
    function: fn(f64) -> f64,
    /// Chebyshev nodes, as fractions of a piece.
    nodes: [f64; NODES],
    /// Newton's divided differences at the nodes.
    pieces: Vec<[[f64; 4]; NODES]>,
}

impl PiecewisePolynomial {
    fn new(function: fn(f64) -> f64) -> Self {
        let nodes: [f64; NODES] =
            from_fn(|k| 0.5 - 0.5 * libm::cos(PI * (k as f64 + 0.5) / NODES as f64));
        let edge = |piece: u64| f64::from_bits(LOWEST.to_bits() + (piece << INNER_BITS));
        let piece = |piece| {
            let (low, high) = (edge(piece), edge(piece + 1));
            let mut rows = nodes.map(|node| multiples(function, low + node * (high - low)));
            for order in 1..NODES {
                for k in (order..NODES).rev() {
                    let width = nodes[k] - nodes[k - order];
                    rows[k] = from_fn(|n| (rows[k][n] - rows[k - 1][n]) / width);
                }
            }
            rows
        };
        Self { function, nodes, pieces: (0..PIECES).map(piece).collect() }
    }

    #[inline]
    fn at(&self, s: f64) -> [f64; 4] {
        let offset = s.to_bits().wrapping_sub(LOWEST.to_bits());
        let Some(rows) = self.pieces.get((offset >> INNER_BITS) as usize) else {
            return multiples(self.function, s);
        };
        let fraction = (offset % (1 << INNER_BITS)) as f64 / (1u64 << INNER_BITS) as f64;
        (0..NODES - 1).rfold(rows[NODES - 1], |sum, k| {
            from_fn(|n| rows[k][n] + (fraction - self.nodes[k]) * sum[n])
        })
    }
}

#[cold]
fn multiples(function: fn(f64) -> f64, s: f64) -> [f64; 4] {
    [1.0, 2.0, 3.0, 4.0].map(|n| function(n * s))
}

/// γ + ln|x| + Σ xᵏ/(k·k!), which is Ei(x) (Abramowitz and Stegun 5.1.10).
fn power_series(x: f64) -> f64 {
    let terms = 20 + (3.0 * x.abs()) as u32;
    let sum = (1..=terms).map(f64::from).rfold(0.0, |sum, k| x / k * (1.0 / k + sum));
    EULER_GAMMA + libm::log(x.abs()) + sum
}

fn ei_series(x: f64) -> f64 {
    if x < 40.0 {
        return libm::exp(-x) * power_series(x);
    }
    // The asymptotic series Σ k!/xᵏ⁺¹, whose 40th term is below rounding from here on.
    (1..40).map(f64::from).rfold(1.0, |sum, k| 1.0 + k / x * sum) / x
}

fn e1_series(x: f64) -> f64 {
    if x < 1.0 {
        return -libm::exp(x) * power_series(-x);
    }
    // The continued fraction of Abramowitz and Stegun 5.1.22.
    let depth = 12 + (120.0 / x) as u32;
    1.0 / (1..=depth).map(f64::from).rfold(x, |rest, k| x + k / (1.0 + k / rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_match_tabulated_values() {
        let close = |found: f64, known: f64| (found / known - 1.0).abs() < 1e-14;
        assert!(close(ei_series(1.0) * 1f64.exp(), 1.895_117_816_355_936_8));
        assert!(close(ei_series(10.0) * 10f64.exp(), 2_492.228_976_241_877_7));
        assert!(close(e1_series(0.5) / 0.5f64.exp(), 0.559_773_594_776_160_8));
        assert!(close(e1_series(1.0) / 1f64.exp(), 0.219_383_934_395_520_27));
        assert!(close(ei_series(40f64.next_down()), ei_series(40.0)));
    }

    #[test]
    fn the_tables_match_the_series_inside_and_outside_their_range() {
        for s in (-800..700).map(|step| (0.01 * f64::from(step)).exp()) {
            for table in [&*EI, &*E1] {
                for (found, exact) in table.at(s).into_iter().zip(multiples(table.function, s)) {
                    assert!((found - exact).abs() < 1e-13, "{s}: {found} against {exact}");
                }
            }
        }
    }
}
