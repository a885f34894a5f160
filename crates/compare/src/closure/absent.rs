//! Ancestors that do not exist at their μ, such as a charm quark below its threshold.
//!
//! No correct shower has them, however wide the tolerance. So a few are told in a note, and more than
//! a trace hold back a pass. Their flavour's tag fails once they exceed the tolerance.

use super::scope::SCALE_ROUNDING;
use crate::numbers::percent;
use model::Flavours;
use model::guide::History;

/// A pass allows this share of the tolerance, for a guide that is interpolated across a threshold.
const TRACE: f64 = 0.01;

const HEAVY: [&str; 3] = ["charm", "bottom", "top"];

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct AbsentAncestors {
    /// The histories with such an ancestor, for each of [`HEAVY`].
    counts: [u64; 3],
    /// Σ|w| of those, and of all histories.
    weight: f64,
    total_weight: f64,
}

impl AbsentAncestors {
    #[inline]
    pub(super) fn include(&mut self, history: &History, weight: f64, flavours: &Flavours) {
        self.total_weight += weight.abs();
        let ancestor = history.ancestor;
        // A μ that lies on a threshold may have been rounded down.
        if !ancestor.is_active(3)
            && !ancestor.is_active(flavours.at(history.mu * (1.0 + SCALE_ROUNDING)))
        {
            self.counts[ancestor.pdg_id().unsigned_abs() as usize - 4] += 1;
            self.weight += weight.abs();
        }
    }

    pub(super) fn merge(&mut self, other: Self) {
        for (count, more) in self.counts.iter_mut().zip(other.counts) {
            *count += more;
        }
        self.weight += other.weight;
        self.total_weight += other.total_weight;
    }

    pub(super) fn note(&self) -> Option<String> {
        let seen = self.counts.iter().zip(HEAVY).filter(|(count, _)| **count > 0);
        let seen: Vec<String> = seen.map(|(count, name)| format!("{name} in {count}")).collect();
        if seen.is_empty() {
            return None;
        }
        Some(format!(
            "in {} of the histories the ancestor's flavour does not exist at μ ({}); compare the \
             shower's flavours and thresholds with the scenario's",
            percent(self.weight / self.total_weight),
            seen.join(", "),
        ))
    }

    /// Why these histories cannot pass, if it is so.
    pub(super) fn obstacle(&self, tolerance: f64) -> Option<String> {
        let is_too_many = self.weight > TRACE * tolerance * self.total_weight;
        is_too_many.then(|| "some ancestors have a flavour that does not exist at μ".into())
    }
}
