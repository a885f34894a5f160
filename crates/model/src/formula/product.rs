//! The value of a formula: r·Q^p·(1−z)^a·u^d.

/// `factor` times the `powers` of Q, 1 − z and u.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Product {
    pub(super) factor: f64,
    pub(super) powers: [f64; 3],
}

impl Product {
    pub(super) const fn number(factor: f64) -> Self {
        Self { factor, powers: [0.0; 3] }
    }

    pub(super) fn times(self, other: Self) -> Self {
        let powers = std::array::from_fn(|index| self.powers[index] + other.powers[index]);
        Self { factor: self.factor * other.factor, powers }
    }

    pub(super) fn raised(self, exponent: f64) -> Self {
        Self { factor: self.factor.powf(exponent), powers: self.powers.map(|own| own * exponent) }
    }
}
