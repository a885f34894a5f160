//! Knots along one axis, spaced so that LHAPDF's cubic interpolation is accurate between them.

/// How fast the spacing may change along the axis. LHAPDF takes its slopes from differences that
/// assume equal steps, so a sudden change is an error by itself.
const GROWTH: f64 = 0.08;
/// A step is not shortened below this, where only noise would be chased.
const SHORTEST: f64 = 5e-4;
/// The fewest intervals with which the error can be estimated.
const FEWEST: usize = 4;

/// Knots from one end of `wanted` to the other. It lists rising places, each with the widest
/// step that is allowed there.
pub(super) fn spread(mut wanted: Vec<(f64, f64)>) -> Vec<f64> {
    let pairs = (1..wanted.len()).map(|index| (index - 1, index));
    for (from, to) in pairs.clone().chain(pairs.rev().map(|(low, high)| (high, low))) {
        let reachable = wanted[from].1 + GROWTH * (wanted[to].0 - wanted[from].0).abs();
        wanted[to].1 = wanted[to].1.min(reachable);
    }
    // Between two places the step changes linearly, so the knots form a geometric series.
    let slope = |pair: &[(f64, f64)]| (pair[1].1 - pair[0].1) / (pair[1].0 - pair[0].0) + 1e-30;
    let steps = |pair: &[(f64, f64)]| {
        (slope(pair) * (pair[1].0 - pair[0].0) / pair[0].1).ln_1p() / slope(pair)
    };
    let total: f64 = wanted.windows(2).map(steps).sum();
    let count = (total.ceil() as usize).max(FEWEST);
    let (mut knots, mut covered) = (vec![wanted[0].0], 0.0);
    for pair in wanted.windows(2) {
        while knots.len() < count {
            let into = total * knots.len() as f64 / count as f64 - covered;
            if into > steps(pair) {
                break;
            }
            knots.push(pair[0].0 + pair[0].1 * (slope(pair) * into).exp_m1() / slope(pair));
        }
        covered += steps(pair);
    }
    knots.push(wanted[wanted.len() - 1].0);
    knots
}

/// Estimates the error of LHAPDF's interpolation from the values at the knots alone, by comparing
/// its slopes with those of a polynomial through five knots.
pub(super) struct ErrorEstimator<'a> {
    knots: &'a [f64],
    /// For each knot: the first of its five, and their weights in the error of its slope.
    stencils: Vec<(usize, [f64; 5])>,
}

impl<'a> ErrorEstimator<'a> {
    pub(super) fn new(knots: &'a [f64]) -> Self {
        let stencil = |at: usize| {
            let first = at.saturating_sub(2).min(knots.len() - 5);
            let (near, own) = (&knots[first..first + 5], at - first);
            let mut weights = [0.0; 5];
            let mut add = |other: usize, weight: f64| {
                weights[other] += weight / (near[other] - near[own]);
                weights[own] -= weight / (near[other] - near[own]);
            };
            for other in (0..5).filter(|&other| other != own) {
                let rest = (0..5).filter(|&third| third != own && third != other);
                let factors =
                    rest.map(|third| (near[own] - near[third]) / (near[other] - near[third]));
                add(other, -factors.product::<f64>());
                if other.abs_diff(own) == 1 {
                    add(other, if at == 0 || at == knots.len() - 1 { 1.0 } else { 0.5 });
                }
            }
            (first, weights)
        };
        Self { knots, stencils: (0..knots.len()).map(stencil).collect() }
    }

    /// Raises each interval's entry in `worst` to the relative error of one curve. `curve` gives
    /// a knot's value, and the size against which its error counts.
    pub(super) fn include(&self, curve: impl Fn(usize) -> (f64, f64), worst: &mut [f64]) {
        let slope_error = |at: usize| {
            let (first, weights) = self.stencils[at];
            (first..).zip(weights).map(|(knot, weight)| weight * curve(knot).0).sum::<f64>()
        };
        let mut left = slope_error(0);
        for (interval, worst) in worst.iter_mut().enumerate() {
            let right = slope_error(interval + 1);
            let at = |s: f64| (s * (1.0 - s) * ((1.0 - s) * left - s * right)).abs();
            let error = (self.knots[interval + 1] - self.knots[interval]) * at(0.3).max(at(0.7));
            let size = 0.5 * (curve(interval).1 + curve(interval + 1).1);
            if size > 0.0 {
                *worst = worst.max(error / size);
            }
            left = right;
        }
    }
}

/// Knots that bring each interval's error down to `target`, but at most `most` of them.
pub(super) fn tightened(knots: &[f64], errors: &[f64], mut target: f64, most: usize) -> Vec<f64> {
    loop {
        let step = |interval: usize| {
            // The one-sided slope at an end is of one order less.
            let order = if interval == 0 || interval == errors.len() - 1 { 2.0 } else { 3.0 };
            let shrinkage = (target / errors[interval]).powf(1.0 / order).clamp(0.1, 1.0);
            let step = knots[interval + 1] - knots[interval];
            (step * shrinkage).max(step.min(SHORTEST))
        };
        let middle =
            |interval: usize| (0.5 * (knots[interval] + knots[interval + 1]), step(interval));
        let ends = [(knots[0], step(0)), (knots[errors.len()], step(errors.len() - 1))];
        let wanted = [ends[0]].into_iter().chain((0..errors.len()).map(middle)).chain([ends[1]]);
        let tighter = spread(wanted.collect());
        if tighter.len() <= most {
            return tighter;
        }
        if !errors.iter().any(|&error| error > target) {
            return knots.to_vec();
        }
        target *= 2.0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_estimator_finds_the_known_error_of_an_exponential() {
        // With central differences the error is h³·f‴/(36√3) at most.
        let knots: Vec<f64> = (0..20).map(|knot| 0.1 * f64::from(knot)).collect();
        let mut errors = [0.0; 19];
        ErrorEstimator::new(&knots)
            .include(|knot| (knots[knot].exp(), knots[knot].exp()), &mut errors);
        assert!((errors[9] / (1e-3 / 36.0 / 3f64.sqrt()) - 1.0).abs() < 0.2, "{errors:?}");
        assert!(errors[0] > 10.0 * errors[9]);
    }

    #[test]
    fn steps_grow_slowly_and_stay_within_what_is_wanted() {
        let knots = spread(vec![(0.0, 0.01), (3.0, 0.2), (5.0, 0.2)]);
        let steps: Vec<f64> = knots.windows(2).map(|pair| pair[1] - pair[0]).collect();
        assert!(steps[0] < 0.0105 && steps.iter().all(|&step| step > 0.0 && step <= 0.2));
        assert!(steps.windows(2).all(|pair| pair[1] < 1.09 * pair[0]));
    }
}
