//! How far a result may stray by chance.

use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

/// The |t| that is exceeded with probability `chance`: Student's t, or without `degrees` the normal.
pub(super) fn limit(chance: f64, degrees: Option<u64>) -> f64 {
    // More degrees would move the limit by under 0.1%.
    let student = degrees.and_then(|nu| StudentsT::new(0.0, 1.0, nu.clamp(1, 20_000) as f64).ok());
    let tail = |t: f64| student.map_or_else(|| Normal::standard().sf(t), |student| student.sf(t));
    // Bisection takes a fixed number of steps, however far out the tail is.
    let (mut low, mut high) = (1.0_f64, 1e30_f64);
    for _ in 0..36 {
        let middle = (low * high).sqrt();
        if 2.0 * tail(middle) > chance { low = middle } else { high = middle }
    }
    high
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn limits_match_scipy() {
        let cases = [
            (0.05, None, 1.9599640),
            (1e-09, None, 6.1094102),
            (0.05, Some(1), 12.7062047),
            (0.001, Some(7), 5.4078825),
            (1e-09, Some(63), 7.1723802),
            (1e-07, Some(5000), 5.3345572),
            (1e-14, Some(63), 10.0577812),
            (1e-14, Some(20_000), 7.7451513),
            (2.5e-3, Some(20_000), 3.0237247),
        ];
        for (chance, degrees, expected) in cases {
            let found = limit(chance, degrees);
            assert!((found / expected - 1.0).abs() < 1e-6, "{chance} {degrees:?}: {found}");
        }
    }
}
