//! A table of verdicts, which the terminal and the page both show.

use crate::Verdict;
use std::ops::Range;

/// A cell that does not apply. A column that holds nothing else is left out.
pub(super) const NONE: &str = "-";

pub(super) struct Column {
    /// The heading over this column and its neighbours, if there is one.
    pub(super) group: &'static str,
    pub(super) name: &'static str,
}

/// A name, its figures and its verdict.
pub(super) struct Line {
    pub(super) name: String,
    /// Whether the page has a section of that name.
    pub(super) has_section: bool,
    pub(super) figures: Vec<String>,
    /// What it adds to the report's verdict.
    pub(super) verdict: Verdict,
    /// That in words, which for a control are "fail (control)" if all is well.
    pub(super) outcome: String,
    pub(super) command: Option<String>,
}

impl Line {
    pub(super) fn new(name: &str, figures: impl Into<Vec<String>>, verdict: Verdict) -> Self {
        let (name, figures, outcome) = (name.into(), figures.into(), verdict.to_string());
        Self { name, has_section: false, figures, verdict, outcome, command: None }
    }
}

pub(super) struct Table {
    /// The heading of the names.
    pub(super) subject: &'static str,
    /// One for each figure of a line.
    pub(super) columns: Vec<Column>,
    pub(super) lines: Vec<Line>,
}

impl Table {
    /// The `header` has each group's heading with the names of its columns.
    pub(super) fn new(
        subject: &'static str,
        header: &[(&'static str, &[&'static str])],
        mut lines: Vec<Line>,
    ) -> Self {
        let mut columns = Vec::new();
        for &(group, names) in header {
            for &name in names {
                let index = columns.len();
                if lines.iter().any(|line| line.figures[index] != NONE) {
                    columns.push(Column { group, name });
                } else {
                    for line in &mut lines {
                        line.figures.remove(index);
                    }
                }
            }
        }
        Self { subject, columns, lines }
    }

    /// Each group's heading and columns.
    pub(super) fn groups(&self) -> Vec<(&'static str, Range<usize>)> {
        let (mut groups, mut start) = (Vec::new(), 0);
        for columns in self.columns.chunk_by(|one, other| one.group == other.group) {
            groups.push((columns[0].group, start..start + columns.len()));
            start += columns.len();
        }
        groups
    }

    pub(super) fn has_headings(&self) -> bool {
        self.columns.iter().any(|column| !column.group.is_empty())
    }
}
