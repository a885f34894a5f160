//! A bound on the backward rate K·G_f′(u, t)/G_f(x, t)·dz/dw, constant in boxes of t, x and w.
//!
//! It is the largest of the rates at the corners and the middle of a box, with a margin. Nothing
//! relies on its being a bound: the veto counts whatever exceeds it.

use super::branching::{Branching, Fraction, sources};
use super::slabs::Slab;
use super::table::{COLUMNS, HIGHEST_LOGIT, Table};
use model::splitting::Channel;
use model::{Model, Parton};
use std::sync::OnceLock;

/// The width of a cell in ln(x/(1−x)).
const CELL_WIDTH: f64 = 0.25;
const MARGIN: f64 = 1.04;
/// A daughter whose guide falls below this share of its largest value in a cell is steep there.
const STEEP: f64 = 0.2;
/// Below this 1 − z even a law with a cut leaves its emissions out.
const SOFTEST: f64 = 1e-9;
/// Keeps a rate within single precision.
const LARGEST_RATE: f64 = 1e30;

/// The cells of every slab. Each is made when a walker first enters it.
#[derive(Debug)]
pub(super) struct Overestimate {
    cells: Vec<OnceLock<Cell>>,
    per_slab: usize,
    lowest_logit: f64,
    epsilon: f64,
}

/// One range of x in one slab.
#[derive(Debug)]
pub(super) struct Cell {
    /// Of the boxes in w.
    pub(super) edges: Vec<f64>,
    /// For each active daughter.
    pub(super) bounds: Vec<Bound>,
}

#[derive(Debug)]
pub(super) struct Bound {
    /// The bound's integral over w: the last of `cumulative`.
    pub(super) rate: f64,
    /// Where the daughter is steep, as a heavy quark is above its threshold, the ratio has no useful
    /// bound. This constant then stands for G_f(x, t), and the veto corrects for the true one.
    pub(super) denominator: Option<f64>,
    /// The running integral from 0, over the two sources of each box in turn.
    pub(super) cumulative: Vec<f32>,
}

impl Overestimate {
    /// Without a cut, emissions stop at about 1 − z = `epsilon`·(1−x).
    pub(super) fn new(table: &Table, epsilon: f64) -> Self {
        let per_slab = ((HIGHEST_LOGIT - table.lowest_logit) / CELL_WIDTH) as usize + 1;
        let cells = (0..per_slab * table.slabs.len()).map(|_| OnceLock::new()).collect();
        Self { cells, per_slab, lowest_logit: table.lowest_logit, epsilon }
    }

    #[inline]
    pub(super) fn cell(&self, model: &Model, table: &Table, slab: &Slab, logit: f64) -> &Cell {
        let index = (((logit - self.lowest_logit) / CELL_WIDTH) as usize).min(self.per_slab - 1);
        self.cells[slab.index * self.per_slab + index].get_or_init(|| {
            let low = self.lowest_logit + CELL_WIDTH * index as f64;
            let edges = self.edges(model, slab, Fraction::from_logit(low));
            Cell::new(
                model,
                table,
                slab,
                [0.0, 0.5, 1.0].map(|part| low + part * CELL_WIDTH),
                edges,
            )
        })
    }

    /// The boxes in w: narrow behind the cut, where α_s is steep, and wide where the rate is flat.
    fn edges(&self, model: &Model, slab: &Slab, lowest: Fraction) -> Vec<f64> {
        let Fraction { x, rest } = lowest;
        // The least (u − x)/(1 − x). The cut asks for u − x > κ·Q^−p·u^(1−c), and u > x.
        let least = model.law().cut.map_or(self.epsilon * x, |cut| {
            let emitted =
                cut.kappa * (-cut.q_power * slab.t_high).exp() * x.powf(1.0 - cut.u_power);
            (emitted / rest).max(SOFTEST * x)
        });
        let first = if least < 1.0 { (least / (1.0 - least)).ln() } else { HIGHEST_LOGIT };
        let width = |w: f64| match () {
            () if model.law().cut.is_some() && w < first + 1.0 => 0.25,
            () if w < x.ln() - 4.0 || w > 4.0 => 1.5,
            () => 0.4,
        };
        let next = |&w: &f64| (w < HIGHEST_LOGIT).then(|| w + width(w));
        std::iter::successors(Some(first), next).collect()
    }
}

