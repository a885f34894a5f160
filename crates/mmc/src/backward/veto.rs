//! The veto algorithm, backwards in time.
//!
//! Trials come at the overestimated rate, and each is kept with the chance true rate/overestimate.
//! So nothing is emitted from t₁ down to t₀ with the chance exp(−∫ R_f/G_f dt). Most trials are
//! kept by the squeeze, a lower bound on their chance, without a look at the kernel or the guide.

use super::branching::{Branching, Fraction, sources};
use super::cell::{CellBounds, DaughterBound};
use super::overestimate::CellLayout;
use super::slabs::GuideSlab;
use super::table::{GuideTable, QUARKS, Stencil};
use crate::streams::{Stream, open_unit};
use model::guide::History;
use model::splitting::Channel;
use model::{Model, Parton};
use rand::RngCore;

/// A walker that has not crossed a slab after so many trials and windows is stranded.
const MOST_STEPS: u32 = 1000;
/// The most trials that one window of time is expected to have, so that time can be resolved.
const MOST_TRIALS: f64 = 1e3;
/// A guide that halves within this time is on its zero.
const NARROWEST_WINDOW: f64 = 1e-10;
/// The share of the trials that the squeeze keeps, at which the squeeze is checked.
const AUDITED: f64 = 1.0 / 32.0;

#[derive(Debug)]
pub(super) struct BackwardWalker {
    pub(super) parton: Parton,
    pub(super) fraction: Fraction,
    /// The emissions that rates outside their bounds are expected to have cost or added.
    pub(super) misplaced: f64,
    logit: f64,
    t: f64,
    t_end: f64,
    /// The integral of the overestimate that remains until the next trial.
    until_trial: f64,
}

impl BackwardWalker {
    pub(super) fn new(history: &History, random: &mut Stream) -> Self {
        let fraction = Fraction::new(history.x);
        Self {
            parton: history.parton,
            fraction,
            misplaced: 0.0,
            logit: fraction.logit(),
            t: history.q.ln(),
            t_end: history.mu.ln(),
            until_trial: -uniform(random).ln(),
        }
    }

    /// Goes back to the time `t`, with the drift of a [`DaughterBound`].
    #[inline(always)]
    fn go_back(&mut self, t: f64, drift: f64) {
        if drift > 0.0 {
            let (Fraction { x, rest }, share) = (self.fraction, drift * (self.t - t));
            self.fraction = Fraction { x: x + share * rest, rest: rest - share * rest };
            self.logit += share / x;
        }
        self.t = t;
    }

    /// Ends its history where it is.
    fn strand(&mut self) {
        self.t = self.t_end;
    }
}

#[inline]
pub(super) fn uniform(random: &mut Stream) -> f64 {
    open_unit(random.next_u64())
}

/// The chain within one slab.
pub(super) struct SlabVeto<'a> {
    model: &'a Model,
    table: &'a GuideTable,
    overestimate: &'a CellLayout,
    slab: &'a GuideSlab,
}

impl<'a> SlabVeto<'a> {
    pub(super) fn new(
        model: &'a Model,
        table: &'a GuideTable,
        overestimate: &'a CellLayout,
        slab: &'a GuideSlab,
    ) -> Self {
        Self { model, table, overestimate, slab }
    }

    /// Takes a walker down to the slab's lower end, or to its own.
    pub(super) fn cross(&self, walker: &mut BackwardWalker, random: &mut Stream) {
        let end = self.slab.t_low.max(walker.t_end);
        if !self.table.holds(walker.logit) {
            return;
        }
        if walker.t > self.slab.t_high {
            walker.t = self.slab.t_high;
        }
        for _ in 0..MOST_STEPS {
            if walker.t <= end {
                return;
            }
            self.step(walker, end, random);
        }
        walker.misplaced += 1.0;
        walker.strand();
    }

    /// Goes back to the next trial and decides it, or to the end of a window without a trial.
    #[inline(always)]
    fn step(&self, walker: &mut BackwardWalker, end: f64, random: &mut Stream) {
        let cell = self.overestimate.cell(self.model, self.table, self.slab, walker.logit);
        // Only a guide that is no solution leaves a quark below its threshold.
        let Some(bound) = cell.daughters.get(walker.parton.index()) else { return walker.strand() };
        let (low, mut factor) = match bound.denominator {
            None => (end, 1.0),
            Some(_) if bound.rate == 0.0 => (end, 0.0),
            Some(_) if !self.has_room(walker) => return walker.strand(),
            Some(denominator) => match self.window(walker, end) {
                Some((low, least)) => (low, (denominator / least).min(1e100)),
                // The rate is endless, so only the mother is left to choose.
                None => return self.trial(walker, cell, bound, |_| denominator, random),
            },
        };
        let mut trials = factor * bound.rate * (walker.t - low);
        if trials > MOST_TRIALS {
            (factor, trials) = (factor * MOST_TRIALS / trials, MOST_TRIALS);
        }
        if walker.until_trial < trials {
            walker.go_back(walker.t - (walker.t - low) * walker.until_trial / trials, bound.drift);
            walker.until_trial = -uniform(random).ln();
            let divisor = |walker: &BackwardWalker| factor * self.guide_of(walker, walker.t);
            self.trial(walker, cell, bound, divisor, random);
        } else {
            walker.go_back(low, bound.drift);
            walker.until_trial -= trials;
        }
    }

