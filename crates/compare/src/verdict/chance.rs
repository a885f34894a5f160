//! How far a result may stray by chance.

use std::f64::consts::SQRT_2;

/// The |t| that is exceeded with probability `chance`: Student's t, or without `degrees` the normal.
pub(super) fn limit(chance: f64, degrees: Option<u64>) -> f64 {
    let (mut low, mut high) = (1.0_f64, 1e30_f64);
    for _ in 0..36 {
        let middle = (low * high).sqrt();
        if both_tails(middle, degrees) > chance { low = middle } else { high = middle }
    }
    high
}

fn both_tails(t: f64, degrees: Option<u64>) -> f64 {
    let Some(degrees) = degrees else { return libm::erfc(t / SQRT_2) };
    // More degrees would move the limit by under 0.1%, and slow the series down.
    let nu = degrees.clamp(1, 20_000) as f64;

    // The incomplete beta function I_x(ν/2, 1/2), by its series in x (DLMF 8.17.8).
    let (a, x, rest) = (nu / 2.0, nu / (nu + t * t), t * t / (nu + t * t));
    let ln_beta = libm::lgamma(a) + libm::lgamma(0.5) - libm::lgamma(a + 0.5);
    let (mut sum, mut term, mut n) = (0.0, 1.0, 0.0);
    while term > 1e-12 * sum {
        sum += term;
        term *= x * (a + 0.5 + n) / (a + 1.0 + n);
        n += 1.0;
    }
    sum * libm::exp(a * libm::log(x) + 0.5 * libm::log(rest) - ln_beta) / a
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
        ];
        for (chance, degrees, expected) in cases {
            let found = limit(chance, degrees);
            assert!((found / expected - 1.0).abs() < 1e-6, "{chance} {degrees:?}: {found}");
        }
    }
}
