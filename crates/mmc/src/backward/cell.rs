//! Bounds on the backward rate K·G_f′(u, t)/G_f(x, t)·dz/dw, for one range of x in one slab.
//!
//! They are the largest and the least of the rates at the corners and the middle of each box in w,
//! with a margin. Nothing relies on their holding: the veto measures how far they are overstepped.

use super::branching::{Branching, Fraction, sources};
use super::slabs::Slab;
use super::table::{COLUMNS, Table};
use model::splitting::Channel;
use model::{Model, Parton};

const MARGIN: f64 = 1.03;
/// A daughter whose guide falls below this share of its largest value in a cell is steep there.
const STEEP: f64 = 0.2;
/// Keeps a rate within single precision.
const LARGEST_RATE: f64 = 1e30;

/// The boxes in w.
pub(super) struct Boxes {
    pub(super) edges: Vec<f64>,
    /// So many of the first hold no bremsstrahlung,
    pub(super) soft: usize,
    /// because it is a drift up to this (u − x)/(1 − x).
    pub(super) drifting: f64,
}

#[derive(Debug)]
pub(super) struct Cell {
    pub(super) edges: Vec<f64>,
    /// For each active daughter.
    pub(super) bounds: Vec<Bound>,
}

#[derive(Debug)]
pub(super) struct Bound {
    /// The overestimate's integral over w.
    pub(super) rate: f64,
    /// Where the daughter is steep, as a heavy quark is above its threshold, the ratio has no useful
    /// bound. This constant then stands for G_f(x, t), and the veto corrects for the true one.
    pub(super) denominator: Option<f64>,
    /// The mean of −dx/dt / (1−x) from the emissions below ε: a·A·(u − x)/(1 − x) at ε, for the pole
    /// A/(1−z) of the kernel.
    pub(super) drift: f64,
    /// For the two sources of each box in turn, and one more for the end.
    pub(super) entries: Vec<Entry>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    /// The overestimate's integral over the entries before this one.
    pub(super) below: f32,
    /// The least chance that a trial is kept.
    pub(super) sure: f32,
}

/// The least and the largest rate of the two sources.
type Ranges = [(f64, f64); 2];

impl Cell {
    pub(super) fn new(
        model: &Model,
        table: &Table,
        slab: &Slab,
        logits: [f64; 3],
        boxes: Boxes,
    ) -> Self {
        let times = [(slab.row, slab.t_low), (slab.row + 1, slab.t_high)];
        let corners = times.into_iter().flat_map(|time| logits.map(|logit| (time, logit)));
        let daughter =
            |parton: Parton, row, logit| table.on_row(row, parton.index(), &table.in_x(logit));
        let steep = |parton: Parton| {
            let values = corners.clone().map(|((row, _), logit)| daughter(parton, row, logit));
            let most = values.clone().fold(0.0, f64::max);
            (values.fold(most, f64::min) <= STEEP * most).then_some(most)
        };
        let denominators: Vec<_> = Parton::active(slab.nf).map(steep).collect();

        let middles = boxes.edges.windows(2).flat_map(|ends| [ends[0].midpoint(ends[1]), ends[1]]);
        let samples: Vec<f64> = boxes.edges.iter().copied().take(1).chain(middles).collect();
        let mut ranges = vec![vec![[(f64::INFINITY, 0.0); 2]; samples.len()]; denominators.len()];
        for ((row, t), logit) in corners.clone() {
            let inverse = |(parton, steep): (Parton, &Option<f64>)| {
                let value = steep.unwrap_or_else(|| daughter(parton, row, logit));
                if value > 0.0 { value.recip() } else { 0.0 }
            };
            let inverses: Vec<_> =
                Parton::active(slab.nf).zip(&denominators).map(inverse).collect();
            let fraction = Fraction::from_logit(logit);
            for (sample, &w) in samples.iter().enumerate() {
                let branching = Branching::new(fraction, w);
                let place = table.in_x(branching.mother.logit());
                let mothers: [f64; COLUMNS] =
                    std::array::from_fn(|column| table.on_row(row, column, &place));
                let (kernels, is_allowed) = kernels(model, slab.nf, t, branching);
                for (parton, ranges) in Parton::active(slab.nf).zip(&mut ranges) {
                    let own =
                        kernels[usize::from(!parton.is_gluon())].into_iter().zip(sources(parton));
                    for ((least, most), (kernel, (_, column))) in ranges[sample].iter_mut().zip(own)
                    {
                        let rate = kernel * mothers[column] * inverses[parton.index()];
                        (*least, *most) =
                            (least.min(if is_allowed { rate } else { 0.0 }), rate.max(*most));
                    }
                }
            }
        }

        let bound = |(parton, (ranges, denominator)): (Parton, (Vec<Ranges>, _))| {
            let pole: f64 =
                model.splitting_functions(slab.nf).map(|p| p.pole(sources(parton)[0].0)).sum();
            let coupling = || model.kernel_coupling(slab.nf, slab.t_low.midpoint(slab.t_high));
            let drift = if boxes.soft > 0 { coupling() * pole * boxes.drifting } else { 0.0 };
            Bound::new(&boxes, &ranges, denominator, drift)
        };
        let bounds =
            Parton::active(slab.nf).zip(ranges.into_iter().zip(denominators)).map(bound).collect();
        Self { edges: boxes.edges, bounds }
    }
}

