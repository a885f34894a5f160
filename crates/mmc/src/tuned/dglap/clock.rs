//! Time within a slab of evolution A, and the coupling as a function of it.
//!
//! Time runs from 0 to 1 in step with ∫a dt, whose total is T. In the time left, σ = 1 − time, the
//! coupling obeys da/dσ = T·(b0·a + b1·a² + b2·a³). Its Taylor series follows term by term, at any
//! number of loops, and is kept until the terms are lost in rounding.

use crate::lanes::{LANES, Lanes, each};
use crate::tuned::slab::Slab;
use model::{Model, Order, beta0, beta1, beta2};

/// A term below this share of the first ends a series.
const ROUNDING: f64 = 1e-15;
/// Even next to the Landau pole the terms fall by 0.6 each, and so reach [`ROUNDING`] before this.
const MOST_TERMS: usize = 80;

/// The β function, as da/dt = −a²·(b0 + b1·a + b2·a²).
#[derive(Debug, Clone, Copy)]
pub(super) struct Beta([f64; Order::COUNT]);

impl Beta {
    pub(super) fn new(model: &Model, nf: u8) -> Self {
        let mut terms = [beta0(nf) / 2.0, beta1(nf) / 8.0, beta2(nf) / 32.0];
        terms[model.coupling().loops()..].fill(0.0);
        Self(terms)
    }

    /// −d ln a over a·dt.
    pub(super) fn fall(self, a: f64) -> f64 {
        let [b0, b1, b2] = self.0;
        b0 + a * (b1 + a * b2)
    }

    /// ∫a^power dt while ln a falls from `high` to `low`, by the five-point Gauss rule in ln a.
    /// Over one slab that is exact to 1e-12.
    pub(super) fn integral(self, power: i32, high: f64, low: f64) -> f64 {
        const RULE: [(f64, f64); 3] = [
            (0.0, 64.0 / 225.0),
            (0.538_469_310_105_683_1, 0.478_628_670_499_366_5),
            (0.906_179_845_938_664, 0.236_926_885_056_189_1),
        ];
        let (middle, half) = (0.5 * (high + low), 0.5 * (high - low));
        let at = |node: f64| {
            let a = (middle + half * node).exp();
            a.powi(power - 1) / self.fall(a)
        };
        half * RULE.iter().map(|&(node, weight)| weight * (at(node) + at(-node))).sum::<f64>()
    }
}

#[derive(Debug, Clone)]
pub(super) struct Clock {
    /// T, the whole of ∫a dt.
    pub(super) total: f64,
    /// The Taylor coefficients in σ of 1, a and a².
    powers: [Vec<f64>; Order::COUNT],
}

/// ∫ Σ c_k·a^k dt from a time to the end of the slab, as a polynomial in σ without a constant.
#[derive(Debug, Clone)]
pub(super) struct Remaining(Vec<f64>);

impl Clock {
    pub(super) fn new(model: &Model, slab: Slab) -> Self {
        let beta = Beta::new(model, slab.nf);
        let [first, last] = [slab.t_from, slab.t_to].map(|t| model.kernel_coupling(slab.nf, t));
        let total = beta.integral(1, first.ln(), last.ln()).max(0.0);
        let (mut a, mut square) = (Vec::new(), Vec::new());
        let mut term = last;
        while term.abs() > ROUNDING * last && a.len() < MOST_TERMS {
            a.push(term);
            square.push(product_term(&a, &a));
            let [b0, b1, b2] = beta.0;
            let slope = b0 * term + b1 * square[a.len() - 1] + b2 * product_term(&a, &square);
            term = total * slope / a.len() as f64;
        }
        Self { total, powers: [vec![1.0], a, square] }
    }

    /// α_s/π at a time.
    pub(super) fn coupling(&self, time: f64) -> f64 {
        self.powers[1].iter().rfold(0.0, |sum, term| sum * (1.0 - time) + term)
    }

    /// For the `coefficients` of a, a² and so on.
    pub(super) fn remaining(&self, coefficients: [f64; Order::COUNT]) -> Remaining {
        let mut terms = Vec::new();
        for (coefficient, power) in coefficients.into_iter().zip(&self.powers) {
            if coefficient == 0.0 {
                continue;
            }
            terms.resize(power.len(), 0.0);
            for ((sum, term), degree) in terms.iter_mut().zip(power).zip(1..) {
                *sum += coefficient * self.total * term / f64::from(degree);
            }
        }
        Remaining(terms)
    }
}

/// The highest Taylor coefficient of a product that two series of one length determine.
fn product_term(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other.iter().rev()).map(|(a, b)| a * b).sum()
}

impl Remaining {
    #[inline(always)]
    pub(super) fn from(&self, time: &Lanes) -> Lanes {
        let mut sum = [0.0; LANES];
        for term in self.0.iter().rev() {
            sum = each(|i| (sum[i] + term) * (1.0 - time[i]));
        }
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use model::Evolution;

    #[test]
    fn the_series_follow_the_coupling_from_next_to_its_pole() {
        for (order, loops) in [(Order::Lo, 1), (Order::Lo, 2), (Order::Nlo, 2), (Order::Nnlo, 3)] {
            let settings = Model::builder(Evolution::A).order(order).loops(loops).mu_r(1.5);
            let model = settings.masses(&[1.5, 4.5, 175.0]).alpha_s(0.35, 1.4).build().unwrap();
            let q_from = 1.01 * model.coupling().landau_pole() / model.mu_r();
            for slab in super::super::slabs(&model, q_from, 1e4).unwrap() {
                let (clock, a) = (Clock::new(&model, slab), |t| model.kernel_coupling(slab.nf, t));
                assert!((clock.coupling(0.0) / a(slab.t_from) - 1.0).abs() < 1e-10, "{slab:?}");
                let cubic = |t| a(t) * (1.0 + a(t) * (2.0 + 3.0 * a(t)));
                let expected = quadrature::integrate(cubic, slab.t_from, slab.t_to, 1e-15).integral;
                let found = clock.remaining([1.0, 2.0, 3.0]).from(&[0.0; LANES])[0];
                assert!((found - expected).abs() <= 1e-10 * expected, "{order} {slab:?}");
            }
        }
    }
}
