//! Bounds on the backward rate, for one cell: a slab of time and a short range of x.
//!
//! A daughter f has two sources s, of which one keeps the flavour and one changes it. With the kernel
//! K and the guide G, each has the rate, per unit of t and of w = ln((u − x)/(1 − u)),
//!
//! r_s(t, x, w) = K_s(t, u, z) · dz/dw · G_s(u, t) / G_f(x, t).
//!
//! The cell is cut into boxes in w. In each, r_s is sampled at 18 points: at both ends of the slab, and
//! at the ends and the middle in x and in w. With the margin m = 1.03, the bounds are
//!
//! min r_s / m  ≤  r_s  ≤  m · max r_s.
//!
//! Trials are drawn from the upper bound. The lower one over the upper is the squeeze: a trial whose
//! uniform number lies below it is kept at once. Nothing relies on the bounds holding, because the
//! veto measures how far they are overstepped.
//!
//! Where G_f is steep, as a heavy quark's is above its threshold, 1/G_f has no useful bound. Its
//! largest value D in the cell then stands for G_f, and the veto multiplies the bound by D/G_f(x, t).
//!
//! Without a cut, the bremsstrahlung below some (u − x)/(1 − x) = δ is left out. A kernel with the
//! pole a·A/(1−z) moves x there at the mean rate −dx/dt = a·A·δ·(1 − x), and that drift replaces it.

use super::branching::{Branching, Fraction, sources};
use super::slabs::GuideSlab;
use super::table::{COLUMNS, GuideTable};
use model::splitting::Channel;
use model::{Model, Parton};

/// m.
const MARGIN: f64 = 1.03;
/// A daughter whose guide falls below this share of its largest value in a cell is steep there.
const STEEP: f64 = 0.2;
/// Keeps a rate within single precision.
const LARGEST_RATE: f64 = 1e30;

/// The boxes in w.
pub(super) struct Boxes {
    pub(super) edges: Vec<f64>,
    /// So many of the first hold no bremsstrahlung, because it is a drift.
    pub(super) soft: usize,
    /// δ; 0 if there is no drift.
    pub(super) drifting: f64,
}

#[derive(Debug)]
pub(super) struct CellBounds {
    /// The edges of the boxes in w.
    pub(super) edges: Vec<f64>,
    /// By the index of each active parton.
    pub(super) daughters: Vec<DaughterBound>,
}

