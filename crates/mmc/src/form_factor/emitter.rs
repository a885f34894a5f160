//! The form factor of one parton while the number of flavours stays the same, in closed form.
//! It is `eq:PhiC`, whose Φᵇ and Φᶜ the paper integrates numerically.
//!
//! The cut leaves y = 1 − z the range w < y < 1, whose length in ln y is L = −ln w. With
//! l = ln(λ/Λ0), s = L + l and τ = t − ln Λ0, a power of y in the kernel gives, over 2/β0:
//!
//! | coupling | rate | its integral over t |
//! |---|---|---|
//! | at the emission's scale, y⁰ | ln(s/l) | ϱ = s·ln(s/l) − L |
//! | at the emission's scale, yⁿ | Rₙ = exp(−ns)·(Ei(ns) − Ei(nl)) | (ln(s/l) − Rₙ)/n |
//! | at Q, yⁿ | (1 − wⁿ)/(nτ) | (ln τ + wⁿ·exp(nτ)·E1(nτ))/n |
//!
//! In evolution A, w = ε does not move, and every term is its rate times τ·ln τ.

use super::exponential_integrals::{scaled_e1, scaled_ei};
use super::kernel::{ORDERS, PolynomialKernel, over_orders, powers};
use super::paper_cut::PaperCut;
use super::root::{Local, rise_by};
use super::spectrum::{RunningAtCut, Spectrum};
use super::staircase::Staircase;
use model::{Model, Parton, beta0};
use std::array::from_fn;

/// The paper's three parts of a form factor, after z·P = A/(1−z) + F(z).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Parts {
    /// From the pole A_ff/(1−z). For B and C it is A_ff·(2/β0)·ϱ2.
    pub soft: f64,
    /// Φᵇ, from the rest of bremsstrahlung, F_ff. It is negative.
    pub regular: f64,
    /// Φᶜ, from all flavour changes.
    pub flavour_changing: f64,
}

impl Parts {
    /// The whole form factor.
    pub fn total(&self) -> f64 {
        self.soft + self.regular + self.flavour_changing
    }
}

/// The lower limit of y.
#[derive(Debug, Clone, Copy)]
pub(super) enum LowerLimit {
    /// Evolution A, with L = −ln ε.
    Epsilon { epsilon: f64, span: f64 },
    /// Evolutions B and C, with ln λ.
    Scale { t_lambda: f64, running: RunningAtCut },
}

/// What all quarks, or all gluons, have in common with one number of flavours.
#[derive(Debug, Clone)]
pub(super) struct Species {
    nf: u8,
    /// a = α_s/π is `slope` over the distance from `t_pole`.
    pub(super) slope: f64,
    pub(super) t_pole: f64,
    pub(super) cut: LowerLimit,
    ccfm_like: bool,
    primed: bool,
    keeping: PolynomialKernel,
    changing: PolynomialKernel,
    /// The simplified kernel, which bounds the sum of those two.
    pub(super) steps: Staircase,
}

impl Species {
    /// For a law that is closed. `t` is any time above the Landau pole at which `nf` flavours are active.
    pub(super) fn new(model: &Model, parton: Parton, nf: u8, t: f64, epsilon: f64) -> Self {
        let slope = 2.0 / beta0(nf);
        let pole = model.coupling().landau_pole();
        let holds_pole = model.flavours().at(pole) == nf;
        let t_pole = if holds_pole { pole.ln() } else { t - slope / model.coupling().a(t) };
        let paper_cut = PaperCut::of(model);
        let cut = match paper_cut.map(|cut| cut.lambda.ln()) {
            None => LowerLimit::Epsilon { epsilon, span: -epsilon.ln() },
            Some(t_lambda) => LowerLimit::Scale {
                t_lambda,
                running: RunningAtCut::new(slope / model.coupling().a(t_lambda)),
            },
        };
        let keeping = PolynomialKernel::keeping_flavour(parton);
        let changing = if model.is_bremsstrahlung() {
            PolynomialKernel::ZERO
        } else {
            PolynomialKernel::changing_flavour(parton, nf)
        };
        Self {
            nf,
            slope,
            t_pole,
            cut,
            ccfm_like: paper_cut.is_some_and(|cut| cut.ccfm_like),
            primed: paper_cut.is_some_and(|cut| cut.primed),
            keeping,
            changing,
            steps: Staircase::above(|y| keeping.at(y) + changing.at(y)),
        }
    }

    #[inline]
    pub(super) fn at(&self, u: f64) -> Emitter<'_> {
        let t_open = match self.cut {
            LowerLimit::Epsilon { .. } => f64::NEG_INFINITY,
            LowerLimit::Scale { t_lambda, .. } if self.ccfm_like => t_lambda - u.ln(),
            LowerLimit::Scale { t_lambda, .. } => t_lambda,
        };
        Emitter { species: self, t_open }
    }
}

/// A parton with a given momentum fraction.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Emitter<'a> {
    pub(super) species: &'a Species,
    /// The time from which the cut lets it emit.
    pub(super) t_open: f64,
}

