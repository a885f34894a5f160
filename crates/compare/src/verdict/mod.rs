//! The rule that turns rows into pass, fail or undecided. docs/verdict.md gives its reasons.

mod chance;
mod judgement;

pub use judgement::Judgement;
pub(crate) use judgement::{ChiSquare, Judged};

use crate::Row;
use formats::Require;
use std::fmt;

/// How often a correct program may fail, over everything that is judged in one run.
const FALSE_ALARMS: f64 = 1e-3;
/// Half of that goes to the single rows and a quarter to χ². The rest is kept for tails that are
/// heavier than Student's.
const ROW_SHARE: f64 = 0.5;
const CHI_SQUARE_SHARE: f64 = 0.25;
/// Differences below this share of a value are rounding, however small the errors are.
const ROUNDING: f64 = 1e-10;

/// The result of a comparison. The verdict on several is the greatest of theirs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Verdict {
    /// Shown to agree within the tolerance.
    Pass,
    /// Neither shown to agree nor shown to differ.
    Undecided,
    /// Shown to differ.
    Fail,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Pass => "pass",
            Self::Undecided => "undecided",
            Self::Fail => "fail",
        })
    }
}

/// What a pass takes, and how much chance is allowed for.
#[derive(Debug, Clone, Copy, PartialEq)]
#[must_use]
pub struct Rule {
    pub(crate) tolerance: f64,
    pub(crate) require: Require,
    pub(crate) precision: Option<f64>,
    pub(crate) within_errors: bool,
    degrees: Option<u64>,
    judgements: u64,
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} within {}", self.require, self.tolerance)?;
        self.precision.map_or(Ok(()), |precision| write!(f, ", with errors up to {precision}"))
    }
}

impl Rule {
    /// Every row must lie within `tolerance`. Errors are Gaussian, and there is one look.
    pub fn new(tolerance: f64) -> Self {
        Self {
            tolerance,
            require: Require::Bins,
            precision: None,
            within_errors: false,
            degrees: None,
            judgements: 1,
        }
    }

    /// Whether bins must pass, or only decades. Points always must.
    pub fn require(self, require: Require) -> Self {
        Self { require, ..self }
    }

    /// A pass also takes a σ of at most `precision` in every row that is not optional.
    pub fn precision(self, precision: Option<f64>) -> Self {
        Self { precision, ..self }
    }

    /// The two sides must also agree within their errors, which catches a bias below the tolerance.
    pub fn within_errors(self) -> Self {
        Self { within_errors: true, ..self }
    }

    /// The candidate's errors come from the scatter of this many batches.
    pub fn batches(self, batches: u64) -> Self {
        Self { degrees: Some(batches.saturating_sub(1)), ..self }
    }

    /// This is one of `count` scenarios or looks that share the allowance for false alarms.
    /// Repeated calls multiply.
    pub fn one_of(self, count: u64) -> Self {
        Self { judgements: self.judgements.saturating_mul(count.max(1)), ..self }
    }

    /// Judges each row, and the rows as a whole.
    pub fn judge(self, rows: Vec<Row>) -> Judgement {
        let pull_limit = self.limit(ROW_SHARE, rows.len());
        let rows: Vec<Judged> = rows.into_iter().map(|row| self.row(row, pull_limit)).collect();
        let chi_squares = if self.within_errors { chi_squares(&rows) } else { Vec::new() };
        // However its n pulls are correlated, χ²/n has no heavier a tail than one squared pull
        // (Székely and Bakirov, Probab. Theory Relat. Fields 126 (2003) 184).
        let chi_square_limit = self.limit(CHI_SQUARE_SHARE, chi_squares.len()).powi(2);
        Judgement { rule: self, rows, pull_limit, chi_squares, chi_square_limit }
    }

    fn limit(&self, share: f64, tests: usize) -> f64 {
        let tests = self.judgements as f64 * tests.max(1) as f64;
        chance::limit(share * FALSE_ALARMS / tests, self.degrees)
    }

    fn row(&self, row: Row, pull_limit: f64) -> Judged {
        let (difference, error) = (row.difference().abs(), cautious_error(&row));
        let allowed = self.tolerance * row.reference.value.abs();
        let verdict = if row.is_broken() {
            Verdict::Fail
        } else if row.is_zero() {
            Verdict::Pass
        } else if !row.is_trusted() {
            Verdict::Undecided
        } else if difference + 2.0 * row.error() <= allowed {
            Verdict::Pass
        } else if difference - allowed > pull_limit * error {
            Verdict::Fail
        } else {
            Verdict::Undecided
        };
        let waived =
            self.require == Require::Decades && matches!(row.region, crate::Region::Bin(..));
        Judged {
            row,
            verdict,
            required: !row.optional && !waived,
            discrepant: self.within_errors && has_pull(&row) && difference > pull_limit * error,
        }
    }
}

/// The error that speaks for a failure. A run that has missed a bin's rare, heavy entries finds
/// both its value and its error too small, so the error is scaled up to the reference value.
fn cautious_error(row: &Row) -> f64 {
    let shortfall = (row.reference.value / row.candidate.value).abs();
    let scale = if shortfall > 1.0 { shortfall.min(2.0) } else { 1.0 };
    let error = (scale * row.candidate.error).hypot(row.reference.error);
    error.max(ROUNDING * row.reference.value.abs())
}

/// Whether the row's pull means something.
pub(crate) fn has_pull(row: &Row) -> bool {
    row.is_trusted() && !row.is_broken() && !row.is_zero()
}

fn chi_squares(rows: &[Judged]) -> Vec<ChiSquare> {
    let mut sums: Vec<ChiSquare> = Vec::new();
    let counted = |row: &&Row| has_pull(row) && !row.optional && !row.region.is_decade();
    for row in rows.iter().map(|judged| &judged.row).filter(counted) {
        let place = sums.iter().rposition(|sum| sum.q == row.q).unwrap_or_else(|| {
            sums.push(ChiSquare { q: row.q, chi_square: 0.0, bins: 0 });
            sums.len() - 1
        });
        if row.difference() != 0.0 {
            sums[place].chi_square += (row.difference() / cautious_error(row)).powi(2);
        }
        sums[place].bins += 1;
    }
    sums
}
