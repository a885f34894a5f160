//! The running coupling at one or two loops, solved exactly and continuous at the thresholds.
//!
//! With s = 4π/α_s its equation is ds/dt = 2(β0 + β1/s). With b = β1/β0, which is 0 at one loop,
//! the solution is s − b·ln(1 + s/b) = 2β0·(t − ln Λ), where Λ is the Landau pole.
//! At one loop that is `eq:alpha`.

use crate::error::{require, require_scale};
use crate::{Error, Flavours};
use std::f64::consts::PI;

/// The one-loop coefficient of the β function, 11 − 2nf/3.
pub fn beta0(nf: u8) -> f64 {
    11.0 - 2.0 * f64::from(nf) / 3.0
}

/// The two-loop coefficient of the β function, 102 − 38nf/3.
pub fn beta1(nf: u8) -> f64 {
    102.0 - 38.0 * f64::from(nf) / 3.0
}

/// α_s as a function of the scale.
#[derive(Debug, Clone, PartialEq)]
pub struct Coupling {
    /// Rising in scale, from the one that holds the Landau pole.
    branches: Vec<Branch>,
    reference: Option<(f64, f64)>,
    pole: f64,
    loops: usize,
}

/// The running with one number of flavours.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Branch {
    t_from: f64,
    t_pole: f64,
    beta0: f64,
    b: f64,
}

impl Branch {
    fn through(loops: usize, nf: u8, t: f64, s: f64) -> Self {
        let beta0 = beta0(nf);
        let b = if loops > 1 { beta1(nf) / beta0 } else { 0.0 };
        let mut branch = Self { t_from: f64::NEG_INFINITY, t_pole: 0.0, beta0, b };
        branch.t_pole = t - branch.running(s) / (2.0 * beta0);
        branch
    }

    fn running(&self, s: f64) -> f64 {
        if self.b == 0.0 { s } else { s - self.b * (s / self.b).ln_1p() }
    }

    /// 4π/α_s, or 0 at and below the pole.
    fn s(&self, t: f64) -> f64 {
        let target = (2.0 * self.beta0 * (t - self.t_pole)).max(0.0);
        if self.b == 0.0 || target == 0.0 {
            return target;
        }
        // `running` is convex, so Newton's method falls steadily onto the root from this bound.
        let mut s = target + (target * (target + 2.0 * self.b)).sqrt();
        for _ in 0..60 {
            let step = (self.running(s) - target) * (1.0 + self.b / s);
            s -= step;
            if step < 1e-9 * s {
                break;
            }
        }
        s
    }
}

impl Coupling {
    pub(crate) fn from_lambda(nf: u8, lambda_qcd: f64) -> Result<Self, Error> {
        let pole = require_scale("model.lambda_qcd", lambda_qcd)?;
        Ok(Self {
            branches: vec![Branch::through(1, nf, pole.ln(), 0.0)],
            reference: None,
            pole,
            loops: 1,
        })
    }

    pub(crate) fn from_value(
        loops: usize,
        flavours: &Flavours,
        value: f64,
        q: f64,
    ) -> Result<Self, Error> {
        require(
            "model.alpha_s.value",
            value,
            (0.005..=100.0).contains(&value),
            "from 0.005 to 100",
        )?;
        require_scale("model.alpha_s.q", q)?;
        let at_reference = Branch::through(loops, flavours.at(q), q.ln(), 4.0 * PI / value);

        let mut branches = Vec::new();
        let mut lowest = at_reference;
        for &mass in flavours.masses().iter().rev().filter(|&&mass| mass <= q) {
            let t = mass.ln();
            if t <= lowest.t_pole {
                break;
            }
            branches.insert(0, Branch { t_from: t, ..lowest });
            lowest = Branch::through(loops, flavours.at(mass) - 1, t, lowest.s(t));
        }
        branches.insert(0, lowest);

        let mut highest = at_reference;
        for &mass in flavours.masses().iter().filter(|&&mass| mass > q) {
            let t = mass.ln();
            highest = Branch::through(loops, flavours.at(mass), t, highest.s(t));
            branches.push(Branch { t_from: t, ..highest });
        }
        Ok(Self { branches, reference: Some((value, q)), pole: lowest.t_pole.exp(), loops })
    }

    /// α_s at the scale `q`, which must lie above the Landau pole.
    pub fn alpha_s(&self, q: f64) -> Result<f64, Error> {
        self.require_above_pole("q", q)?;
        Ok(match self.reference {
            Some((value, at)) if at == q => value,
            _ => PI * self.a(q.ln()),
        })
    }

    /// α_s/π at t = ln Q, for inner loops: it is infinite at and below the Landau pole.
    #[inline]
    pub fn a(&self, t: f64) -> f64 {
        let branch = self.branches.iter().rfind(|branch| branch.t_from <= t);
        branch.map_or(f64::INFINITY, |branch| 4.0 / branch.s(t))
    }

    /// The number of loops in the β function.
    pub fn loops(&self) -> usize {
        self.loops
    }

    /// The scale at which α_s diverges. At LO with fixed flavours it is the paper's Λ0.
    pub fn landau_pole(&self) -> f64 {
        self.pole
    }

    /// The value of α_s and its scale, if the coupling was given that way and not by Λ0.
    pub fn reference(&self) -> Option<(f64, f64)> {
        self.reference
    }

    pub(crate) fn require_above_pole(&self, key: &'static str, q: f64) -> Result<(), Error> {
        require_scale(key, q)?;
        if q > self.pole && self.a(q.ln()).is_finite() {
            Ok(())
        } else {
            Err(Error::LandauPole { key, q, pole: self.pole })
        }
    }
}
