//! summary.json. It holds no times, so that one seed gives the same bytes.

use super::Report;
use crate::{Comparison, TableCheck, Verdict};
use serde_json::{Map, Value, json};

const FORMAT_VERSION: u32 = 1;

pub(super) fn write(report: &Report) -> String {
    let events = report.comparisons.iter().filter_map(|one| one.events).reduce(u64::saturating_add);
    let not_run = report.not_run.iter().map(|(name, verdict, cause)| {
 json!({ "name": name, "verdict": verdict.to_string(), "reason": cause }) });
    let summary = json!({
        "format_version": FORMAT_VERSION,
        "version": env!("CARGO_PKG_VERSION"),
        "verdict": report.verdict().to_string(),
        "seed": report.comparisons.first().and_then(|first| first.seed),
        "events": events,
        "scenarios": report.comparisons.iter().map(scenario).collect::<Value>(),
        "tables": report.tables.iter().map(table).collect::<Value>(),
        "not_run": not_run.collect::<Value>(),
    });
    format!("{summary:#}\n")
}

fn scenario(comparison: &Comparison) -> Value {
    let judgement = &comparison.judgement;
    let count = |kind| judgement.rows().filter(|(_, verdict)| *verdict == kind).count();
    json!({
        "name": comparison.name,
        "verdict": judgement.verdict().to_string(),
        "must_fail": comparison.must_fail,
        "reason": comparison.reason(),
        "notes": comparison.notes,
        "candidate": comparison.candidate,
        "reference": comparison.reference,
        "seed": comparison.seed,
        "events": comparison.events,
        "parameters": comparison.parameters().into_iter().collect::<Map<_, _>>(),
        "rows": {
            "pass": count(Verdict::Pass),
            "undecided": count(Verdict::Undecided),
            "fail": count(Verdict::Fail),
        },
        "largest_deviation": judgement.largest_deviation(),
        "largest_error": judgement.largest_error(),
        "largest_pull": judgement.largest_pull(),
        "pull_limit": (judgement.pull_limit * 1e3).round() / 1e3,
        "chi_square": judgement.chi_squares,
        "command": comparison.command,
    })
}

fn table(table: &TableCheck) -> Value {
    json!({
        "name": table.name,
        "verdict": table.verdict().to_string(),
        "reason": table.reason(),
        "command": table.command,
    })
}