impl<'a> Emitter<'a> {
    pub(crate) fn nf(&self) -> u8 {
        self.species.nf
    }

    /// The spectra of bremsstrahlung and of flavour changes at a time after `t_open`.
    #[inline]
    pub(crate) fn spectra(&self, t: f64) -> [Spectrum<'a>; 2] {
        let Species { keeping, changing, primed, cut, t_pole, .. } = self.species;
        let log = t - t_pole;
        match cut {
            &LowerLimit::Epsilon { epsilon, span } => {
                [keeping, changing].map(|kernel| Spectrum::fixed(kernel, span, epsilon, log))
            }
            LowerLimit::Scale { running, .. } => {
                let span = t - self.t_open;
                let softest = (-span).exp();
                let first = Spectrum::running(keeping, span, softest, running);
                let second = if *primed {
                    first.with_kernel(changing)
                } else {
                    Spectrum::fixed(changing, span, softest, log)
                };
                [first, second]
            }
        }
    }

    /// The parts of Φ(t1, t0).
    #[inline]
    pub(crate) fn parts(&self, t1: f64, t0: f64) -> Parts {
        let Species { slope, t_pole, .. } = *self.species;
        let [soft, regular, flavour_changing] = match &self.species.cut {
            _ if t1 <= t0.max(self.t_open) => [0.0; 3],
            &LowerLimit::Epsilon { epsilon, span } => {
                let log = ((t1 - t0) / (t0 - t_pole)).ln_1p();
                self.dglap_rates(epsilon, span).map(|rate| slope * rate * log)
            }
            LowerLimit::Scale { running, .. } => {
                let [from, to] = [t0, t1].map(|t| self.primitives(running, t.max(self.t_open)).0);
                from_fn(|part| slope * (to[part] - from[part]))
            }
        };
        Parts { soft, regular, flavour_changing }
    }

    /// The time before `t_end` at which Φ(t, t0) reaches `exponent` (`eq:probstep`).
    #[inline]
    pub(crate) fn invert(&self, exponent: f64, t0: f64, t_end: f64) -> Option<f64> {
        let rise = exponent / self.species.slope;
        match &self.species.cut {
            _ if t_end <= self.t_open => None,
            &LowerLimit::Epsilon { epsilon, span } => {
                let rate: f64 = self.dglap_rates(epsilon, span).iter().sum();
                Some(t0 + (t0 - self.species.t_pole) * (rise / rate).exp_m1())
                    .filter(|&t| t < t_end)
            }
            LowerLimit::Scale { running, .. } => {
                rise_by(|t| self.primitives(running, t).1, rise, [t0.max(self.t_open), t_end])
            }
        }
    }

    /// ∫dy of the three parts from ε to 1: A·L, and Σ cₙ·(1 − εⁿ)/n for the other two.
    #[inline]
    fn dglap_rates(&self, epsilon: f64, span: f64) -> [f64; 3] {
        let Species { keeping, changing, .. } = self.species;
        let integrals = over_orders(powers(epsilon).map(|power| 1.0 - power));
        [keeping.pole * span, keeping.sum(integrals), changing.sum(integrals)]
    }

    /// The table at the head of the file: the three parts' integrals over t, and their sum with
    /// its derivatives. `same` and `changed` hold each power's integral, rate and rate of change.
    #[inline]
    fn primitives(&self, running: &RunningAtCut, t: f64) -> ([f64; 3], Local) {
        let Species { keeping, changing, primed, ccfm_like, t_pole, .. } = self.species;
        let span = t - self.t_open;
        let s = span + running.cut;
        let (softest, log, inverse) = (powers((-span).exp()), (s / running.cut).ln(), 1.0 / s);
        let ei = scaled_ei(s);
        let rates: [f64; 4] = from_fn(|n| ei[n] - softest[n] * running.ei_at_cut[n]);
        let same = [
            over_orders(rates.map(|rate| log - rate)),
            rates,
            from_fn(|n| inverse - ORDERS[n] * rates[n]),
        ];
        let changed = if *primed {
            same
        } else {
            // In B, τ = s; a constant in the logarithm drops out of Φ.
            let tau = if *ccfm_like { s.max(t - t_pole) } else { s };
            let (log, inverse) = if *ccfm_like { (tau.ln(), 1.0 / tau) } else { (log, inverse) };
            let e1 = scaled_e1(tau);
            let rates = over_orders(softest.map(|power| (1.0 - power) * inverse));
            [
                over_orders(from_fn(|n| log + softest[n] * e1[n])),
                rates,
                from_fn(|n| (softest[n] - rates[n]) * inverse),
            ]
        };
        let parts =
            [keeping.pole * (s * log - span), keeping.sum(same[0]), changing.sum(changed[0])];
        let total = Local {
            value: parts[0] + parts[1] + parts[2],
            slope: keeping.pole * log + keeping.sum(same[1]) + changing.sum(changed[1]),
            curvature: keeping.pole * inverse + keeping.sum(same[2]) + changing.sum(changed[2]),
            scale: span.min(1.0),
        };
        (parts, total)
    }
}
