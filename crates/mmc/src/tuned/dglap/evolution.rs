//! The kernel of evolution A, cut for branching, with no cut ε at all.
//!
//! With ξ = −ln z, the soft part is A_ff·e^(−βξ) dξ/ξ, summed over the orders with their couplings.
//! Its infinitely many emissions add up to a ξ that is exactly Gamma-distributed, with the rate β
//! and the shape θ = ∫A_ff dt. Since A does not depend on x, those emissions commute with the hard
//! ones. So a particle only adds up its θ, and takes one draw at the end of the slab.
//! The hard part is what remains. It is finite, and beyond LO partly negative.

use super::children::{Birth, choose};
use super::clock::{Clock, Remaining};
use crate::choice::any_quark;
use crate::histogram::PartonLabel;
use crate::lanes::{Cubic, LANES, Lanes, dispatch, each, exp, ln, ln_1p_ratio, max};
use crate::momentum::regular_momentum;
use crate::streams::{Stream, Uniforms};
use crate::tuned::lattice::ShiftedLattice;
use crate::tuned::particle::{Class, GLUON, Particle, QUARK, channels, regular_parts};
use crate::tuned::slab::Slab;
use crate::tuned::split::{Births, Flights, ParticleLanes, Split};
use model::Model;
use model::splitting::{Channel, SplittingFunctions};

/// The most that θ may be in a slab.
pub(super) const GAMMA_SHAPE: f64 = 0.5;

/// The smallest whole β that leaves the hard part positive at LO. [`soft_shape`] has it built in.
const BETA: f64 = 3.0;

/// z·P of the soft part, over its pole's coefficient: z^(β−1)/ξ.
#[inline(always)]
pub(in crate::tuned) fn soft_shape(z: f64, one_minus_z: f64) -> f64 {
    z * z / (one_minus_z * ln_1p_ratio(-one_minus_z))
}

#[derive(Debug, Clone)]
pub(in crate::tuned) struct Dglap {
    clock: Clock,
    nf: u8,
    x_min: f64,
    terms: Vec<SplittingFunctions>,
    /// By class: θ, and the integral of the hard part's total rate.
    shapes: [Remaining; 2],
    losses: [Remaining; 2],
    /// z·regular at LO, by the parent's class: where the class is kept, and where it changes.
    regular: [[Cubic; 2]; 2],
}

impl Dglap {
    pub(super) fn new(model: &Model, slab: Slab, x_min: f64) -> Self {
        let (clock, nf) = (Clock::new(model, slab), slab.nf);
        let terms: Vec<_> = model.splitting_functions(nf).collect();
        // The orders beyond the model's are 0.
        let by_order = |of: &dyn Fn(&SplittingFunctions, usize) -> f64| {
            clock.remaining(std::array::from_fn(|n| terms.get(n).map_or(0.0, |p| of(p, n + 1))))
        };
        let shape = |class| by_order(&|p, _| p.pole(channels(class, class)[0]));
        let loss = |class| by_order(&|p, loops| loss_rate(p, loops, class, nf));
        Self {
            shapes: [GLUON, QUARK].map(shape),
            losses: [GLUON, QUARK].map(loss),
            regular: regular_parts(&terms[0], nf),
            clock,
            nf,
            x_min,
            terms,
        }
    }

    fn is_lo(&self) -> bool {
        self.terms.len() == 1
    }

    /// Adds the soft radiation and takes the hard losses from the particles' times to `until`,
    /// or to the end of the slab.
    #[inline(always)]
    fn elapse(&self, class: Class, lanes: &mut ParticleLanes, until: Option<&Lanes>) {
        let (mut shape, mut loss) =
            (self.shapes[class].from(&lanes.time), self.losses[class].from(&lanes.time));
        if let Some(until) = until {
            let later = (self.shapes[class].from(until), self.losses[class].from(until));
            (shape, loss) = (each(|i| shape[i] - later.0[i]), each(|i| loss[i] - later.1[i]));
        }
        lanes.gamma_shape = each(|i| lanes.gamma_shape[i] + shape[i]);
        lanes.weight = each(|i| lanes.weight[i] * exp(-loss[i]));
        lanes.time = until.copied().unwrap_or([1.0; LANES]);
    }

    /// Σ a^k·`of`(P⁽ᵏ⁾), which is the kernel over a.
    fn series(&self, a: f64, of: impl Fn(&SplittingFunctions) -> f64) -> f64 {
        self.terms.iter().rfold(0.0, |sum, p| a * sum + of(p))
    }
}

/// The virtual rate, less that of the soft part.
///
/// By momentum conservation (`eq:kernv`) it is ∫ z·P dz of the hard part over all channels. The
/// parametrised three-loop kernels do not quite conserve momentum, so there the δ term defines it.
fn loss_rate(p: &SplittingFunctions, loops: usize, class: Class, nf: u8) -> f64 {
    const EULER: f64 = 0.577_215_664_901_532_9;
    let open = if class == GLUON { Channel::FROM_GLUON } else { Channel::FROM_QUARK };
    let regular =
        if loops <= 2 { regular_momentum(p, open, nf) } else { p.pole(open[0]) - p.delta(open[0]) };
    // ∫ [z/(1−z) − z^(β−1)/ξ] dz
    regular + p.pole(open[0]) * (EULER + BETA.ln() - 1.0)
}

