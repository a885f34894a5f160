//! The knots in x and Q of a set that is written.

use super::SetMember;
use super::axis::spread;
use super::kinks::{self, DiagonalKink};
use crate::Error;
use model::{FlavourRange, Model, Parton, Problem};

/// A parton below this share of all partons at its x is measured against that share.
const FLOOR: f64 = 1e-3;
/// The same for a start from knots, whose small flavours wiggle through zero.
const ROUGH_FLOOR: f64 = 1e-2;
/// The y = ln(x/(1−x)) of the last knot before x = 1.
const LAST_Y: f64 = 7.0;
/// The lower side of a jump is taken this share below its threshold.
const JUST_BELOW: f64 = 1e-12;
/// A set that would end on a jump goes on to this multiple of the threshold.
const BEYOND_A_JUMP: f64 = 1.01;
/// A kink this near the edge of a sub-grid, in ln Q, gets no sub-grid of its own.
const NARROWEST: f64 = 0.01;
/// From this value on, LHAPDF takes α_s to have diverged.
const LARGEST_ALPHA_S: f64 = 2.0;

/// The Q knots between two thresholds or kinks.
#[derive(Debug, Clone)]
pub(super) struct SubgridKnots {
    pub(super) qs: Vec<f64>,
    pub(super) nf: u8,
    /// The scale whose values the last knot holds. It lies just below that knot where they jump.
    top: f64,
    /// The index of its first knot among all scales.
    pub(super) first: usize,
}

/// The knots of an LHAPDF set, with a sub-grid for each number of flavours.
#[derive(Debug, Clone)]
pub struct SetKnots {
    pub(super) model: Model,
    pub(super) xs: Vec<f64>,
    pub(super) subgrids: Vec<SubgridKnots>,
    pub(super) floor: f64,
}

pub(super) fn logit(x: f64) -> f64 {
    (x / (1.0 - x)).ln()
}

/// Knots from `low` to `high` with steps of at most `step`, and finer at the ends.
fn graded(low: f64, high: f64, ends: [f64; 2], step: impl Fn(f64) -> f64) -> Vec<f64> {
    const PLACES: u32 = 400;
    let place = |index| low + (high - low) * f64::from(index) / f64::from(PLACES);
    let inner = (1..PLACES).map(place).map(|at| (at, step(at)));
    spread([(low, ends[0])].into_iter().chain(inner).chain([(high, ends[1])]).collect())
}

/// The Q at each ln Q. The ends keep their exact values, so that the thresholds can be asked for.
pub(super) fn scales_at([low, high]: [f64; 2], ts: &[f64]) -> Vec<f64> {
    let inner = ts[1..ts.len() - 1].iter().map(|t| t.exp());
    [low].into_iter().chain(inner).chain([high]).collect()
}

