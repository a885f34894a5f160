//! The expected tags for one μ and one Q, as a table in x.
//!
//! For any tag h of the ancestor, the forward equation is linear in the distributions at μ, so
//!
//! ⟨h | f, x⟩ = Evolve[h·F(μ)]_f(x, Q) / F_f(x, Q).
//!
//! "No emission" is the evolution without its real term, F_f(x, μ)·exp(−∫V_f dt), over the same.

use super::lattice::stencil;
use super::solved::{SolvedSlice, problem};
use super::tags::AncestorTag;
use crate::Error;
use apcheb::{Solution, Solver};
use model::{Estimate, Model, Monitor, Parton};

/// The tags' expectations, then a bound on their error, then F_f(x, Q) in some unit.
pub(super) type KnotValues = [f32; AncestorTag::ALL.len() + 2];
pub(super) const ERROR: usize = AncestorTag::ALL.len();
pub(super) const DENSITY: usize = AncestorTag::ALL.len() + 1;

/// The largest error of a cubic between its middle knots, over the fourth difference: 3/128.
const CUBIC_ERROR: f32 = 3.0 / 128.0;

/// Knots that are evenly spaced in ln(x/(1−x)).
#[derive(Debug, Clone, Copy)]
pub(super) struct Knots {
    pub(super) x_low: f64,
    first: f64,
    step: f64,
    count: usize,
}

pub(super) fn logit(x: f64) -> f64 {
    (x / (1.0 - x)).ln()
}

impl Knots {
    pub(super) fn new((x_low, x_high): (f64, f64), step: f64) -> Self {
        let count = ((logit(x_high) - logit(x_low)) / step).ceil() as usize + 1;
        Self { x_low, first: logit(x_low), step, count: count.max(5) }
    }

    fn x(&self, knot: usize) -> f64 {
        (1.0 / (1.0 + (-self.first - self.step * knot as f64).exp())).max(self.x_low)
    }

    #[inline]
    pub(super) fn around(&self, x: f64) -> (usize, [f32; 4]) {
        let mut around = stencil((logit(x) - self.first) / self.step, self.count - 1).peekable();
        let first = around.peek().map_or(0, |knot| knot.0);
        (first, [(); 4].map(|()| around.next().map_or(0.0, |knot| knot.1 as f32)))
    }
}

#[derive(Debug, Clone)]
pub(super) struct Node {
    /// By active parton, then knot.
    entries: Vec<KnotValues>,
    knots: usize,
}

/// The distributions at one μ, evolved to some scales.
struct Evolved {
    /// `Evolve[F(μ)]`.
    all: Solution,
    /// `Evolve[h·F(μ)]` for each tag h that is not always 0.
    tagged: Vec<(AncestorTag, Solution)>,
}

/// What the nodes of one set of expectations share.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tabulator<'a> {
    pub(super) model: &'a Model,
    pub(super) solver: &'a Solver,
    pub(super) monitor: &'a Monitor,
    pub(super) knots: Knots,
    /// Brings the densities into the range of single precision.
    pub(super) unit: f64,
}

impl Tabulator<'_> {
    /// A node for each of the rising `scales`, with ancestors from `slice`.
    pub(super) fn nodes(&self, slice: &SolvedSlice, scales: &[f64]) -> Result<Vec<Node>, Error> {
        let evolved = self.evolve(slice, scales)?;
        scales.iter().map(|&q| self.node(&evolved, q)).collect()
    }

    fn evolve(&self, slice: &SolvedSlice, scales: &[f64]) -> Result<Evolved, Error> {
        let times = |tag: AncestorTag| slice.times(move |parton, y| tag.of_ancestor(parton, y));
        let from = |start| problem(self.model, start, scales, self.knots.x_low);
        let mut tags = AncestorTag::ALL.to_vec();
        tags.retain(|&tag| tag != AncestorTag::NoEmission && tag.exists_with(slice.nf));
        let mut starts = tags.iter().map(|&tag| times(tag)).collect::<Result<Vec<_>, _>>()?;
        let plain = slice.times(|_, _| 1.0)?;
        starts.insert(0, plain.clone());

        // The grid is fitted to the steepest start.
        let operator = self.solver.operator(&from(times(AncestorTag::PowerOfRatio)?)?)?;
        let mut solutions = operator.apply_all(&starts)?;
        let all = solutions.remove(0);
        let mut tagged: Vec<_> = tags.into_iter().zip(solutions).collect();
        if self.model.law().cut.is_some() {
            let solver = self.solver.clone().without_real_term();
            tagged.push((AncestorTag::NoEmission, solver.solve(&from(plain)?)?));
        }
        Ok(Evolved { all, tagged })
    }

    fn node(&self, evolved: &Evolved, q: f64) -> Result<Node, Error> {
        let scale = evolved.all.scales().partition_point(|&solved| solved < q);
        let mut entries = Vec::new();
        for parton in Parton::active(self.model.flavours().at(q)) {
            self.monitor.report(0.0)?;
            for x in (0..self.knots.count).map(|knot| self.knots.x(knot)) {
                entries.push(self.entry(evolved, |of| of.point(scale, parton, x), x)?);
            }
        }
        entries.chunks_exact_mut(self.knots.count).for_each(add_interpolation_error);
        Ok(Node { entries, knots: self.knots.count })
    }

    fn entry(
        &self,
        evolved: &Evolved,
        point: impl Fn(&Solution) -> Result<Estimate, apcheb::Error>,
        x: f64,
    ) -> Result<KnotValues, Error> {
        let (density, mut entry) = (point(&evolved.all)?, KnotValues::default());
        if !density.value.is_normal() {
            entry[ERROR] = 1.0;
            return Ok(entry);
        }
        for &(tag, ref solution) in &evolved.tagged {
            let (tagged, factor) = (point(solution)?, tag.of_x(x) / density.value);
            let mean = factor * tagged.value;
            let error =
                (factor * tagged.error).abs() + (mean * density.error / density.value).abs();
            entry[tag as usize] = mean.clamp(-1e6, 1e6) as f32;
            entry[ERROR] = entry[ERROR].max(error.min(1e6) as f32);
        }
        entry[DENSITY] = (density.value / self.unit) as f32;
        Ok(entry)
    }
}

fn add_interpolation_error(entries: &mut [KnotValues]) {
    for knot in 0..entries.len() {
        let five = &entries[knot.saturating_sub(2).min(entries.len() - 5)..][..5];
        let fourth = |tag: usize| {
            [1.0, -4.0, 6.0, -4.0, 1.0]
                .iter()
                .zip(five)
                .map(|(sign, at)| sign * at[tag])
                .sum::<f32>()
        };
        let largest = (0..ERROR).map(|tag| fourth(tag).abs()).fold(0.0, f32::max);
        entries[knot][ERROR] += CUBIC_ERROR * largest;
    }
}

impl Node {
    /// The entry between the knots; `None` for a flavour that is not active.
    #[inline]
    pub(super) fn at(
        &self,
        parton: Parton,
        (first, weights): (usize, [f32; 4]),
    ) -> Option<KnotValues> {
        let four = self.entries.get(parton.index() * self.knots + first..)?.get(..4)?;
        let mut entry: KnotValues = std::array::from_fn(|column| {
            weights.iter().zip(four).map(|(weight, at)| weight * at[column]).sum()
        });
        entry[ERROR] = weights.iter().zip(four).map(|(weight, at)| weight.abs() * at[ERROR]).sum();
        Some(entry)
    }
}
