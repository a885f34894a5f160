//! How a line falls into cells.

use std::borrow::Cow;

/// What stands between the cells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Separator {
    Mark(u8),
    Spaces,
}

impl Separator {
    /// Commas come late, because they may be decimal commas.
    pub(super) const ALL: [Self; 5] =
        [Self::Mark(b';'), Self::Mark(b'\t'), Self::Mark(b'|'), Self::Mark(b','), Self::Spaces];

    /// More cells than this are never needed, so a line of any length takes little memory.
    pub(super) const MOST_CELLS: usize = 1000;

    /// The separator of the rows. It is the header's, unless that was typed in another style.
    pub(super) fn for_row(self, row: &str, columns: usize) -> Self {
        let count = |separator: &Self| separator.split(row).len();
        if self != Self::Spaces && count(&self) > 1 && !row.contains(['\t', ';']) {
            return self;
        }
        let fitting = [self].into_iter().chain(Self::ALL).find(|other| count(other) == columns);
        fitting.or(Self::ALL.into_iter().find(|other| count(other) > 1)).unwrap_or(self)
    }

    /// The trimmed cells, without their quotes and without empty ones at the end.
    pub(super) fn split(self, line: &str) -> Vec<Cow<'_, str>> {
        let most = Self::MOST_CELLS + 1;
        let mut cells: Vec<Cow<str>> = match self {
            Self::Spaces => {
                line.split_whitespace().take(most).map(|cell| unquoted(cell).into()).collect()
            }
            Self::Mark(mark) => {
                let cells: Vec<_> = line.split(char::from(mark)).take(most).map(unquoted).collect();
                // Setting up a CSV reader is slow, and needed only for quotes around a separator.
                if cells.len() < most && cells.iter().any(|cell| cell.contains('"')) {
                    split_quoted(line, mark)
                } else {
                    cells.into_iter().map(Cow::from).collect()
                }
            }
        };
        while cells.last().is_some_and(|cell| cell.is_empty()) {
            cells.pop();
        }
        cells
    }
}

fn unquoted(cell: &str) -> &str {
    let cell = cell.trim();
    let inside = |quote| cell.strip_prefix(quote)?.strip_suffix(quote);
    inside('"').or_else(|| inside('\'')).map_or(cell, str::trim)
}

fn split_quoted(line: &str, mark: u8) -> Vec<Cow<'static, str>> {
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).delimiter(mark).from_reader(line.as_bytes());
    let record = reader.records().next().and_then(Result::ok).unwrap_or_default();
    record.iter().map(|cell| unquoted(cell).to_owned().into()).collect()
}
