//! The Markovian Monte Carlo with pseudo-emissions, or veto algorithm (arXiv:0708.1906, §3.3, `fig:mmc4`).
//!
//! Trials come from one overestimate for all channels, a·A_ff/(1−z), which bounds Σ z·K at LO.
//! It is written in closed form for the paper's laws, and is an [`Overestimate`] for any other.
//! [`Stretch::decide`] makes each trial an emission or a pseudo-emission.

use super::limits::Limits;
use super::overestimate::{Margins, Overestimate, Rectangle};
use super::step::{Chain, Emission, Walker};
use super::stretch::{Stretch, Trial};
use crate::form_factor::PaperCut;
use crate::streams::Uniforms;
use model::{Model, Order, beta0};

/// Beyond LO the overestimate exceeds the pole by the share `cusp` × a, which keeps most weights at 1.
/// Even weights keep the errors of a short run honest.
const MARGINS: Margins = Margins { overall: 1.0, cusp: 1.0, negative: 8.0 };

#[derive(Debug, Clone)]
pub(crate) struct Veto {
    model: Model,
    /// Rising in time, one for each number of flavours.
    stretches: Vec<Stretch>,
    ln_epsilon: f64,
    ln_lambda_qcd: f64,
    trials: Trials,
}

/// How trials are made.
#[derive(Debug, Clone)]
enum Trials {
    Dglap,
    PaperCut(PaperCut),
    AnyCut(Limits),
}

impl Veto {
    pub(crate) fn new(model: &Model, epsilon: f64) -> Self {
        let ranges = model.flavours().ranges(0.0, f64::INFINITY);
        Self {
            model: model.clone(),
            stretches: ranges.into_iter().map(|range| Stretch::new(model, range)).collect(),
            ln_epsilon: epsilon.ln(),
            ln_lambda_qcd: model.coupling().landau_pole().ln(),
            trials: match PaperCut::of(model) {
                Some(cut) => Trials::PaperCut(cut),
                None => Limits::new(model).map_or(Trials::Dglap, Trials::AnyCut),
            },
        }
    }

    /// No cut (`eq:kernBremsA`). One-loop running from the walker's time on bounds the coupling at any order.
    fn step_no_cut(
        &self,
        stretch: &Stretch,
        walker: &mut Walker,
        t_end: f64,
        random: &mut impl Uniforms,
    ) -> Option<Emission> {
        let (t_from, a_from) = (walker.t, self.model.kernel_coupling(stretch.nf, walker.t));
        let lo = self.model.order() == Order::Lo;
        let headroom = if lo {
            1.0
        } else {
            stretch.pole_factor(a_from.min(1.0)) + MARGINS.cusp * a_from.min(1.0)
        };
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
                self.model.kernel_coupling(stretch.nf, walker.t)
            };
            let one_minus_z = (self.ln_epsilon * random.uniform()).exp();
            let mut trial = Trial::new(one_minus_z, headroom * slope / log, a);
            trial.density = -1.0 / self.ln_epsilon;
            if let Some(emission) = stretch.decide(walker, &trial, random) {
                return Some(emission);
            }
        }
    }

    /// Evolutions B and C. Trials keep the rate that they have at `t_end`, and those with z < 0 are vetoed.
    ///
    /// [`step_any_cut`](Self::step_any_cut) gives the same distribution, but must bound the coupling
    /// anew after each emission. An event is about three times quicker here (`just bench-monte-carlo`).
    fn step_paper_cut(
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
            let trial = Trial { a_changed, ..Trial::new(one_minus_z, a, a) };
            if let Some(emission) = stretch.decide(walker, &trial, random) {
                return Some(emission);
            }
        }
    }

    /// Any other law. Each window of time has an overestimate of its own, which keeps it close.
    fn step_any_cut(
        &self,
        limits: &Limits,
        stretch: &Stretch,
        walker: &mut Walker,
        t_end: f64,
        random: &mut impl Uniforms,
    ) -> Option<Emission> {
        let (ln_u, nf) = (walker.x.max(f64::MIN_POSITIVE).ln(), stretch.nf);
        walker.t = walker.t.max(limits.opening(ln_u));
        while walker.t < t_end {
            let t_to = limits.window(walker.t, ln_u).min(t_end);
            let rectangle = Rectangle { times: [walker.t, t_to], ln_u: [ln_u; 2], nf };
            let over = Overestimate::new(&self.model, limits, rectangle, MARGINS);
            let wait = 1.0 / (stretch.pole(walker.parton) * over.area);
            loop {
                walker.t = t_to.min(walker.t - wait * random.uniform().ln());
                if walker.t == t_to {
                    break;
                }
                let (distance, a_over) = over.draw(random.uniform());
                let ln_y = distance - limits.depth(walker.t, ln_u);
                let one_minus_z = ln_y.exp();
                if one_minus_z >= 1.0 {
                    continue;
                }
                let a =
                    |changes| limits.a(&self.model, limits.scale(changes, walker.t, ln_u, ln_y));
                let mut trial = Trial::new(one_minus_z, a_over, a(0));
                if limits.has_two_scales() {
                    trial.a_changed = a(1);
                }
                trial.counter_term = limits.counter_term(beta0(nf), ln_u, ln_y);
                if let Some(emission) = stretch.decide(walker, &trial, random) {
                    return Some(emission);
                }
            }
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
            let emission = match &self.trials {
                Trials::Dglap => self.step_no_cut(stretch, walker, t_to, random),
                &Trials::PaperCut(cut) => self.step_paper_cut(cut, stretch, walker, t_to, random),
                Trials::AnyCut(limits) => self.step_any_cut(limits, stretch, walker, t_to, random),
            };
            if emission.is_some() {
                return emission;
            }
            walker.t = t_to;
        }
        None
    }
}