#[derive(Debug)]
pub(super) struct DaughterBound {
    /// The upper bound's integral over w.
    pub(super) rate: f64,
    /// D, if the daughter is steep.
    pub(super) denominator: Option<f64>,
    /// a·A·δ.
    pub(super) drift: f64,
    /// For the two sources of each box in turn, and one more for the end.
    pub(super) boxes: Vec<BoxBound>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct BoxBound {
    /// The upper bound's integral over all that comes before this source in this box.
    pub(super) below: f32,
    pub(super) squeeze: f32,
}

/// One of the six points in t and x at which the rates are sampled.
struct SampledPoint {
    /// G_f(x, t), by the index of each active parton.
    daughters: Vec<f64>,
    /// At the first edge in w, and then at the middle and the end of each box.
    numerators: Vec<Numerator>,
}

/// The factors of r_s·G_f at one w.
struct Numerator {
    /// K_s·dz/dw for a gluon's two sources, and for a quark's.
    kernels: [[f64; 2]; 2],
    /// G_s(u, t), by the table's columns.
    mothers: [f64; COLUMNS],
    is_allowed: bool,
}

impl CellBounds {
    /// `logits` are the ends and the middle of the cell in ln(x/(1−x)).
    pub(super) fn new(
        model: &Model,
        table: &GuideTable,
        slab: &GuideSlab,
        logits: [f64; 3],
        boxes: Boxes,
    ) -> Self {
        let mut points = Vec::new();
        for end in [(slab.row, slab.t_low), (slab.row + 1, slab.t_high)] {
            for logit in logits {
                points.push(SampledPoint::new(model, table, slab.nf, end, logit, &boxes.edges));
            }
        }
        let bound = |parton| {
            let drift = drift(model, slab, parton, boxes.drifting);
            DaughterBound::new(parton, &points, &boxes, drift)
        };
        Self { daughters: Parton::active(slab.nf).map(bound).collect(), edges: boxes.edges }
    }
}

impl SampledPoint {
    fn new(
        model: &Model,
        table: &GuideTable,
        nf: u8,
        (row, t): (usize, f64),
        logit: f64,
        edges: &[f64],
    ) -> Self {
        let (fraction, place) = (Fraction::from_logit(logit), table.in_x(logit));
        let numerator = |w: f64| {
            let branching = Branching::new(fraction, w);
            let place = table.in_x(branching.mother.logit());
            let mothers = std::array::from_fn(|column| table.on_row(row, column, &place));
            let (kernels, is_allowed) = kernels(model, nf, t, branching);
            Numerator { kernels, mothers, is_allowed }
        };
        let mut numerators = vec![numerator(edges[0])];
        for ends in edges.windows(2) {
            numerators.extend([ends[0].midpoint(ends[1]), ends[1]].map(numerator));
        }
        let daughters = Parton::active(nf).map(|parton| table.on_row(row, parton.index(), &place));
        Self { daughters: daughters.collect(), numerators }
    }
}

impl DaughterBound {
    fn new(parton: Parton, points: &[SampledPoint], boxes: &Boxes, drift: f64) -> Self {
        let denominator = steep_denominator(parton, points);
        let (mut bounds, mut below) = (Vec::with_capacity(2 * boxes.edges.len()), 0.0);
        for (index, ends) in boxes.edges.windows(2).enumerate() {
            for source in 0..2 {
                let (least, most) = extreme_rates(parton, source, index, points, denominator);
                let squeeze = match denominator {
                    None => (least / (MARGIN * MARGIN * most)).max(0.0),
                    Some(_) => 0.0,
                };
                bounds.push(BoxBound { below, squeeze: squeeze as f32 });
                let is_drift = source == 0 && index < boxes.soft;
                if !is_drift {
                    below += (MARGIN * most * (ends[1] - ends[0])).min(LARGEST_RATE) as f32;
                }
            }
        }
        bounds.push(BoxBound { below, squeeze: 0.0 });
        Self { rate: below.into(), denominator, drift, boxes: bounds }
    }
}

/// D, if the `parton` is steep.
fn steep_denominator(parton: Parton, points: &[SampledPoint]) -> Option<f64> {
    let values = points.iter().map(|point| point.daughters[parton.index()]);
    let most = values.clone().fold(0.0, f64::max);
    (values.fold(most, f64::min) <= STEEP * most).then_some(most)
}

/// min r_s and max r_s in the box with this `index`. The least is 0 if the cut crosses the box.
fn extreme_rates(
    parton: Parton,
    source: usize,
    index: usize,
    points: &[SampledPoint],
    denominator: Option<f64>,
) -> (f64, f64) {
    let (kind, column) = (usize::from(!parton.is_gluon()), sources(parton)[source].1);
    let (mut least, mut most) = (f64::INFINITY, 0.0_f64);
    for point in points {
        let daughter = denominator.unwrap_or(point.daughters[parton.index()]);
        let inverse = if daughter > 0.0 { daughter.recip() } else { 0.0 };
        for numerator in &point.numerators[2 * index..][..3] {
            let rate = numerator.kernels[kind][source] * numerator.mothers[column] * inverse;
            least = least.min(if numerator.is_allowed { rate } else { 0.0 });
            most = most.max(rate);
        }
    }
    (least, most)
}

/// a·A·δ in the middle of the slab.
fn drift(model: &Model, slab: &GuideSlab, parton: Parton, delta: f64) -> f64 {
    if delta == 0.0 {
        return 0.0;
    }
    let bremsstrahlung = sources(parton)[0].0;
    let pole: f64 = model.splitting_functions(slab.nf).map(|p| p.pole(bremsstrahlung)).sum();
    model.kernel_coupling(slab.nf, slab.t_low.midpoint(slab.t_high)) * pole * delta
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
