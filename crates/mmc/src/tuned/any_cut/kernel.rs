//! The soft and the hard part of a kernel with a cut.
//!
//! With y = 1 − z and w = a·(1 + a·(β0/2)·ln R), the kernel is K = w·P⁽⁰⁾ + a²·P⁽¹⁾. Its poles are
//! A⁽⁰⁾/y and A⁽¹⁾/y, and z·K is the sum of
//!
//! S = (w·A⁽⁰⁾ + a²·A⁽¹⁾)·[`soft_share`]/y  and  H = w·H⁽⁰⁾(z) + a²·H⁽¹⁾(z).
//!
//! H⁽⁰⁾ is closed. So is a at one loop with fixed flavours, which makes B and C an eighth quicker.
//! The rest is read from tables. That leaves no bias: once in N times a value is replaced by
//! table + N·(exact − table), whose mean is exact, and every weight is linear in these values.

use super::points::{EmissionPoint, EmissionPoints};
use super::table::OctaveTable;
use crate::chain::Limits;
use crate::lanes::{Cubic, LANES, Lanes, each, ln, max};
use crate::streams::{Stream, Uniforms};
use crate::tuned::particle::{Class, GLUON, QUARK, channels, regular_parts};
use model::splitting::{Channel, SplittingFunctions};
use model::{Model, beta0};
use std::ops::Range;

/// No soft jump goes below this z. A rare long jump with a parent's weight would make a heavy tail.
const SOFTEST_Z: f64 = 0.25;
/// N. The tables are good to about 1e-4, so their corrections add no noise to speak of.
const CORRECT_EVERY: f64 = 1024.0;
/// The octaves of ln(scale/Λ), and of y/z, that the tables cover.
const SCALE_OCTAVES: Range<i32> = -40..9;
const ODDS_OCTAVES: Range<i32> = -24..42;

/// z·P of the soft part, over A/(1−z).
#[inline(always)]
pub(in crate::tuned) fn soft_share(z: f64) -> f64 {
    let root = max(z - SOFTEST_Z, 0.0) * (1.0 / (1.0 - SOFTEST_Z));
    root * root
}

/// What the soft part leaves of the pole, (z − [`soft_share`])/y. It is finite at y = 0.
#[inline(always)]
fn rest_of_pole(z: f64, y: f64) -> f64 {
    let above = (z - SOFTEST_Z * SOFTEST_Z) * (1.0 / ((1.0 - SOFTEST_Z) * (1.0 - SOFTEST_Z)));
    if z > SOFTEST_Z { above } else { z / y }
}

/// The value that stands for a tabulated one, where that is the one in N to be corrected.
#[inline(always)]
pub(super) fn corrected(tabulated: f64, exact: f64) -> f64 {
    tabulated + CORRECT_EVERY * (exact - tabulated)
}

/// H⁽¹⁾ as a function of y/z.
#[derive(Debug)]
struct NloTables {
    /// By the classes before and after, for each of their [`channels`].
    channels: [[OctaveTable<3>; 2]; 2],
    /// By the class before, summed over all channels.
    totals: [OctaveTable<1>; 2],
}

impl NloTables {
    fn new(p: &SplittingFunctions, nf: u8) -> Self {
        let hard = |from: Class, to: Class, odds: f64| -> [f64; 3] {
            let (z, y) = (1.0 / (1.0 + odds), odds / (1.0 + odds));
            let in_channel = |&channel: &Channel| {
                let rest = z * p.regular(channel, z, y) + p.pole(channel) * rest_of_pole(z, y);
                channel.multiplicity(nf) * rest
            };
            std::array::from_fn(|index| channels(from, to).get(index).map_or(0.0, in_channel))
        };
        let table = |from, to| OctaveTable::new(ODDS_OCTAVES, &|odds| hard(from, to, odds));
        let channels = [GLUON, QUARK].map(|from| [GLUON, QUARK].map(|to| table(from, to)));
        let totals = channels.each_ref().map(|tables| {
            let sum = |odds| [tables.iter().flat_map(|table| table.at(odds)).sum()];
            OctaveTable::new(ODDS_OCTAVES, &sum)
        });
        Self { channels, totals }
    }
}