/// 1/Γ(1 + θ) for θ up to 1/2, from its Taylor series (Abramowitz and Stegun, 6.1.34).
#[inline(always)]
fn inverse_gamma(theta: f64) -> f64 {
    const SERIES: [f64; 17] = [
        1.0,
        0.577_215_664_901_532_9,
        -0.655_878_071_520_253_8,
        -0.042_002_635_034_095_2,
        0.166_538_611_382_291_5,
        -0.042_197_734_555_544_3,
        -0.009_621_971_527_877,
        0.007_218_943_246_663,
        -0.001_165_167_591_859_1,
        -0.000_215_241_674_114_9,
        0.000_128_050_282_388_2,
        -0.000_020_134_854_780_7,
        -0.000_001_250_493_482_1,
        0.000_001_133_027_232,
        -0.000_000_205_633_841_7,
        0.000_000_006_116_095,
        0.000_000_005_002_007_5,
    ];
    let mut sum = 0.0;
    for term in (0..SERIES.len()).rev() {
        sum = sum * theta + SERIES[term];
    }
    sum
}

dispatch! {
    fn fly(split: &Dglap, class: Class, lanes: &mut ParticleLanes, lattice: &mut ShiftedLattice) -> Flights {
        let (from, length) = (lanes.time, each(|i| 1.0 - lanes.time[i]));
        split.elapse(class, lanes, None);

        // βξ = −ln(1 − v) with v = U^(1/θ) has nearly the Gamma density, and the weight makes it exact.
        let (theta, uniform) = (each(|i| max(lanes.gamma_shape[i], 1e-300)), lattice.lanes(0));
        let logs = each(|i| ln(uniform[i]) / theta[i]);
        let v = each(|i| exp(logs[i]));
        let stretch = each(|i| ln_1p_ratio(-v[i]));
        let logs = each(|i| (theta[i] - 1.0) * ln(stretch[i]));
        lanes.weight = each(|i| lanes.weight[i] * exp(logs[i]));
        lanes.weight = each(|i| lanes.weight[i] * inverse_gamma(theta[i]));
        lanes.odds = each(|i| lanes.odds[i] + (1.0 + lanes.odds[i]) * (exp(v[i] * stretch[i] * (1.0 / BETA)) - 1.0));
        lanes.gamma_shape = [0.0; LANES];
        Flights { from, length, decay: [0.0; LANES] }
    }
}

dispatch! {
    fn weigh(split: &Dglap, class: Class, lanes: &mut ParticleLanes, births: &Births) {
        let born = each(|i| lanes.time[i] + births.elapsed[i]);
        split.elapse(class, lanes, Some(&born));
        if !split.is_lo() {
            return;
        }
        let soft = each(|i| soft_shape(births.z[i], births.one_minus_z[i]));
        let ([kept, changed], pole) = (split.regular[class], split.terms[0].pole(channels(class, class)[0]));
        lanes.weight = each(|i| {
            let z = births.z[i];
            let same = kept.at(z) + pole * (z / births.one_minus_z[i] - soft[i]);
            lanes.weight[i] * split.clock.total * if births.changes[i] == 0.0 { same } else { changed.at(z) }
        });
    }
}

impl Split for Dglap {
    const SUMS_SOFT: bool = true;

    fn fly(
        &self,
        class: Class,
        lanes: &mut ParticleLanes,
        lattice: &mut ShiftedLattice,
        _: &mut Stream,
    ) -> Flights {
        fly(self, class, lanes, lattice)
    }

    fn weigh(&self, class: Class, lanes: &mut ParticleLanes, births: &Births, _: &mut Stream) {
        weigh(self, class, lanes, births);
    }

    /// Beyond LO the hard kernel is applied here, and a quark that stays a quark picks its channel.
    #[inline]
    fn finish_birth(&self, parent: &Particle, child: &mut Particle, random: &mut Stream) {
        if self.is_lo() {
            return;
        }
        let Birth { z, one_minus_z, delta } = Birth::new(parent, child, self.x_min);
        let (a, soft) = (self.clock.coupling(child.time.into()), soft_shape(z, one_minus_z));
        let hard = |channel: Channel| {
            let term = |p: &SplittingFunctions| {
                z * p.real(channel, z, one_minus_z) - p.pole(channel) * soft
            };
            channel.multiplicity(self.nf) * self.series(a, term)
        };
        child.weight *= self.clock.total;
        let (from, to) = (parent.class(), child.class());
        if from == GLUON || to == GLUON {
            child.weight *= hard(channels(from, to)[0]);
            return;
        }
        let conjugating = delta * self.series(a, |p| p.delta(Channel::QuarkToAntiquark));
        // An equal mixture of quarks and antiquarks has no valence.
        let number = parent.label.parton().map_or(0, |quark| quark.quark_number());
        let kernels = [
            hard(Channel::QuarkToQuark),
            hard(Channel::QuarkToSea),
            hard(Channel::QuarkToAntiquark),
            conjugating,
            if number == 0 { 0.0 } else { hard(Channel::QuarkToValence) },
        ];
        match choose(&kernels, child, random) {
            0 => {}
            1 => child.label = PartonLabel::sea(self.nf),
            2 => child.label = child.label.anti(),
            3 => (child.label, child.odds) = (child.label.anti(), parent.odds),
            _ => {
                let quark = any_quark(self.nf, random.uniform());
                child.weight *= f64::from(number * quark.quark_number());
                child.label = quark.into();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_for_the_gamma_function_covers_every_slab() {
        for theta in [0.0, 0.01, 0.3, GAMMA_SHAPE] {
            assert!((inverse_gamma(theta) * libm::tgamma(1.0 + theta) - 1.0).abs() < 1e-13);
        }
    }
}