/// The ranges of Q with one number of flavours, without slivers.
///
/// A value on a threshold is that of the upper side. So where a set would end on a jump, it gets a
/// short range beyond it.
fn flavour_ranges(model: &Model, q_min: f64, q_max: f64) -> Vec<FlavourRange> {
    let mut ranges = model.flavours().ranges(q_min, q_max);
    ranges.retain(|range| range.q_to > range.q_from * (1.0 + 1e-9));
    if let Some(&FlavourRange { q_to, nf, .. }) = ranges.last()
        && model.flavours().at(q_to) > nf
    {
        let [below, above] = [nf, nf + 1].map(|nf| model.coupling().a_with(nf, q_to.ln()));
        if model.matching(nf + 1).is_some() || (above / below - 1.0).abs() > 1e-9 {
            ranges.push(model.flavours().ranges(q_to, q_to * BEYOND_A_JUMP)[0]);
        }
    }
    ranges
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
        let ranges = flavour_ranges(model, q_min, q_max);
        if ranges.is_empty() {
            return Err(refuse(
                "output.q",
                "a set spans a range of Q, so it needs a scale other than start.q",
            ));
        }

        let x_min = problem.bins().x_min();
        let kink = DiagonalKink::of(model, x_min, [q_min, q_max]);
        let x_step = |y: f64| kink.as_ref().and_then(|kink| kink.step_in_x(y)).unwrap_or(0.15);
        let ys = graded(logit(x_min), LAST_Y.max(logit(x_min) + 1.0), [0.03, 0.15], x_step);
        let ln_pole = model.coupling().landau_pole().ln();
        let q_step = |t: f64| {
            let smooth = 0.02 * (t - ln_pole);
            kink.as_ref().and_then(|kink| kink.step_in_t(t)).map_or(smooth, |step| step.min(smooth))
        };
        let floor = if problem.start().knots().is_empty() { FLOOR } else { ROUGH_FLOOR };
        let mut knots = Self { floor, model: model.clone(), xs: vec![x_min], subgrids: Vec::new() };
        knots.set_xs(&ys);
        for range in ranges {
            let mut edges = vec![range.q_from];
            for q in kinks::scales(model) {
                let room = (q / edges[edges.len() - 1]).min(range.q_to / q).ln();
                if room > NARROWEST {
                    edges.push(q);
                }
            }
            edges.push(range.q_to);
            for pair in edges.windows(2) {
                let ends = [pair[0].ln(), pair[1].ln()];
                let ts = graded(ends[0], ends[1], ends.map(|t| 0.1 * q_step(t)), q_step);
                knots.push_subgrid(scales_at([pair[0], pair[1]], &ts), range.nf);
            }
        }
        Ok(knots)
    }

    pub(super) fn set_xs(&mut self, ys: &[f64]) {
        self.xs.truncate(1);
        self.xs.extend(ys[1..].iter().map(|y| 1.0 / (1.0 + (-y).exp())).chain([1.0]));
    }

    pub(super) fn push_subgrid(&mut self, qs: Vec<f64>, nf: u8) {
        let first = match self.subgrids.last() {
            Some(last) => last.first + last.qs.len() - usize::from(last.top == qs[0]),
            None => 0,
        };
        let end = qs[qs.len() - 1];
        let jumps = self.model.flavours().at(end) > nf && self.model.matching(nf + 1).is_some();
        let top = if jumps { end * (1.0 - JUST_BELOW) } else { end };
        self.subgrids.push(SubgridKnots { qs, nf, top, first });
    }

    /// The rising scales at which a member is sampled: the Q knots, each threshold once, and a scale
    /// just below each threshold at which the distributions jump.
    pub fn scales(&self) -> Vec<f64> {
        let grids = self.subgrids.iter();
        let own = grids.flat_map(|grid| grid.qs[..grid.qs.len() - 1].iter().chain([&grid.top]));
        let mut scales: Vec<f64> = own.copied().collect();
        scales.dedup();
        scales
    }

    /// What a user of the set should be warned of.
    pub fn notices(&self) -> Vec<String> {
        let is_large =
            |q: &f64| self.model.coupling().alpha_s(*q).is_ok_and(|value| value >= LARGEST_ALPHA_S);
        let mut large = self.scales().into_iter().filter(is_large);
        Vec::from_iter(large.next_back().map(|q| format!(
            "α_s is 2 or more up to about {q:.3} GeV, where LHAPDF returns 1.8e308 in its place; start at a higher scale"
        )))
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
        self.sample_partons(|scale, x| {
            let mut values = [0.0; Parton::COUNT];
            for parton in self.partons() {
                values[parton.index()] = xf(scale, parton, x)?;
            }
            Ok(values)
        })
    }

    /// The same from `xf(scale, x)`, which gives every parton by [`Parton::index`].
    #[doc(hidden)]
    pub fn sample_partons<E>(
        &self,
        xf: impl Fn(usize, f64) -> Result<[f64; Parton::COUNT], E>,
    ) -> Result<SetMember, E> {
        let mut values = Vec::new();
        for scale in 0..self.scales().len() {
            for &x in &self.xs {
                let all = if x < 1.0 { xf(scale, x)? } else { [0.0; Parton::COUNT] };
                values.extend(self.partons().map(|parton| all[parton.index()]));
            }
        }
        Ok(SetMember { knots: self.clone(), values })
    }
}
