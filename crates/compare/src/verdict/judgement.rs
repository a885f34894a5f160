//! Judged rows, and the verdict on them as a whole.

use super::{Rule, Verdict, has_pull};
use crate::Row;
use crate::numbers::{percent, rounded, short};

/// A row with its verdict.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Judged {
    pub(crate) row: Row,
    pub(crate) verdict: Verdict,
    pub(crate) required: bool,
    /// The two sides differ by more than their errors allow, if perhaps within the tolerance.
    pub(crate) discrepant: bool,
}

impl Judged {
    pub(crate) fn is_wrong(&self) -> bool {
        self.verdict == Verdict::Fail || self.discrepant
    }

    pub(crate) fn place(&self) -> String {
        crate::row::place(self.row.observable, self.row.q, self.row.region)
    }
}

/// The sum of the squared pulls of the bins at one scale.
#[derive(Debug, Clone, Copy, serde::Serialize)]
pub(crate) struct ChiSquare {
    pub(crate) q: f64,
    pub(crate) chi_square: f64,
    pub(crate) bins: usize,
}

impl ChiSquare {
    pub(crate) fn per_bin(&self) -> f64 {
        self.chi_square / self.bins as f64
    }
}

/// What a [`Rule`] makes of some rows.
#[derive(Debug, Clone)]
pub struct Judgement {
    pub(crate) rule: Rule,
    pub(crate) rows: Vec<Judged>,
    pub(crate) pull_limit: f64,
    pub(crate) chi_squares: Vec<ChiSquare>,
    pub(crate) chi_square_limit: f64,
}

impl Judgement {
    /// Fail if anything fails; pass if something is required and all of that passes.
    pub fn verdict(&self) -> Verdict {
        if self.rows.iter().any(Judged::is_wrong) || self.excessive_chi_square().is_some() {
            Verdict::Fail
        } else if self.required().next().is_none() || self.open().next().is_some() {
            Verdict::Undecided
        } else {
            Verdict::Pass
        }
    }

    /// The rows in their given order, each with its own verdict.
    pub fn rows(&self) -> impl Iterator<Item = (&Row, Verdict)> + Clone {
        self.rows.iter().map(|judged| (&judged.row, judged.verdict))
    }

    /// One sentence on why the verdict is what it is.
    pub fn reason(&self) -> String {
        let (tolerance, required) = (percent(self.rule.tolerance), self.required().count());
        let count = |test: fn(&Judged) -> bool| self.rows.iter().filter(|row| test(row)).count();
        let (failed, open) = (count(|row| row.verdict == Verdict::Fail), self.open().count());
        let Some(worst) = self.worst_first().into_iter().next() else {
            return "there is nothing to compare".into();
        };
        let (place, total) = (worst.place(), self.rows.len());
        let deviation = percent(worst.row.ratio() - 1.0);
        if worst.row.is_broken() {
            format!("a value is not finite: {place}")
        } else if worst.verdict == Verdict::Fail {
            format!(
                "{failed} of {total} comparisons differ by more than {tolerance}; the worst is {place}, off by {deviation}"
            )
        } else if worst.discrepant {
            let pull = short(worst.row.pull());
            format!(
                "the two differ by more than their errors allow: {place} is off by {deviation}, a pull of {pull}"
            )
        } else if let Some(sum) = self.excessive_chi_square() {
            let (chi_square, q) = (short(sum.chi_square), rounded(sum.q, 6));
            format!(
                "the two differ by more than their errors allow: χ² is {chi_square} for {} bins at Q = {q} GeV",
                sum.bins
            )
        } else if required == 0 {
            "nothing that is required was compared".into()
        } else if self.is_hopeless() {
            format!(
                "the reference is not precise enough for {open} of {total} comparisons, above all {place}"
            )
        } else if open > 0 {
            format!(
                "{open} of {total} comparisons need smaller or more trustworthy errors, above all {place}"
            )
        } else {
            format!("all {required} required comparisons lie within {tolerance}")
        }
    }

    /// The largest σ among the rows that a pass depends on.
    pub fn largest_error(&self) -> Option<f64> {
        self.deciding().map(|judged| judged.row.ratio_error()).max_by(f64::total_cmp)
    }

