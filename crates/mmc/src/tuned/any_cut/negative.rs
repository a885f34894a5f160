//! The negative soft emissions of a counter-term, taken out of the walk and applied to the start.
//!
//! Walked, N of them would flip signs, and the noise would grow like exp(2N). There is a way round
//! where the law does not depend on u. An emission of y = 1 − z is then a shift in ln x,
//!
//! (T_y F)(x) = F(x/z)/z,
//!
//! which commutes with the whole evolution. Take a rate n(t, y) ≥ 0, the same for all partons, that
//! cancels the negative part of the kernel K. The walk takes K + n, which is positive. What it has
//! emitted too much is taken back by one operator, which is applied to the start:
//!
//! exp(D),  D = ∫dt ∫dy n·(1 − T_y).
//!
//! The start is smooth, so D is small, and nothing has to cancel in a sum over particles. At an
//! output before the last, too much has been taken back, so the rest of n is emitted there.
//!
//! All this is exact for any n. So y·n is simply constant in patches of t and of m = ln y + L, the
//! distance from the cut.

use crate::chain::Limits;
use crate::streams::{Stream, Uniforms};
use crate::tuned::slab::Slab;
use model::splitting::Channel;
use model::{Model, Parton, Problem, Start};

/// The width of a patch in m.
const STEP: f64 = 0.125;
/// The largest y in n. It is halved until the mean shift ∫∫n·y is below [`LARGEST_SHIFT`].
const LARGEST_Y: f64 = 0.25;
/// With a larger mean shift, the series of exp(D) would converge slowly.
const LARGEST_SHIFT: f64 = 0.1;

/// x·f of each parton.
type Partons = [f64; Parton::COUNT];

/// y·n in one slab, for each step in m.
#[derive(Debug, Clone)]
pub(super) struct CancellingRate(Vec<f64>);

impl CancellingRate {
    /// It cancels the gluon's negative part, which is the larger one, at both ends of the slab.
    fn new(model: &Model, limits: &Limits, slab: Slab, largest_y: f64) -> Self {
        let negative_part = |t: f64, step: usize| {
            let y = y_at(limits, t, step as f64 + 0.25);
            -y * model.real_kernel(Channel::GluonToGluon, slab.nf, t, 1.0, y)
        };
        let height =
            |step| negative_part(slab.t_from, step).max(negative_part(slab.t_to, step)).max(0.0);
        let steps = (limits.depth(slab.t_from, 0.0) + largest_y.ln()) / STEP;
        Self((0..steps as usize).map(height).collect())
    }

    #[inline(always)]
    pub(super) fn at(&self, m: f64) -> f64 {
        self.0.get((m * (1.0 / STEP)) as usize).copied().unwrap_or(0.0)
    }
}

/// The y that lies so many `steps` from the cut at the time `t`.
fn y_at(limits: &Limits, t: f64, steps: f64) -> f64 {
    (STEP * steps - limits.depth(t, 0.0)).exp()
}

/// One step in m over one slab, where n is not 0.
#[derive(Debug, Clone, Copy)]
struct RatePatch {
    slab: Slab,
    slab_index: usize,
    step: f64,
    typical_y: f64,
    /// ∫∫n and ∫∫n·`typical_y`, over this patch and all before it.
    emissions: f64,
    shift: f64,
}

/// The rate n of a whole run, and the start to which exp(D) is applied.
#[derive(Debug, Clone)]
pub(in crate::tuned) struct NegativePart {
    limits: Limits,
    start: Start,
    /// By slab.
    rates: Vec<CancellingRate>,
    /// Rising in time.
    patches: Vec<RatePatch>,
}

