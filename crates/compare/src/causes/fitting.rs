//! Fits the one free number θ of a candidate, where each evaluation is dear.
//!
//! The method is Gauss-Newton with secant slopes. With the residuals r and their slopes r′ from the
//! last two evaluations, the next step is δθ = −Σr·r′ / Σr′².

/// The largest step. θ is the logarithm of a factor, so this is about a factor of 2.
const LARGEST_STEP: f64 = 0.7;
/// A fit is given up if its first step promises to leave more than this share of χ².
const FUTILE: f64 = 0.8;

/// How finely a fit proceeds, and how long.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Steps {
    /// The first step, which must change the residuals by more than their noise.
    pub(crate) first: f64,
    /// The fit ends when the next step would be smaller than this,
    pub(crate) last: f64,
    /// or after so many evaluations.
    pub(crate) most: u32,
}

/// Starts from θ = 0, where the residuals are `unchanged`. `evaluate` gives the residuals at another θ
/// with whatever else it has worked out, or `None` outside θ's range. Returns that for the least χ².
pub(crate) fn least_squares<T>(
    unchanged: Vec<f64>,
    steps: Steps,
    mut evaluate: impl FnMut(f64) -> Option<(Vec<f64>, T)>,
) -> Option<T> {
    let (mut theta, mut step, mut previous) = (0.0, steps.first, unchanged);
    let mut best: Option<(f64, T)> = None;
    for _ in 0..steps.most {
        let is_first = best.is_none();
        let Some((residuals, outcome)) = evaluate(theta + step) else {
            step *= if is_first { -1.0 } else { 0.5 };
            continue;
        };
        let chi_square = dot(&residuals, &residuals);
        if best.as_ref().is_none_or(|(least, _)| chi_square < *least) {
            best = Some((chi_square, outcome));
        }
        let slopes: Vec<f64> =
            residuals.iter().zip(&previous).map(|(now, before)| (now - before) / step).collect();
        theta += step;
        step = -dot(&residuals, &slopes) / dot(&slopes, &slopes);
        let promised = chi_square + step * dot(&residuals, &slopes);
        let is_futile = is_first && promised > FUTILE * dot(&previous, &previous);
        if !step.is_finite() || step.abs() < steps.last || is_futile {
            break;
        }
        step = step.clamp(-LARGEST_STEP, LARGEST_STEP);
        previous = residuals;
    }
    best.map(|(_, outcome)| outcome)
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    const STEPS: Steps = Steps { first: -0.02, last: 1e-6, most: 8 };

    #[test]
    fn a_factor_is_found_although_the_first_step_leaves_the_range() {
        let residuals = |theta: f64| vec![theta.exp() - 1.5, (2.0 * theta).exp() - 2.25];
        let evaluate = |theta: f64| (theta >= 0.0).then(|| (residuals(theta), theta.exp()));
        let found = least_squares(residuals(0.0), STEPS, evaluate).unwrap();
        assert!((found - 1.5).abs() < 1e-4, "{found}");
    }

    #[test]
    fn a_number_that_cannot_help_costs_one_evaluation() {
        let mut calls = 0;
        least_squares(vec![10.0, 1.0], STEPS, |theta| {
            calls += 1;
            Some((vec![10.0, 1.0 + theta], ()))
        });
        assert_eq!(calls, 1);
    }
}
