//! The table for the terminal.

use super::{Report, emission_tables, overview, overview_header};
use crate::Verdict;

pub(super) fn table(report: &Report) -> String {
    let mut text = String::new();
    let (counted, compared): (Vec<_>, Vec<_>) =
        report.comparisons.iter().partition(|one| one.judgement.counts_emissions());
    for comparison in counted {
        let mut lines =
            vec![(emission_tables::CHANNELS.map(String::from).to_vec(), "verdict".into())];
        for (cells, verdict) in emission_tables::channels(&comparison.judgement) {
            lines.push((cells.to_vec(), verdict.to_string()));
        }
        text += &aligned(&lines);
    }
    if !compared.is_empty() {
        let mut lines =
            vec![(overview_header(report).map(String::from).to_vec(), "verdict".into())];
        for comparison in compared {
            let remark = if comparison.must_fail { " (a control: must fail)" } else { "" };
            let verdict = format!("{}{remark}", comparison.judgement.verdict());
            lines.push((overview(comparison).to_vec(), verdict));
        }
        text += &aligned(&lines);
    }
    if !report.tables.is_empty() {
        let header = crate::TableCheck::OVERVIEW.map(String::from).to_vec();
        let rows = report.tables.iter().map(|t| (t.overview().to_vec(), t.verdict().to_string()));
        text += &aligned(&[(header, "verdict".into())].into_iter().chain(rows).collect::<Vec<_>>());
    }

    let mut remarks = Vec::new();
    for comparison in &report.comparisons {
        let passed = comparison.verdict() == Verdict::Pass;
        let reason = if passed { comparison.proof() } else { Some(comparison.reason()) };
        let own = reason.iter().chain(&comparison.notes);
        remarks.extend(own.map(|remark| format!("{}: {remark}\n", comparison.name)));
    }
    let failed = report.tables.iter().filter(|table| table.verdict() != Verdict::Pass);
    remarks.extend(failed.map(|table| format!("{}: {}\n", table.name, table.reason())));
    remarks.extend(report.not_run.iter().map(|(name, _, cause)| format!("{name}: {cause}\n")));
    if !remarks.is_empty() {
        text += &(remarks.concat() + "\n");
    }
    text + &format!("verdict: {} ({})\n", report.verdict(), report.score())
}

/// The first cell goes to the left and the others to the right; the verdict follows.
fn aligned(lines: &[(Vec<String>, String)]) -> String {
    let mut text = String::new();
    for (cells, verdict) in lines {
        for (column, cell) in cells.iter().enumerate() {
            let width = lines.iter().map(|line| line.0[column].chars().count()).max().unwrap_or(0);
            text +=
                &if column == 0 { format!("{cell:width$}  ") } else { format!("{cell:>width$}  ") };
        }
        text += &format!("{verdict}\n");
    }
    text + "\n"
}
