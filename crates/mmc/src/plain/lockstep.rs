//! The veto algorithm of `chain::veto` for many unweighted walkers at once, in SIMD lanes.
//!
//! Each pass gives every lane one trial from the overestimate a·A_ff/y, with y = 1 − z:
//!
//! | law | trials in a unit of time, over 2·A_ff/β0 | y, from a uniform r |
//! |---|---|---|
//! | `eq:kernBremsA` | −ln ε | ε^r |
//! | `eq:kernBremsB`, `eq:kernBremsC` | ln(s/l) | ln(its scale/Λ0) = l·(s/l)^r |
//!
//! Here l = ln(λ/Λ0), and s is that logarithm for z = 0 at the next output. A trial keeps the
//! flavour with the chance y·z·P/A_ff, and changes it with the chance that `eq:kernGen` gives.

use crate::chain::{any_quark, epsilon};
use crate::form_factor::{PaperCut, is_closed};
use crate::histogram::Histogram;
use crate::lanes::{Cubic, LANES, Lanes, dispatch, each, exp, ln, max};
use crate::start::Starts;
use crate::streams::{Stream, open_unit};
use crate::transverse::Transverse;
use model::splitting::Channel;
use model::{Bins, Parton, Problem, beta0};
use rand::RngCore;
use std::hint::select_unpredictable;

/// Starts and entries are handled this many at a time, so that their latencies overlap.
const BULK: usize = 4 * LANES;
/// A product with this has the lowest bits of a word's eight bytes in its top byte.
const GATHER_BITS: u64 = 0x0102_0408_1020_4080;

/// Time is ln(Q/Λ0) in B and C, and the logarithm of that in A, where the rate is then constant.
#[derive(Debug)]
pub(super) struct Lockstep {
    bins: Bins,
    nf: u8,
    start: f64,
    outputs: Vec<f64>,
    /// ln(λ/Λ0), or `None` in A.
    cut: Option<f64>,
    ln_epsilon: f64,
    ccfm_like: bool,
    primed: bool,
    gluon: Kernel,
    quark: Kernel,
}

/// A parton's kernel over its overestimate, A_ff/(1−z).
#[derive(Debug)]
struct Kernel {
    /// β0/(2·A_ff)
    wait: f64,
    /// z·regular over A_ff, where the flavour is kept and where it changes.
    kept: Cubic,
    changed: Cubic,
}

struct Walkers {
    time: Lanes,
    /// The time of the next output.
    end: Lanes,
    x: Lanes,
    /// Negative for a gluon; otherwise the quark's place among the 2nf, from 0 to 1.
    flavour: Lanes,
}

/// A walker at an output scale, or out of range.
struct Entry {
    x: f64,
    flavour: f64,
    weight: f64,
    scale: usize,
}

impl Lockstep {
    /// `None` unless the law is closed, the flavours are fixed and kT does not matter.
    pub(super) fn new(problem: &Problem) -> Option<Self> {
        let model = problem.model();
        if !is_closed(model)
            || !model.flavours().masses().is_empty()
            || Transverse::new(problem).is_some()
        {
            return None;
        }
        let nf = model.flavours().most();
        let p = model.splitting_functions(nf).next()?;
        let kernel = |kept: Channel, changed: Channel| {
            let ratio = |channel: Channel| {
                Cubic::through(|z| {
                    z * p.regular(channel, z, 1.0 - z) * channel.multiplicity(nf) / p.pole(kept)
                })
            };
            Kernel {
                wait: beta0(nf) / (2.0 * p.pole(kept)),
                kept: ratio(kept),
                changed: ratio(changed),
            }
        };
        let log = |q: f64| (q / model.coupling().landau_pole()).ln();
        let paper_cut = PaperCut::of(model);
        let cut = paper_cut.map(|cut| log(cut.lambda));
        let time = |q: f64| if cut.is_some() { log(q) } else { log(q).ln() };
        Some(Self {
            bins: problem.bins().clone(),
            nf,
            start: time(problem.start().q()),
            outputs: problem.scales().iter().map(|&q| time(q)).collect(),
            cut,
            ln_epsilon: epsilon(problem.bins()).ln(),
            ccfm_like: paper_cut.is_some_and(|cut| cut.ccfm_like),
            primed: paper_cut.is_some_and(|cut| cut.primed),
            gluon: kernel(Channel::GluonToGluon, Channel::GluonToQuark),
            quark: kernel(Channel::QuarkToQuark, Channel::QuarkToGluon),
        })
    }

