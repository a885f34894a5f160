//! The running coupling across the thresholds.
//!
//! Up to two loops it is continuous. At three, a = α_s/π gains the factor 1 ± 7a²/24 when a pole
//! mass is crossed upwards or downwards (Chetyrkin, Kniehl and Steinhauser, hep-ph/9706430).

use crate::error::{require, require_scale};
use crate::running::Running;
use crate::{Error, Flavours};
use std::f64::consts::PI;

/// A three-loop coupling is given, and matched, only up to this value.
const LARGEST_AT_THREE_LOOPS: f64 = 2.0;

/// α_s as a function of the scale.
#[derive(Debug, Clone, PartialEq)]
pub struct Coupling {
    /// Rising in scale, from the one that holds the Landau pole.
    branches: Vec<Branch>,
    reference: Option<(f64, f64)>,
    pole: f64,
    loops: usize,
}

/// The running with `nf` flavours, which holds from `t_from` on.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Branch {
    t_from: f64,
    nf: u8,
    running: Running,
}

impl Branch {
    fn through(loops: usize, nf: u8, t: f64, s: f64) -> Self {
        Self { t_from: f64::NEG_INFINITY, nf, running: Running::through(loops, nf, t, s) }
    }

    /// The neighbour across the threshold at `t`, with `step` = ±1 more flavours.
    fn matched(&self, loops: usize, t: f64, step: i8) -> Self {
        let s = self.running.s(t);
        let jump = if loops > 2 { f64::from(step) * 7.0 / 24.0 * (4.0 / s).powi(2) } else { 0.0 };
        Self::through(loops, self.nf.wrapping_add_signed(step), t, s / (1.0 + jump))
    }
}

impl Coupling {
    pub(crate) fn from_lambda(nf: u8, lambda_qcd: f64) -> Result<Self, Error> {
        let pole = require_scale("model.lambda_qcd", lambda_qcd)?;
        let branches = vec![Branch::through(1, nf, pole.ln(), 0.0)];
        Ok(Self { branches, reference: None, pole, loops: 1 })
    }

    pub(crate) fn from_value(
        loops: usize,
        flavours: &Flavours,
        value: f64,
        q: f64,
    ) -> Result<Self, Error> {
        let (largest, range) = match loops {
            ..=2 => (100.0, "from 0.005 to 100"),
            _ => (LARGEST_AT_THREE_LOOPS, "from 0.005 to 2 at three loops"),
        };
        require("model.alpha_s.value", value, (0.005..=largest).contains(&value), range)?;
        require_scale("model.alpha_s.q", q)?;
        let at_reference = Branch::through(loops, flavours.at(q), q.ln(), 4.0 * PI / value);

        let mut branches = Vec::new();
        let mut lowest = at_reference;
        for t in flavours.masses().iter().rev().filter(|&&mass| mass <= q).map(|mass| mass.ln()) {
            if t <= lowest.running.t_pole {
                break;
            }
            lowest.t_from = t;
            if loops > 2 && 4.0 * PI / lowest.running.s(t) > largest {
                break;
            }
            branches.insert(0, lowest);
            lowest = lowest.matched(loops, t, -1);
        }
        branches.insert(0, lowest);

        let mut highest = at_reference;
        for t in flavours.masses().iter().filter(|&&mass| mass > q).map(|mass| mass.ln()) {
            highest = Branch { t_from: t, ..highest.matched(loops, t, 1) };
            branches.push(highest);
        }
        let pole = lowest.running.t_pole.max(lowest.t_from).exp();
        Ok(Self { branches, reference: Some((value, q)), pole, loops })
    }

    /// α_s at the scale `q`, which must lie above the Landau pole. On a threshold it is the upper side's.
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
        branch.map_or(f64::INFINITY, |branch| 4.0 / branch.running.s(t))
    }

    /// α_s/π at t as it runs with `nf` flavours, on either side of their thresholds.
    #[inline]
    pub fn a_with(&self, nf: u8, t: f64) -> f64 {
        let branch = self.branches.iter().rfind(|branch| branch.nf <= nf);
        4.0 / branch.unwrap_or(&self.branches[0]).running.s(t)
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
