//! The kernel of evolution A, cut for branching, with no cut ε at all.
//!
//! With ξ = −ln z, the soft part is A_ff·e^(−βξ) dξ/ξ, summed over the orders with their couplings.
//! Its infinitely many emissions add up to a ξ that is exactly Gamma-distributed, with the rate β
//! and the shape θ = ∫A_ff dt. Since A does not depend on x, those emissions commute with the hard
//! ones. So a particle only notes the θ that it is owed, and takes one draw at the end of the slab.
//! The hard part is what remains. It is finite, and at NLO partly negative.

use super::branching::{Births, Group, Legs, Split};
use super::lattice::Lattice;
use super::population::{Class, GLUON, Particle, QUARK};
use super::sketch::channels;
use super::slab::Slab;
use crate::chain::Uniforms;
use crate::histogram::Label;
use crate::lanes::{Cubic, LANES, Lanes, dispatch, each, exp, ln, ln_1p_ratio, max};
use crate::start::{pick, size};
use crate::streams::Stream;
use model::splitting::{Channel, SplittingFunctions};
use model::{Model, Order, beta0, beta1};

/// The smallest whole β that leaves the hard part positive at LO. [`soft_shape`] has it built in.
const BETA: f64 = 3.0;

/// z·P of the soft part, over its pole's coefficient: z^(β−1)/ξ.
#[inline(always)]
pub(super) fn soft_shape(z: f64, one_minus_z: f64) -> f64 {
    z * z / (one_minus_z * ln_1p_ratio(-one_minus_z))
}

/// Time within a slab, running from 0 to 1 in step with ∫a dt = (2/β0)·ln(4/a + β1/β0).
#[derive(Debug, Clone, Copy)]
pub(super) struct Clock {
    /// ∫a dt over the slab.
    pub(super) single: f64,
    /// β1/β0, or 0 at LO.
    b: f64,
    slope: f64,
    /// 4/a at time 0 and at time 1.
    ends: [f64; 2],
}

impl Clock {
    pub(super) fn new(model: &Model, slab: Slab) -> Self {
        let b = match model.order() {
            Order::Lo => 0.0,
            _ => beta1(slab.nf) / beta0(slab.nf),
        };
        let (slope, ends) =
            (2.0 / beta0(slab.nf), [slab.t_from, slab.t_to].map(|t| 4.0 / model.coupling().a(t)));
        Self { single: slope * ((ends[1] - ends[0]) / (ends[0] + b)).ln_1p(), b, slope, ends }
    }

    #[inline(always)]
    fn inverse_coupling(&self, time: f64) -> f64 {
        self.ends[0] + (self.ends[0] + self.b) * (exp(time * self.single / self.slope) - 1.0)
    }

    /// ∫a² dt from `time` to the end, under two-loop running.
    #[inline(always)]
    pub(super) fn squared(&self, time: f64) -> f64 {
        4.0 * self.slope / self.b
            * ln((1.0 + self.b / self.inverse_coupling(time)) / (1.0 + self.b / self.ends[1]))
    }
}

#[derive(Debug, Clone)]
pub(super) struct Dglap {
    clock: Clock,
    nf: u8,
    terms: Vec<SplittingFunctions>,
    /// By class and then by order: the poles, and the total rates of the hard part.
    poles: [[f64; 2]; 2],
    losses: [[f64; 2]; 2],
    /// z·regular at LO, by the parent's class: where the class is kept, and where it changes.
    regular: [[Cubic; 2]; 2],
}

impl Dglap {
    pub(super) fn new(model: &Model, slab: Slab) -> Self {
        let terms: Vec<_> = model.splitting_functions(slab.nf).collect();
        let by_order = |value: &dyn Fn(&SplittingFunctions) -> f64| {
            [0, 1].map(|order| terms.get(order).map_or(0.0, value))
        };
        let regular = |from: Class, to: Class| {
            let channel = channels(from, to)[0];
            Cubic::through(|z| {
                z * terms[0].regular(channel, z, 1.0 - z) * channel.multiplicity(slab.nf)
            })
        };
        Self {
            clock: Clock::new(model, slab),
            nf: slab.nf,
            poles: [GLUON, QUARK].map(|class| by_order(&|p| p.pole(channels(class, class)[0]))),
            losses: [GLUON, QUARK].map(|class| by_order(&|p| hard_total(p, class, slab.nf))),
            regular: [GLUON, QUARK].map(|class| [regular(class, class), regular(class, 1 - class)]),
            terms,
        }
    }

    /// ∫a² dt from each time to the end of the slab; not needed at LO.
    #[inline(always)]
    fn squared(&self, time: &Lanes) -> Lanes {
        if self.needs_finish() { each(|i| self.clock.squared(time[i])) } else { [0.0; LANES] }
    }

    /// Adds the soft radiation and takes the hard losses of a stretch of time.
    #[inline(always)]
    fn elapse(&self, class: Class, group: &mut Group, elapsed: &Lanes, squared: &Lanes) {
        let integral =
            |[lo, nlo]: [f64; 2], i: usize| lo * self.clock.single * elapsed[i] + nlo * squared[i];
        group.owed = each(|i| group.owed[i] + integral(self.poles[class], i));
        group.weight = each(|i| group.weight[i] * exp(-integral(self.losses[class], i)));
    }
}

