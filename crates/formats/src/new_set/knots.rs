//! The knots in x and Q of a set that is written, and a member's values on them.

use super::axis::{Gauge, spread, tightened};
use crate::Error;
use model::{Model, Parton, Problem};

/// The estimated error that is accepted. Across a kink the true one is some three times larger.
const TOLERANCE: f64 = 2.5e-5;
/// A parton below this share of all partons at its x is measured against that share.
const FLOOR: f64 = 1e-3;
/// The same for a start from knots, whose small flavours wiggle through zero.
const ROUGH_FLOOR: f64 = 1e-2;
/// The tolerance holds up to the first x, and thirty times it up to the second.
const CONTROLLED: [f64; 2] = [0.7, 0.9];
const MOST_X_KNOTS: usize = 700;
const MOST_Q_KNOTS: usize = 400;
/// The y = ln(x/(1−x)) of the last knot before x = 1.
const LAST_Y: f64 = 7.0;

/// The Q knots between two thresholds.
#[derive(Debug, Clone)]
pub(super) struct Subgrid {
    pub(super) qs: Vec<f64>,
    pub(super) nf: u8,
    /// The index of its first knot among all scales.
    pub(super) first: usize,
}

/// The knots of an LHAPDF set, with a sub-grid for each number of flavours.
#[derive(Debug, Clone)]
pub struct SetKnots {
    pub(super) model: Model,
    pub(super) xs: Vec<f64>,
    pub(super) subgrids: Vec<Subgrid>,
    floor: f64,
}

/// x·f of one member at every knot.
#[derive(Debug, Clone)]
pub struct SetMember {
    pub(super) knots: SetKnots,
    /// By scale, then x, then parton.
    values: Vec<f64>,
}

fn logit(x: f64) -> f64 {
    (x / (1.0 - x)).ln()
}

/// The step in ln x and in ln Q that resolves C's kink at x·Q = λ, where the gluon's second
/// derivative jumps by 6·α_s(λ)/π.
fn kink_step(model: &Model) -> Option<(f64, f64)> {
    let cut = model.law().cut.filter(|cut| cut.u_power > 0.0)?.kappa;
    Some((cut, 0.04 / (6.0 * model.coupling().a(cut.ln())).sqrt().clamp(1.0, 3.0)))
}

/// Knots from `low` to `high` with steps of at most `step`, and finer at the ends.
fn graded(low: f64, high: f64, ends: [f64; 2], step: impl Fn(f64) -> f64) -> Vec<f64> {
    const PLACES: u32 = 400;
    let place = |index| low + (high - low) * f64::from(index) / f64::from(PLACES);
    let inner = (1..PLACES).map(place).map(|at| (at, step(at)));
    spread([(low, ends[0])].into_iter().chain(inner).chain([(high, ends[1])]).collect())
}

/// The Q at each ln Q. The ends keep their exact values, so that the thresholds can be asked for.
fn scales_at([low, high]: [f64; 2], ts: &[f64]) -> Vec<f64> {
    let inner = ts[1..ts.len() - 1].iter().map(|t| t.exp());
    [low].into_iter().chain(inner).chain([high]).collect()
}

impl SetKnots {
    /// A first guess, for x from the problem's x_min to 1 and Q across its start and its outputs.
    pub fn new(problem: &Problem) -> Result<Self, Error> {
        let refuse = |key, reason| Error::Model {
            file: "export".into(),
            line: None,
            cause: model::Error::Unsupported { key, reason },
        };
        if problem.impact().is_some_and(|impact| impact > 0.0) {
            return Err(refuse("output.impact", "an LHAPDF set holds no impact parameter"));
        }
        let (model, start, scales) = (problem.model(), problem.start().q(), problem.scales());
        let (q_min, q_max) = (start.min(scales[0]), start.max(scales[scales.len() - 1]));
        let mut ranges = model.flavours().ranges(q_min, q_max);
        ranges.retain(|range| range.q_to > range.q_from * (1.0 + 1e-9));
        if ranges.is_empty() {
            return Err(refuse(
                "output.q",
                "a set spans a range of Q, so it needs a scale other than start.q",
            ));
        }

        let (kink, x_min) = (kink_step(model), problem.bins().x_min());
        let x_step = |y: f64| match kink {
            Some((cut, step)) if y < 0.0 && y > (cut / q_max).ln() - 0.1 => step,
            _ => 0.15,
        };
        let ys = graded(logit(x_min), LAST_Y.max(logit(x_min) + 1.0), [0.03, 0.15], x_step);
        let ln_pole = model.coupling().landau_pole().ln();
        let q_step = |t: f64| match kink {
            Some((cut, step)) if t < (cut / x_min).ln() + 0.1 => step.min(0.02 * (t - ln_pole)),
            _ => 0.02 * (t - ln_pole),
        };
        let floor = if problem.start().knots().is_empty() { FLOOR } else { ROUGH_FLOOR };
        let mut knots = Self { floor, model: model.clone(), xs: vec![x_min], subgrids: Vec::new() };
        knots.set_xs(&ys);
        for range in ranges {
            let ends = [range.q_from.ln(), range.q_to.ln()];
            let ts = graded(ends[0], ends[1], ends.map(|t| 0.1 * q_step(t)), q_step);
            knots.push_subgrid(scales_at([range.q_from, range.q_to], &ts), range.nf);
        }
        Ok(knots)
    }

