//! Whether more events can bring a pass, and how many it would take.
//!
//! A row passes when |d| + 2σ ≤ τ, and the candidate's part of σ falls as 1/√events. A deviation d
//! that is chance falls with it, so that its pull p stays, and a pass takes σ = τ/(2 + p). One that
//! is real stays, and a pass takes σ = (τ − |d|)/2.

use super::rule::SmallBias;
use super::{Judged, Judgement, Rule, Verdict};
use crate::Row;
use crate::run_loop::{Decision, End};
use mmc::schedule::FIRST_ANALYSIS;

/// A budget is far too small if even a run with no pull at all would take this many times as much.
const WIDE_MARGIN: f64 = 4.0;
/// A row without entries expects no more than 4, so its relative error is at least 1/√4.
const ERROR_OF_AN_EMPTY_ROW: f64 = 0.5;
/// A run that has not passed needs at least one more interim analysis.
const LEAST_EFFORT: f64 = 1.125;

impl Rule {
    /// The σ that a pass takes of a row with this pull; infinite if it takes none.
    fn needed_error(&self, row: &Row, pull: f64) -> f64 {
        let precision = self.precision_of(row).unwrap_or(f64::INFINITY);
        if self.requires(row) { precision.min(self.tolerance / (2.0 + pull)) } else { precision }
    }

