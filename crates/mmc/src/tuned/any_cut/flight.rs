//! A particle's flight to its next trial, and what that trial does; see [the rules](super).
//!
//! Times are shares of the slab, and so rates are per slab.

use super::kernel::{CutKernel, corrected};
use super::negative::CancellingRate;
use super::points::{EmissionPoint, EmissionPoints};
use crate::chain::{Limits, Margins, Overestimate, Rectangle};
use crate::lanes::{Indices, LANES, Lanes, dispatch, each, exp, ln, max, min};
use crate::streams::Stream;
use crate::tuned::grid::CellGrid;
use crate::tuned::lattice::{Picked, ShiftedLattice};
use crate::tuned::particle::{Class, Field, GLUON, QUARK};
use crate::tuned::slab::Slab;
use crate::tuned::split::{Flights, ParticleLanes};
use model::Model;

/// ρ is a little above the soft rate, so that the noise of V̂ seldom makes a weight negative.
const MARGINS: Margins = Margins { overall: 1.05, cusp: 0.0, negative: 2.0 };
/// Where the cut leaves a narrower range of ln y, the model's kernel is lost in rounding.
const LEAST_DEPTH: f64 = 1e-9;

/// The axes of the lattice, from the most even to the least.
const AXIS_OF_Y: usize = 0;
const AXIS_OF_OUTCOME: usize = 1;
const AXIS_OF_TIME: usize = 2;
const AXIS_OF_LOSS: usize = 3;

/// S̄ in a slab, for the fractions between two odds.
pub(in crate::tuned) fn overestimate(
    model: &Model,
    limits: &Limits,
    slab: Slab,
    [low, high]: [f64; 2],
) -> Overestimate {
    let (times, ln_u) = ([slab.t_from, slab.t_to], [-high.ln_1p(), -low.ln_1p()]);
    Overestimate::new(model, limits, Rectangle { times, ln_u, nf: slab.nf }, MARGINS)
}

/// How trials are made in one slab.
#[derive(Debug, Clone)]
pub(super) struct SlabTrials {
    slab: Slab,
    /// By cell.
    overestimates: Vec<Overestimate>,
    /// κρ, the guess at V.
    decays: Field,
    /// What is added to S to cancel its negative part.
    cancelling: Option<CancellingRate>,
}

impl SlabTrials {
    pub(super) fn new(
        kernel: &CutKernel,
        slab: Slab,
        grid: &CellGrid,
        cancelling: Option<CancellingRate>,
    ) -> Self {
        let cells = || (0..grid.cells()).map(|cell| grid.bounds(cell));
        let over = |odds| overestimate(&kernel.model, &kernel.limits, slab, odds);
        let decays = [GLUON, QUARK]
            .map(|class| cells().map(|odds| typical_loss(kernel, class, slab, odds)).collect());
        Self { slab, overestimates: cells().map(over).collect(), decays, cancelling }
    }
}

/// Roughly V, in the middle of a cell and of the open part of a slab.
fn typical_loss(kernel: &CutKernel, class: Class, slab: Slab, [low, high]: [f64; 2]) -> f64 {
    const POINTS: u32 = 16;
    let ln_u = -(0.5 * (low + high)).ln_1p();
    let t = 0.5 * (slab.t_to + kernel.limits.opening(ln_u).max(slab.t_from).min(slab.t_to));
    let z_max = -(-kernel.limits.depth(t, ln_u)).exp_m1();
    if z_max <= 0.0 {
        return 0.0;
    }
    let hard = |index: u32| {
        let y = 1.0 - z_max * (f64::from(index) + 0.5) / f64::from(POINTS);
        let at = EmissionPoint { t, ln_u, y, ln_y: y.ln() };
        [GLUON, QUARK].map(|to| kernel.hard(class, to, at, y / (1.0 - y)))
    };
    let mean = (0..POINTS).flat_map(hard).flatten().sum::<f64>() / f64::from(POINTS);
    mean * z_max * slab.length()
}

dispatch! {
    /// Takes each particle to its next trial and decides that, or else to the end of the slab.
    pub(super) fn fly(
        trials: &SlabTrials,
        kernel: &CutKernel,
        class: Class,
        particles: &mut ParticleLanes,
        lattice: &mut ShiftedLattice,
        random: &mut Stream,
    ) -> Flights {
        let (slab, ln_u) = (trials.slab, kernel.ln_u(&particles.odds));
        let unit = kernel.poles[class][0] * slab.length();
        let rate = particles.cells.gather(|cell| trials.overestimates[cell].area * unit);
        let interval = each(|i| 1.0 / rate[i]);
        let mut flights = Flights {
            from: first_open_time(&kernel.limits, slab, &ln_u, &particles.time),
            length: [0.0; LANES],
            decay: particles.cells.gather(|cell| trials.decays[class][cell]),
        };
        let tried = wait(&rate, &interval, &mut flights, particles, lattice);

        let t = each(|i| slab.t_from + particles.time[i] * slab.length());
        let depth = each(|i| max(kernel.limits.depth(t[i], ln_u[i]), 0.0));
        let to_correct = kernel.pick_to_correct(LANES, random).filter(|&i| depth[i] > LEAST_DEPTH);
        let emitters = Emitters { kernel, class, t: &t, ln_u: &ln_u, depth: &depth, to_correct };
        let (y, emits) = emitters.soft_emission(trials, &particles.cells, &tried.lanes(AXIS_OF_Y));
        let loss = emitters.hard_loss(slab, &tried.lanes(AXIS_OF_LOSS));
        let stays = each(|i| 1.0 + (flights.decay[i] - loss[i]) * interval[i] - emits[i]);
        decide(particles, &tried, &y, &emits, &stays);
        flights
    }
}