    /// Whether the cut allows the hardest mother, u = 1. If not, it allows none at any lower scale.
    #[cold]
    fn has_room(&self, walker: &BackwardWalker) -> bool {
        let cut = self.model.law().cut;
        cut.is_none_or(|cut| cut.allows(walker.t.exp(), 1.0, walker.fraction.rest))
    }

    /// For a steep daughter: a time down to which its guide at most halves, and the guide's least value
    /// until then. Towards a zero of the guide the windows shrink, and on it there is none.
    #[cold]
    fn window(&self, walker: &BackwardWalker, mut low: f64) -> Option<(f64, f64)> {
        let here = self.guide_of(walker, walker.t);
        if here == 0.0 {
            return None;
        }
        while self.guide_of(walker, low) < 0.5 * here {
            if walker.t - low < NARROWEST_WINDOW {
                return None;
            }
            low = low.midpoint(walker.t);
        }
        Some((low, here.min(self.guide_of(walker, low))))
    }

    /// G_f(x, t).
    #[inline]
    fn guide_of(&self, walker: &BackwardWalker, t: f64) -> f64 {
        let place = self.table.in_x(walker.logit);
        self.table.at(walker.parton.index(), &place, &Stencil::in_time(self.slab, t))
    }

    /// Draws a source and w from the bound. The chance that the mother is kept is its
    /// [numerator](Self::numerator) over the bound and the `divisor`.
    #[inline]
    fn trial(
        &self,
        walker: &mut BackwardWalker,
        cell: &CellBounds,
        bound: &DaughterBound,
        divisor: impl Fn(&BackwardWalker) -> f64,
        random: &mut Stream,
    ) {
        let drawn = uniform(random) * bound.rate;
        let index = bound.boxes.partition_point(|own| f64::from(own.below) <= drawn) - 1;
        let (own, above) = (bound.boxes[index], f64::from(bound.boxes[index + 1].below));
        let (below, squeeze) = (f64::from(own.below), f64::from(own.squeeze));
        let (w_low, w_high) = (cell.edges[index / 2], cell.edges[index / 2 + 1]);
        let inverse_bound = (w_high - w_low) / (above - below);
        let branching = Branching::new(walker.fraction, w_low + (drawn - below) * inverse_bound);
        let (source, decider) = (sources(walker.parton)[index % 2], uniform(random));
        let logit = branching.mother.logit();

        if decider >= squeeze || decider < AUDITED * squeeze {
            let numerator = self.numerator(walker.t, source, branching, logit);
            let chance = numerator * inverse_bound / divisor(walker);
            if decider < squeeze {
                walker.misplaced += (1.0 - chance / squeeze).max(0.0) / AUDITED;
            } else if chance > 1.0 {
                walker.misplaced += (chance - 1.0) / (1.0 - squeeze);
            } else if decider >= chance || chance.is_nan() {
                return;
            }
        }
        let parton = match source.1 {
            QUARKS => {
                self.quark(&self.table.in_x(logit), &Stencil::in_time(self.slab, walker.t), random)
            }
            column => Parton::from_index(column),
        };
        if let Some(parton) = parton {
            (walker.parton, walker.fraction, walker.logit) = (parton, branching.mother, logit);
        }
    }

    /// K·G_f′(u, t)·dz/dw, for a mother at `logit`.
    #[inline]
    fn numerator(
        &self,
        t: f64,
        (channel, column): (Channel, usize),
        branching: Branching,
        logit: f64,
    ) -> f64 {
        let Branching { mother, one_minus_z, jacobian } = branching;
        let kernel = self.model.real_kernel(channel, self.slab.nf, t, mother.x, one_minus_z);
        if kernel == 0.0 {
            return 0.0;
        }
        let (place, time) = (self.table.in_x(logit), Stencil::in_time(self.slab, t));
        kernel * jacobian * self.table.at(column, &place, &time)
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
