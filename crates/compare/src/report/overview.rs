//! The figures in a report's tables.

use super::table::{Line, NONE, Table};
use crate::emissions::{self, Subset};
use crate::numbers::{percent, short};
use crate::verdict::Judged;
use crate::{Comparison, Judgement, Region, Row, TableCheck, Verdict};

const LARGEST: (&str, &[&str]) = ("largest", &["deviation", "σ", "pull"]);
const SENSITIVITY: &str = "smallest bias caught";

pub(super) fn distributions(comparisons: &[&Comparison]) -> Table {
    let figures = |comparison: &Comparison| {
        let judgement = &comparison.judgement;
        let mut figures = vec![
            events(judgement),
            failed(judgement),
            passed(judgement, |row| matches!(row.region, Region::Point(_))),
            passed(judgement, |row| matches!(row.region, Region::Bin(..))),
            passed(judgement, |row| row.region.is_decade() && !row.is_flavour()),
            passed(judgement, Row::is_flavour),
        ];
        figures.extend(largest(judgement));
        figures.extend(sensitivities(comparison));
        figures
    };
    let header: [(_, &[_]); 4] = [
        ("", &["events", "failed"]),
        ("passed", &["points", "bins", "decades", "flavours"]),
        LARGEST,
        (SENSITIVITY, &["overall", "one value", "veto chain"]),
    ];
    Table::new("scenario", &header, lines(comparisons, figures))
}

/// Every comparison is counted once, so the four counts add up to the total that the sentences name.
pub(super) fn ancestor_means(comparisons: &[&Comparison]) -> Table {
    let figures = |comparison: &Comparison| {
        let judgement = &comparison.judgement;
        let count = |counted: fn(&&Judged) -> bool| judgement.rows.iter().filter(counted).count();
        let counts = [
            judgement.rows.len(),
            count(|one| one.verdict == Verdict::Pass),
            count(|one| one.verdict == Verdict::Fail),
            count(|one| one.verdict == Verdict::Undecided && (one.required || one.doubted)),
            count(|one| one.verdict == Verdict::Undecided && !(one.required || one.doubted)),
        ];
        let mut figures = vec![events(judgement)];
        figures.extend(counts.map(|count| count.to_string()));
        figures.extend(largest(judgement));
        figures.extend(sensitivities(comparison).into_iter().take(2));
        figures
    };
    let header: [(_, &[_]); 5] = [
        ("", &["histories"]),
        ("comparisons", &["all", "passed", "failed"]),
        ("undecided", &["required", "optional"]),
        LARGEST,
        (SENSITIVITY, &["overall", "one mean"]),
    ];
    Table::new("scenario", &header, lines(comparisons, figures))
}

/// Each channel's total. It has the total's verdict, or fails if any of its bins does.
pub(super) fn channels(comparisons: &[&Comparison]) -> Table {
    let mut lines = Vec::new();
    for Comparison { name, judgement, .. } in comparisons {
        let bins = judgement.rows().filter_map(|(row, own)| Some((row.emissions?, row, own)));
        for (bin, total, verdict) in bins.clone().filter(|(bin, ..)| bin.subset == Subset::Total) {
            let mut parts = bins.clone().filter(|(part, ..)| part.splitting == bin.splitting);
            let fails = parts.any(|(.., verdict)| verdict == Verdict::Fail);
            let [observed, expected] = counts(total);
            let scenario = if comparisons.len() > 1 { name.clone() } else { NONE.into() };
            let figures = [scenario, observed, expected, emissions::ratio(total)];
            let verdict = if fails { Verdict::Fail } else { verdict };
            lines.push(Line::new(&bin.channel(), figures, verdict));
        }
    }
    Table::new("channel", &[("", &["scenario", "observed", "expected", "ratio"])], lines)
}

/// Chebyshev against reference tables and baselines.
pub(super) fn stored_values(checks: &[TableCheck]) -> Table {
    let line = |check: &TableCheck| {
        let line = Line::new(&check.name, check.figures(), check.verdict());
        Line { command: check.command.clone(), ..line }
    };
    Table::new(
        "Chebyshev against",
        &[("", &TableCheck::FIGURES)],
        checks.iter().map(line).collect(),
    )
}

/// The comparison's own verdict. A control should fail.
pub(super) fn outcome(comparison: &Comparison) -> String {
    let remark = if comparison.must_fail { " (control)" } else { "" };
    format!("{}{remark}", comparison.judgement.verdict())
}

fn lines(comparisons: &[&Comparison], figures: impl Fn(&Comparison) -> Vec<String>) -> Vec<Line> {
    let line = |comparison: &&Comparison| {
        let line = Line::new(&comparison.name, figures(comparison), comparison.verdict());
        Line { has_section: true, outcome: outcome(comparison), ..line }
    };
    comparisons.iter().map(line).collect()
}

fn events(judgement: &Judgement) -> String {
    judgement.events.map_or(NONE.into(), |events| short(events as f64))
}

/// Of all rows, as in the sentence on a failure.
fn failed(judgement: &Judgement) -> String {
    match judgement.rows.iter().filter(|judged| judged.is_wrong()).count() {
        0 => NONE.into(),
        failed => format!("{failed}/{}", judgement.rows.len()),
    }
}

/// Such as "23/24", of the rows that are `counted` and not optional.
fn passed(judgement: &Judgement, counted: fn(&Row) -> bool) -> String {
    let rows = judgement.rows().filter(|(row, _)| !row.optional && counted(row));
    let passed = rows.clone().filter(|(_, verdict)| *verdict == Verdict::Pass).count();
    match rows.count() {
        0 => NONE.into(),
        all => format!("{passed}/{all}"),
    }
}

fn largest(judgement: &Judgement) -> [String; 3] {
    let share = |share: Option<f64>| share.map_or(NONE.into(), |share| judgement.share(share));
    // A table without errors has no pulls to speak of.
    let has_errors = judgement.rows().any(|(row, _)| row.candidate.error > 0.0);
    let pull = judgement.largest_pull().filter(|_| has_errors).map_or(NONE.into(), |pull| {
        if pull.abs() < 1e3 { format!("{pull:+.1}") } else { format!("{pull:+.1e}") }
    });
    [share(judgement.largest_deviation()), share(judgement.largest_error()), pull]
}

/// The smallest biases that would have prevented a pass: overall, in one value, and in the veto chain.
fn sensitivities(comparison: &Comparison) -> [String; 3] {
    if !super::proof::is_earned(comparison) {
        return [NONE; 3].map(String::from);
    }
    let judgement = &comparison.judgement;
    let share = |bias: Option<f64>| bias.map_or("unknown".into(), |bias| judgement.share(bias));
    let own = judgement.sensitivity();
    let chain = judgement.chain.as_ref().and_then(|chain| chain.judgement.sensitivity().overall);
    [share(own.overall), share(own.one_bin), chain.map_or(NONE.into(), percent)]
}

/// Observed and expected. Emissions with weights give sums that are no counts.
fn counts(Row { candidate, reference, .. }: &Row) -> [String; 2] {
    if candidate.value.fract() == 0.0 && candidate.value.abs() < 1e12 {
        [candidate.value.to_string(), format!("{:.1}", reference.value)]
    } else {
        [candidate.value, reference.value].map(|sum| format!("{sum:.4e}"))
    }
}
