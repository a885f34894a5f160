//! The veto algorithm of `chain::veto` for many unweighted walkers at once, in SIMD lanes.
//!
//! Each pass gives every lane one trial. A lane that reaches an output scale is tallied, and takes
//! a new event after the last one.

use crate::chain::{any_quark, epsilon};
use crate::histogram::Histogram;
use crate::lanes::{Cubic, LANES, Lanes, dispatch, each, exp, ln, max};
use crate::start::Starts;
use crate::streams::{Stream, open_unit};
use crate::transverse::Transverse;
use model::splitting::Channel;
use model::{Bins, Order, Parton, Problem, beta0};
use rand::RngCore;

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

impl Lockstep {
    /// `None` unless the problem is at LO, with fixed flavours and without kT.
    pub(super) fn new(problem: &Problem) -> Option<Self> {
        let model = problem.model();
        if model.order() != Order::Lo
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
        let cut = model.kt_min().map(log);
        let time = |q: f64| if cut.is_some() { log(q) } else { log(q).ln() };
        Some(Self {
            bins: problem.bins().clone(),
            nf,
            start: time(problem.start().q()),
            outputs: problem.scales().iter().map(|&q| time(q)).collect(),
            cut,
            ln_epsilon: epsilon(problem.bins()).ln(),
            ccfm_like: model.evolution().is_ccfm_like(),
            primed: model.evolution().is_primed(),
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
        let mut walkers = Walkers {
            time: [self.start; LANES],
            end: [self.start; LANES],
            x: [0.0; LANES],
            flavour: [0.0; LANES],
        };
        let (mut weights, mut scales) = ([0.0; LANES], [0; LANES]);
        let (mut unstarted, mut busy, mut due) = (events, u64::MAX, u64::MAX);
        let bins_per_log = self.bins.count() as f64 / self.bins.x_min().ln();
        while busy != 0 {
            while due != 0 {
                let lane = due.trailing_zeros() as usize;
                due &= due - 1;
                if walkers.x[lane] >= self.bins.x_min() {
                    // The bins are equal in ln x, and this is quicker than a search of their edges.
                    let from_top = (ln(walkers.x[lane]) * bins_per_log) as u32 as usize;
                    let bin = self.bins.count().saturating_sub(1 + from_top);
                    let flavour = walkers.flavour[lane];
                    let parton =
                        if flavour < 0.0 { Parton::G } else { any_quark(self.nf, flavour) };
                    histogram.add(scales[lane], bin, parton.into(), weights[lane]);
                    scales[lane] += 1;
                    if let Some(&end) = self.outputs.get(scales[lane]) {
                        walkers.time[lane] = std::mem::replace(&mut walkers.end[lane], end);
                        continue;
                    }
                }
                let mut draws =
                    (0..unstarted).inspect(|_| unstarted -= 1).filter_map(|_| starts.draw(random));
                let Some(walker) = draws.next() else {
                    busy &= !(1 << lane);
                    continue;
                };
                (walkers.time[lane], walkers.end[lane], walkers.x[lane]) =
                    (self.start, self.outputs[0], walker.x);
                walkers.flavour[lane] =
                    (walker.parton.index() as f64 - 0.5) / (2.0 * f64::from(self.nf));
                (weights[lane], scales[lane]) = (walker.weight / events as f64, 0);
            }
            due = busy & trial(self, &mut walkers, random);
        }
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
        let softness = each(|i| open_unit(bits[1][i] << 32 | 1 << 31));

        // a of a flavour change over that of the overestimate.
        let mut coupling = [1.0; LANES];
        let one_minus_z = if let Some(cut) = chain.cut {
            let shift = if chain.ccfm_like { each(|i| ln(walkers.x[i])) } else { [0.0; LANES] };
            let span = each(|i| ln(max((walkers.end[i] + shift[i]) * (1.0 / cut), 1.0)));
            walkers.time = each(|i| max(walkers.time[i], cut - shift[i]) + wait[i] / span[i]);
            let scale = each(|i| cut * exp(span[i] * softness[i]));
            if !chain.primed {
                coupling = each(|i| scale[i] / walkers.time[i]);
            }
            each(|i| exp(scale[i] - walkers.time[i] - shift[i]))
        } else {
            walkers.time = each(|i| walkers.time[i] - wait[i] * (1.0 / chain.ln_epsilon));
            each(|i| exp(chain.ln_epsilon * softness[i]))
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
        // The multiplication gathers the lowest bits of eight bytes into the top one.
        let byte = |flags: &[u8; 8]| u64::from_le_bytes(*flags).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        due.as_chunks().0.iter().rev().fold(0, |mask, flags| mask << 8 | byte(flags))
    }
}
