//! Whether more events can bring a pass, and how many it would take.

use super::{Judged, Judgement, Rule};
use crate::Row;

/// Fewer batches give no error that can be trusted.
pub(crate) const FIRST_LOOK: u64 = 64;
/// A budget is far too small if even a run with no pull at all would take this many times as much.
const WIDE_MARGIN: f64 = 4.0;
/// A row without entries expects no more than 4, so its relative error is at least 1/√4.
const ERROR_OF_AN_EMPTY_ROW: f64 = 0.5;

impl Rule {
    /// The σ that a pass takes of a row with this pull; infinite if it takes none.
    fn needed_error(&self, row: &Row, pull: f64) -> f64 {
        let passing = self.requires(row).then(|| self.tolerance / (2.0 + pull));
        passing.into_iter().chain(self.precision_of(row)).fold(f64::INFINITY, f64::min)
    }

    /// Whether the reference's own error keeps the row from passing.
    pub(crate) fn is_too_vague(&self, row: &Row) -> bool {
        row.reference.error / row.unit().abs() > self.needed_error(row, 0.0)
    }

    /// The candidate's error over the one that the row needs with this pull.
    fn shortfall(&self, row: &Row, pull: f64) -> f64 {
        let (own, unit) = (row.candidate, row.unit().abs());
        let error = match row.usable_error() {
            Some(error) => error / unit,
            // The singlet's row speaks for it.
            None if row.is_flavour() => 0.0,
            None if own.value == 0.0 && own.error == 0.0 => ERROR_OF_AN_EMPTY_ROW,
            None => own.error / unit.max(own.value.abs()),
        };
        // What the reference's error leaves of the σ that is needed.
        let room = |pull| {
            (self.needed_error(row, pull).powi(2) - (row.reference.error / unit).powi(2)).sqrt()
        };
        let factors = [pull, 0.0].map(|pull| error / room(pull));
        factors.into_iter().find(|factor| !factor.is_nan()).unwrap_or(f64::INFINITY)
    }
}

impl Judgement {
    /// Whether more events are of no use: because the reference's own error forbids a pass in
    /// every row that is still open, or because a look has been taken at a scenario with an
    /// [obstacle](crate::Validation::obstacle).
    pub fn is_hopeless(&self) -> bool {
        // Before the first events nothing is known, not even that a row is exactly zero.
        let hopeless = |Judged { row, .. }: &Judged| {
            row.candidate.error.is_finite() && self.rule.is_too_vague(row)
        };
        (self.obstacle.is_some() && self.has_looked())
            || (self.open().next().is_some() && self.open().all(hopeless))
    }

    /// A guess at the factor by which the events must grow before the verdict is a pass.
    pub fn effort(&self) -> f64 {
        self.open().map(|judged| self.shortfall(judged)).fold(1.0, f64::max).powi(2)
    }

    /// A guess at the events that a pass would take in all. There is none before the first look,
    /// for another program's results, or where no number would do.
    pub fn events_for_pass(&self) -> Option<f64> {
        let events = self.events.filter(|_| self.has_looked() && self.obstacle.is_none())?;
        Some(events as f64 * self.effort()).filter(|events| events.is_finite())
    }

    /// Whether a pass would take far more than `budget` events, even with the best of luck.
    pub fn is_out_of_reach(&self, budget: u64) -> bool {
        let least =
            self.open().map(|judged| self.rule.shortfall(&judged.row, 0.0)).fold(0.0, f64::max);
        let exceeds = |events| events as f64 * least * least > WIDE_MARGIN * budget as f64;
        self.has_looked() && self.events.is_some_and(exceeds)
    }

    /// The row's error over the one that it needs, if its pull stays as it is.
    pub(super) fn shortfall(&self, Judged { row, .. }: &Judged) -> f64 {
        let factor = self.rule.shortfall(row, row.pull().abs().min(3.0));
        if row.usable_error().is_some() { factor } else { factor.max(2.0) }
    }

    fn has_looked(&self) -> bool {
        self.rule.degrees.is_none_or(|degrees| degrees + 1 >= FIRST_LOOK)
    }
}