/// A flight begins at the particle's `time`, or else when the cut opens.
#[inline(always)]
fn first_open_time(limits: &Limits, slab: Slab, ln_u: &Lanes, time: &Lanes) -> Lanes {
    let opening = |i: usize| (limits.opening(ln_u[i]) - slab.t_from) * (1.0 / slab.length());
    each(|i| min(max(opening(i), time[i]), 1.0))
}

/// Moves the times to the next trial or to 1, and lets the weights decay on the way. SlabTrials have
/// the `rate` ρ and the mean `interval` 1/ρ. Returns the lanes that have one.
#[inline(always)]
fn wait(
    rate: &Lanes,
    interval: &Lanes,
    Flights { from, length, decay }: &mut Flights,
    particles: &mut ParticleLanes,
    lattice: &mut ShiftedLattice,
) -> Picked {
    let chance = each(|i| 1.0 - exp(-rate[i] * (1.0 - from[i])));
    let tried = lattice.pick(&chance);
    let uniform = tried.lanes(AXIS_OF_TIME);
    let wait = each(|i| -ln(1.0 - uniform[i] * chance[i]) * interval[i]);
    *length = each(|i| if tried.has(i) { wait[i] } else { 1.0 - from[i] });
    particles.time = each(|i| if tried.has(i) { min(from[i] + wait[i], 1.0) } else { 1.0 });
    particles.weight = each(|i| particles.weight[i] * exp(-decay[i] * length[i]));
    tried
}

/// The particles at the times of their trials.
struct Emitters<'a> {
    kernel: &'a CutKernel,
    class: Class,
    t: &'a Lanes,
    ln_u: &'a Lanes,
    /// L: the cut leaves −L < ln y < 0.
    depth: &'a Lanes,
    /// The lane whose values from the tables are [`corrected`].
    to_correct: Option<usize>,
}

impl Emitters<'_> {
    /// A y that is distributed as S̄, and p = S/S̄ there.
    #[inline(always)]
    fn soft_emission(
        &self,
        trials: &SlabTrials,
        cells: &Indices,
        uniform: &Lanes,
    ) -> (Lanes, Lanes) {
        let Self { kernel, class, t, ln_u, depth, to_correct } = *self;
        let (m, inverse_over) =
            Overestimate::draw_below(&trials.overestimates, cells, depth, uniform);
        let ln_y = each(|i| min(m[i] - depth[i], 0.0));
        let y = each(|i| exp(ln_y[i]));

        let emissions = EmissionPoints { t, ln_u, y: &y, ln_y: &ln_y };
        let mut soft = kernel.soft(class, &emissions);
        if let Some(i) = to_correct {
            soft[i] = corrected(soft[i], kernel.exact_soft(class, emissions.at(i)));
        }
        if let Some(cancelling) = &trials.cancelling {
            soft = each(|i| soft[i] + cancelling.at(m[i]));
        }
        let inverse_pole = 1.0 / kernel.poles[class][0];
        (y, each(|i| soft[i] * inverse_over[i] * inverse_pole))
    }

    /// V̂. It comes from two mirrored values of z, which take out most of its noise.
    #[inline(always)]
    fn hard_loss(&self, slab: Slab, uniform: &Lanes) -> Lanes {
        let Self { kernel, class, t, ln_u, depth, to_correct } = *self;
        let z_max = each(|i| 1.0 - exp(-depth[i]));
        let mut sum = [0.0; LANES];
        for shares in [uniform, &each(|i| 1.0 - uniform[i])] {
            let y = each(|i| 1.0 - shares[i] * z_max[i]);
            let emissions = EmissionPoints { t, ln_u, y: &y, ln_y: &each(|i| ln(y[i])) };
            let mut hard = kernel.total_hard(class, &emissions);
            if let Some(i) = to_correct {
                hard[i] = corrected(hard[i], kernel.exact_total_hard(class, emissions.at(i)));
            }
            sum = each(|i| sum[i] + hard[i]);
        }
        each(|i| 0.5 * sum[i] * z_max[i] * slab.length())
    }
}

/// Lets each trial emit y or stay, by the sizes of those two weights. The particle's weight takes
/// the sign of the outcome and the sum of the sizes.
#[inline(always)]
fn decide(particles: &mut ParticleLanes, tried: &Picked, y: &Lanes, emits: &Lanes, stays: &Lanes) {
    let uniform = tried.lanes(AXIS_OF_OUTCOME);
    for i in 0..LANES {
        let size = emits[i].abs() + stays[i].abs();
        let is_emitted = tried.has(i) & (uniform[i] * size < emits[i].abs());
        let factor = size.copysign(if is_emitted { emits[i] } else { stays[i] });
        let odds = particles.odds[i];
        particles.weight[i] *= if tried.has(i) { factor } else { 1.0 };
        particles.odds[i] = if is_emitted { (odds + y[i]) / (1.0 - y[i]) } else { odds };
    }
}
