//! The text that stands above a block's rows, and where it ends.

use super::header::Header;
use super::lines::{self, Text};
use super::separator::Separator;
use super::{Wanted, title};
use crate::Error;

/// How many lines of text may stand above the first row. Of later text, this many are kept.
const MOST_LINES: usize = 1000;

/// The lines since the last row.
#[derive(Default)]
pub(super) struct Preamble {
    pub(super) lines: Vec<Text>,
    /// Each way in which one of them can be read as the wanted header.
    pub(super) headers: Vec<Header>,
}

impl Preamble {
    pub(super) fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    pub(super) fn is_too_long(&self) -> bool {
        self.lines.len() > MOST_LINES
    }

    pub(super) fn forget_first_half(&mut self) {
        self.lines.drain(..MOST_LINES / 2);
        self.headers.retain(|header| header.line >= Some(self.lines[0].line));
    }

    /// The first line that is no comment.
    pub(super) fn first_plain(&self) -> Option<&Text> {
        self.lines.iter().find(|text| !text.is_comment)
    }

    /// Whether `line` is a row, even a damaged one, and not a line of units or a title, which may
    /// hold numbers too. `current` is the header of the block before.
    pub(super) fn ends_at(&self, line: &str, current: Option<&Header>, wanted: Wanted) -> bool {
        let (numbers, others) = lines::count_numbers(line);
        let is_mostly_numbers = numbers > others;
        let is_statement =
            line.contains('=') && !(is_mostly_numbers && lines::starts_like_a_row(line));
        if numbers == 0 || is_statement {
            return false;
        }
        match (current, wanted.declared) {
            // Right below a row the bar is low, so that a damaged row is reported and not skipped.
            (Some(header), _) if self.first_plain().is_none() => {
                let has_cells =
                    header.separator != Separator::Spaces && header.separator.split(line).len() > 1;
                is_mostly_numbers || lines::starts_like_a_row(line) || has_cells
            }
            (None, Some(names)) => {
                is_mostly_numbers && title::of_xfitter(line, names.len()).is_none()
            }
            (None, None) if self.headers.is_empty() => false,
            _ => {
                is_mostly_numbers
                    || self.last_header_takes(line, numbers) && !title::gives_a_scale(line)
            }
        }
    }

    /// Whether a line with few `numbers` belongs under the last header.
    fn last_header_takes(&self, line: &str, numbers: usize) -> bool {
        let Some(header) = self.headers.last() else { return false };
        let is_right_above = header.line == self.lines.last().map(|text| text.line);
        if is_right_above {
            !header.is_comment || header.above(line).0
        } else {
            numbers > 1 && header.above(line).0
        }
    }

    /// Why a file that holds only this text has no rows.
    pub(super) fn lack_of_rows(&self, file: &str, wanted: Wanted) -> Error {
        let Some(first) = self.first_plain() else { return Error::invalid(file, None, "is empty") };
        let header = self.headers.iter().max_by_key(|header| !header.is_comment);
        if header.is_none() && wanted.declared.is_none() {
            let cause = format!("found no header that names {}", wanted.expected);
            return Error::invalid(file, first.line, cause);
        }
        let line = header.and_then(|header| header.line);
        Error::invalid(file, line, "no rows of numbers follow the header")
    }
}
