//! The dilogarithm, as far as the two-loop kernels need it.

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_its_power_series_and_its_value_at_minus_one() {
        let series: f64 = (1..80).map(|k| (-0.5f64).powi(k) / f64::from(k * k)).sum();
        assert!((dilogarithm_of_negative(0.5) - series).abs() < 1e-15);
        assert!((dilogarithm_of_negative(1.0) + std::f64::consts::PI.powi(2) / 12.0).abs() < 1e-15);
    }
}
