//! The report for the terminal: failures, the tables, other remarks, what a pass proves, the verdict.

use super::Report;
use super::diagnosis::{self, Diagnosis};
use super::table::Table;
use crate::Verdict;
use std::ops::Range;

/// A table that is wider than this has its last group of columns set below the others.
const WIDTH: usize = 112;
const GAP: &str = "  ";

pub(super) fn text(report: &Report) -> String {
    let mut paragraphs: Vec<String> =
        diagnosis::of(report, Verdict::Fail).iter().map(failure).collect();
    paragraphs.extend(report.overview().iter().map(fitted));
    paragraphs.push(remarks(report));
    for (heading, sentences) in report.proofs() {
        paragraphs.push(format!("{heading}:\n{}", bullets(&sentences)));
    }
    paragraphs.push(format!("verdict: {} ({})\n", report.verdict(), report.score()));
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    paragraphs.join("\n")
}

fn failure(Diagnosis { name, cause, remarks, .. }: &Diagnosis) -> String {
    let mut text = format!("===== FAIL: {name} =====\n");
    if let Some(cause) = cause {
        text += &format!(">>> {cause}\n");
    }
    text + &bullets(remarks)
}

/// Why something is undecided, and the notes on what has passed.
fn remarks(report: &Report) -> String {
    let mut text = String::new();
    for Diagnosis { name, cause, remarks, .. } in diagnosis::of(report, Verdict::Undecided) {
        for remark in cause.into_iter().chain(remarks.iter().map(String::as_str)) {
            text += &format!("{name}: {remark}\n");
        }
    }
    for passed in report.comparisons.iter().filter(|one| one.verdict() == Verdict::Pass) {
        for note in &passed.notes {
            text += &format!("{}: {note}\n", passed.name);
        }
    }
    if report.comparisons.iter().any(|one| one.must_fail) {
        text += "A control is wrong on purpose. It counts as passed only if it fails.\n";
    }
    text
}

fn bullets(items: &[String]) -> String {
    items.iter().map(|item| format!("  - {item}\n")).collect()
}

fn fitted(table: &Table) -> String {
    let groups = table.groups();
    let whole = aligned(table, &groups, true);
    if groups.len() < 2 || whole.lines().all(|line| width(line) <= WIDTH) {
        return whole;
    }
    let (first, last) = groups.split_at(groups.len() - 1);
    aligned(table, first, true) + "\n" + &aligned(table, last, false)
}

/// The names on the left, the figures of these `groups` aligned to the right, and the verdicts if wanted.
fn aligned(table: &Table, groups: &[(&str, Range<usize>)], with_verdicts: bool) -> String {
    let names = table.lines.iter().map(|line| line.name.as_str());
    let names: Vec<&str> = ["", table.subject].into_iter().chain(names).collect();
    let longest = names.iter().map(|name| width(name)).max().unwrap_or(0);
    let mut lines: Vec<String> = names.iter().map(|name| format!("{name:longest$}")).collect();
    for (heading, columns) in groups {
        for (line, part) in lines.iter_mut().zip(group(table, heading, columns.clone())) {
            *line += &format!("{GAP}{part}");
        }
    }
    if with_verdicts {
        let outcomes = table.lines.iter().map(|line| line.outcome.as_str());
        for (line, outcome) in lines[1..].iter_mut().zip(["verdict"].into_iter().chain(outcomes)) {
            *line += &format!("{GAP}{outcome}");
        }
    }
    let first = if table.has_headings() { 0 } else { 1 };
    lines[first..].iter().map(|line| format!("{}\n", line.trim_end())).collect()
}

/// The lines of one group, all of one width: its heading, the names of its columns, and its figures.
fn group(table: &Table, heading: &str, columns: Range<usize>) -> Vec<String> {
    let mut rows = vec![Vec::new(); 1 + table.lines.len()];
    for index in columns {
        let figures = table.lines.iter().map(|line| line.figures[index].as_str());
        let cells: Vec<&str> = [table.columns[index].name].into_iter().chain(figures).collect();
        let widest = cells.iter().map(|cell| width(cell)).max().unwrap_or(0);
        for (row, cell) in rows.iter_mut().zip(cells) {
            row.push(format!("{cell:>widest$}"));
        }
    }
    let widest = width(&rows[0].join(GAP)).max(width(heading));
    let mut lines = vec![match heading {
        "" => " ".repeat(widest),
        _ if width(heading) + 4 > widest => format!("{heading:^widest$}"),
        _ => format!("{:-^widest$}", format!(" {heading} ")),
    }];
    lines.extend(rows.iter().map(|row| format!("{:>widest$}", row.join(GAP))));
    lines
}

fn width(text: &str) -> usize {
    text.chars().count()
}
