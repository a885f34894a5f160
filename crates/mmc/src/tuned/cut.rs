//! The kernels of B and C (`eq:kernGen`, `eq:kernGen1`), as a soft and a hard part.
//!
//! With y = 1 − z, the soft part of z·K is a·A_ff·[`soft_share`]/y, and it is walked by the veto
//! algorithm. Trials come at the rate ρ = (2/β0)·A_ff·ln(s/l), where l = ln(λ/Λ0) and s is the same
//! logarithm for z = 0 at the end of the slab. Its scale is even in ln, and it is a soft emission
//! with the chance p, which is 0 below the cut.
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
        let shift = if self.ccfm_like { -(0.5 * (low + high)).ln_1p() } else { 0.0 };
        let top = (self.end + shift).max(LEAST_OPENING * self.cut);
        let scale = 0.5 * (top + self.cut.max(top - self.length));
        let points = each(|point| (point as f64 + 0.5) / LANES as f64);
        let estimates = self.hard_rates(class, &[scale; LANES], &[scale - shift; LANES], &points);
        KAPPA_MARGIN * estimates.iter().sum::<f64>()
            / LANES as f64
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

    /// V̂ over `slope`, from two mirrored values of z, which take out most of its noise. `scale` is
    /// that of an emission with z = 0.
    #[inline(always)]
    fn hard_rates(
        &self,
        class: Class,
        scale: &Lanes,
        time_scale: &Lanes,
        uniform: &Lanes,
    ) -> Lanes {
        let z_max = each(|i| 1.0 - exp(self.cut - scale[i]));
        let mut sum = [0.0; LANES];
        for z in [each(|i| uniform[i] * z_max[i]), each(|i| (1.0 - uniform[i]) * z_max[i])] {
            let ln_y = each(|i| ln(1.0 - z[i]));
            sum = each(|i| {
                let [kept, changed] =
                    self.hard_kernel(class, scale[i] + ln_y[i], time_scale[i], z[i]);
                sum[i] + kept + changed
            });
        }
        each(|i| 0.5 * z_max[i] * sum[i])
    }

    /// s, the scale of an emission with z = 0 at the end of the slab.
    #[inline(always)]
    fn top_scales(&self, odds: &Lanes) -> Lanes {
        if self.ccfm_like { each(|i| self.end - ln(1.0 + odds[i])) } else { each(|_| self.end) }
    }
}

dispatch! {
    /// Draws the time and the scale of each particle's next trial, and decides it.
    fn fly(split: &WithCut, class: Class, group: &mut Group, lattice: &mut Lattice) -> Legs {
        let (cut, length, pole) = (split.cut, split.length, split.poles[class]);
        let kappa = each(|i| split.kappa[class][group.cell[i]]);
        let top = split.top_scales(&group.odds);
        let span_of = |top: f64| ln(max(top * (1.0 / cut), 1.0));
        let span = if split.ccfm_like { each(|i| span_of(top[i])) } else { [span_of(split.end); LANES] };
        let rate = each(|i| span[i] * (split.slope * pole * length));
        let interval = each(|i| 1.0 / rate[i]);
        // The leg begins when the cut opens.
        let from = each(|i| min(max(1.0 - (top[i] - cut) * (1.0 / length), group.time[i]), 1.0));

        let chance = each(|i| 1.0 - exp(-rate[i] * (1.0 - from[i])));
        let tried = lattice.pick(&chance);
        let uniform = tried.lanes(2);
        let wait = each(|i| -ln(1.0 - uniform[i] * chance[i]) * interval[i]);
        let leg = each(|i| if tried.has(i) { wait[i] } else { 1.0 - from[i] });
        let decay = each(|i| kappa[i] * rate[i]);
        let survival = each(|i| exp(-decay[i] * leg[i]));
        group.time = each(|i| if tried.has(i) { min(from[i] + wait[i], 1.0) } else { 1.0 });

        // The scale is counted down from its top, so that 1 − z hardly depends on the time.
        let time_left = each(|i| (1.0 - group.time[i]) * length);
        let (now, uniform) = (each(|i| top[i] - time_left[i]), tried.lanes(0));
        let emission_scale = each(|i| now[i] * exp(-span[i] * uniform[i]));
        let one_minus_z = each(|i| exp(emission_scale[i] - now[i]));
        let uniform = tried.lanes(3);
        let hard = split.hard_rates(class, &now, &each(|i| split.end - time_left[i]), &uniform);

        let uniform = tried.lanes(1);
        for i in 0..LANES {
            let z = 1.0 - one_minus_z[i];
            let emits = if emission_scale[i] > cut { soft_share(z) } else { 0.0 };
            let stays = 1.0 + kappa[i] - hard[i] * interval[i] * (split.slope * length) - emits;
            let (size, tried) = (emits + stays.abs(), tried.has(i));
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

    fn frozen_beyond(&self) -> f64 {
        if self.ccfm_like { (self.end - self.cut).exp_m1() } else { f64::INFINITY }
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
