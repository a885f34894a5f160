//! The running coupling across the thresholds.
//!
//! At a pole mass m, the couplings a = α_s/π with nf and nf ± 1 flavours are matched at a scale μ
//! (Chetyrkin, Kniehl and Steinhauser, hep-ph/9706430). With L = ln(μ²/m²),
//!
//! a(nf ± 1) = a·[1 ± (L/6)·a + (L²/36 ± (7 + 19L)/24)·a²].
//!
//! The term in a belongs to two loops, and that in a² to three. Usually μ = m, and the coupling is
//! continuous up to two loops. Wherever μ lies, α_s(Q) is the one with the flavours active at Q.

use crate::error::{require, require_scale};
use crate::running::Running;
use crate::{Error, Flavours};
use std::f64::consts::PI;
use std::{fmt, str::FromStr};

/// A three-loop coupling is given only up to this value, and none jumps beyond it.
const LARGEST_THAT_JUMPS: f64 = 2.0;

/// Which scale equals a heavy quark's mass where α_s is matched. It matters only if μR ≠ μF.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum MatchedAt {
    /// Where μR = m, as HOPPET does by default.
    #[default]
    MuR,
    /// Where μF = m, and so at μR = `mu_r`·m, as in the Les Houches benchmark.
    MuF,
}

impl fmt::Display for MatchedAt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::MuR => "mu_r",
            Self::MuF => "mu_f",
        })
    }
}

impl FromStr for MatchedAt {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name.to_lowercase().replace([' ', '_', '-'], "").replace(['μ', 'µ'], "mu").as_str()
        {
            "mur" => Ok(Self::MuR),
            "muf" => Ok(Self::MuF),
            _ => Err(Error::UnknownName {
                key: "model.alpha_s.matched_at",
                name: name.into(),
                known: "mu_r, mu_f",
            }),
        }
    }
}

/// α_s as a function of the scale.
#[derive(Debug, Clone, PartialEq)]
pub struct Coupling {
    /// Rising in scale, from the one that holds the Landau pole.
    branches: Vec<Branch>,
    reference: Option<(f64, f64)>,
    reference_flavours: Option<u8>,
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

    /// The neighbour with `step` = ±1 more flavours, matched at `ratio` times the `mass`.
    /// There is none if α_s is too large there.
    fn matched(&self, loops: usize, mass: f64, ratio: f64, step: i8) -> Option<Self> {
        let (t, log) = (mass.ln() + ratio.ln(), 2.0 * ratio.ln());
        let (s, sign) = (self.running.s(t), f64::from(step));
        let a = 4.0 / s;
        let mut jump = 0.0;
        if loops >= 2 {
            jump += sign * log / 6.0 * a;
        }
        if loops >= 3 {
            jump += (log * log / 36.0 + sign * (7.0 + 19.0 * log) / 24.0) * a.powi(2);
        }
        let too_large = jump != 0.0 && 4.0 * PI / s > LARGEST_THAT_JUMPS;
        if s == 0.0 || too_large || jump <= -1.0 {
            return None;
        }
        Some(Self::through(loops, self.nf.wrapping_add_signed(step), t, s / (1.0 + jump)))
    }
}

impl Coupling {
    pub(crate) fn from_lambda(nf: u8, lambda_qcd: f64) -> Result<Self, Error> {
        let pole = require_scale("model.lambda_qcd", lambda_qcd)?;
        let branches = vec![Branch::through(1, nf, pole.ln(), 0.0)];
        Ok(Self { branches, reference: None, reference_flavours: None, pole, loops: 1 })
    }

    /// The coupling through α_s(`q`) = `value` with `nf` flavours, matched at `ratio` times each mass.
    pub(crate) fn from_value(
        loops: usize,
        flavours: &Flavours,
        (value, q): (f64, f64),
        nf: Option<usize>,
        ratio: f64,
    ) -> Result<Self, Error> {
        let (largest, range) = match loops {
            ..=2 => (100.0, "from 0.005 to 100"),
            _ => (LARGEST_THAT_JUMPS, "from 0.005 to 2 at three loops"),
        };
        require("model.alpha_s.value", value, (0.005..=largest).contains(&value), range)?;
        require_scale("model.alpha_s.q", q)?;
        let nf = flavours.chosen_at("model.alpha_s.flavours", q, nf)?;
        let at_reference = Branch::through(loops, nf, q.ln(), 4.0 * PI / value);
        let (lighter, heavier) = flavours.masses().split_at(usize::from(nf - flavours.at(0.0)));

        let mut branches = vec![at_reference];
        for &mass in lighter.iter().rev() {
            if mass.ln() <= branches[0].running.t_pole {
                break;
            }
            branches[0].t_from = mass.ln();
            let Some(below) = branches[0].matched(loops, mass, ratio, -1) else { break };
            branches.insert(0, below);
        }

        let mut highest = at_reference;
        for &mass in heavier {
            highest = highest.matched(loops, mass, ratio, 1).ok_or(Error::OutOfRange {
                key: "model.mu_r",
                value: ratio,
                expected: "large enough to keep α_s small where it is matched, at mu_r times each mass",
            })?;
            branches.push(Branch { t_from: mass.ln(), ..highest });
        }
        Ok(Self {
            pole: branches[0].running.t_pole.max(branches[0].t_from).exp(),
            branches,
            reference: Some((value, q)),
            reference_flavours: (nf < flavours.at(q)).then_some(nf),
            loops,
        })
    }

    /// α_s at the scale `q`, which must lie above the Landau pole. On a threshold it is the upper side's.
    pub fn alpha_s(&self, q: f64) -> Result<f64, Error> {
        self.require_above_pole("q", q)?;
        Ok(match self.reference {
            Some((value, at)) if at == q && self.reference_flavours.is_none() => value,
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

    /// The flavours of that value, if it was given on the lower side of a threshold.
    pub fn reference_flavours(&self) -> Option<u8> {
        self.reference_flavours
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