/// ∫ z·P dz of the hard part over all channels. The trapezoid rule in ln(z/(1−z)) is exact to rounding.
fn hard_total(p: &SplittingFunctions, class: Class, nf: u8) -> f64 {
    const EULER: f64 = 0.577_215_664_901_532_9;
    const STEP: f64 = 0.4;
    let open = if class == GLUON { Channel::FROM_GLUON } else { Channel::FROM_QUARK };
    let integrand = |logit: f64| {
        let (z, rest) = (1.0 / (1.0 + (-logit).exp()), 1.0 / (1.0 + logit.exp()));
        z * z
            * rest
            * open
                .iter()
                .map(|&channel| channel.multiplicity(nf) * p.regular(channel, z, rest))
                .sum::<f64>()
    };
    let regular: f64 = (-100..=110).map(|step| STEP * integrand(STEP * f64::from(step))).sum();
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
    fn fly(split: &Dglap, class: Class, group: &mut Group, lattice: &mut Lattice) -> Legs {
        let (from, length) = (group.time, each(|i| 1.0 - group.time[i]));
        split.elapse(class, group, &length, &split.squared(&from));

        // βξ = −ln(1 − v) with v = U^(1/θ) has nearly the Gamma density, and the weight makes it exact.
        let (theta, uniform) = (each(|i| max(group.owed[i], 1e-300)), lattice.lanes(0));
        let logs = each(|i| ln(uniform[i]) / theta[i]);
        let v = each(|i| exp(logs[i]));
        let stretch = each(|i| ln_1p_ratio(-v[i]));
        let logs = each(|i| (theta[i] - 1.0) * ln(stretch[i]));
        group.weight = each(|i| group.weight[i] * exp(logs[i]));
        group.weight = each(|i| group.weight[i] * inverse_gamma(theta[i]));
        group.odds = each(|i| group.odds[i] + (1.0 + group.odds[i]) * (exp(v[i] * stretch[i] * (1.0 / BETA)) - 1.0));
        (group.time, group.owed) = ([1.0; LANES], [0.0; LANES]);
        Legs { from, length, decay: [0.0; LANES] }
    }
}

dispatch! {
    fn weigh(split: &Dglap, class: Class, group: &mut Group, births: &Births) {
        let before = split.squared(&group.time);
        group.time = each(|i| group.time[i] + births.elapsed[i]);
        let after = split.squared(&group.time);
        split.elapse(class, group, &births.elapsed, &each(|i| before[i] - after[i]));
        if split.needs_finish() {
            return;
        }
        let soft = each(|i| soft_shape(births.z[i], births.one_minus_z[i]));
        let ([kept, changed], pole) = (split.regular[class], split.poles[class][0]);
        group.weight = each(|i| {
            let z = births.z[i];
            let same = kept.at(z) + pole * (z / births.one_minus_z[i] - soft[i]);
            group.weight[i] * split.clock.single * if births.changes[i] == 0.0 { same } else { changed.at(z) }
        });
    }
}

impl Split for Dglap {
    const OWES: bool = true;

    fn fly(&self, class: Class, group: &mut Group, lattice: &mut Lattice) -> Legs {
        fly(self, class, group, lattice)
    }

    fn weigh(&self, class: Class, group: &mut Group, births: &Births) {
        weigh(self, class, group, births);
    }

    fn needs_finish(&self) -> bool {
        self.terms.len() > 1
    }

    /// Beyond LO the hard kernel is applied here, and a quark that stays a quark picks its channel.
    fn finish(&self, parent: &Particle, child: &mut Particle, random: &mut Stream) {
        let x = 1.0 / (1.0 + child.odds);
        let (z, one_minus_z) = ((1.0 + parent.odds) * x, (child.odds - parent.odds) * x);
        let (a, soft) =
            (4.0 / self.clock.inverse_coupling(child.time.into()), soft_shape(z, one_minus_z));
        let class = |label| usize::from(label != Label::GLUON);
        let open = channels(class(parent.label), class(child.label));
        let mut kernels = [0.0; 3];
        for (kernel, &channel) in kernels.iter_mut().zip(open) {
            let hard = |p: &SplittingFunctions| {
                z * p.real(channel, z, one_minus_z) - p.pole(channel) * soft
            };
            *kernel = channel.multiplicity(self.nf)
                * self.terms.iter().rfold(0.0, |sum, p| a * sum + hard(p));
        }
        let total = size(&kernels);
        let (index, kernel) = pick(&kernels, total * random.uniform()).unwrap_or((0, kernels[0]));
        child.weight *= self.clock.single * total.copysign(kernel);
        match open[index] {
            Channel::QuarkToAntiquark => child.label = child.label.anti(),
            Channel::QuarkToSea => child.label = Label::sea(self.nf),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_for_the_gamma_function_covers_every_slab() {
        for theta in [0.0, 0.01, 0.3, super::super::slab::GAMMA_SHAPE] {
            assert!((inverse_gamma(theta) * libm::tgamma(1.0 + theta) - 1.0).abs() < 1e-13);
        }
    }

    #[test]
    fn the_clock_integrates_the_two_loop_coupling() {
        let settings = Model::builder(model::Evolution::A).order(Order::Nlo).flavours(4);
        let model = settings.alpha_s(0.35, 1.4).build().unwrap();
        let clock = Clock::new(&model, Slab { t_from: 0.1, t_to: 2.0, nf: 4 });
        let integral = |power| {
            quadrature::integrate(|t| model.coupling().a(t).powi(power), 0.1, 2.0, 1e-14).integral
        };
        assert!((clock.single / integral(1) - 1.0).abs() < 1e-11);
        assert!((clock.squared(0.0) / integral(2) - 1.0).abs() < 1e-11);
    }
}
