//! summary.json. It holds no times, so that one seed gives the same bytes.

use super::Report;
use crate::{Comparison, Judgement, TableCheck, Verdict};
use serde_json::{Map, Value, json};

const FORMAT_VERSION: u32 = 1;

pub(super) fn write(report: &Report) -> String {
    let events = report
        .comparisons
        .iter()
        .filter_map(|one| one.judgement.events)
        .reduce(u64::saturating_add);
    let not_run = report.not_run.iter().map(not_run);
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
    let chain = judgement.chain.as_ref().map(|chain| {
        with_figures(json!({ "verdict": chain.verdict().to_string() }), &chain.judgement)
    });
    let own = json!({
        "name": comparison.name,
        "verdict": judgement.verdict().to_string(),
        "must_fail": comparison.must_fail,
        "reason": comparison.reason(),
        "proof": comparison.proof(),
        "notes": comparison.notes,
        "candidate": comparison.candidate,
        "reference": comparison.reference,
        "seed": comparison.seed,
        "parameters": comparison.parameters().into_iter().collect::<Map<_, _>>(),
        "largest_deviation": judgement.largest_deviation(),
        "largest_error": judgement.largest_error(),
        "chain": chain,
        "command": comparison.command,
    });
    with_figures(own, judgement)
}

/// Adds what is said of the main run and of the veto chain alike.
fn with_figures(mut object: Value, judgement: &Judgement) -> Value {
    let count = |kind| judgement.rows().filter(|(_, verdict)| *verdict == kind).count();
    object["events"] = json!(judgement.events);
    object["rows"] = json!({
        "pass": count(Verdict::Pass),
        "undecided": count(Verdict::Undecided),
        "fail": count(Verdict::Fail),
    });
    object["largest_pull"] = json!(judgement.largest_pull());
    object["pull_limit"] = json!((judgement.pull_limits.failure * 1e3).round() / 1e3);
    object["chi_square"] = json!(judgement.chi_squares);
    object["pools"] = json!(judgement.pools);
    object["sensitivity"] = json!(judgement.sensitivity());
    object
}

fn not_run((name, verdict, cause): &(String, Verdict, String)) -> Value {
    json!({ "name": name, "verdict": verdict.to_string(), "reason": cause })
}

fn table(table: &TableCheck) -> Value {
    json!({
        "name": table.name,
        "verdict": table.verdict().to_string(),
        "reason": table.reason(),
        "command": table.command,
    })
}
