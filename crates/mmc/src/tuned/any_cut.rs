//! The kernel of any law with a cut, at LO or NLO, as a soft and a hard part.
//!
//! It is walked as in [`cut`](super::cut): trials come at the rate ρ of an [`Overestimate`], the weight
//! decays at the guessed rate κρ, and a trial emits with the weight p and stays with the weight
//! 1 + κ − V̂/ρ − p. Here p and V̂ may be negative.
//!
//! The coupling and the splitting functions are read from tables. That leaves no bias, because a
//! value is replaced at random, once in N times, by table + N·(exact − table), whose mean is exact.
//! Every weight is linear in those values.

mod kernel;
mod negative;
mod points;
mod table;

pub(super) use negative::NegativePart;

use super::grid::Grid;
use super::lattice::Lattice;
use super::particle::{Class, GLUON, Particle, QUARK, channels};
use super::slab::Slab;
use super::split::{Births, Group, Legs, Split};
use crate::chain::{Limits, Margins, Overestimate, Region};
use crate::choice::SignedChoice;
use crate::histogram::Label;
use crate::lanes::{LANES, dispatch, each, exp, ln, max, min};
use crate::streams::{Stream, Uniforms};
use crate::transverse::Transverse;
use kernel::{Kernel, Point};
use model::Model;
use model::splitting::Channel;
use points::Points;
use std::sync::Arc;

/// N. The tables are good to about 1e-4, so their corrections add no noise to speak of.
const CHECK_EVERY: f64 = 1024.0;
/// ρ is a little above the soft rate, so that the noise of V̂ seldom makes a weight negative.
const MARGINS: Margins = Margins { overall: 1.05, cusp: 0.0, negative: 2.0 };

#[derive(Debug, Clone)]
pub(super) struct AnyCut {
    slab: Slab,
    kernel: Arc<Kernel>,
    /// By cell.
    overestimates: Vec<Overestimate>,
    /// By class and cell.
    kappa: [Vec<f64>; 2],
    /// y·n of a [`NegativePart`], which is added to the soft part; empty without one.
    added: Vec<f64>,
    transverse: Option<Transverse>,
}

/// The overestimate for the fractions between two odds.
pub(super) fn overestimate(
    model: &Model,
    limits: &Limits,
    slab: Slab,
    [low, high]: [f64; 2],
) -> Overestimate {
    let (times, ln_u) = ([slab.t_from, slab.t_to], [-high.ln_1p(), -low.ln_1p()]);
    let region = Region { times, ln_u, nf: slab.nf };
    Overestimate::new(model, limits, region, MARGINS)
}

impl AnyCut {
    /// One for each slab. Those with the same flavours share their tables.
    pub(super) fn for_slabs(
        model: &Model,
        limits: Limits,
        slabs: &[Slab],
        grid: &Grid,
        negative: Option<&NegativePart>,
        transverse: Option<&Transverse>,
    ) -> Vec<Self> {
        let cells = || (0..grid.cells()).map(|cell| grid.bounds(cell));
        let mut splits = Vec::new();
        for slabs in slabs.chunk_by(|a, b| a.nf == b.nf) {
            let kernel = Arc::new(Kernel::new(model, limits, slabs[0].nf));
            for &slab in slabs {
                let overestimates: Vec<_> =
                    cells().map(|odds| overestimate(model, &limits, slab, odds)).collect();
                let kappa = [GLUON, QUARK].map(|class| {
                    let guess = |(odds, over): ([f64; 2], &Overestimate)| {
                        let rate = kernel.poles[class][0] * over.area();
                        if rate > 0.0 {
                            typical_loss(&kernel, class, slab, odds) / rate
                        } else {
                            0.0
                        }
                    };
                    cells().zip(&overestimates).map(guess).collect()
                });
                let (kernel, transverse) = (kernel.clone(), transverse.cloned());
                let added = negative.map_or(Vec::new(), |part| part.heights[splits.len()].clone());
                splits.push(Self { slab, kernel, overestimates, kappa, added, transverse });
            }
        }
        splits
    }
}

