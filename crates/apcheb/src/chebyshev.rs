//! Interpolation through the roots of a Chebyshev polynomial, on [−1, 1].

use crate::lanes::{LANES, Lanes};
use std::f64::consts::PI;

/// The most nodes in one piece.
pub(crate) const MOST_NODES: usize = 20;
pub(crate) const MOST_GROUPS: usize = MOST_NODES / LANES;

/// The rising roots of T_n (`eq:cheb2`), and their barycentric weights.
#[derive(Debug, Clone)]
pub(crate) struct Chebyshev {
    nodes: Vec<f64>,
    weights: Vec<f64>,
}

impl Chebyshev {
    pub(crate) fn new(count: usize) -> Self {
        debug_assert!(count.is_multiple_of(LANES) && count <= MOST_NODES);
        let angle = |i: usize| PI * (i as f64 + 0.5) / count as f64;
        let sign = |i: usize| if i.is_multiple_of(2) { 1.0 } else { -1.0 };
        Self {
            nodes: (0..count).map(|i| -angle(i).cos()).collect(),
            weights: (0..count).map(|i| sign(i) * angle(i).sin()).collect(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn nodes(&self) -> &[f64] {
        &self.nodes
    }

    /// Writes each node's share in the interpolant at `at`, times the norm that is returned.
    #[inline(always)]
    pub(crate) fn unscaled_basis(&self, at: f64, shares: &mut [Lanes]) -> f64 {
        let mut sum = Lanes::ZERO;
        let nodes = self.nodes.as_chunks::<LANES>().0.iter();
        for (shares, (&nodes, &weights)) in
            shares.iter_mut().zip(nodes.zip(self.weights.as_chunks().0))
        {
            // The offset only matters exactly on a node, whose share it makes 1.
            *shares = Lanes(weights) / (Lanes::splat(at) - Lanes(nodes) + 1e-60);
            sum += *shares;
        }
        sum.sum()
    }

    /// Each node's share in the interpolant at `at` (`eq:cheb7`), followed by zeros.
    pub(crate) fn basis(&self, at: f64) -> [f64; MOST_NODES] {
        let mut shares = [Lanes::ZERO; MOST_GROUPS];
        let factor = self.unscaled_basis(at, &mut shares).recip();
        std::array::from_fn(|node| shares[node / LANES].0[node % LANES] * factor)
    }

    pub(crate) fn interpolate(&self, values: &[f64], at: f64) -> f64 {
        dot(&self.basis(at), values)
    }

    /// The summed sizes of the series' coefficients (`eq:cheb5`) from `degree` on.
    pub(crate) fn tail(&self, values: &[f64], degree: usize) -> f64 {
        let mut coefficients = [0.0; MOST_NODES];
        for (&node, value) in self.nodes.iter().zip(values) {
            let (mut this, mut next) = (1.0, node);
            for coefficient in &mut coefficients[..self.len()] {
                *coefficient += value * this;
                (this, next) = (next, 2.0 * node * next - this);
            }
        }
        coefficients[degree..].iter().map(|sum| sum.abs()).sum::<f64>() * 2.0 / self.len() as f64
    }
}

/// The scalar product over the length of the shorter slice.
pub(crate) fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_polynomial_is_reproduced_between_and_on_the_nodes() {
        let rule = Chebyshev::new(8);
        let t5 = |x: f64| (5.0 * x.acos()).cos();
        let values: Vec<f64> = rule.nodes().iter().map(|&x| t5(x)).collect();
        for at in [-1.0, 0.3, rule.nodes()[2], 1.0] {
            assert!((rule.interpolate(&values, at) - t5(at)).abs() < 1e-14);
        }
        assert!((rule.tail(&values, 5) - 1.0).abs() < 1e-14 && rule.tail(&values, 6) < 1e-14);
    }
}
