//! Polylogarithms, as far as the two-loop kernels and the matching need them.

use super::point::{ZETA2, ZETA3};

/// B_2k / (2k+1)! for k from 1, B being the Bernoulli numbers.
const SERIES: [f64; 8] = [
    1.0 / 36.0,
    -1.0 / 3600.0,
    1.0 / 211_680.0,
    -1.0 / 10_886_400.0,
    1.0 / 526_901_760.0,
    -691.0 / 16_999_766_784_000.0,
    1.0 / 1_120_863_744_000.0,
    -3617.0 / 181_400_588_328_960_000.0,
];

/// Li₂(−z) for 0 ≤ z ≤ 1, from its series in u = −ln(1+z).
pub(super) fn dilogarithm_of_negative(z: f64) -> f64 {
    let u = -z.ln_1p();
    let square = u * u;
    let tail = SERIES.iter().rev().fold(0.0, |sum, coefficient| sum * square + coefficient);
    u - 0.25 * square + u * square * tail
}

/// Li₂(1−z) = ∫ v/(e^v − 1) dv and Nielsen's S₁,₂(1−z) = ½∫ v²/(e^v − 1) dv, both from 0 to u = −ln z.
pub(super) fn of_one_minus(z: f64, ln_z: f64) -> [f64; 2] {
    let u = -ln_z;
    if z > 0.5 {
        let terms = SERIES.iter().zip((3..).step_by(2));
        terms.fold([u - u * u / 4.0, u * u / 4.0 - u.powi(3) / 12.0], |[li2, s12], (b, n)| {
            let term = b * u.powi(n);
            [li2 + term, s12 + term * u * f64::from(n) / f64::from(2 * n + 2)]
        })
    } else {
        // The integrals to infinity, less their tails, with 1/(e^v − 1) = Σ e^(−nv).
        let powers = std::iter::successors(Some(z), |power| Some(power * z));
        let terms = powers.take_while(|&power| power > 1e-17).zip((1..).map(f64::from));
        terms.fold([ZETA2, ZETA3], |[li2, s12], (power, n)| {
            let first = (u + 1.0 / n) / n;
            [li2 - power * first, s12 - power * (0.5 * u * u + first) / n]
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_expansions_match_the_power_series_in_one_minus_z() {
        for z in [0.05f64, 0.5, 0.501, 0.9] {
            let term = |n: i32| (1.0 - z).powi(n) / f64::from(n * n);
            let harmonic = |n: i32| (1..n).map(|k| 1.0 / f64::from(k)).sum::<f64>();
            let [li2, s12] = of_one_minus(z, z.ln());
            assert!((li2 - (1..700).map(term).sum::<f64>()).abs() < 1e-14, "{z}");
            assert!(
                (s12 - (1..700).map(|n| harmonic(n) * term(n)).sum::<f64>()).abs() < 1e-14,
                "{z}"
            );
        }
    }

    #[test]
    fn matches_its_power_series_and_its_value_at_minus_one() {
        let series: f64 = (1..80).map(|k| (-0.5f64).powi(k) / f64::from(k * k)).sum();
        assert!((dilogarithm_of_negative(0.5) - series).abs() < 1e-15);
        assert!((dilogarithm_of_negative(1.0) + std::f64::consts::PI.powi(2) / 12.0).abs() < 1e-15);
    }
}
