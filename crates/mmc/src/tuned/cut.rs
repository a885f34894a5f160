//! The kernels of B and C (`eq:kernGen`, `eq:kernGen1`), as a soft and a hard part.
//!
//! With y = 1 − z, the soft part of z·K is a·A_ff·[`soft_share`]/y, and it is walked by the veto
//! algorithm. Trials come at the rate ρ = (2/β0)·A_ff·ln(s/l), where l = ln(λ/Λ0) and s is the same
//! logarithm for z = 0 at the end of the slab. A trial is a soft emission with the chance p.
//!
//! The parent must also lose weight at the hard part's virtual rate V = ∫dz (z·K − soft). It decays
//! at a guessed rate κρ, and the pseudo-emissions make up the difference: with V̂ an unbiased
//! estimate of V, a trial emits with the weight p and stays with the weight 1 + κ − V̂/ρ − p.
//! The mean loss is then ρp + V, whatever κ is.

use super::grid::Grid;
use super::lattice::Lattice;
use super::particle::{Class, Field, GLUON, Particle, QUARK, channels};
use super::slab::Slab;
use super::split::{Births, Group, Legs, Split};
use crate::form_factor::PaperCut;
use crate::lanes::{Cubic, LANES, Lanes, dispatch, each, exp, ln, max, min};
use crate::streams::Stream;
use crate::transverse::Transverse;
use model::{Model, beta0};

/// κ is guessed a little high, so that the weight of staying is seldom negative.
const KAPPA_MARGIN: f64 = 1.05;
/// Where the cut is closed, κ is guessed for this s/l.
const LEAST_OPENING: f64 = 1.01;

/// Scales are logarithms, ln(Q/Λ0), so that a = slope/scale.
#[derive(Debug, Clone)]
pub(super) struct WithCut {
    slab: Slab,
    slope: f64,
    /// l, and the scale of Q at the end of the slab.
    cut: f64,
    end: f64,
    length: f64,
    ccfm_like: bool,
    primed: bool,
    poles: [f64; 2],
    /// z·regular, by the parent's class: where the class is kept, and where it changes.
    regular: [[Cubic; 2]; 2],
    kappa: Field,
    transverse: Option<Transverse>,
}

/// No soft jump goes below this z. A rare long jump with a parent's weight would make a heavy tail.
const SOFTEST_Z: f64 = 0.25;

/// z·P of the soft part, over A_ff/(1−z).
#[inline(always)]
pub(super) fn soft_share(z: f64) -> f64 {
    let root = max(z - SOFTEST_Z, 0.0) * (1.0 / (1.0 - SOFTEST_Z));
    root * root
}

impl WithCut {
    pub(super) fn new(
        model: &Model,
        PaperCut { lambda, ccfm_like, primed }: PaperCut,
        slab: Slab,
        grid: &Grid,
        transverse: Option<Transverse>,
    ) -> Self {
        let p = model.splitting_functions(slab.nf).next().expect("there is always an LO term");
        let regular = |from: Class, to: Class| {
            let channel = channels(from, to)[0];
            Cubic::through(|z| z * p.regular(channel, z, 1.0 - z) * channel.multiplicity(slab.nf))
        };
        let lambda_qcd = model.coupling().landau_pole();
        let mut split = Self {
            slab,
            slope: 2.0 / beta0(slab.nf),
            cut: (lambda / lambda_qcd).ln(),
            end: slab.t_to - lambda_qcd.ln(),
            length: slab.t_to - slab.t_from,
            ccfm_like,
            primed,
            poles: [GLUON, QUARK].map(|class| p.pole(channels(class, class)[0])),
            regular: [GLUON, QUARK].map(|class| [regular(class, class), regular(class, 1 - class)]),
            kappa: Field::default(),
            transverse,
        };
        split.kappa = [GLUON, QUARK].map(|class| {
            (0..grid.cells()).map(|cell| split.guess_kappa(class, grid.bounds(cell))).collect()
        });
        split
    }

    /// The mean of V/ρ over the open part of the slab.
    fn guess_kappa(&self, class: Class, [low, high]: [f64; 2]) -> f64 {
        const POINTS: u32 = 16;
        let shift = if self.ccfm_like { -(0.5 * (low + high)).ln_1p() } else { 0.0 };
        let top = (self.end + shift).max(LEAST_OPENING * self.cut);
        let scale = 0.5 * (top + self.cut.max(top - self.length));
        let estimates = (0..POINTS).map(|point| {
            self.hard_rate(
                class,
                scale,
                scale - shift,
                (f64::from(point) + 0.5) / f64::from(POINTS),
            )
        });
        KAPPA_MARGIN * estimates.sum::<f64>()
            / f64::from(POINTS)
            / (self.poles[class] * (top / self.cut).ln())
    }