    fn set_xs(&mut self, ys: &[f64]) {
        self.xs.truncate(1);
        self.xs.extend(ys[1..].iter().map(|y| 1.0 / (1.0 + (-y).exp())).chain([1.0]));
    }

    fn push_subgrid(&mut self, qs: Vec<f64>, nf: u8) {
        let first = match self.subgrids.last() {
            Some(last) => last.first + last.qs.len() - usize::from(last.qs.last() == qs.first()),
            None => 0,
        };
        self.subgrids.push(Subgrid { qs, nf, first });
    }

    /// The rising Q knots, each threshold once.
    pub fn scales(&self) -> Vec<f64> {
        let mut scales: Vec<f64> =
            self.subgrids.iter().flat_map(|grid| &grid.qs).copied().collect();
        scales.dedup();
        scales
    }

    pub(super) fn partons(&self) -> impl Iterator<Item = Parton> + Clone + use<> {
        Parton::active(self.model.flavours().most())
    }

    /// A member from `xf(scale, parton, x)`, `scale` being an index into [`scales`](Self::scales).
    /// It is not asked for x = 1, where the member is 0.
    pub fn sample<E>(
        &self,
        xf: impl Fn(usize, Parton, f64) -> Result<f64, E>,
    ) -> Result<SetMember, E> {
        let mut values = Vec::new();
        for scale in 0..self.scales().len() {
            for &x in &self.xs {
                for parton in self.partons() {
                    values.push(if x < 1.0 { xf(scale, parton, x)? } else { 0.0 });
                }
            }
        }
        Ok(SetMember { knots: self.clone(), values })
    }
}

impl SetMember {
    /// The partons at one knot of a sub-grid, without those that are inactive in it.
    pub(super) fn at(&self, grid: &Subgrid, q: usize, x: usize) -> &[f64] {
        let count = |nf: u8| 1 + 2 * usize::from(nf);
        let place = ((grid.first + q) * self.knots.xs.len() + x)
            * count(self.knots.model.flavours().most());
        &self.values[place..][..count(grid.nf)]
    }

    /// The relative error in each interval of x, and in each interval of each sub-grid.
    fn errors(&self) -> (Vec<f64>, Vec<Vec<f64>>) {
        let xs = &self.knots.xs[..self.knots.xs.len() - 1];
        let ln_xs: Vec<f64> = xs.iter().map(|x| x.ln()).collect();
        let along_x = Gauge::new(&ln_xs);
        let (mut in_x, mut in_q) = (vec![0.0; xs.len() - 1], Vec::new());
        let leniency = |x: f64| match CONTROLLED.map(|limit| x <= 1.01 * limit) {
            [true, _] => 1.0,
            [_, true] => 30.0,
            _ => f64::INFINITY,
        };
        for grid in &self.knots.subgrids {
            let ts: Vec<f64> = grid.qs.iter().map(|q| q.ln()).collect();
            let (along_q, mut errors) = (Gauge::new(&ts), vec![0.0; ts.len() - 1]);
            for parton in Parton::active(grid.nf).map(Parton::index) {
                let knot = |q: usize, x: usize| {
                    let all = self.at(grid, q, x);
                    let floor = self.knots.floor * all.iter().map(|value| value.abs()).sum::<f64>();
                    (all[parton], all[parton].abs().max(floor) * leniency(xs[x]))
                };
                (0..ts.len()).for_each(|q| along_x.include(|x| knot(q, x), &mut in_x));
                (0..xs.len()).for_each(|x| along_q.include(|q| knot(q, x), &mut errors));
            }
            in_q.push(errors);
        }
        (in_x, in_q)
    }

    /// The estimated relative error of LHAPDF's interpolation between the knots, for x ≤ 0.7.
    pub fn interpolation_error(&self) -> f64 {
        let (in_x, in_q) = self.errors();
        worst(&in_x) + worst(&in_q.concat())
    }

    /// Knots on which this member would interpolate better; `None` if its own are good enough.
    pub fn better_knots(&self) -> Option<SetKnots> {
        let (in_x, in_q) = self.errors();
        let old = &self.knots;
        let tighten = |knots: Vec<f64>, errors: &[f64], most: usize| {
            let tighter = (worst(errors) > TOLERANCE)
                .then(|| tightened(&knots, errors, 0.5 * TOLERANCE, most));
            tighter.filter(|tighter| tighter.len() > knots.len() + 2)
        };
        let mut new = SetKnots { subgrids: Vec::new(), ..old.clone() };
        let ys = old.xs[..old.xs.len() - 1].iter().copied().map(logit);
        if let Some(ys) = tighten(ys.collect(), &in_x, MOST_X_KNOTS) {
            new.set_xs(&ys);
        }
        for (grid, errors) in old.subgrids.iter().zip(&in_q) {
            let ts = grid.qs.iter().map(|q| q.ln()).collect();
            let ends = [grid.qs[0], grid.qs[grid.qs.len() - 1]];
            let tighter = tighten(ts, errors, MOST_Q_KNOTS / old.subgrids.len());
            new.push_subgrid(
                tighter.map_or_else(|| grid.qs.clone(), |ts| scales_at(ends, &ts)),
                grid.nf,
            );
        }
        (new.xs.len() > old.xs.len() || new.scales().len() > old.scales().len()).then_some(new)
    }
}

fn worst(errors: &[f64]) -> f64 {
    errors.iter().copied().fold(0.0, f64::max)
}
