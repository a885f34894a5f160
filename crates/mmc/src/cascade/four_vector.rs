//! Four-momenta, held in light-cone components.

use std::ops::Sub;

/// A four-momentum in GeV, with the hadron along +z and p± = E ± p_z.
///
/// It is held as p⁺, p⁻ and pT, which keep their precision at any rapidity.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FourVector {
    pub(super) plus: f64,
    pub(super) minus: f64,
    pub(super) transverse: [f64; 2],
}

impl FourVector {
    /// E + p_z.
    pub fn plus(&self) -> f64 {
        self.plus
    }

    /// E − p_z.
    pub fn minus(&self) -> f64 {
        self.minus
    }

    /// The size of the transverse momentum.
    pub fn kt(&self) -> f64 {
        self.transverse[0].hypot(self.transverse[1])
    }

    /// The azimuth, from −π to π.
    pub fn azimuth(&self) -> f64 {
        self.transverse[1].atan2(self.transverse[0])
    }

    /// η = ½·ln(p⁺/p⁻). It is NaN for a virtual parton, whose p⁻ is negative.
    pub fn rapidity(&self) -> f64 {
        0.5 * (self.plus / self.minus).ln()
    }

    /// p⁺p⁻ − pT², which is negative for a virtual parton.
    pub fn mass_squared(&self) -> f64 {
        self.plus * self.minus - self.kt().powi(2)
    }

    /// The components E, p_x, p_y and p_z.
    pub fn components(&self) -> [f64; 4] {
        let [px, py] = self.transverse;
        [0.5 * (self.plus + self.minus), px, py, 0.5 * (self.plus - self.minus)]
    }
}

impl Sub for FourVector {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            plus: self.plus - other.plus,
            minus: self.minus - other.minus,
            transverse: [0, 1].map(|axis| self.transverse[axis] - other.transverse[axis]),
        }
    }
}
