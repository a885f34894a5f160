//! The negative soft emissions of a counter-term, taken out of the walk and applied to the start.
//!
//! Walked, they would flip signs, and the noise would grow like exp(2N) with their number N. But where
//! the law does not depend on u, the emission of y = 1 − z is a shift T in ln x that commutes with the
//! whole evolution. Let n(t, y) be a rate that is the same for all partons and cancels the negative
//! part. The walk takes the kernel K + n, and the rest is one convolution,
//!
//! S = exp(D),  D = ∫dt ∫dy n·(1 − T).
//!
//! It is applied to the start, which is smooth, so that D is small and nothing has to cancel in a sum
//! over particles. At an earlier output, the part of n that lies ahead is emitted, which undoes it.
//! All this is exact for any n ≥ 0, so n is simply constant in pieces of t and of ln y + L.

use crate::chain::Limits;
use crate::streams::{Stream, Uniforms};
use crate::tuned::slab::Slab;
use model::splitting::Channel;
use model::{Parton, Problem, Start};

/// The width of a piece in m = ln y + L, the distance from the cut.
pub(super) const STEP: f64 = 0.125;
/// The largest y in n. It is halved until the mean shift ∫∫n·y is small enough for the series of S.
const LARGEST_Y: f64 = 0.25;
const LARGEST_SHIFT: f64 = 0.1;

type Partons = [f64; Parton::COUNT];

#[derive(Debug, Clone)]
pub(in crate::tuned) struct NegativePart {
    limits: Limits,
    start: Start,
    /// y·n, by slab and step in m.
    pub(super) heights: Vec<Vec<f64>>,
    pieces: Vec<Piece>,
}

#[derive(Debug, Clone, Copy)]
struct Piece {
    slab: Slab,
    index: usize,
    distance: f64,
    typical_y: f64,
    /// ∫∫n and ∫∫n·`typical_y`, up to and with this piece.
    emissions: f64,
    shift: f64,
}

impl NegativePart {
    /// `None` if nothing is negative, the law depends on u, or the start does not fall to 0 at x = 1.
    pub(in crate::tuned) fn new(problem: &Problem, limits: Limits, slabs: &[Slab]) -> Option<Self> {
        let (law, start) = (problem.model().law(), problem.start());
        let u_powers = [law.cut?.u_power, law.alpha_s_scale.u_power, law.counter_term?.u_power];
        let mut terms = start.terms().unwrap_or_default().iter();
        if u_powers != [0.0; 3] || terms.any(|(_, term)| term.parameters()[2] < 1.0) {
            return None;
        }
        let halved = std::iter::successors(Some(LARGEST_Y), |y| Some(0.5 * y));
        let mut parts = halved.map(|largest_y| Self::below(largest_y, problem, limits, slabs));
        parts.find(|part| part.shift() <= LARGEST_SHIFT).filter(|part| part.shift() > 0.0)
    }

    fn below(largest_y: f64, problem: &Problem, limits: Limits, slabs: &[Slab]) -> Self {
        let (model, mut heights, mut pieces) = (problem.model(), Vec::new(), Vec::new());
        let (mut emissions, mut shift) = (0.0, 0.0);
        for (index, &slab) in slabs.iter().enumerate() {
            let times = [slab.t_from, slab.t_to];
            let y_at = |t: f64, distance: f64| (distance - limits.depth(t, 0.0)).exp();
            let steps = (limits.depth(slab.t_from, 0.0) + largest_y.ln()) / STEP;
            let mut row = vec![0.0; steps as usize];
            for (height, distance) in row.iter_mut().zip((0..).map(|step| STEP * f64::from(step))) {
                // The gluon's is the larger negative part.
                let deficit = |t: f64| {
                    let y = y_at(t, distance + 0.25 * STEP);
                    -y * model.real_kernel(Channel::GluonToGluon, slab.nf, t, 1.0, y)
                };
                *height = times.map(deficit).into_iter().fold(0.0, f64::max);
                if *height > 0.0 {
                    let typical_y = y_at(slab.time(0.5), distance + 0.5 * STEP);
                    let count = *height * STEP * (slab.t_to - slab.t_from);
                    (emissions, shift) = (emissions + count, shift + count * typical_y);
                    pieces.push(Piece { slab, index, distance, typical_y, emissions, shift });
                }
            }
            heights.push(row);
        }
        Self { limits, start: problem.start().clone(), heights, pieces }
    }

