//! Values that cannot fail, since their errors are not trusted, but are too far off for a pass.
//!
//! Let R be the value nearest to the file's F ± σ that lies within the tolerance. A Monte Carlo whose
//! entries weigh w each has counted n = F/w of them, where μ = R/w were expected. Poisson's deviance
//!
//! D = 2·[n·ln(n/μ) − (n − μ)]
//!
//! is (F − R)²/σ² for many entries, and stays right for a few or none. It exceeds d with a chance
//! of at most exp(−d/2) on either side (Chernoff's bound).
//!
//! The weight is σ²/F. An empty bin has none of its own, and a sparse one may have missed the heavy
//! entries, so w is at least what the gluon and the singlet show at that scale.

use super::exemption::{ValueRows, is_difference, is_flavour};
use super::{listed, series};
use crate::numbers::short;
use crate::{Region, Row};
use std::collections::HashMap;

/// At most this share of correct files is kept from a pass.
const FALSE_DOUBTS: f64 = 5e-3;

/// What keeps a file from passing.
pub(super) struct Disagreement {
    pub(super) reason: String,
    pub(super) note: String,
}

/// It counts the rows that fail too, so it means something only if none does.
pub(super) fn find(values: &ValueRows, tolerance: f64) -> Option<Disagreement> {
    let limit = 2.0 * (values.rows.len() as f64 / FALSE_DOUBTS).ln();
    let contents = contents_of_an_entry(&values.rows);
    let mut far = Vec::new();
    for (row, &is_negligible) in values.rows.iter().zip(&values.is_negligible) {
        let content = contents.get(&row.q.to_bits()).copied().unwrap_or_default();
        if !is_negligible && deviance(row, tolerance, content / width(row)) > limit {
            far.push(row);
        }
    }
    let worst = far
        .iter()
        .max_by(|one, other| one.difference().abs().total_cmp(&other.difference().abs()))?;
    let reason = format!(
        "{} of {} values disagree, though their errors are too uncertain for a failure; {}: observed {}, expected {}",
        far.len(),
        values.rows.len(),
        worst.place(),
        short(worst.candidate.value),
        short(worst.reference.value),
    );
    let curves = series(far.into_iter(), |row| (0.0, row.observable));
    let curves =
        curves.iter().map(|rows| format!("{} in {} place(s)", rows[0].observable, rows.len()));
    let note = format!(
        "values that disagree but cannot fail prevent a pass. Such a value is 0 ± 0, has a large \
         error, or stands beside a dropped column that may hold errors. They belong to {}",
        listed(&Vec::from_iter(curves), ", ")
    );
    Some(Disagreement { reason, note })
}

/// A bin's width in x. Points are taken for the centres of bins of equal width in ln x.
fn width(row: &Row) -> f64 {
    let (low, high) = row.region.edges();
    if matches!(row.region, Region::Point(_)) { low } else { high - low }
}

/// The weight σ²/F of the row's own entries.
fn own_weight(row: &Row) -> f64 {
    let value = row.candidate.value.abs();
    if value > 0.0 { row.candidate.error.powi(2) / value } else { 0.0 }
}

/// For each scale, the largest weight times width among the well filled bins of g and singlet.
fn contents_of_an_entry(rows: &[Row]) -> HashMap<u64, f64> {
    let mut contents = HashMap::new();
    for row in rows.iter().filter(|row| row.candidate.trusted && !is_flavour(row.observable)) {
        let largest: &mut f64 = contents.entry(row.q.to_bits()).or_default();
        *largest = largest.max(own_weight(row) * width(row));
    }
    contents
}

/// D, for entries that weigh at least `least_weight`.
fn deviance(row: &Row, tolerance: f64, least_weight: f64) -> f64 {
    let (observed, error) = (row.candidate.value, row.candidate.error);
    let allowed = tolerance * row.reference.value.abs() + 2.0 * row.reference.error;
    let excess = row.difference().abs() - allowed;
    if excess <= 0.0 {
        return 0.0;
    }
    let expected = observed - excess.copysign(row.difference());
    let is_a_count =
        !is_difference(row.observable) && expected > 0.0 && (0.0..=observed).contains(&error);
    if !is_a_count {
        // Weights of both signs give no count, so this is the Gaussian form.
        let variance = error.powi(2).max(least_weight * observed.abs().max(expected.abs()));
        return excess.powi(2) / variance;
    }
    let logarithm = if observed > 0.0 { observed * (observed / expected).ln() } else { 0.0 };
    2.0 * (logarithm - (observed - expected)) / own_weight(row).max(least_weight)
}