impl Cell {
    fn new(model: &Model, table: &Table, slab: &Slab, logits: [f64; 3], edges: Vec<f64>) -> Self {
        let times = [(slab.row, slab.t_low), (slab.row + 1, slab.t_high)];
        let corners = times.into_iter().flat_map(|time| logits.map(|logit| (time, logit)));
        let daughter = |parton: Parton, row: usize, logit: f64| {
            table.on_row(row, parton.index(), &table.in_x(logit))
        };
        let steep = |parton: Parton| {
            let values = corners.clone().map(|((row, _), logit)| daughter(parton, row, logit));
            let most = values.clone().fold(0.0, f64::max);
            (values.fold(most, f64::min) <= STEEP * most).then_some(most)
        };
        let denominators: Vec<_> = Parton::active(slab.nf).map(steep).collect();

        // The largest rate of each daughter and source, at the edges and the middles of the boxes.
        let middles = edges.windows(2).flat_map(|ends| [ends[0].midpoint(ends[1]), ends[1]]);
        let samples: Vec<f64> = edges.iter().copied().take(1).chain(middles).collect();
        let mut largest = vec![vec![[0.0_f64; 2]; samples.len()]; denominators.len()];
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
                let kernels = [Parton::G, Parton::U].map(|daughter| {
                    sources(daughter).map(|source| kernel(model, source.0, slab.nf, t, branching))
                });
                for parton in Parton::active(slab.nf) {
                    let own =
                        kernels[usize::from(!parton.is_gluon())].into_iter().zip(sources(parton));
                    for (most, (kernel, source)) in
                        largest[parton.index()][sample].iter_mut().zip(own)
                    {
                        *most = most.max(kernel * mothers[source.1] * inverses[parton.index()]);
                    }
                }
            }
        }
        let bound =
            |(largest, denominator): (Vec<[f64; 2]>, _)| Bound::new(&edges, &largest, denominator);
        Self { bounds: largest.into_iter().zip(denominators).map(bound).collect(), edges }
    }
}

impl Bound {
    fn new(edges: &[f64], largest: &[[f64; 2]], denominator: Option<f64>) -> Self {
        let (mut cumulative, mut sum) = (vec![0.0], 0.0);
        for (ends, samples) in edges.windows(2).zip(largest.windows(3).step_by(2)) {
            for source in 0..2 {
                let most = samples.iter().map(|sample| sample[source]).fold(0.0, f64::max);
                sum += (MARGIN * most * (ends[1] - ends[0])).min(LARGEST_RATE) as f32;
                cumulative.push(sum);
            }
        }
        Self { rate: sum.into(), denominator, cumulative }
    }
}

/// K·dz/dw. A point that the cut forbids takes α_s on the cut, for the box may reach beyond it.
fn kernel(model: &Model, channel: Channel, nf: u8, t: f64, branching: Branching) -> f64 {
    let Branching { mother, one_minus_z, jacobian } = branching;
    let on_cut = model.law().cut.map_or(0.0, |cut| {
        (1.0 + 1e-9) * cut.kappa * (-cut.q_power * t - cut.u_power * mother.x.ln()).exp()
    });
    let coupling = model.emission_coupling(channel, t, mother.x, one_minus_z.max(on_cut).min(1.0));
    let terms = model.splitting_functions(nf);
    coupling
        * jacobian
        * terms.map(|p| p.real(channel, 1.0 - one_minus_z, one_minus_z)).sum::<f64>()
}