    fn shift(&self) -> f64 {
        self.pieces.last().map_or(0.0, |piece| piece.shift)
    }

    fn draw_y(&self, piece: &Piece, random: &mut Stream) -> f64 {
        let t = piece.slab.t_from + random.uniform() * (piece.slab.t_to - piece.slab.t_from);
        (piece.distance + STEP * random.uniform() - self.limits.depth(t, 0.0)).exp()
    }

    /// An unbiased estimate of S applied to the start's x·f, as the series Σ Dᵏ/k!.
    ///
    /// Each D is one y, drawn in proportion to n·y. The series goes on to its k-th term with the chance
    /// `patience`/k, and that term is weighted up to match.
    pub(in crate::tuned) fn start(&self, x: f64, one_minus_x: f64, random: &mut Stream) -> Partons {
        let patience = 1.0 + self.shift() / LARGEST_SHIFT;
        let mut sum = self.start.all_xf(x, one_minus_x);
        let (mut difference, mut factor, mut ys) = (sum, 1.0, Vec::new());
        for order in (1..).map(f64::from) {
            if random.uniform() * order > patience {
                break;
            }
            let position = random.uniform() * self.shift();
            let piece = &self.pieces[self.pieces.partition_point(|piece| piece.shift < position)];
            let y = self.draw_y(piece, random);
            factor *= self.shift() / (piece.typical_y * patience.min(order));
            self.subtract_shifted(&mut difference, y, &ys, [x, one_minus_x]);
            sum = std::array::from_fn(|parton| sum[parton] + factor * difference[parton]);
            ys.push(y);
        }
        sum
    }

    /// Subtracts T·Π(1 − Tᵢ) applied to the start, where T shifts by `y` and the Tᵢ by `ys`.
    fn subtract_shifted(&self, sum: &mut Partons, y: f64, ys: &[f64], [x, one_minus_x]: [f64; 2]) {
        if one_minus_x <= y {
            return;
        }
        let mother = [x, one_minus_x - y].map(|value| value / (1.0 - y));
        let mut difference = self.start.all_xf(mother[0], mother[1]);
        for (index, &y) in ys.iter().enumerate() {
            self.subtract_shifted(&mut difference, y, &ys[..index], mother);
        }
        sum.iter_mut().zip(difference).for_each(|(sum, value)| *sum -= value / (1.0 - y));
    }

    /// Where a particle with these odds is tallied, when `slabs` slabs lie behind it.
    pub(in crate::tuned) fn undo(&self, slabs: usize, mut odds: f64, random: &mut Stream) -> f64 {
        let (behind, ahead) =
            self.pieces.split_at(self.pieces.partition_point(|p| p.index < slabs));
        if ahead.is_empty() {
            return odds;
        }
        let mut position = behind.last().map_or(0.0, |piece| piece.emissions);
        loop {
            position -= random.uniform().ln();
            let next = ahead.partition_point(|piece| piece.emissions < position);
            let Some(piece) = ahead.get(next) else { return odds };
            let y = self.draw_y(piece, random);
            odds = (odds + y) / (1.0 - y);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use model::{Bins, Evolution, Model, Order, Term};
    use rand::SeedableRng;

    /// T multiplies x·f = x⁴ by z⁻⁵, so S is a known factor, and undoing all of it gives ⟨z⁻⁵⟩ = 1/S.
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
        for ((slab, row), exponent) in slabs.iter().zip(&part.heights).zip(&mut exponents) {
            for (step, height) in row.iter().enumerate() {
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
