//! Tests for a bias that is too small to show in any one row.

use crate::Row;
use std::collections::BTreeMap;

/// Differences below this share of a row's unit are rounding, however small the errors are.
const ROUNDING: f64 = 1e-10;
/// Noisier rows stay out of a pool. They add nothing, and being skewed, they would weigh more
/// when they come out low.
const NOISIEST_MEMBER: f64 = 0.02;
/// A pool's error is at least this share of what independent rows would give. Where their noise
/// cancels further, as under a sum rule, what is left may come from events too rare to be seen.
const MOST_CANCELLATION: f64 = 0.5;
/// A correlation counts in the weights only beyond this many of its own errors, 1/√batches.
const CHANCE_CORRELATION: f64 = 1.5;
/// The weights come from the same scatter as the pool's error. That makes its square too small by up
/// to this share over the degrees of freedom, as measured on Gaussian batches of 4 to 64 rows.
const WEIGHTS_BIAS: f64 = 12.0;

/// The error that speaks for a failure. A run that has missed a bin's rare, heavy entries finds
/// both its value and its error too small, so the error is scaled up to the reference value.
pub(super) fn cautious_error(row: &Row) -> f64 {
    let shortfall = (row.reference.value / row.candidate.value).abs();
    // The error of a count of emissions is at least that of the expected number already.
    let scale = if shortfall > 1.0 && row.emissions.is_none() { shortfall.min(2.0) } else { 1.0 };
    let own = row.usable_error().unwrap_or(row.candidate.error);
    (scale * own).hypot(row.reference.error).max(ROUNDING * row.unit().abs())
}

fn squared_pull(row: &Row) -> f64 {
    if row.difference() == 0.0 { 0.0 } else { (row.difference() / cautious_error(row)).powi(2) }
}

/// The sum of the squared pulls of the bins at one scale.
#[derive(Debug, Clone, Copy, serde::Serialize)]
pub(crate) struct ChiSquare {
    pub(crate) q: f64,
    pub(crate) chi_square: f64,
    pub(crate) bins: usize,
}

impl ChiSquare {
    pub(super) fn per_bin(&self) -> f64 {
        self.chi_square / self.bins as f64
    }

    /// The rows that add at least their share. There is always one.
    pub(super) fn drivers(&self, rows: &[Row]) -> impl Iterator<Item = usize> {
        let share = self.per_bin() * (1.0 - ROUNDING);
        let is_large =
            move |row: &Row| row.q == self.q && is_summed(row) && squared_pull(row) >= share;
        (0..rows.len()).filter(move |&index| is_large(&rows[index]))
    }
}

fn is_summed(row: &Row) -> bool {
    row.has_pull() && !row.optional && !row.region.is_decade()
}

pub(super) fn chi_squares(rows: &[Row]) -> Vec<ChiSquare> {
    let mut sums: Vec<ChiSquare> = Vec::new();
    for row in rows.iter().filter(|row| is_summed(row)) {
        let place = sums.iter().rposition(|sum| sum.q == row.q).unwrap_or_else(|| {
            sums.push(ChiSquare { q: row.q, chi_square: 0.0, bins: 0 });
            sums.len() - 1
        });
        sums[place].chi_square += squared_pull(row);
        sums[place].bins += 1;
    }
    sums
}

/// The weighted mean deviation of some rows, b = Σ wᵢ·(rᵢ − 1), with σ² = Σ wᵢ·wⱼ·ρᵢⱼ·σᵢ·σⱼ.
///
/// The correlations ρ are tallied batch by batch, so b/σ is the pull of one tallied quantity.
#[derive(Debug, Clone, serde::Serialize)]
pub(crate) struct Pool {
    pub(crate) name: &'static str,
    pub(crate) bias: f64,
    pub(crate) error: f64,
    /// Places among the rows.
    #[serde(skip)]
    members: Vec<usize>,
}

