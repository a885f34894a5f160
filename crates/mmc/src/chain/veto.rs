//! The Markovian Monte Carlo with pseudo-emissions, or veto algorithm (arXiv:0708.1906, §3.3, `fig:mmc4`).
//!
//! Trials come from one overestimate for all channels, a·A_ff/(1−z), which bounds Σ z·K at LO.
//! A trial becomes an emission with the probability z·K over the overestimate. Otherwise it is a
//! pseudo-emission, which changes nothing but the time.
//!
//! At NLO those ratios r may be negative or sum to more than 1. Each outcome is then drawn by the
//! size of its r, and the weight takes the sign and the sum of the sizes. That has no bias.

use super::{Chain, Emission, Uniforms, Walker, any_quark, refusal};
use crate::Error;
use crate::form_factor::PaperCut;
use model::splitting::{Channel, SplittingFunctions};
use model::{Model, Order, Parton, beta0};

/// Beyond LO the overestimate grows by the factor 1 + this × a, which keeps most weights at 1.
const NLO_HEADROOM: f64 = 3.0;

#[derive(Debug, Clone)]
pub(crate) struct Veto {
    model: Model,
    /// Rising in time, one for each number of flavours.
    stretches: Vec<Stretch>,
    ln_epsilon: f64,
    ln_lambda_qcd: f64,
    cut: Option<PaperCut>,
}

#[derive(Debug, Clone)]
struct Stretch {
    t_to: f64,
    nf: u8,
    terms: Vec<SplittingFunctions>,
}

/// A trial emission at the walker's time.
struct Trial {
    one_minus_z: f64,
    /// a in the overestimate, in bremsstrahlung, and in flavour changes.
    a_over: f64,
    a_same: f64,
    a_changed: f64,
}

impl Veto {
    pub(crate) fn new(model: &Model, epsilon: f64) -> Result<Self, Error> {
        let cut = PaperCut::of(model);
        if model.law().cut.is_some() != cut.is_some() {
            return Err(refusal("the Monte Carlo has no overestimate for this law"));
        }
        let stretch = |range: model::FlavourRange| Stretch {
            t_to: range.q_to.ln(),
            nf: range.nf,
            terms: model.splitting_functions(range.nf).collect(),
        };
        let ranges = model.flavours().ranges(0.0, f64::INFINITY);
        Ok(Self {
            model: model.clone(),
            stretches: ranges.into_iter().map(stretch).collect(),
            ln_epsilon: epsilon.ln(),
            ln_lambda_qcd: model.coupling().landau_pole().ln(),
            cut,
        })
    }

    /// No cut (`eq:kernBremsA`). One-loop running from the walker's time on bounds the coupling at either order.
    fn step_dglap(
        &self,
        stretch: &Stretch,
        walker: &mut Walker,
        t_end: f64,
        random: &mut impl Uniforms,
    ) -> Option<Emission> {
        let (t_from, a_from) = (walker.t, self.model.coupling().a(walker.t));
        let lo = self.model.order() == Order::Lo;
        let headroom = if lo { 1.0 } else { 1.0 + NLO_HEADROOM * a_from.min(1.0) };
        let slope = 2.0 / beta0(stretch.nf);
        let exponent = 1.0 / (slope * headroom * stretch.pole(walker.parton) * self.ln_epsilon);
        let mut log = slope / a_from;
        loop {
            log *= (exponent * random.uniform().ln()).exp();
            walker.t = t_from + log - slope / a_from;
            if walker.t >= t_end {
                return None;
            }
            let a = if self.model.coupling().loops() == 1 {
                slope / log
            } else {
                self.model.coupling().a(walker.t)
            };
            let one_minus_z = (self.ln_epsilon * random.uniform()).exp();
            let trial =
                Trial { one_minus_z, a_over: headroom * slope / log, a_same: a, a_changed: a };
            if let Some(emission) = stretch.decide(walker, &trial, random.uniform()) {
                return Some(emission);
            }
        }
    }

