//! Short polynomials on [−1, 1], which stand in for functions that are slow to evaluate.

use std::f64::consts::PI;
use std::ops::{Mul, Sub};

/// The roots of T_n, at which a polynomial is fitted.
pub(super) fn nodes<const TERMS: usize>() -> [f64; TERMS] {
    std::array::from_fn(|i| -(PI * (i as f64 + 0.5) / TERMS as f64).cos())
}

/// The rising powers' coefficients, from Newton's divided differences of the values at the nodes.
pub(super) fn through<T, const TERMS: usize>(
    nodes: &[f64; TERMS],
    mut terms: [T; TERMS],
) -> [T; TERMS]
where
    T: Copy + Sub<Output = T> + Mul<f64, Output = T>,
{
    for order in 1..TERMS {
        for i in (order..TERMS).rev() {
            terms[i] = (terms[i] - terms[i - 1]) * (1.0 / (nodes[i] - nodes[i - order]));
        }
    }
    for order in (0..TERMS - 1).rev() {
        for i in order..TERMS - 1 {
            terms[i] = terms[i] - terms[i + 1] * nodes[order];
        }
    }
    terms
}