    /// Whether more events are of no use, because the reference's own error forbids a pass in
    /// every row that is still open.
    pub fn is_hopeless(&self) -> bool {
        let hopeless = |Judged { row, required, .. }: &Judged| {
            let error = row.reference.error / row.reference.value.abs();
            (*required && 2.0 * error > self.rule.tolerance)
                || self.rule.precision.is_some_and(|most| error > most)
        };
        // Before the first events nothing is known, not even that a row is exactly zero.
        self.open().next().is_some()
            && self.open().all(|judged| judged.row.candidate.error.is_finite() && hopeless(judged))
    }

    /// A guess at the factor by which the events must grow before the verdict is a pass.
    pub fn effort(&self) -> f64 {
        self.open().map(|judged| self.shortfall(judged)).fold(1.0, f64::max).powi(2)
    }

    /// The pull of the greatest size among those that can be trusted, if any can.
    pub fn largest_pull(&self) -> Option<f64> {
        let rows = self.rows.iter().map(|judged| &judged.row).filter(|row| has_pull(row));
        rows.map(Row::pull).max_by(|a, b| a.abs().total_cmp(&b.abs()))
    }

    /// The r − 1 of the greatest size, among the rows that are required or wrong.
    pub(crate) fn largest_deviation(&self) -> Option<f64> {
        let rows = self.rows.iter().filter(|judged| judged.required || judged.is_wrong());
        rows.map(|judged| judged.row.ratio() - 1.0).max_by(|a, b| a.abs().total_cmp(&b.abs()))
    }

    /// Failures by size, then what holds back a pass, then the rest by their pulls.
    pub(crate) fn worst_first(&self) -> Vec<&Judged> {
        let badness = |judged: &Judged| match judged {
            _ if judged.row.is_broken() => (5, 0.0),
            Judged { verdict: Verdict::Fail, row, .. } => (4, (row.ratio() - 1.0).abs()),
            Judged { discrepant: true, row, .. } => (3, row.pull().abs()),
            _ if self.is_open(judged) => (2, self.shortfall(judged)),
            Judged { row, .. } if has_pull(row) => (1, row.pull().abs()),
            _ => (0, 0.0),
        };
        let mut rows: Vec<_> = self.rows.iter().map(|judged| (badness(judged), judged)).collect();
        rows.sort_by(|(a, _), (b, _)| b.0.cmp(&a.0).then(b.1.total_cmp(&a.1)));
        rows.into_iter().map(|(_, judged)| judged).collect()
    }

    fn required(&self) -> impl Iterator<Item = &Judged> {
        self.rows.iter().filter(|judged| judged.required)
    }

    fn deciding(&self) -> impl Iterator<Item = &Judged> {
        let all = self.rule.precision.is_some();
        self.rows.iter().filter(move |judged| judged.required || (all && !judged.row.optional))
    }

    fn open(&self) -> impl Iterator<Item = &Judged> {
        self.rows.iter().filter(|judged| self.is_open(judged))
    }

    /// Whether the row holds back a pass.
    fn is_open(&self, judged: &Judged) -> bool {
        let row = &judged.row;
        let precise = |most| row.is_zero() || (row.is_trusted() && row.ratio_error() <= most);
        (judged.required && judged.verdict != Verdict::Pass)
            || !(row.optional || self.rule.precision.is_none_or(precise))
    }

    /// The row's σ over the σ that it needs, if its pull stays as it is.
    fn shortfall(&self, judged: &Judged) -> f64 {
        let row = &judged.row;
        let passing = self.rule.tolerance / (2.0 + row.pull().abs().min(3.0));
        let needed = if judged.required { passing } else { f64::INFINITY };
        let factor = row.ratio_error() / needed.min(self.rule.precision.unwrap_or(needed));
        if row.is_trusted() { factor } else { factor.max(2.0) }
    }

    fn excessive_chi_square(&self) -> Option<&ChiSquare> {
        self.chi_squares.iter().find(|sum| sum.per_bin() > self.chi_square_limit)
    }
}