/// Roughly V, in the middle of a cell and of the open part of a slab.
fn typical_loss(kernel: &Kernel, class: Class, slab: Slab, [low, high]: [f64; 2]) -> f64 {
    const POINTS: u32 = 16;
    let ln_u = -(0.5 * (low + high)).ln_1p();
    let t = 0.5 * (slab.t_to + slab.t_from.max(kernel.limits.opening(ln_u)).min(slab.t_to));
    let z_max = -(-kernel.limits.depth(t, ln_u)).exp_m1();
    let hard = |index: u32| {
        let y = 1.0 - z_max * (f64::from(index) + 0.5) / f64::from(POINTS);
        let point = Point { t, ln_u, y, ln_y: y.ln() };
        [GLUON, QUARK].map(|to| kernel.hard(class, to, point, y / (1.0 - y)))
    };
    let inside = (0..POINTS).filter(|_| z_max > 0.0);
    inside.flat_map(hard).flatten().sum::<f64>() * z_max / f64::from(POINTS)
}

/// The lane whose tables are checked; each has the chance 1/N. It is read from the digits of a
/// uniform number that are too fine to matter to anything else.
#[inline(always)]
fn checked_lane(uniform: f64) -> Option<usize> {
    const FINE: f64 = (1 << 24) as f64;
    Some(((uniform * FINE).fract() * CHECK_EVERY) as usize).filter(|&lane| lane < LANES)
}

dispatch! {
    /// Draws each particle's next trial, and decides it.
    fn fly(split: &AnyCut, class: Class, group: &mut Group, lattice: &mut Lattice) -> Legs {
        let (kernel, slab) = (&*split.kernel, split.slab);
        let (limits, pole, length) = (kernel.limits, kernel.poles[class][0], slab.t_to - slab.t_from);
        let over = group.cell.map(|cell| split.overestimates[cell]);
        let kappa = each(|i| split.kappa[class][group.cell[i]]);
        let ln_u = each(|i| -ln(1.0 + group.odds[i]));
        let rate = each(|i| over[i].area() * (pole * length));
        // The leg begins when the cut opens.
        let from = each(|i| min(max((limits.opening(ln_u[i]) - slab.t_from) * (1.0 / length), group.time[i]), 1.0));

        let chance = each(|i| 1.0 - exp(-rate[i] * (1.0 - from[i])));
        let tried = lattice.pick(&chance);
        let (uniform, interval) = (tried.lanes(2), each(|i| 1.0 / rate[i]));
        let wait = each(|i| -ln(1.0 - uniform[i] * chance[i]) * interval[i]);
        let leg = each(|i| if tried.has(i) { wait[i] } else { 1.0 - from[i] });
        let decay = each(|i| kappa[i] * rate[i]);
        let survival = each(|i| exp(-decay[i] * leg[i]));
        group.time = each(|i| if tried.has(i) { min(from[i] + wait[i], 1.0) } else { 1.0 });
        let t = each(|i| slab.t_from + group.time[i] * length);
        let depth = each(|i| limits.depth(t[i], ln_u[i]));

        let (uniform, mut ln_y, mut a_over) = (tried.lanes(0), [0.0; LANES], [0.0; LANES]);
        for i in 0..LANES {
            let (distance, a) = over[i].draw_below(depth[i], uniform[i]);
            (ln_y[i], a_over[i]) = (min(distance - depth[i], 0.0), a);
        }
        let trials = Points { t: &t, ln_u: &ln_u, y: each(|i| exp(ln_y[i])), ln_y };
        let a = trials.couplings(kernel, 0);
        let mut soft = each(|i| kernel.soft(class, a[i], trials.at(i)));

        // V̂ comes from two mirrored values of z, which take out most of its noise.
        let (uniform, z_max) = (tried.lanes(3), each(|i| 1.0 - exp(-max(depth[i], 0.0))));
        let (y, mirrored) = (each(|i| 1.0 - uniform[i] * z_max[i]), each(|i| 1.0 - (1.0 - uniform[i]) * z_max[i]));
        let probes = [
            Points { t: &t, ln_u: &ln_u, y, ln_y: each(|i| ln(y[i])) },
            Points { t: &t, ln_u: &ln_u, y: mirrored, ln_y: each(|i| ln(mirrored[i])) },
        ];
        let (first, second) = (probes[0].hard(kernel, class), probes[1].hard(kernel, class));
        let mut hard = each(|i| first[i] + second[i]);

        if let Some(i) = checked_lane(uniform[0]).filter(|&i| z_max[i] > 1e-9) {
            let exact: f64 = probes.iter().map(|probe| kernel.exact_total(class, probe.at(i))).sum();
            hard[i] += CHECK_EVERY * (exact - hard[i]);
            soft[i] += CHECK_EVERY * (kernel.exact_soft(class, trials.at(i)) - soft[i]);
        }

        if !split.added.is_empty() {
            let step = |i: usize| ((ln_y[i] + depth[i]) * (1.0 / negative::STEP)) as usize;
            soft = each(|i| soft[i] + split.added.get(step(i)).unwrap_or(&0.0));
        }

        let uniform = tried.lanes(1);
        for i in 0..LANES {
            let emits = soft[i] / (pole * a_over[i]);
            let stays = 1.0 + kappa[i] - 0.5 * z_max[i] * hard[i] * length * interval[i] - emits;
            let (size, tried) = (emits.abs() + stays.abs(), tried.has(i));
            let accepted = tried & (uniform[i] * size < emits.abs());
            let factor = size.copysign(if accepted { emits } else { stays });
            group.weight[i] *= survival[i] * if tried { factor } else { 1.0 };
            let y = trials.y[i];
            group.odds[i] = if accepted { (group.odds[i] + y) / (1.0 - y) } else { group.odds[i] };
        }
        Legs { from, length: leg, decay }
    }
}

