//! The veto algorithm, backwards in time.
//!
//! Trials come at the overestimated rate, and each is kept with the chance true rate/overestimate.
//! So nothing is emitted from t₁ down to t₀ with the chance exp(−∫ R_f/G_f dt).

use super::branching::{Branching, Fraction, sources};
use super::overestimate::{Bound, Cell, Overestimate};
use super::slabs::Slab;
use super::table::{QUARKS, Stencil, Table};
use crate::streams::{Stream, open_unit};
use model::guide::History;
use model::{Model, Parton};
use rand::RngCore;

/// The most trials that one window of time is given, so that a guide of 0 cannot stall a walker.
const MOST_TRIALS: f64 = 1e3;
const NARROWEST_WINDOW: f64 = 1e-10;

#[derive(Debug)]
pub(super) struct Walker {
    pub(super) parton: Parton,
    pub(super) fraction: Fraction,
    /// The emissions that a rate above its overestimate is expected to have cost.
    pub(super) missed: f64,
    logit: f64,
    t: f64,
    t_end: f64,
    /// The integral of the overestimate that remains until the next trial.
    until_trial: f64,
}

impl Walker {
    pub(super) fn new(history: &History, random: &mut Stream) -> Self {
        let fraction = Fraction { x: history.x, rest: 1.0 - history.x };
        Self {
            parton: history.parton,
            fraction,
            missed: 0.0,
            logit: fraction.logit(),
            t: history.q.ln(),
            t_end: history.mu.ln(),
            until_trial: -uniform(random).ln(),
        }
    }
}

#[inline]
pub(super) fn uniform(random: &mut Stream) -> f64 {
    open_unit(random.next_u64())
}

/// The chain within one slab.
pub(super) struct Veto<'a> {
    model: &'a Model,
    table: &'a Table,
    overestimate: &'a Overestimate,
    slab: &'a Slab,
}

impl<'a> Veto<'a> {
    pub(super) fn new(
        model: &'a Model,
        table: &'a Table,
        overestimate: &'a Overestimate,
        slab: &'a Slab,
    ) -> Self {
        Self { model, table, overestimate, slab }
    }

    /// Takes a walker down to the slab's lower end, or to its own.
    pub(super) fn cross(&self, walker: &mut Walker, random: &mut Stream) {
        let end = self.slab.t_low.max(walker.t_end);
        if !self.table.holds(walker.logit) {
            return;
        }
        if walker.t > self.slab.t_high {
            walker.t = self.slab.t_high;
        }
        while walker.t > end {
            let cell = self.overestimate.cell(self.model, self.table, self.slab, walker.logit);
            // Only a guide that is no solution leaves a quark below its threshold.
            let Some(bound) = cell.bounds.get(walker.parton.index()) else { return };
            let (low, mut factor) = match bound.denominator {
                None => (end, 1.0),
                Some(denominator) => self.window(walker, end, denominator),
            };
            let mut trials = factor * bound.rate * (walker.t - low);
            if trials > MOST_TRIALS {
                (factor, trials) = (factor * MOST_TRIALS / trials, MOST_TRIALS);
            }
            if walker.until_trial < trials {
                walker.t -= (walker.t - low) * walker.until_trial / trials;
                walker.until_trial = -uniform(random).ln();
                self.trial(walker, cell, bound, factor, random);
            } else {
                (walker.t, walker.until_trial) = (low, walker.until_trial - trials);
            }
        }
    }

    /// For a steep daughter: a time down to which its guide at most halves, and the factor by which
    /// the bound must grow until then. Towards a zero the windows shrink, and force an emission.
    #[cold]
    fn window(&self, walker: &Walker, mut low: f64, denominator: f64) -> (f64, f64) {
        let place = self.table.in_x(walker.logit);
        let guide =
            |t| self.table.at(walker.parton.index(), &place, &Stencil::in_time(self.slab, t));
        let here = guide(walker.t);
        while guide(low) < 0.5 * here && walker.t - low > NARROWEST_WINDOW {
            low = low.midpoint(walker.t);
        }
        (low, (denominator / here.min(guide(low))).min(1e100))
    }

    /// Draws a source and w from `factor` times the bound, and keeps the mother or not.
    #[inline]
    fn trial(
        &self,
        walker: &mut Walker,
        cell: &Cell,
        bound: &Bound,
        factor: f64,
        random: &mut Stream,
    ) {
        let drawn = uniform(random) * bound.rate;
        let entry = bound.cumulative.partition_point(|&sum| f64::from(sum) <= drawn) - 1;
        let [below, above] = [entry, entry + 1].map(|at| f64::from(bound.cumulative[at]));
        let (w_low, w_high) = (cell.edges[entry / 2], cell.edges[entry / 2 + 1]);
        let inverse_bound = (w_high - w_low) / (above - below);
        let Branching { mother, one_minus_z, jacobian } =
            Branching::new(walker.fraction, w_low + (drawn - below) * inverse_bound);

        let (channel, column) = sources(walker.parton)[entry % 2];
        let kernel = self.model.real_kernel(channel, self.slab.nf, walker.t, mother.x, one_minus_z);
        if kernel == 0.0 {
            return;
        }
        let (time, logit) = (Stencil::in_time(self.slab, walker.t), mother.logit());
        let place = self.table.in_x(logit);
        let rate = kernel * jacobian * inverse_bound * self.table.at(column, &place, &time);
        let most =
            factor * self.table.at(walker.parton.index(), &self.table.in_x(walker.logit), &time);
        if rate <= uniform(random) * most {
            return;
        }
        if rate > most {
            walker.missed += rate / most - 1.0;
        }
        let parton = match column {
            QUARKS => self.quark(&place, &time, random),
            _ => Parton::from_index(column),
        };
        if let Some(parton) = parton {
            (walker.parton, walker.fraction, walker.logit) = (parton, mother, logit);
        }
    }

    /// A quark or antiquark, in proportion to the guide.
    fn quark(&self, place: &Stencil, time: &Stencil, random: &mut Stream) -> Option<Parton> {
        let (mut sums, mut sum) = ([0.0; Parton::COUNT], 0.0);
        for quark in Parton::quarks(self.slab.nf) {
            sum += self.table.at(quark.index(), place, time);
            sums[quark.index()] = sum;
        }
        let drawn = uniform(random) * sum;
        Parton::quarks(self.slab.nf).find(|quark| drawn < sums[quark.index()])
    }
}