    /// Evolutions B and C. Trials keep the rate that they have at `t_end`, and those with z < 0 are vetoed.
    fn step_with_cut(
        &self,
        PaperCut { lambda, ccfm_like, primed }: PaperCut,
        stretch: &Stretch,
        walker: &mut Walker,
        t_end: f64,
        random: &mut impl Uniforms,
    ) -> Option<Emission> {
        let cut = lambda.ln() - self.ln_lambda_qcd;
        // The emission's scale is Λ0·(1−z)·exp(t + shift).
        let shift = if ccfm_like { walker.x.ln() } else { 0.0 } - self.ln_lambda_qcd;
        if t_end + shift <= cut {
            return None;
        }
        let slope = 2.0 / beta0(stretch.nf);
        let span = ((t_end + shift) / cut).ln();
        let wait = 1.0 / (slope * stretch.pole(walker.parton) * span);
        walker.t = walker.t.max(cut - shift);
        loop {
            walker.t -= wait * random.uniform().ln();
            if walker.t >= t_end {
                return None;
            }
            let log = cut * (span * random.uniform()).exp();
            let one_minus_z = (log - walker.t - shift).exp();
            if one_minus_z >= 1.0 {
                continue;
            }
            let a = slope / log;
            let a_changed = if primed { a } else { slope / (walker.t - self.ln_lambda_qcd) };
            let trial = Trial { one_minus_z, a_over: a, a_same: a, a_changed };
            if let Some(emission) = stretch.decide(walker, &trial, random.uniform()) {
                return Some(emission);
            }
        }
    }
}

impl Stretch {
    fn pole(&self, parton: Parton) -> f64 {
        self.terms[0].pole(if parton.is_gluon() {
            Channel::GluonToGluon
        } else {
            Channel::QuarkToQuark
        })
    }

    /// Makes the trial an emission in one of the channels, or a pseudo-emission.
    #[inline]
    fn decide(&self, walker: &mut Walker, trial: &Trial, uniform: f64) -> Option<Emission> {
        let (z, one_minus_z) = (1.0 - trial.one_minus_z, trial.one_minus_z);
        let channels = match (walker.parton.is_gluon(), self.terms.len()) {
            (true, _) => Channel::FROM_GLUON,
            (false, 1) => &[Channel::QuarkToQuark, Channel::QuarkToGluon],
            (false, _) => Channel::FROM_QUARK,
        };
        let scale = z * one_minus_z / (trial.a_over * self.pole(walker.parton));
        let mut ratios = [0.0; 4];
        for (ratio, &channel) in ratios.iter_mut().zip(channels) {
            let a = if channel.keeps_flavour() { trial.a_same } else { trial.a_changed };
            let kernel =
                self.terms.iter().rfold(0.0, |sum, p| a * (sum + p.real(channel, z, one_minus_z)));
            *ratio = scale * kernel * channel.multiplicity(self.nf);
        }
        let vetoed = 1.0 - ratios.iter().sum::<f64>();
        let unweighted = self.terms.len() == 1;
        let size = if unweighted {
            1.0
        } else {
            ratios.iter().fold(vetoed.abs(), |sum, ratio| sum + ratio.abs())
        };

        let mut rest = uniform * size;
        for (ratio, &channel) in ratios.into_iter().zip(channels) {
            if rest < ratio.abs() {
                walker.weight *= size.copysign(ratio);
                let after = match channel {
                    Channel::QuarkToGluon => Parton::G,
                    Channel::QuarkToAntiquark => walker.parton.anti(),
                    Channel::QuarkToSea | Channel::GluonToQuark => {
                        any_quark(self.nf, rest / ratio.abs())
                    }
                    _ => walker.parton,
                };
                return Some(walker.emit(one_minus_z, after));
            }
            rest -= ratio.abs();
        }
        if !unweighted {
            walker.weight *= size.copysign(vetoed);
        }
        None
    }
}

impl Chain for Veto {
    fn step(
        &self,
        walker: &mut Walker,
        t_end: f64,
        random: &mut impl Uniforms,
    ) -> Option<Emission> {
        for stretch in &self.stretches {
            let t_to = stretch.t_to.min(t_end);
            if walker.t >= t_to {
                continue;
            }
            let emission = match self.cut {
                None => self.step_dglap(stretch, walker, t_to, random),
                Some(cut) => self.step_with_cut(cut, stretch, walker, t_to, random),
            };
            if emission.is_some() {
                return emission;
            }
            walker.t = t_to;
        }
        None
    }
}
