//! What a pass takes, and how the allowance for false alarms is shared among the tests.

use super::shared_bias::{self, Pool, cautious_error};
use super::{FailureKind, Judged, Judgement, Verdict, chance};
use crate::{Region, Row};
use formats::Require;
use std::fmt;

/// How often a correct program may fail, over everything that is judged in one run.
const FALSE_ALARMS: f64 = 1e-3;
/// The shares of that for the single rows, χ² and the pools. The rest is kept for tails that are
/// heavier than Student's.
const ROW_SHARE: f64 = 0.5;
const CHI_SQUARE_SHARE: f64 = 0.125;
const POOL_SHARE: f64 = 0.125;
/// How often, at one interim analysis, the rows of a correct program may hold back its pass; and as often, its
/// pools. That costs only further events, so it can be far more than a false alarm.
const FALSE_DOUBTS: f64 = 2.5e-3;

/// The sizes of a pull beyond which it holds back a pass, and fails.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PullLimits {
    pub(crate) doubt: f64,
    pub(crate) failure: f64,
}

/// What becomes of a deviation that lies within the tolerance, but is too large to be chance.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum SmallBias {
    Passes,
    /// It passes only if it lies further inside the tolerance than chance could have put it.
    NeedsMargin,
    /// It holds back a pass, and fails once it is certain.
    Fails,
}

/// What a pass takes, and how much chance is allowed for.
#[derive(Debug, Clone, Copy, PartialEq)]
#[must_use]
pub struct Rule {
    pub(crate) tolerance: f64,
    pub(crate) require: Require,
    pub(crate) precision: Option<f64>,
    pub(super) small_bias: SmallBias,
    /// Nothing is required, and there is no later analysis: the rows can only fail.
    only_fails: bool,
    pub(super) degrees: Option<u64>,
    /// How many judgements share the allowance for false alarms.
    bonferroni: u64,
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} within {}", self.require, self.tolerance)?;
        if let Some(precision) = self.precision {
            write!(f, ", with errors up to {precision}")?;
        }
        Ok(())
    }
}

