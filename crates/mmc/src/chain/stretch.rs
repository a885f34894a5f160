//! What becomes of a trial of the veto algorithm.
//!
//! A trial becomes an emission with the probability r, which is z·K over the overestimate. Otherwise
//! it is a pseudo-emission, which changes nothing but the time.
//!
//! Beyond LO the r of a channel may be negative, and their sum may exceed 1. Each outcome is then
//! drawn by the size of its r, and the weight takes the sign and the sum of the sizes. That has no bias.

use super::step::{Emission, Walker};
use crate::choice::{SignedChoice, any_quark, locate};
use crate::momentum::regular_momentum;
use crate::streams::Uniforms;
use model::splitting::{Channel, SplittingFunctions};
use model::{FlavourRange, Model, Order, Parton};

/// Below this 1 − z, the costly regular parts beyond LO are a small share of r. They are taken with
/// the chance (1 − z)/this and divided by it, which keeps their mean.
const THINNED_BELOW: f64 = 0.02;

/// The channels of a quark. LO has two of them, NLO four, and NNLO all.
const FROM_QUARK: [Channel; 5] = [
    Channel::QuarkToQuark,
    Channel::QuarkToGluon,
    Channel::QuarkToAntiquark,
    Channel::QuarkToSea,
    Channel::QuarkToValence,
];

/// The splitting functions up to the time at which the number of flavours changes.
#[derive(Debug, Clone)]
pub(super) struct Stretch {
    pub(super) t_to: f64,
    pub(super) nf: u8,
    terms: Vec<SplittingFunctions>,
    /// The poles of a gluon and of a quark, by order.
    poles: [[f64; Order::COUNT]; 2],
    /// The a³ terms at z = 1 that the momentum sum rule does not give: what a gluon and a quark
    /// gain under the parametrised kernels, and the δ term of q → q̄.
    gains: [f64; 2],
    to_antiquark: f64,
}

/// A trial emission at the walker's time.
pub(super) struct Trial {
    pub(super) one_minus_z: f64,
    /// a in the overestimate, in bremsstrahlung, and in flavour changes.
    pub(super) a_over: f64,
    pub(super) a_same: f64,
    pub(super) a_changed: f64,
    /// (β0/2)·ln R.
    pub(super) counter_term: f64,
    /// One over the range of ln(1−z), at NNLO. The trials share the terms at z = 1 among them.
    pub(super) density: f64,
}

impl Trial {
    /// With one coupling for all channels, and no counter-term.
    #[inline]
    pub(super) fn new(one_minus_z: f64, a_over: f64, a: f64) -> Self {
        Self { one_minus_z, a_over, a_same: a, a_changed: a, counter_term: 0.0, density: 0.0 }
    }
}

/// Σ ∫dz z·P over a parton's channels.
fn momentum_gain(p: &SplittingFunctions, channels: &[Channel], nf: u8) -> f64 {
    let at_one =
        |&channel: &Channel| channel.multiplicity(nf) * (p.delta(channel) - p.pole(channel));
    regular_momentum(p, channels, nf) + channels.iter().map(at_one).sum::<f64>()
}

impl Stretch {
    pub(super) fn new(model: &Model, range: FlavourRange) -> Self {
        let (terms, nf): (Vec<_>, _) = (model.splitting_functions(range.nf).collect(), range.nf);
        let classes = [Channel::FROM_GLUON, Channel::FROM_QUARK];
        let poles = classes.map(|channels| {
            std::array::from_fn(|order| terms.get(order).map_or(0.0, |p| p.pole(channels[0])))
        });
        let third = terms.get(2);
        let gains = classes.map(|channels| third.map_or(0.0, |p| momentum_gain(p, channels, nf)));
        let to_antiquark = third.map_or(0.0, |p| p.delta(Channel::QuarkToAntiquark));
        Self { t_to: range.q_to.ln(), nf, terms, poles, gains, to_antiquark }
    }

    /// A_ff.
    #[inline]
    pub(super) fn pole(&self, parton: Parton) -> f64 {
        self.poles[usize::from(!parton.is_gluon())][0]
    }

    /// A bound on the size of the whole pole over a·A_ff, for couplings up to `a`.
    #[inline]
    pub(super) fn pole_factor(&self, a: f64) -> f64 {
        let [lo, nlo, nnlo] = self.poles[0];
        1.0 + a * (nlo.abs() + a * nnlo.abs()) / lo
    }