    /// z·K of the hard part over `slope`, where the class is kept and where it changes.
    #[inline(always)]
    fn hard_kernel(&self, class: Class, emission_scale: f64, time_scale: f64, z: f64) -> [f64; 2] {
        let changed_scale = if self.primed { emission_scale } else { time_scale };
        // (z − soft_share)/(1−z), with the pole divided out above the softest z.
        let above = (z - SOFTEST_Z * SOFTEST_Z) * (1.0 / ((1.0 - SOFTEST_Z) * (1.0 - SOFTEST_Z)));
        let of_pole = if z > SOFTEST_Z { above } else { z / (1.0 - z) };
        let [kept, changed] = &self.regular[class];
        [(kept.at(z) + self.poles[class] * of_pole) / emission_scale, changed.at(z) / changed_scale]
    }

    /// V̂ over `slope`. `scale` is that of an emission with z = 0.
    #[inline(always)]
    fn hard_rate(&self, class: Class, scale: f64, time_scale: f64, uniform: f64) -> f64 {
        let z_max = 1.0 - exp(self.cut - scale);
        let at = |z: f64| {
            let [kept, changed] = self.hard_kernel(class, scale + ln(1.0 - z), time_scale, z);
            kept + changed
        };
        // Two mirrored points take out most of the noise.
        0.5 * z_max * (at(uniform * z_max) + at((1.0 - uniform) * z_max))
    }

    /// s, the scale of an emission with z = 0 at the end of the slab.
    #[inline(always)]
    fn top_scales(&self, odds: &Lanes) -> Lanes {
        if self.ccfm_like { each(|i| self.end - ln(1.0 + odds[i])) } else { each(|_| self.end) }
    }
}

dispatch! {
    /// Draws the time and the scale l·(s/l)^r of each particle's next trial, and decides it.
    fn fly(split: &WithCut, class: Class, group: &mut Group, lattice: &mut Lattice) -> Legs {
        let (cut, length, pole) = (split.cut, split.length, split.poles[class]);
        let kappa = each(|i| split.kappa[class][group.cell[i]]);
        let top = split.top_scales(&group.odds);
        let span = each(|i| ln(max(top[i] / cut, 1.0)));
        let rate = each(|i| span[i] * (split.slope * pole * length));
        // The leg begins when the cut opens.
        let from = each(|i| min(max(1.0 - (top[i] - cut) / length, group.time[i]), 1.0));

        let uniform = lattice.lanes(0);
        let wait = each(|i| -ln(uniform[i]) / rate[i]);
        let leg = each(|i| min(wait[i], 1.0 - from[i]));
        let decay = each(|i| kappa[i] * rate[i]);
        let survival = each(|i| exp(-decay[i] * leg[i]));
        group.time = each(|i| min(from[i] + wait[i], 1.0));

        let time_left = each(|i| (1.0 - group.time[i]) * length);
        let uniform = lattice.lanes(1);
        let emission_scale = each(|i| cut * exp(span[i] * uniform[i]));
        let one_minus_z = each(|i| exp(emission_scale[i] - top[i] + time_left[i]));
        let uniform = lattice.lanes(3);
        let hard = each(|i| split.hard_rate(class, top[i] - time_left[i], split.end - time_left[i], uniform[i]));

        let uniform = lattice.lanes(2);
        for i in 0..LANES {
            let z = 1.0 - one_minus_z[i];
            let emits = soft_share(z);
            let stays = 1.0 + kappa[i] - hard[i] / (pole * span[i]) - emits;
            let (size, tried) = (emits + stays.abs(), group.time[i] < 1.0);
            let accepted = tried & (uniform[i] * size < emits);
            let factor = if accepted { size } else { size.copysign(stays) };
            group.weight[i] *= survival[i] * if tried { factor } else { 1.0 };
            group.odds[i] = if accepted { (group.odds[i] + one_minus_z[i]) / z } else { group.odds[i] };
        }
        Legs { from, length: leg, decay }
    }
}

dispatch! {
    fn weigh(split: &WithCut, class: Class, group: &mut Group, births: &Births) {
        group.time = each(|i| group.time[i] + births.elapsed[i]);
        let top = split.top_scales(&group.odds);
        let survival = each(|i| exp(-births.decay[i] * births.elapsed[i]));
        let ln_y = each(|i| ln(births.one_minus_z[i]));
        group.weight = each(|i| {
            let time_left = (1.0 - group.time[i]) * split.length;
            let scale = top[i] - time_left + ln_y[i];
            let [same, changed] = split.hard_kernel(class, scale, split.end - time_left, births.z[i]);
            let kernel = if births.changes[i] == 0.0 { same } else { changed };
            let weight = group.weight[i] * survival[i] * kernel * (split.slope * split.length);
            if scale > split.cut { weight } else { 0.0 }
        });
    }
}

impl Split for WithCut {
    fn fly(&self, class: Class, group: &mut Group, lattice: &mut Lattice) -> Legs {
        fly(self, class, group, lattice)
    }

    fn weigh(&self, class: Class, group: &mut Group, births: &Births) {
        weigh(self, class, group, births);
    }

    fn needs_finish(&self) -> bool {
        self.transverse.is_some()
    }

    fn finish(&self, parent: &Particle, jumped: &mut Particle, random: &mut Stream) {
        if let Some(transverse) = &self.transverse {
            self.slab.recoil(transverse, parent, jumped, random);
        }
    }
}