impl Bound {
    fn new(boxes: &Boxes, ranges: &[Ranges], denominator: Option<f64>, drift: f64) -> Self {
        let (mut entries, mut below) = (Vec::with_capacity(2 * boxes.edges.len()), 0.0);
        let samples = ranges.windows(3).step_by(2);
        for (index, (ends, samples)) in boxes.edges.windows(2).zip(samples).enumerate() {
            for source in 0..2 {
                let least =
                    samples.iter().map(|sample| sample[source].0).fold(f64::INFINITY, f64::min);
                let most = samples.iter().map(|sample| sample[source].1).fold(0.0, f64::max);
                let sure =
                    if denominator.is_none() { least / (MARGIN * MARGIN * most) } else { 0.0 };
                entries.push(Entry { below, sure: sure.max(0.0) as f32 });
                if source == 1 || index >= boxes.soft {
                    below += (MARGIN * most * (ends[1] - ends[0])).min(LARGEST_RATE) as f32;
                }
            }
        }
        entries.push(Entry { below, sure: 0.0 });
        Self { rate: below.into(), denominator, drift, entries }
    }
}

/// K·dz/dw of the two sources of a gluon and of a quark, and whether the cut allows the branching.
/// Where it does not, α_s is taken on the cut, for the box may reach beyond it.
fn kernels(model: &Model, nf: u8, t: f64, branching: Branching) -> ([[f64; 2]; 2], bool) {
    let (Branching { mother, one_minus_z, jacobian }, law) = (branching, model.law());
    let on_cut = law.cut.map(|cut| {
        (1.0 + 1e-9) * cut.kappa * (-cut.q_power * t - cut.u_power * mother.x.ln()).exp()
    });
    let coupling = |channel| match on_cut {
        Some(on_cut) => {
            model.emission_coupling(channel, t, mother.x, one_minus_z.max(on_cut).min(1.0))
        }
        None => model.kernel_coupling(nf, t),
    };
    let keeping = coupling(Channel::GluonToGluon);
    let is_one_scale = law.alpha_s_scale == law.alpha_s_scale_changing;
    let changing = if is_one_scale { keeping } else { coupling(Channel::GluonToQuark) };
    let kernel = |(channel, _): (Channel, usize)| {
        let terms =
            model.splitting_functions(nf).map(|p| p.real(channel, 1.0 - one_minus_z, one_minus_z));
        jacobian * terms.sum::<f64>() * if channel.keeps_flavour() { keeping } else { changing }
    };
    let kernels = [Parton::G, Parton::U].map(|daughter| sources(daughter).map(kernel));
    (kernels, on_cut.is_none_or(|on_cut| one_minus_z > on_cut))
}