/// The kernel with one number of flavours.
#[derive(Debug)]
pub(super) struct CutKernel {
    pub(super) model: Model,
    pub(super) limits: Limits,
    nf: u8,
    beta0: f64,
    /// A⁽⁰⁾ and A⁽¹⁾, by class.
    pub(super) poles: [[f64; 2]; 2],
    regular: [[Cubic; 2]; 2],
    /// 1/a as a function of ln(scale/Λ); `None` where it is β0/2 times that.
    coupling: Option<OctaveTable<1>>,
    nlo: Option<NloTables>,
}

impl CutKernel {
    pub(super) fn new(model: &Model, limits: Limits, nf: u8) -> Self {
        let terms: Vec<SplittingFunctions> = model.splitting_functions(nf).collect();
        let pole = |class: Class, order: usize| {
            terms.get(order).map_or(0.0, |p| p.pole(channels(class, class)[0]))
        };
        let is_closed = model.coupling().loops() == 1 && model.flavours().masses().is_empty();
        let inverse = |log| [1.0 / model.coupling().a(limits.pole + log)];
        Self {
            model: model.clone(),
            limits,
            nf,
            beta0: beta0(nf),
            poles: [GLUON, QUARK].map(|class| [pole(class, 0), pole(class, 1)]),
            regular: regular_parts(&terms[0], nf),
            coupling: if is_closed {
                None
            } else {
                Some(OctaveTable::new(SCALE_OCTAVES, &inverse))
            },
            nlo: terms.get(1).map(|p| NloTables::new(p, nf)),
        }
    }

    #[inline(always)]
    pub(super) fn is_lo(&self) -> bool {
        self.nlo.is_none()
    }

    /// Which of `count` values from the tables is to be [`corrected`]. Each has the chance 1/N.
    #[inline(always)]
    pub(super) fn pick_to_correct(&self, count: usize, random: &mut Stream) -> Option<usize> {
        if self.is_lo() && self.coupling.is_none() {
            return None;
        }
        let index = (random.uniform() * CORRECT_EVERY) as usize;
        if index < count { Some(index) } else { None }
    }

    /// ln u at each of these odds, or 0 if the law does not ask for it.
    #[inline(always)]
    pub(super) fn ln_u(&self, odds: &Lanes) -> Lanes {
        if self.limits.depends_on_u() { each(|i| -ln(1.0 + odds[i])) } else { [0.0; LANES] }
    }

    /// The logarithm of the coupling's scale, with `changes` 1 where the flavour changes.
    #[inline(always)]
    pub(super) fn scale(&self, changes: usize, at: EmissionPoint) -> f64 {
        self.limits.scale(changes, at.t, at.ln_u, at.ln_y)
    }

    /// 1/a at the logarithms of some scales. It is closer to a straight line than a is.
    #[inline(always)]
    pub(super) fn inverse_couplings<const N: usize>(&self, mut scales: [f64; N]) -> [f64; N] {
        let pole = self.limits.pole;
        if let Some(table) = &self.coupling {
            for scale in &mut scales {
                *scale = table.at(*scale - pole)[0];
            }
        } else {
            for scale in &mut scales {
                *scale = (*scale - pole) * (0.5 * self.beta0);
            }
        }
        scales
    }

    /// w, given a.
    #[inline(always)]
    fn lo_factor(&self, a: f64, at: EmissionPoint) -> f64 {
        a * (1.0 + a * self.limits.counter_term(self.beta0, at.ln_u, at.ln_y))
    }

    /// H⁽⁰⁾ where the class is kept, and where it changes.
    #[inline(always)]
    pub(super) fn lo_hard(&self, class: Class, y: f64) -> [f64; 2] {
        let ([kept, changed], z) = (&self.regular[class], 1.0 - y);
        [kept.at(z) + self.poles[class][0] * rest_of_pole(z, y), changed.at(z)]
    }