impl Rule {
    /// Every row must lie within `tolerance`. Errors are Gaussian, and they are judged once.
    pub fn new(tolerance: f64) -> Self {
        Self {
            tolerance,
            require: Require::Bins,
            precision: None,
            small_bias: SmallBias::Passes,
            only_fails: false,
            degrees: None,
            bonferroni: 1,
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
    /// A pull that is unlikely, but not yet a failure, then holds back a pass.
    pub fn within_errors(self) -> Self {
        Self { small_bias: SmallBias::Fails, ..self }
    }

    /// For repeated analyses of a candidate that need not be exact. At one of many analyses, a bias
    /// just beyond the tolerance would lie 2σ inside it by chance. So a bias needs a wider margin.
    pub(crate) fn with_margin_for_bias(self) -> Self {
        Self { small_bias: SmallBias::NeedsMargin, ..self }
    }

    /// The candidate's errors come from the scatter of this many batches.
    pub fn batches(self, batches: u64) -> Self {
        Self { degrees: Some(batches.saturating_sub(1)), ..self }
    }

    /// This is one of `count` scenarios or interim analyses that share the allowance for false alarms.
    /// Repeated calls multiply.
    pub fn one_of(self, count: u64) -> Self {
        Self { bonferroni: self.bonferroni.saturating_mul(count.max(1)), ..self }
    }

    /// For a run of a fixed length beside the main one.
    pub(crate) fn only_fails(self) -> Self {
        Self { only_fails: true, precision: None, ..self }
    }

    /// Judges each row, and the rows as a whole.
    pub fn judge(self, rows: Vec<Row>) -> Judgement {
        self.judge_pooled(rows, Vec::new())
    }

    /// Also judges `pools` of these rows.
    pub(crate) fn judge_pooled(self, rows: Vec<Row>, pools: Vec<Pool>) -> Judgement {
        let pull_limits = self.limits(ROW_SHARE, rows.len());
        let chi_squares = if self.small_bias == SmallBias::Fails {
            shared_bias::chi_squares(&rows)
        } else {
            Vec::new()
        };
        // However its n pulls are correlated, χ²/n has no heavier a tail than one squared pull
        // (Székely and Bakirov, Probab. Theory Relat. Fields 126 (2003) 184).
        let chi_square_limit = self.limits(CHI_SQUARE_SHARE, chi_squares.len()).failure.powi(2);
        let pool_limits = self.limits(POOL_SHARE, pools.len());

        let failed_sums = chi_squares.iter().filter(|sum| sum.per_bin() > chi_square_limit);
        let failed_pools = pools.iter().filter(|pool| pool.pull().abs() > pool_limits.failure);
        let drivers = (failed_sums.flat_map(|sum| sum.drivers(&rows)))
            .chain(failed_pools.flat_map(|pool| pool.drivers(&rows)));
        let mut judged: Vec<Judged> = rows.iter().map(|&row| self.row(row, pull_limits)).collect();
        for driver in drivers {
            judged[driver].verdict = Verdict::Fail;
            judged[driver].failure.get_or_insert(FailureKind::SharedBias);
        }
        Judgement {
            rule: self,
            rows: judged,
            pull_limits,
            chi_squares,
            chi_square_limit,
            pools,
            pool_limits,
            events: None,
            obstacle: None,
            chain: None,
            wrong_rate: None,
        }
    }

    fn limits(&self, share: f64, tests: usize) -> PullLimits {
        let limit = |chance: f64| chance::limit(chance / tests.max(1) as f64, self.degrees);
        let failure = limit(share * FALSE_ALARMS / self.bonferroni as f64);
        let doubt = if self.only_fails { failure } else { limit(FALSE_DOUBTS) };
        PullLimits { doubt, failure }
    }

    pub(crate) fn requires(&self, row: &Row) -> bool {
        let waived = self.require == Require::Decades && matches!(row.region, Region::Bin(..));
        !(row.optional || waived || self.only_fails)
    }

    /// The σ that a pass takes of this row, whether it is required or not.
    pub(crate) fn precision_of(&self, row: &Row) -> Option<f64> {
        self.precision.filter(|_| !row.optional && !row.is_flavour())
    }

    fn row(&self, row: Row, limits: PullLimits) -> Judged {
        let (deviation, difference) = (row.deviation().abs(), row.difference().abs());
        let usable = row.usable_error().is_some();
        let pull = if row.has_pull() { difference / cautious_error(&row) } else { 0.0 };
        let excess = difference - self.tolerance * row.unit().abs();
        let failure = if row.is_broken() {
            Some(FailureKind::NotFinite)
        } else if usable && excess > limits.failure * cautious_error(&row) {
            Some(FailureKind::Tolerance)
        } else if self.small_bias == SmallBias::Fails && pull > limits.failure {
            Some(FailureKind::Pull)
        } else {
            None
        };
        let is_inside_by =
            |sigmas: f64| deviation + sigmas * row.deviation_error() <= self.tolerance;
        let may_be_biased = match self.small_bias {
            SmallBias::Passes => true,
            SmallBias::NeedsMargin => is_inside_by(limits.doubt) || !self.requires(&row),
            SmallBias::Fails => false,
        };
        // Even a row that is not required: it surely differs, and lies 2σ outside the tolerance.
        let seems_wrong = pull > limits.failure && !is_inside_by(-2.0);
        let doubted = failure.is_none() && (seems_wrong || (pull > limits.doubt && !may_be_biased));
        let shown = usable && is_inside_by(2.0);
        let verdict = match failure {
            Some(_) => Verdict::Fail,
            None if row.is_zero() || (shown && !doubted) => Verdict::Pass,
            None => Verdict::Undecided,
        };
        Judged { row, verdict, required: self.requires(&row), failure, doubted }
    }
}
