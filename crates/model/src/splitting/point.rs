//! The variables in which the kernels beyond LO are written.

pub(super) const ZETA2: f64 = std::f64::consts::PI * std::f64::consts::PI / 6.0;
pub(super) const ZETA3: f64 = 1.202_056_903_159_594_2;

/// z, 1 − z, and their logarithms L0 and L1.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub(super) z: f64,
    pub(super) zbar: f64,
    pub(super) l0: f64,
    pub(super) l1: f64,
}

impl Point {
    /// ln z is divided by 1 − z and ln(1−z) by z, so each keeps its relative precision where it is small.
    #[inline]
    pub(super) fn new(z: f64, zbar: f64) -> Self {
        let (l0, l1) = if z < 0.5 { (z.ln(), (-z).ln_1p()) } else { ((-zbar).ln_1p(), zbar.ln()) };
        Self { z, zbar, l0, l1 }
    }
}

/// Σ coefficients[n]·xⁿ.
#[inline]
pub(super) fn polynomial<const N: usize>(x: f64, coefficients: [f64; N]) -> f64 {
    coefficients.into_iter().rev().reduce(|sum, coefficient| sum * x + coefficient).unwrap_or(0.0)
}