    /// y·S, given a.
    #[inline(always)]
    fn soft_at(&self, class: Class, a: f64, at: EmissionPoint) -> f64 {
        let [lo, nlo] = self.poles[class];
        (self.lo_factor(a, at) * lo + a * a * nlo) * soft_share(1.0 - at.y)
    }

    /// y·S.
    #[inline(always)]
    pub(super) fn soft(&self, class: Class, all: &EmissionPoints) -> Lanes {
        let inverse = self.inverse_couplings(each(|i| self.scale(0, all.at(i))));
        if self.is_lo() {
            each(|i| self.poles[class][0] * soft_share(1.0 - all.y[i]) / inverse[i])
        } else {
            each(|i| self.soft_at(class, 1.0 / inverse[i], all.at(i)))
        }
    }

    /// H, summed over all channels. Only LO has two scales, and only NLO a counter-term.
    #[inline(always)]
    pub(super) fn total_hard(&self, class: Class, all: &EmissionPoints) -> Lanes {
        let inverse = self.inverse_couplings(each(|i| self.scale(0, all.at(i))));
        if let Some(nlo) = &self.nlo {
            let odds = each(|i| all.y[i] / (1.0 - all.y[i]));
            let second = each(|i| nlo.totals[class].at(odds[i])[0]);
            return each(|i| {
                let ([kept, changed], a) = (self.lo_hard(class, all.y[i]), 1.0 / inverse[i]);
                self.lo_factor(a, all.at(i)) * (kept + changed) + a * a * second[i]
            });
        }
        let inverse_changed = if self.limits.has_two_scales() {
            self.inverse_couplings(each(|i| self.scale(1, all.at(i))))
        } else {
            inverse
        };
        each(|i| {
            let [kept, changed] = self.lo_hard(class, all.y[i]);
            (kept * inverse_changed[i] + changed * inverse[i]) / (inverse[i] * inverse_changed[i])
        })
    }

    /// H in each of the [`channels`] between two classes, at y/z = `odds`.
    #[inline]
    pub(super) fn hard(&self, from: Class, to: Class, at: EmissionPoint, odds: f64) -> [f64; 3] {
        let changes = usize::from(from != to);
        let a = 1.0 / self.inverse_couplings([self.scale(changes, at)])[0];
        let nlo = self.nlo.as_ref().map_or([0.0; 3], |nlo| nlo.channels[from][to].at(odds));
        let mut hard = nlo.map(|term| a * a * term);
        hard[0] += self.lo_factor(a, at) * self.lo_hard(from, at.y)[changes];
        hard
    }

    /// y·S with the model's own coupling and cut.
    pub(super) fn exact_soft(&self, class: Class, at: EmissionPoint) -> f64 {
        let channel = channels(class, class)[0];
        self.soft_at(class, self.model.emission_coupling(channel, at.t, at.ln_u.exp(), at.y), at)
    }

    /// [`hard`](Self::hard) from the model's own kernel.
    pub(super) fn exact_hard(&self, from: Class, to: Class, at: EmissionPoint) -> [f64; 3] {
        let EmissionPoint { t, ln_u, y, .. } = at;
        let hard = |&channel: &Channel| {
            let real = (1.0 - y) * self.model.real_kernel(channel, self.nf, t, ln_u.exp(), y);
            let soft = if channel.keeps_flavour() { self.exact_soft(from, at) / y } else { 0.0 };
            channel.multiplicity(self.nf) * (real - soft)
        };
        std::array::from_fn(|index| channels(from, to).get(index).map_or(0.0, hard))
    }

    /// [`total_hard`](Self::total_hard) from the model's own kernel.
    pub(super) fn exact_total_hard(&self, class: Class, at: EmissionPoint) -> f64 {
        [GLUON, QUARK].into_iter().flat_map(|to| self.exact_hard(class, to, at)).sum()
    }
}

#[cfg(test)]
mod tests;
