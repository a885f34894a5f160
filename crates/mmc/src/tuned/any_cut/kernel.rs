//! The soft and the hard part of any kernel: exactly, from the model, and quickly, from tables.
//!
//! With y = 1 − z and w = a·(1 + a·(β0/2)·ln R), the kernel is K = w·P⁽⁰⁾ + a²·P⁽¹⁾. The soft part
//! of z·K is (w·A⁽⁰⁾ + a²·A⁽¹⁾)·[`soft_share`]/y, where the A are the poles. The hard part is the rest,
//! w·H⁽⁰⁾ + a²·H⁽¹⁾, whose H are functions of z alone.

use super::table::Table;
use crate::chain::Limits;
use crate::tuned::cut::soft_share;
use crate::tuned::particle::{Class, GLUON, QUARK, channels};
use model::splitting::{Channel, SplittingFunctions};
use model::{Model, beta0};
use std::ops::Range;

/// The octaves of ln(scale/Λ), and of y/z, that the tables cover.
const SCALE_OCTAVES: Range<i32> = -40..9;
const ODDS_OCTAVES: Range<i32> = -24..42;

/// An emission at the time t off a parton with the fraction u.
#[derive(Debug, Clone, Copy)]
pub(super) struct Point {
    pub(super) t: f64,
    pub(super) ln_u: f64,
    pub(super) y: f64,
    pub(super) ln_y: f64,
}

/// The kernel with one number of flavours.
#[derive(Debug)]
pub(super) struct Kernel {
    model: Model,
    pub(super) limits: Limits,
    nf: u8,
    beta0: f64,
    /// A⁽⁰⁾ and A⁽¹⁾, by class.
    pub(super) poles: [[f64; 2]; 2],
    coupling: Table<1>,
    /// By the classes before and after: H⁽⁰⁾ of their first channel, and H⁽¹⁾ of each.
    hard: [[Table<4>; 2]; 2],
    /// By class: H⁽⁰⁾ where it is kept and where it changes, and the sum of all H⁽¹⁾.
    totals: [Table<4>; 2],
}

impl Kernel {
    pub(super) fn new(model: &Model, limits: Limits, nf: u8) -> Self {
        let terms: Vec<SplittingFunctions> = model.splitting_functions(nf).collect();
        let hard = |from: Class, to: Class| {
            Table::new(ODDS_OCTAVES, |odds| {
                let (z, y) = (1.0 / (1.0 + odds), odds / (1.0 + odds));
                [(0, 0), (1, 0), (1, 1), (1, 2)].map(|(order, index)| {
                    let term = terms.get(order).zip(channels(from, to).get(index));
                    term.map_or(0.0, |(p, &channel)| {
                        let soft = p.pole(channel) * soft_share(z) / y;
                        channel.multiplicity(nf) * (z * p.real(channel, z, y) - soft)
                    })
                })
            })
        };
        let hard = [GLUON, QUARK].map(|from| [GLUON, QUARK].map(|to| hard(from, to)));
        let totals = [GLUON, QUARK].map(|class| {
            Table::new(ODDS_OCTAVES, |odds| {
                let [kept, changed] = [class, 1 - class].map(|to| hard[class][to].at(odds));
                [kept[0], changed[0], kept[1..].iter().chain(&changed[1..]).sum(), 0.0]
            })
        });
        let pole = |class: Class, order: usize| {
            terms.get(order).map_or(0.0, |p| p.pole(channels(class, class)[0]))
        };
        Self {
            model: model.clone(),
            limits,
            nf,
            beta0: beta0(nf),
            poles: [GLUON, QUARK].map(|class| [pole(class, 0), pole(class, 1)]),
            coupling: Table::new(SCALE_OCTAVES, |log| [model.coupling().a(limits.pole + log)]),
            hard,
            totals,
        }
    }

    /// a from its table, at the logarithm of a scale.
    #[inline(always)]
    pub(super) fn a(&self, scale: f64) -> f64 {
        self.coupling.at(scale - self.limits.pole)[0]
    }

    /// The logarithm of the coupling's scale, with `changes` 1 where the flavour changes.
    #[inline(always)]
    pub(super) fn scale(&self, changes: usize, point: Point) -> f64 {
        self.limits.scale(changes, point.t, point.ln_u, point.ln_y)
    }

    /// w and a².
    #[inline(always)]
    fn factors(&self, a: f64, point: Point) -> [f64; 2] {
        [a * (1.0 + a * self.limits.counter_term(self.beta0, point.ln_u, point.ln_y)), a * a]
    }

    /// y times the soft part, given a.
    #[inline(always)]
    pub(super) fn soft(&self, class: Class, a: f64, point: Point) -> f64 {
        let ([first, second], [lo, nlo]) = (self.factors(a, point), self.poles[class]);
        (first * lo + second * nlo) * soft_share(1.0 - point.y)
    }

    /// The hard part in each of the [`channels`] between two classes, from the tables.
    #[inline]
    pub(super) fn hard(&self, from: Class, to: Class, point: Point, odds: f64) -> [f64; 3] {
        let a = self.a(self.scale(usize::from(from != to), point));
        let ([first, second], terms) = (self.factors(a, point), self.hard[from][to].at(odds));
        [first * terms[0] + second * terms[1], second * terms[2], second * terms[3]]
    }

    /// The three H that make the hard part of all channels together, at y/z = `odds`.
    #[inline(always)]
    pub(super) fn total_terms(&self, class: Class, odds: f64) -> [f64; 4] {
        self.totals[class].at(odds)
    }

    /// That sum, given a where the flavour is kept and where it changes. They differ only at LO.
    #[inline(always)]
    pub(super) fn total(&self, terms: &[f64; 4], [a, a_changed]: [f64; 2], point: Point) -> f64 {
        let [first, second] = self.factors(a, point);
        first * (terms[0] + terms[1]) + (a_changed - a) * terms[1] + second * terms[2]
    }

    /// [`soft`](Self::soft) with the model's own coupling and cut.
    pub(super) fn exact_soft(&self, class: Class, point: Point) -> f64 {
        let channel = channels(class, class)[0];
        let a = self.model.emission_coupling(channel, point.t, point.ln_u.exp(), point.y);
        self.soft(class, a, point)
    }

    /// [`hard`](Self::hard) from the model's own kernel.
    pub(super) fn exact_hard(&self, from: Class, to: Class, point: Point) -> [f64; 3] {
        let Point { t, ln_u, y, .. } = point;
        let hard = |&channel: &Channel| {
            let real = (1.0 - y) * self.model.real_kernel(channel, self.nf, t, ln_u.exp(), y);
            let soft = if channel.keeps_flavour() { self.exact_soft(from, point) / y } else { 0.0 };
            channel.multiplicity(self.nf) * (real - soft)
        };
        std::array::from_fn(|index| channels(from, to).get(index).map_or(0.0, hard))
    }

    /// [`total`](Self::total) from the model's own kernel.
    pub(super) fn exact_total(&self, class: Class, point: Point) -> f64 {
        [GLUON, QUARK].into_iter().flat_map(|to| self.exact_hard(class, to, point)).sum()
    }
}