impl NegativePart {
    /// `None` if nothing is negative, the law depends on u, or the start does not fall to 0 at x = 1.
    pub(in crate::tuned) fn new(problem: &Problem, limits: Limits, slabs: &[Slab]) -> Option<Self> {
        let mut terms = problem.start().terms().unwrap_or_default().iter();
        let start_falls = terms.all(|(_, term)| term.parameters()[2] >= 1.0);
        if problem.model().law().counter_term.is_none() || limits.depends_on_u() || !start_falls {
            return None;
        }
        let mut largest_y = LARGEST_Y;
        loop {
            let part = Self::below(largest_y, problem, limits, slabs);
            if part.shift() <= LARGEST_SHIFT {
                return if part.shift() > 0.0 { Some(part) } else { None };
            }
            largest_y /= 2.0;
        }
    }

    /// With n = 0 above `largest_y`.
    fn below(largest_y: f64, problem: &Problem, limits: Limits, slabs: &[Slab]) -> Self {
        let rate = |&slab| CancellingRate::new(problem.model(), &limits, slab, largest_y);
        let rates: Vec<CancellingRate> = slabs.iter().map(rate).collect();
        Self {
            limits,
            start: problem.start().clone(),
            patches: patches(&limits, slabs, &rates),
            rates,
        }
    }

    pub(super) fn rate_in(&self, slab_index: usize) -> &CancellingRate {
        &self.rates[slab_index]
    }

    /// Roughly ∫∫n·y, the mean shift in ln x.
    fn shift(&self) -> f64 {
        self.patches.last().map_or(0.0, |patch| patch.shift)
    }

    /// A y that is distributed as n within a patch.
    fn draw_y(&self, patch: &RatePatch, random: &mut Stream) -> f64 {
        let t = patch.slab.t_from + random.uniform() * patch.slab.length();
        y_at(&self.limits, t, patch.step + random.uniform())
    }

    /// A y and a weight w, such that w·(1 − T_y) has the mean D. As 1 − T_y is of the order of y,
    /// patches are drawn in proportion to n·y.
    fn draw_d(&self, random: &mut Stream) -> (f64, f64) {
        let position = random.uniform() * self.shift();
        let patch = &self.patches[self.patches.partition_point(|patch| patch.shift < position)];
        (self.draw_y(patch, random), self.shift() / patch.typical_y)
    }

    /// An unbiased estimate of exp(D)·F = Σ Dᵏ·F/k!, where F is the start's x·f.
    ///
    /// The series goes on to its term k with the chance min(1, k₀/k), which the term is divided by.
    pub(in crate::tuned) fn start(&self, x: f64, one_minus_x: f64, random: &mut Stream) -> Partons {
        let k0 = 1.0 + self.shift() / LARGEST_SHIFT;
        let mut sum = self.start.all_xf(x, one_minus_x);
        let (mut k, mut factor, mut ys) = (1.0, 1.0, Vec::new());
        while random.uniform() * k <= k0 {
            let (y, weight) = self.draw_d(random);
            ys.push(y);
            factor *= weight / k0.min(k);
            let term = self.differences(&ys, x, one_minus_x);
            sum = std::array::from_fn(|parton| sum[parton] + factor * term[parton]);
            k += 1.0;
        }
        sum
    }

    /// Π(1 − T_y)·F at x, with one factor for each of `ys`.
    fn differences(&self, ys: &[f64], x: f64, one_minus_x: f64) -> Partons {
        let Some((&y, others)) = ys.split_last() else { return self.start.all_xf(x, one_minus_x) };
        let (here, z) = (self.differences(others, x, one_minus_x), 1.0 - y);
        if one_minus_x <= y {
            return here;
        }
        let shifted = self.differences(others, x / z, (one_minus_x - y) / z);
        std::array::from_fn(|parton| here[parton] - shifted[parton] / z)
    }

    /// The odds at which a particle is tallied when `slabs` slabs lie behind it: it first makes the
    /// emissions of n in all the slabs ahead, as a Poisson process.
    pub(in crate::tuned) fn undo(&self, slabs: usize, mut odds: f64, random: &mut Stream) -> f64 {
        let first_ahead = self.patches.partition_point(|patch| patch.slab_index < slabs);
        let (behind, ahead) = self.patches.split_at(first_ahead);
        if ahead.is_empty() {
            return odds;
        }
        let mut position = behind.last().map_or(0.0, |patch| patch.emissions);
        loop {
            position -= random.uniform().ln();
            let next = ahead.partition_point(|patch| patch.emissions < position);
            let Some(patch) = ahead.get(next) else { return odds };
            let y = self.draw_y(patch, random);
            odds = (odds + y) / (1.0 - y);
        }
    }
}

