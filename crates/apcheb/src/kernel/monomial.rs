//! Products r·Q^p·(1−z)^a·u^d, as which a law gives its cut and its scales.
//!
//! Each is held as its logarithm, ln r + p·t + a·ln(1−z) + d·ln u, which is linear in all three.

use crate::lanes::Lanes;
use model::{Cut, Scale};

/// ln(1−z) and ln u, or their slopes.
pub(super) type Logs<T> = [T; LOGS];
pub(super) const LOGS: usize = 2;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Monomial {
    /// ln r, and whatever has been fixed since.
    pub(super) constant: f64,
    q_power: f64,
    /// a and d.
    pub(super) powers: Logs<f64>,
}

impl Monomial {
    /// (1−z)·Q^p·u^c/κ, whose logarithm is positive where the cut allows an emission.
    pub(super) fn of_cut(cut: Cut) -> Self {
        Self { constant: -cut.kappa.ln(), q_power: cut.q_power, powers: [1.0, cut.u_power] }
    }

    pub(super) fn of_scale(scale: Scale) -> Self {
        let powers = [scale.one_minus_z_power, scale.u_power];
        Self { constant: scale.factor.ln(), q_power: 1.0, powers }
    }

    /// Adds to the logarithm.
    pub(super) fn plus(self, constant: f64) -> Self {
        Self { constant: self.constant + constant, ..self }
    }

    /// Fixes Q = e^t.
    pub(super) fn at_time(self, t: f64) -> Self {
        self.plus(self.q_power * t)
    }

    /// Measures u in units of x.
    #[inline(always)]
    pub(super) fn in_units_of(self, ln_x: f64) -> Self {
        self.plus(self.powers[1] * ln_x)
    }

    pub(super) fn holds_u(&self) -> bool {
        self.powers[1] != 0.0
    }

    /// The part that changes along a row's integral.
    #[inline(always)]
    pub(super) fn varying(&self, logs: Logs<f64>) -> f64 {
        self.powers[0] * logs[0] + self.powers[1] * logs[1]
    }

    #[inline(always)]
    pub(super) fn at(&self, logs: Logs<f64>) -> f64 {
        self.constant + self.varying(logs)
    }

    #[inline(always)]
    pub(super) fn at_each(&self, logs: Logs<Lanes>) -> Lanes {
        logs[0] * self.powers[0] + logs[1] * self.powers[1] + self.constant
    }
}