    pub(super) fn run_batch(
        &self,
        starts: &Starts,
        events: u64,
        random: &mut Stream,
        histogram: &mut Histogram,
    ) {
        // Lanes begin as walkers that are out of range, and so ask for an event.
        let (time, zeros) = ([self.start; LANES], [0.0; LANES]);
        let mut walkers = Walkers { time, end: time, x: zeros, flavour: zeros };
        let (mut weights, mut scales) = (zeros, [0; LANES]);
        let (mut unstarted, mut busy, mut due) = (events, u64::MAX, u64::MAX);
        let (mut fresh, mut entries) = (Vec::new(), Vec::new());
        let (x_min, share, per_quark) =
            (self.bins.x_min(), 1.0 / events as f64, 0.5 / f64::from(self.nf));
        while busy != 0 {
            while fresh.len() < LANES && unstarted > 0 {
                let count = unstarted.min(BULK as u64);
                fresh.extend((0..count).filter_map(|_| starts.draw(random)));
                unstarted -= count;
            }
            let mut ended = 0;
            for lane in set_bits(due) {
                let (x, scale) = (walkers.x[lane], scales[lane]);
                entries.push(Entry {
                    x,
                    flavour: walkers.flavour[lane],
                    weight: weights[lane],
                    scale,
                });
                let next = self.outputs[(scale + 1).min(self.outputs.len() - 1)];
                walkers.time[lane] = std::mem::replace(&mut walkers.end[lane], next);
                scales[lane] += 1;
                ended |= u64::from((x < x_min) | (scale + 1 == self.outputs.len())) << lane;
            }
            for lane in set_bits(ended) {
                let Some(walker) = fresh.pop() else {
                    busy &= !(1 << lane);
                    continue;
                };
                (walkers.time[lane], walkers.end[lane], walkers.x[lane]) =
                    (self.start, self.outputs[0], walker.x);
                walkers.flavour[lane] = (walker.parton.index() as f64 - 0.5) * per_quark;
                (weights[lane], scales[lane]) = (walker.weight * share, 0);
            }
            if entries.len() >= BULK || busy == 0 {
                self.tally(&entries, histogram);
                entries.clear();
            }
            due = busy & trial(self, &mut walkers, random);
        }
    }

    fn tally(&self, entries: &[Entry], histogram: &mut Histogram) {
        let (x_min, count) = (self.bins.x_min(), self.bins.count());
        for entries in entries.chunks(LANES) {
            let mut x = [1.0; LANES];
            x.iter_mut().zip(entries).for_each(|(x, entry)| *x = entry.x);
            let from_top = bins_from_top(&x, count as f64 / x_min.ln());
            for (entry, from_top) in
                entries.iter().zip(from_top).filter(|(entry, _)| entry.x >= x_min)
            {
                let quark = any_quark(self.nf, entry.flavour);
                let parton = select_unpredictable(entry.flavour < 0.0, Parton::G, quark);
                let bin = count.saturating_sub(1 + from_top as u32 as usize);
                histogram.add(entry.scale, bin, parton.into(), entry.weight);
            }
        }
    }
}

fn set_bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        bit
    })
}

dispatch! {
    /// The bins are equal in ln x, and this is quicker than a search of their edges.
    fn bins_from_top(x: &Lanes, bins_per_log: f64) -> Lanes {
        each(|i| ln(x[i]) * bins_per_log)
    }
}

dispatch! {
    /// Gives each lane a trial. Returns a bit for each that has passed its output or left the range of x.
    fn trial(chain: &Lockstep, walkers: &mut Walkers, random: &mut Stream) -> u64 {
        let (mut generator, mut bits) = (random.clone(), [[0; LANES]; 2]);
        bits.as_flattened_mut().fill_with(|| generator.next_u64());
        *random = generator;
        let gluon = |walkers: &Walkers, i: usize| walkers.flavour[i] < 0.0;
        let logs = each(|i| ln(open_unit(bits[0][i])));
        let wait = each(|i| -logs[i] * if gluon(walkers, i) { chain.gluon.wait } else { chain.quark.wait });
        // Half a word each resolves the shape and the channel to 2e-10.
        let y_uniform = each(|i| open_unit(bits[1][i] << 32 | 1 << 31));

        // a of a flavour change over that of the overestimate.
        let mut coupling = [1.0; LANES];
        let one_minus_z = if let Some(cut) = chain.cut {
            let shift = if chain.ccfm_like { each(|i| ln(walkers.x[i])) } else { [0.0; LANES] };
            let span = each(|i| ln(max((walkers.end[i] + shift[i]) * (1.0 / cut), 1.0)));
            walkers.time = each(|i| max(walkers.time[i], cut - shift[i]) + wait[i] / span[i]);
            let scale = each(|i| cut * exp(span[i] * y_uniform[i]));
            if !chain.primed {
                coupling = each(|i| scale[i] / walkers.time[i]);
            }
            each(|i| exp(scale[i] - walkers.time[i] - shift[i]))
        } else {
            walkers.time = each(|i| walkers.time[i] - wait[i] * (1.0 / chain.ln_epsilon));
            each(|i| exp(chain.ln_epsilon * y_uniform[i]))
        };

        let (mut due, x_min) = ([0u8; LANES], chain.bins.x_min());
        for i in 0..LANES {
            let (z, uniform, gluon) = (1.0 - one_minus_z[i], open_unit(bits[1][i]), gluon(walkers, i));
            let [gluon_kept, quark_kept] = [chain.gluon.kept.at(z), chain.quark.kept.at(z)];
            let [gluon_changed, quark_changed] = [chain.gluon.changed.at(z), chain.quark.changed.at(z)];
            let kept = z + one_minus_z[i] * if gluon { gluon_kept } else { quark_kept };
            let changed = one_minus_z[i] * coupling[i] * if gluon { gluon_changed } else { quark_changed };
            let in_time = walkers.time[i] < walkers.end[i];
            let open = in_time & (z > 0.0);
            let flavour = if gluon { uniform / changed } else { -1.0 };
            walkers.flavour[i] = if open & (uniform < changed) { flavour } else { walkers.flavour[i] };
            walkers.x[i] *= if open & (uniform < changed + kept) { z } else { 1.0 };
            due[i] = u8::from(!in_time | (walkers.x[i] < x_min));
        }
        let byte = |flags: &[u8; 8]| u64::from_le_bytes(*flags).wrapping_mul(GATHER_BITS) >> 56;
        due.as_chunks().0.iter().rev().fold(0, |mask, flags| mask << 8 | byte(flags))
    }
}