/// The patches of these `rates`, with their running sums.
fn patches(limits: &Limits, slabs: &[Slab], rates: &[CancellingRate]) -> Vec<RatePatch> {
    let (mut patches, mut emissions, mut shift) = (Vec::new(), 0.0, 0.0);
    for (slab_index, (&slab, rate)) in slabs.iter().zip(rates).enumerate() {
        for (step, &height) in (0..).map(f64::from).zip(&rate.0) {
            if height > 0.0 {
                let typical_y = y_at(limits, slab.time(0.5), step + 0.5);
                let count = height * STEP * slab.length();
                emissions += count;
                shift += count * typical_y;
                patches.push(RatePatch { slab, slab_index, step, typical_y, emissions, shift });
            }
        }
    }
    patches
}

#[cfg(test)]
mod tests {
    use super::*;
    use model::{Bins, Evolution, Model, Order, Term};
    use rand::SeedableRng;

    /// T multiplies x·f = x⁴ by z⁻⁵, so exp(D) is a known factor. Undoing it gives its inverse as ⟨z⁻⁵⟩.
    #[test]
    fn a_power_of_x_is_multiplied_by_the_exponential_of_the_moment() {
        let model = Model::builder(Evolution::BPrime).order(Order::Nlo).flavours(3).kt_min(0.6);
        let model = model.alpha_s(0.37, 1.0).build().unwrap();
        let term = Term::new("g", [1.0, 4.0, 0.0]).unwrap();
        let start = Start::from_terms(1.0, [(Parton::G, term)]).unwrap();
        let (limits, bins) = (Limits::new(&model).unwrap(), Bins::logarithmic(1e-4, 4).unwrap());
        let problem = Problem::new(model, start, &[1000.0], bins).unwrap();
        let slab = |step| Slab { t_from: f64::from(step), t_to: f64::from(step + 1), nf: 3 };
        let slabs: Vec<Slab> = (0..7).map(slab).collect();
        let part = NegativePart::below(LARGEST_Y, &problem, limits, &slabs);

        let mut exponents = [0.0; 7];
        for ((slab, row), exponent) in slabs.iter().zip(&part.rates).zip(&mut exponents) {
            for (step, height) in row.0.iter().enumerate() {
                let of_y = |y: f64| (1.0 - (1.0 - y).powi(-5)) * height;
                let over_m = |t: f64| {
                    let low = STEP * step as f64 - limits.depth(t, 0.0);
                    quadrature::integrate(|v| of_y(v.exp()), low, low + STEP, 1e-9).integral
                };
                *exponent += quadrature::integrate(over_m, slab.t_from, slab.t_to, 1e-9).integral;
            }
        }
        let mut random = Stream::seed_from_u64(1);
        let mut assert_mean = |expected: f64, draw: &dyn Fn(&mut Stream) -> f64| {
            let misses: Vec<f64> = (0..200_000).map(|_| draw(&mut random) - expected).collect();
            let error = misses.iter().map(|miss| miss * miss).sum::<f64>().sqrt();
            assert!(misses.iter().sum::<f64>().abs() < 4.0 * error, "{expected}");
            assert!(error / 2e5 < 0.01 * (expected - 1.0).abs(), "{expected} {error}");
        };
        let whole = exponents.iter().sum::<f64>().exp();
        assert_mean(whole, &|random| part.start(0.01, 0.99, random)[0] * 1e8);
        let ahead = (-exponents[4..].iter().sum::<f64>()).exp();
        assert_mean(ahead, &|random| (1.0 + part.undo(4, 0.0, random)).powi(5));
    }
}