impl Pool {
    /// Pools those `members` of `rows` that are fit for it, if there are several. `correlation`
    /// takes two of them, and is `None` where it is unknown.
    pub(crate) fn of(
        name: &'static str,
        (rows, mut members): (&[Row], Vec<usize>),
        correlation: impl Fn(usize, usize) -> Option<f64>,
        batches: u64,
    ) -> Option<Self> {
        let sigma = |index: usize| cautious_error(&rows[index]) / rows[index].unit().abs();
        members.retain(|&index| rows[index].has_pull() && sigma(index) <= NOISIEST_MEMBER);
        let mut sigmas: Vec<f64> = members.iter().map(|&index| sigma(index)).collect();
        sigmas.sort_by(f64::total_cmp);
        let median = *sigmas.get(sigmas.len() / 2).filter(|_| members.len() > 1)?;
        // wᵢ ∝ 1/(σᵢ²·Σⱼρᵢⱼ), so that rows which move together share one row's weight. No σ counts as
        // less than half the median, so that a few rows do not make the pool.
        let blur = CHANCE_CORRELATION / (batches as f64).sqrt();
        let weight = |i: usize| {
            let overlaps =
                members.iter().map(|&j| (correlation(i, j).unwrap_or(1.0) - blur).max(0.0));
            (i, sigma(i).max(0.5 * median).powi(-2) / overlaps.sum::<f64>())
        };
        let weights: BTreeMap<usize, f64> = members.iter().copied().map(weight).collect();
        let total: f64 = weights.values().sum();
        let share = |index: usize, value: f64| weights[&index] / total * value / rows[index].unit();
        let sum =
            |term: &dyn Fn(usize) -> f64| members.iter().map(|&index| term(index)).sum::<f64>();

        let noise = |index: usize| share(index, rows[index].candidate.error);
        let covariance = |i: usize, j: usize| match correlation(i, j) {
            Some(rho) => rho * noise(i) * noise(j),
            None => (noise(i) * noise(j)).abs(),
        };
        let least = MOST_CANCELLATION.powi(2) * sum(&|i| noise(i).powi(2));
        let variance = sum(&|i| sum(&|j| covariance(i, j))).max(least)
            * (1.0 + WEIGHTS_BIAS / batches.saturating_sub(1) as f64);
        // Chebyshev's errors are bounds, and need not average out.
        let reference_error = sum(&|i| share(i, rows[i].reference.error).abs());
        let error = variance.sqrt().hypot(reference_error).max(ROUNDING);
        Some(Self { name, bias: sum(&|i| share(i, rows[i].difference())), error, members })
    }

    pub(crate) fn pull(&self) -> f64 {
        self.bias / self.error
    }

    /// The members that are off in the pool's direction. There is always one.
    pub(super) fn drivers(&self, rows: &[Row]) -> impl Iterator<Item = usize> {
        self.members.iter().copied().filter(|&index| rows[index].deviation() * self.bias > 0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Measurement, Region, Rule, Verdict};
    use model::Observable;

    /// 16 decades, each 2σ high.
    fn verdict_and_error(rho: f64) -> Option<(Verdict, f64)> {
        let (found, exact) = (Measurement::new(3.0006, 3e-4), Measurement::new(3.0, 0.0));
        let row = Row::new(10.0, Observable::GLUON, Region::Decade(0.1, 1.0), found, exact);
        let (rows, correlation) = (vec![row; 16], |i, j| Some(if i == j { 1.0 } else { rho }));
        let pool = Pool::of("g", (&rows, (0..16).collect()), correlation, u64::MAX)?;
        let judgement = Rule::new(0.002).within_errors().judge_pooled(rows, vec![pool]);
        Some((judgement.verdict(), (judgement.pools[0].error * 1e7).round() / 1e3))
    }

    #[test]
    fn a_pool_is_as_sharp_as_its_correlations_allow() {
        assert_eq!(verdict_and_error(1.0), Some((Verdict::Pass, 1.0)));
        assert_eq!(verdict_and_error(4.0 / 15.0), Some((Verdict::Undecided, 0.559)));
        assert_eq!(verdict_and_error(0.0), Some((Verdict::Fail, 0.25)));
        // Noise that cancels exactly earns no error of zero.
        assert_eq!(verdict_and_error(-1.0 / 15.0), Some((Verdict::Fail, 0.125)));
    }
}
