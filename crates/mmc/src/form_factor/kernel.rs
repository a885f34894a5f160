//! The paper's split of the LO kernels, z·P = A/(1−z) + F, with F as a polynomial in y = 1 − z.

use model::Parton;
use model::splitting::{CA, CF, TR};
use std::array::from_fn;

/// The powers n of y in a [`PolynomialKernel`].
pub(super) const ORDERS: [f64; 4] = [1.0, 2.0, 3.0, 4.0];

/// y·z·P = pole + Σ cₙ·yⁿ, which is the density of emissions in ln y without the coupling.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PolynomialKernel {
    pub(crate) pole: f64,
    pub(super) regular: [f64; 4],
}

impl PolynomialKernel {
    pub(super) const ZERO: Self = Self { pole: 0.0, regular: [0.0; 4] };

    /// Bremsstrahlung off `parton`.
    pub(super) fn keeping_flavour(parton: Parton) -> Self {
        if parton.is_gluon() {
            Self { pole: 2.0 * CA, regular: [-2.0, 3.0, -2.0, 1.0].map(|c| 2.0 * CA * c) }
        } else {
            Self { pole: 2.0 * CF, regular: [-4.0, 3.0, -1.0, 0.0].map(|c| CF * c) }
        }
    }

    /// All flavour changes of `parton` together.
    pub(super) fn changing_flavour(parton: Parton, nf: u8) -> Self {
        let regular = if parton.is_gluon() {
            [1.0, -3.0, 4.0, -2.0].map(|c| 2.0 * f64::from(nf) * TR * c)
        } else {
            [1.0, 0.0, 1.0, 0.0].map(|c| CF * c)
        };
        Self { pole: 0.0, regular }
    }

    #[inline]
    pub(crate) fn at(&self, y: f64) -> f64 {
        self.pole + self.sum(powers(y))
    }

    /// Σ cₙ·termₙ.
    #[inline]
    pub(super) fn sum(&self, terms: [f64; 4]) -> f64 {
        let products: [f64; 4] = from_fn(|n| self.regular[n] * terms[n]);
        (products[0] + products[2]) + (products[1] + products[3])
    }
}

/// yⁿ.
#[inline]
pub(super) fn powers(y: f64) -> [f64; 4] {
    let square = y * y;
    [y, square, square * y, square * square]
}

/// termₙ/n.
#[inline]
pub(super) fn over_orders(terms: [f64; 4]) -> [f64; 4] {
    from_fn(|n| terms[n] * (1.0 / ORDERS[n]))
}
