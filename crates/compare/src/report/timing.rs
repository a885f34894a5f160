//! What depends on the clock: timing.csv, and the entry for the history.

use super::Report;
use crate::Comparison;
use formats::{Night, NightResult};

/// Nothing if no comparison was timed. Names are already fit for files, and so for CSV.
pub(super) fn csv(report: &Report) -> Option<String> {
    let line = |one: &Comparison| {
        one.timing.map(|(events, seconds)| format!("{},{events},{seconds:.3}\n", one.name))
    };
    let lines: String = report.comparisons.iter().filter_map(line).collect();
    if lines.is_empty() { None } else { Some(format!("scenario,events,seconds\n{lines}")) }
}

impl Report {
    /// Fills a nightly run's entry for the history with these results.
    pub fn night(&self, mut night: Night) -> Night {
        night.verdict = self.verdict().to_string();
        for comparison in &self.comparisons {
            let mut result = NightResult::default();
            result.name = comparison.name.clone();
            result.verdict = comparison.verdict().to_string();
            if !comparison.must_fail {
                result.largest_pull = comparison.judgement.largest_pull();
            }
            (result.events, result.seconds) = comparison.timing.unwrap_or_default();
            night.scenarios.push(result);
        }
        night
    }
}
