//! The sentence that explains a verdict.

use super::{FailureKind, Judged, Judgement, Pool, Verdict};
use crate::emissions::Subset;
use crate::numbers::{percent, rounded, short};

const DISCREPANT: &str = "the two differ by more than their errors allow";

impl Judgement {
    /// One sentence on why the verdict is what it is.
    pub fn reason(&self) -> String {
        let Some(worst) = self.worst_first().into_iter().next() else {
            return self.obstacle.clone().unwrap_or("there is nothing to compare".into());
        };
        if let Some(kind) = worst.failure {
            self.failure(worst, kind)
        } else if let Some(wrong_rate) = &self.wrong_rate {
            wrong_rate.clone()
        } else if let Some(chain) = &self.chain
            && chain.verdict() == Verdict::Fail
        {
            format!("in the plain run of the veto chain, {}", chain.judgement.reason())
        } else if let Some(hindrance) = self.hindrance(worst) {
            hindrance
        } else {
            let (required, tolerance) = (self.required().count(), self.share(self.rule.tolerance));
            format!("all {required} required comparisons lie within {tolerance}")
        }
    }

    fn failure(&self, Judged { row, .. }: &Judged, kind: FailureKind) -> String {
        let place = row.place();
        let sum = self.chi_squares.iter().find(|sum| sum.per_bin() > self.chi_square_limit);
        match (kind, sum, self.doubted_pool()) {
            (FailureKind::NotFinite, ..) => format!("a value is not finite: {place}"),
            (FailureKind::Tolerance, ..) if self.counts_emissions() => self.wrong_counts(),
            (FailureKind::Tolerance, ..) => {
                let failures = self.rows.iter().filter_map(|judged| judged.failure);
                let beyond = failures.clone().filter(|&failure| failure >= kind).count();
                let others = match failures.count() - beyond {
                    0 => String::new(),
                    count => format!(", and {count} more by more than their errors allow"),
                };
                format!(
                    "{beyond} of {} comparisons differ by more than {}{others}; the worst is {place}, off by {}",
                    self.rows.len(),
                    self.share(self.rule.tolerance),
                    row.share(row.deviation()),
                )
            }
            (FailureKind::SharedBias, Some(sum), _) => format!(
                "{DISCREPANT}: χ² is {} for {} bins at Q = {} GeV",
                short(sum.chi_square),
                sum.bins,
                rounded(sum.q, 6),
            ),
            (FailureKind::SharedBias, _, Some(pool)) => format!("{DISCREPANT}: {}", pooled(pool)),
            _ => format!("{DISCREPANT}: {}", pulled(row)),
        }
    }

    fn wrong_counts(&self) -> String {
        let (mut channels, mut forbidden) = (Vec::new(), 0.0);
        for Judged { row, .. } in self.rows.iter().filter(|judged| judged.is_wrong()) {
            match row.emissions {
                Some(bin) if bin.subset == Subset::Forbidden => forbidden += row.candidate.value,
                Some(bin) => channels.push(bin.splitting.name()),
                None => {}
            }
        }
        channels.dedup();
        if channels.is_empty() {
            return format!("{forbidden} emission(s) lie where the law allows none");
        }
        format!(
            "the emissions of {} differ from the law's by more than {}, in total or in a bin",
            channels.join(", "),
            self.share(self.rule.tolerance)
        )
    }

    /// What keeps a judgement without a failure from passing.
    fn hindrance(&self, worst: &Judged) -> Option<String> {
        let (open, total, place) = (self.open().count(), self.rows.len(), worst.row.place());
        let doubt = |what| format!("it takes more events to tell a bias from chance: {what}");
        Some(if let Some(obstacle) = &self.obstacle {
            obstacle.clone()
        } else if self.required().next().is_none() {
            "nothing that is required was compared".into()
        } else if self.is_hopeless() {
            format!(
                "the reference is not precise enough for {open} of {total} comparisons, above all {place}"
            )
        } else if let Some(Judged { row, .. }) = self.seemingly_beyond_tolerance() {
            format!(
                "{}. That is beyond the tolerance of {}, but it takes smaller errors to show a failure",
                pulled(row),
                self.share(self.rule.tolerance)
            )
        } else if self.open().any(|judged| !judged.doubted) {
            format!(
                "{open} of {total} comparisons need smaller or more trustworthy errors, above all {place}{}",
                self.cost_of_pass()
            )
        } else if open > 0 {
            doubt(pulled(&worst.row))
        } else if let Some(pool) = self.doubted_pool() {
            doubt(pooled(pool))
        } else if self.chain.as_ref().is_some_and(|chain| !chain.is_whole) {
            "the plain run of the veto chain was cut short".into()
        } else {
            return None;
        })
    }

    fn cost_of_pass(&self) -> String {
        let Some(events) = self.events_for_pass() else { return String::new() };
        let cost = format!("a pass would take about {} events", rounded(events, 2));
        if self.open().any(|judged| self.rule.is_beyond_tolerance(&judged.row)) {
            format!("; if what lies beyond the tolerance is chance, {cost}")
        } else {
            format!("; {cost}")
        }
    }
}

fn pulled(row: &crate::Row) -> String {
    let (place, deviation) = (row.place(), row.share(row.deviation()));
    format!("{place} is off by {deviation}, a pull of {}", short(row.pull()))
}

fn pooled(pool: &Pool) -> String {
    let (name, bias, pull) = (pool.name, percent(pool.bias), short(pool.pull()));
    format!("the decades of {name} are off by {bias} on average, a pull of {pull}")
}