dispatch! {
    /// Applies the decay and the cut. The hard kernel follows in `finish_birth`.
    fn weigh(split: &AnyCut, group: &mut Group, births: &Births) {
        let (limits, slab) = (split.kernel.limits, split.slab);
        let length = slab.t_to - slab.t_from;
        group.time = each(|i| group.time[i] + births.elapsed[i]);
        let survival = each(|i| exp(-births.decay[i] * births.elapsed[i]));
        let ln_u = each(|i| -ln(1.0 + group.odds[i]));
        let softest = each(|i| exp(-limits.depth(slab.t_from + group.time[i] * length, ln_u[i])));
        group.weight = each(|i| {
            if births.one_minus_z[i] > softest[i] { group.weight[i] * survival[i] * length } else { 0.0 }
        });
    }
}

impl Split for AnyCut {
    fn fly(&self, class: Class, group: &mut Group, lattice: &mut Lattice) -> Legs {
        fly(self, class, group, lattice)
    }

    fn weigh(&self, _: Class, group: &mut Group, births: &Births) {
        weigh(self, group, births);
    }

    /// Applies the hard kernel, and lets a quark that stays a quark pick its channel.
    fn finish_birth(&self, parent: &Particle, child: &mut Particle, random: &mut Stream) {
        let [from, to] =
            [parent.label, child.label].map(|label| usize::from(label != Label::GLUON));
        let rise = child.odds - parent.odds;
        let (y, odds) = (rise / (1.0 + child.odds), rise / (1.0 + parent.odds));
        let (t, ln_u) = (self.slab.time(child.time), -ln(1.0 + parent.odds));
        let point = Point { t, ln_u, y, ln_y: ln(y) };
        let mut kernels = self.kernel.hard(from, to, point, odds);
        if random.uniform() * CHECK_EVERY < 1.0 {
            for (kernel, exact) in kernels.iter_mut().zip(self.kernel.exact_hard(from, to, point)) {
                *kernel += CHECK_EVERY * (exact - *kernel);
            }
        }
        if kernels[1..] == [0.0; 2] {
            child.weight *= kernels[0];
            return;
        }
        let SignedChoice { index, weight, .. } = SignedChoice::among(&kernels, random.uniform());
        child.weight *= weight;
        match channels(from, to)[index] {
            Channel::QuarkToAntiquark => child.label = child.label.anti(),
            Channel::QuarkToSea => child.label = Label::sea(self.slab.nf),
            _ => {}
        }
    }

    fn frozen_beyond(&self) -> f64 {
        self.kernel.limits.least_open(self.slab.t_to).map_or(f64::INFINITY, |ln_u| (-ln_u).exp_m1())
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