    pub(super) fn is_beyond_tolerance(&self, row: &Row) -> bool {
        row.has_pull() && row.deviation().abs() >= self.tolerance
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
    /// every row that is still open, or because a scenario with an [obstacle](crate::Validation::obstacle)
    /// has had its first analysis.
    pub fn is_hopeless(&self) -> bool {
        // Before the first events nothing is known, not even that a row is exactly zero.
        let hopeless = |Judged { row, .. }: &Judged| {
            row.candidate.error.is_finite() && self.rule.is_too_vague(row)
        };
        (self.obstacle.is_some() && self.has_enough_batches())
            || (self.open().next().is_some() && self.open().all(hopeless))
    }

    /// A guess at the factor by which the events must grow before the verdict is a pass.
    pub fn effort(&self) -> f64 {
        self.open().map(|judged| self.shortfall(judged)).fold(1.0, f64::max).powi(2)
    }

    /// A guess at the events that a pass would take in all. There is none before the first
    /// analysis, for another program's results, or where no number would do.
    pub fn events_for_pass(&self) -> Option<f64> {
        let events = self.events? as f64;
        let is_blocked = self.obstacle.is_some() || self.seemingly_beyond_tolerance().is_some();
        if is_blocked || !self.has_enough_batches() {
            return None;
        }
        let effort = match self.verdict() {
            Verdict::Pass => 1.0,
            Verdict::Undecided => {
                let real = self.open().filter(|judged| self.seems_real(&judged.row));
                let efforts = real.map(|judged| self.effort_if_real(&judged.row));
                efforts.fold(self.effort().max(LEAST_EFFORT), f64::max)
            }
            Verdict::Fail => return None,
        };
        Some(events * effort).filter(|events| events.is_finite())
    }

    /// What an interim analysis with this result asks of a run that may take `budget` events.
    #[doc(hidden)]
    pub fn decision(&self, budget: u64) -> Decision {
        let requires_nothing = self.required().next().is_none();
        if self.verdict() != Verdict::Undecided || self.is_hopeless() || requires_nothing {
            Decision::Stop(End::Finished)
        } else if self.is_out_of_reach(budget) {
            Decision::Stop(End::OutOfReach)
        } else {
            Decision::Continue { effort: self.effort() }
        }
    }

    /// Whether a pass would take far more than `budget` events, even with the best of luck.
    pub fn is_out_of_reach(&self, budget: u64) -> bool {
        let least =
            self.open().map(|judged| self.rule.shortfall(&judged.row, 0.0)).fold(0.0, f64::max);
        let exceeds = |events| events as f64 * least * least > WIDE_MARGIN * budget as f64;
        self.has_enough_batches() && self.events.is_some_and(exceeds)
    }

    /// The row's error over the one that it needs, if its pull stays as it is.
    pub(super) fn shortfall(&self, Judged { row, .. }: &Judged) -> f64 {
        let factor = self.rule.shortfall(
            row,
            if row.has_pull() { row.pull().abs() } else { row.pull().abs().min(3.0) },
        );
        if row.usable_error().is_some() { factor } else { factor.max(2.0) }
    }

    /// The open row that lies furthest beyond the tolerance, among those for which that is hardly chance.
    pub(super) fn seemingly_beyond_tolerance(&self) -> Option<&Judged> {
        let beyond = |Judged { row, .. }: &&Judged| {
            self.seems_real(row) && self.rule.is_beyond_tolerance(row)
        };
        let size = |judged: &Judged| judged.row.deviation().abs();
        self.open().filter(beyond).max_by(|a, b| size(a).total_cmp(&size(b)))
    }

    fn seems_real(&self, row: &Row) -> bool {
        row.has_pull() && row.pull().abs() > self.pull_limits.doubt
    }

    /// The factor by which the events must grow for the row to pass with the deviation that it has.
    fn effort_if_real(&self, row: &Row) -> f64 {
        let sigmas = match self.rule.small_bias {
            SmallBias::Passes => 2.0,
            SmallBias::NeedsMargin => self.pull_limits.doubt,
            SmallBias::Fails => return f64::INFINITY,
        };
        let needed = (self.rule.tolerance - row.deviation().abs()) * row.unit().abs() / sigmas;
        if needed <= row.reference.error {
            return f64::INFINITY;
        }
        row.candidate.error.powi(2) / (needed.powi(2) - row.reference.error.powi(2))
    }

    fn has_enough_batches(&self) -> bool {
        self.rule.degrees.is_none_or(|degrees| degrees + 1 >= FIRST_ANALYSIS)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Measurement, Region};
    use model::Observable;

    /// One row from 4e5 events, at a tolerance of 0.002.
    fn judged(deviation: f64, error: f64, reference_error: f64) -> Judgement {
        let (found, expected) =
            (Measurement::new(1.0 + deviation, error), Measurement::new(1.0, reference_error));
        let row = Row::new(10.0, Observable::GLUON, Region::Point(0.1), found, expected);
        Judgement { events: Some(400_000), ..Rule::new(0.002).judge(vec![row]) }
    }

    #[test]
    fn no_number_of_events_is_named_for_what_lies_beyond_the_tolerance() {
        let beyond = judged(0.0023, 0.0002, 0.0);
        assert_eq!((beyond.verdict(), beyond.events_for_pass()), (Verdict::Undecided, None));
        assert!(beyond.reason().contains("beyond the tolerance of 0.2%"), "{}", beyond.reason());
        // With the reference's error, this one cannot come 2σ inside.
        assert_eq!(judged(0.0018, 0.0002, 0.0002).events_for_pass(), None);
        let noisy = judged(0.003, 0.002, 0.0).reason();
        assert!(noisy.ends_with("is chance, a pass would take about 4.9e6 events"), "{noisy}");
    }

    #[test]
    fn a_real_deviation_stays_as_the_events_grow() {
        // σ must fall from 0.0002 to 0.00005.
        let events = judged(0.0019, 0.0002, 0.0).events_for_pass().unwrap();
        assert!((events / 4e5 - 16.0).abs() < 1e-6, "{events}");
    }

    #[test]
    fn a_pass_always_takes_more_events_than_an_undecided_run_has() {
        for step in 0..1000 {
            let (deviation, error) = (f64::from(step % 40) * 1e-4, f64::from(1 + step / 40) * 5e-5);
            let judgement = judged(deviation, error, f64::from(step % 3) * 2e-4);
            if judgement.verdict() == Verdict::Undecided {
                assert!(judgement.events_for_pass().is_none_or(|events| events >= 4.5e5));
            }
        }
    }

    #[test]
    fn in_repeated_analyses_a_bias_passes_only_well_inside_the_tolerance() {
        let verdict = |deviation, error| {
            let rows = vec![judged(deviation, error, 0.0).rows[0].row];
            Rule::new(0.002).with_margin_for_bias().judge(rows).verdict()
        };
        assert_eq!(judged(0.0015, 0.0002, 0.0).verdict(), Verdict::Pass);
        assert_eq!(verdict(0.0015, 0.0002), Verdict::Undecided);
        assert_eq!(verdict(0.0015, 0.0001), Verdict::Pass);
        assert_eq!(verdict(0.0005, 0.0007), Verdict::Pass);
    }
}
