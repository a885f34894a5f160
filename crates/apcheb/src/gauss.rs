//! Gauss-Legendre quadrature. A fixed rule keeps the node matrix a smooth function of t.

use std::{f64::consts::PI, sync::OnceLock};

/// The most points of a rule.
pub(crate) const MOST_POINTS: usize = 24;

/// The points and weights of a rule on [0, 1].
#[derive(Debug)]
pub(crate) struct Gauss(Vec<(f64, f64)>);

impl Gauss {
    pub(crate) fn with_points(count: usize) -> &'static Self {
        static RULES: [OnceLock<Gauss>; MOST_POINTS + 1] = [const { OnceLock::new() }; _];
        RULES[count].get_or_init(|| Self((0..count).map(|index| root(count, index)).collect()))
    }

    /// The points and weights for the integral from `low` to `high`.
    #[inline]
    pub(crate) fn between(&self, low: f64, high: f64) -> impl Iterator<Item = (f64, f64)> {
        self.0.iter().map(move |&(at, weight)| (low + (high - low) * at, (high - low) * weight))
    }
}

/// One point and its weight, by Newton's method on the Legendre polynomial.
fn root(count: usize, index: usize) -> (f64, f64) {
    let n = count as f64;
    let mut x = -(PI * (index as f64 + 0.75) / (n + 0.5)).cos();
    let mut slope = 1.0;
    for _ in 0..6 {
        let (mut lower, mut value) = (1.0, x);
        for degree in 2..=count {
            let k = degree as f64;
            (lower, value) = (value, ((2.0 * k - 1.0) * x * value - (k - 1.0) * lower) / k);
        }
        slope = n * (x * value - lower) / (x * x - 1.0);
        x -= value / slope;
    }
    (0.5 * (1.0 + x), 1.0 / ((1.0 - x * x) * slope * slope))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_rule_is_exact_up_to_its_degree() {
        for count in 2..=MOST_POINTS {
            let degree = 2 * count as i32 - 1;
            let points = Gauss::with_points(count).between(0.0, 1.0);
            let sum: f64 = points.map(|(x, weight)| weight * x.powi(degree)).sum();
            assert!((sum * f64::from(degree + 1) - 1.0).abs() < 1e-13, "{count} points");
        }
    }
}