    /// Makes the trial an emission in one of the channels, or a pseudo-emission.
    #[inline]
    pub(super) fn decide(
        &self,
        walker: &mut Walker,
        trial: &Trial,
        random: &mut impl Uniforms,
    ) -> Option<Emission> {
        let (z, one_minus_z) = (1.0 - trial.one_minus_z, trial.one_minus_z);
        let (class, orders) = (usize::from(!walker.parton.is_gluon()), self.terms.len());
        let channels = [Channel::FROM_GLUON, &FROM_QUARK[..(2 * orders).min(5)]][class];
        let over = trial.a_over * self.poles[class][0];
        let mut ratios = [0.0; 5];
        for (ratio, &channel) in ratios.iter_mut().zip(&channels[..2]) {
            let a = if channel.keeps_flavour() { trial.a_same } else { trial.a_changed };
            let kernel = a * self.terms[0].real(channel, z, one_minus_z);
            *ratio = z * one_minus_z / over * kernel * channel.multiplicity(self.nf);
        }
        if orders == 1 {
            let (index, rest) = locate(&ratios[..2], random.uniform())?;
            return Some(self.emit(walker, one_minus_z, channels[index], rest));
        }

        let (a, [_, nlo, nnlo]) = (trial.a_same, self.poles[class]);
        ratios = ratios.map(|ratio| ratio * (1.0 + a * trial.counter_term));
        ratios[0] += z * a * a * (nlo + a * nnlo) / over;
        if one_minus_z > THINNED_BELOW || random.uniform() * THINNED_BELOW < one_minus_z {
            let scale = z * one_minus_z.max(THINNED_BELOW) * a / over;
            for (ratio, &channel) in ratios.iter_mut().zip(channels) {
                let add =
                    |sum, p: &SplittingFunctions| a * (sum + p.regular(channel, z, one_minus_z));
                *ratio +=
                    scale * channel.multiplicity(self.nf) * self.terms[1..].iter().rfold(0.0, add);
            }
        }
        // The valence channel gives as much momentum as it takes.
        let local = a * a * a * trial.density / over;
        let conjugated = if class == 0 { 0.0 } else { local * self.to_antiquark };
        let vetoed = 1.0 + local * self.gains[class] - conjugated - ratios[..4].iter().sum::<f64>();
        let [r0, r1, r2, r3, r4] = ratios;
        let outcomes = [r0, r1, r2, r3, r4, conjugated, vetoed];
        let SignedChoice { index, weight, rest } = SignedChoice::among(&outcomes, random.uniform());
        walker.weight *= weight;
        match index {
            6 => None,
            5 => Some(walker.emit(0.0, walker.parton.anti())),
            _ => Some(self.emit(walker, one_minus_z, channels[index], rest)),
        }
    }

    /// `uniform` picks the quark, where the channel leads to any.
    #[inline]
    fn emit(
        &self,
        walker: &mut Walker,
        one_minus_z: f64,
        channel: Channel,
        uniform: f64,
    ) -> Emission {
        let after = match channel {
            Channel::QuarkToQuark | Channel::GluonToGluon => walker.parton,
            Channel::QuarkToGluon => Parton::G,
            Channel::QuarkToAntiquark => walker.parton.anti(),
            _ => any_quark(self.nf, uniform),
        };
        if channel == Channel::QuarkToValence {
            walker.weight *= f64::from(walker.parton.quark_number() * after.quark_number());
        }
        walker.emit(one_minus_z, after)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use model::Evolution;
    use rand::SeedableRng;

    /// With a large coupling, so that the three-loop terms show.
    #[test]
    fn a_trial_leads_to_each_parton_with_the_weight_of_the_real_kernel() {
        const TRIALS: u32 = 200_000;
        let model = Model::builder(Evolution::A).order(Order::Nnlo).flavours(3).mu_r(1.5);
        let model = model.alpha_s(1.2, 1.5).build().unwrap();
        let stretch = Stretch::new(&model, model.flavours().ranges(1.0, 2.0)[0]);
        let mut random = crate::streams::Stream::seed_from_u64(1);
        for y in [0.005, 0.5, 0.98] {
            let trial = Trial::new(y, 2.0, model.kernel_coupling(3, 0.0));
            let mut sums = [[0.0; 2]; Parton::COUNT];
            for _ in 0..TRIALS {
                let mut walker = Walker { t: 0.0, x: 1.0, parton: Parton::UBAR, weight: 1.0 };
                if stretch.decide(&mut walker, &trial, &mut random).is_some() {
                    let [sum, squares] = &mut sums[walker.parton.index()];
                    (*sum, *squares) = (*sum + walker.weight, *squares + walker.weight.powi(2));
                }
            }
            let [same, gluon, anti, sea, valence] = FROM_QUARK.map(|channel| {
                let ratio = y * (1.0 - y) / (trial.a_over * stretch.pole(Parton::U));
                f64::from(TRIALS) * ratio * model.real_kernel(channel, 3, 0.0, 1.0, y)
            });
            let expected = [
                (Parton::G, gluon),
                (Parton::UBAR, same + sea + valence),
                (Parton::U, anti + sea - valence),
                (Parton::SBAR, sea + valence),
                (Parton::D, sea - valence),
            ];
            for (parton, expected) in expected {
                let [sum, squares] = sums[parton.index()];
                let allowed = 4.0 * (squares + 4.0).sqrt();
                assert!((sum - expected).abs() < allowed, "{parton} at {y}: {sum}, {expected}");
            }
        }
    }
}
