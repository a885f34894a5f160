//! Judged rows, and the verdict on them as a whole.

use super::rule::PullLimits;
use super::shared_bias::{ChiSquare, Pool};
use super::{Rule, Verdict};
use crate::Row;
use crate::numbers::{percent, rounded};

/// Why a row fails, from the mildest cause to the gravest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum FailureKind {
    /// It has a part in a χ² or a pool that fails.
    SharedBias,
    /// The two sides differ by more than their errors allow, if perhaps within the tolerance.
    Pull,
    Tolerance,
    NotFinite,
}

/// A row with its verdict.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Judged {
    pub(crate) row: Row,
    pub(crate) verdict: Verdict,
    pub(crate) required: bool,
    pub(crate) failure: Option<FailureKind>,
    /// Its pull is too large for a pass, and too small for a failure.
    pub(crate) doubted: bool,
}

impl Judged {
    pub(crate) fn is_wrong(&self) -> bool {
        self.verdict == Verdict::Fail
    }
}

/// A short plain run of the veto chain, beside the main run.
#[derive(Debug, Clone)]
pub(crate) struct ChainRun {
    pub(crate) judgement: Judgement,
    /// False if it was cut short.
    pub(crate) is_whole: bool,
}

impl ChainRun {
    /// It passes by agreeing within its errors.
    pub(crate) fn verdict(&self) -> Verdict {
        match self.judgement.verdict() {
            Verdict::Fail => Verdict::Fail,
            _ if self.is_whole => Verdict::Pass,
            _ => Verdict::Undecided,
        }
    }
}

/// What a [`Rule`] makes of some rows.
#[derive(Debug, Clone)]
pub struct Judgement {
    pub(crate) rule: Rule,
    pub(crate) rows: Vec<Judged>,
    pub(crate) pull_limits: PullLimits,
    pub(crate) chi_squares: Vec<ChiSquare>,
    pub(crate) chi_square_limit: f64,
    pub(crate) pools: Vec<Pool>,
    pub(crate) pool_limits: PullLimits,
    /// The candidate's events, if it is our Monte Carlo.
    pub(crate) events: Option<u64>,
    /// Why no candidate could pass.
    pub(crate) obstacle: Option<String>,
    pub(crate) chain: Option<Box<ChainRun>>,
    /// Which of the veto chain's rates differs from the law's, in a sentence. That is a failure.
    pub(crate) wrong_rate: Option<String>,
}

impl Judgement {
    /// Fail if anything fails; pass if something is required, all of that passes, and nothing is in doubt.
    pub fn verdict(&self) -> Verdict {
        let own = if self.rows.iter().any(Judged::is_wrong) || self.wrong_rate.is_some() {
            Verdict::Fail
        } else if self.required().next().is_none()
            || self.open().next().is_some()
            || self.doubted_pool().is_some()
            || self.obstacle.is_some()
        {
            Verdict::Undecided
        } else {
            Verdict::Pass
        };
        self.chain.as_ref().map_or(own, |chain| own.max(chain.verdict()))
    }

    /// The rows in their given order, each with its own verdict.
    pub fn rows(&self) -> impl Iterator<Item = (&Row, Verdict)> + Clone {
        self.rows.iter().map(|judged| (&judged.row, judged.verdict))
    }

    /// The largest σ among the rows that a pass depends on.
    pub fn largest_error(&self) -> Option<f64> {
        let decides = |one: &&Judged| one.required || self.rule.precision_of(&one.row).is_some();
        let errors = self.rows.iter().filter(decides).map(|judged| judged.row.deviation_error());
        errors.max_by(f64::total_cmp)
    }

    /// The pull of the greatest size among those that can be trusted, if any can.
    pub fn largest_pull(&self) -> Option<f64> {
        let rows = self.rows.iter().map(|judged| &judged.row).filter(|row| row.has_pull());
        rows.map(Row::pull).max_by(|a, b| a.abs().total_cmp(&b.abs()))
    }

    /// The deviation of the greatest size, among the rows that are required or wrong.
    pub(crate) fn largest_deviation(&self) -> Option<f64> {
        let rows = self.rows.iter().filter(|judged| judged.required || judged.is_wrong());
        rows.map(|judged| judged.row.deviation()).max_by(|a, b| a.abs().total_cmp(&b.abs()))
    }

    /// Failures by size, then what holds back a pass, then the rest by their pulls.
    pub(crate) fn worst_first(&self) -> Vec<&Judged> {
        let badness = |judged: &Judged| {
            let (row, open) = (&judged.row, self.is_open(judged));
            let size = match judged.failure {
                Some(FailureKind::NotFinite) => 0.0,
                Some(FailureKind::Tolerance) => row.deviation().abs(),
                None if open => self.shortfall(judged),
                _ if row.has_pull() => row.pull().abs(),
                _ => -1.0,
            };
            ((judged.failure, open && !judged.is_wrong()), size)
        };
        let mut rows: Vec<_> = self.rows.iter().map(|judged| (badness(judged), judged)).collect();
        rows.sort_by(|(a, _), (b, _)| b.0.cmp(&a.0).then(b.1.total_cmp(&a.1)));
        rows.into_iter().map(|(_, judged)| judged).collect()
    }

    /// Whether the rows are means of tags, rather than x·f.
    pub(crate) fn is_tagged(&self) -> bool {
        self.rows.first().is_some_and(|first| first.row.tag.is_some())
    }

    /// Whether the rows are counts of emissions.
    pub(crate) fn counts_emissions(&self) -> bool {
        self.rows.first().is_some_and(|first| first.row.emissions.is_some())
    }

    /// A share of the rows' unit in words: in per cent, or as it is for tags.
    pub(crate) fn share(&self, share: f64) -> String {
        if self.is_tagged() { rounded(share, 2) } else { percent(share) }
    }

    pub(super) fn required(&self) -> impl Iterator<Item = &Judged> {
        self.rows.iter().filter(|judged| judged.required)
    }

    pub(super) fn open(&self) -> impl Iterator<Item = &Judged> {
        self.rows.iter().filter(|judged| self.is_open(judged))
    }

    /// Whether the row holds back a pass.
    fn is_open(&self, judged: &Judged) -> bool {
        let row = &judged.row;
        let precise = |most| row.is_zero() || (row.is_trusted() && row.deviation_error() <= most);
        (judged.required && judged.verdict != Verdict::Pass)
            || judged.doubted
            || !self.rule.precision_of(row).is_none_or(precise)
    }

    /// The pool with the largest pull, if that holds back a pass or fails.
    pub(super) fn doubted_pool(&self) -> Option<&Pool> {
        let worst = self.pools.iter().max_by(|a, b| a.pull().abs().total_cmp(&b.pull().abs()));
        worst.filter(|pool| pool.pull().abs() > self.pool_limits.doubt)
    }
}
