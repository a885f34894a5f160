//! Goes through a table line by line, and tells its rows from the text around them.
//!
//! ```text
//! file     = block {block} {text}
//! block    = preamble row {row}
//! preamble = {text} [header [units]] {text}
//! text     = comment | title | any other line that is no row
//! ```
//!
//! Blank lines and rules are skipped anywhere. The first block needs a header, unless the names are
//! declared. A later one without a header keeps the one before. For example:
//!
//! ```text
//! # my program, version 2      a comment          ┐
//! PDFs at Q = 10 GeV           a title            │ preamble
//!    x      g      u           the header         ┘
//! -------------------          a rule
//!   0.01   6.51   0.62         a row
//!   0.1    1.02   0.57         a row
//! PDFs at Q = 100 GeV          the second block's preamble
//!   0.01   7.75   0.79         a row, under the same header
//! ```
//!
//! Each row is handed on as [`Cells`], the first of a block together with its preamble. A block of
//! some other table is dropped with a notice. A line that may be a damaged row is an error.

use super::block::{self, Rows};
use super::header::Header;
use super::lines::{self, Text};
use super::preamble::Preamble;
use super::truncation::LastCells;
use super::{Cells, Remainder, Wanted};
use crate::Error;
use crate::error::quoted;
use crate::number::Marks;
use std::borrow::Cow;

/// So many shapes of rows are remembered.
const MOST_SHAPES: usize = 64;

type RowCells<'l> = Vec<Cow<'l, str>>;

pub(super) struct TableReader<'a> {
    file: &'a str,
    wanted: Wanted<'a>,
    line: usize,
    ends_in_space: bool,
    /// The header of the last block of the wanted table.
    header: Option<Header>,
    is_in_other_table: bool,
    preamble: Preamble,
    /// The [shapes](lines::shape) of this block's rows. Empty cells and names give a table several.
    shapes: Vec<u64>,
    /// The last row's index, if it has one.
    last_index: String,
    last_cells: LastCells,
    marks: Marks,
    remainder: Remainder,
}

impl<'a> TableReader<'a> {
    pub(super) fn new(file: &'a str, wanted: Wanted<'a>) -> Self {
        Self {
            file,
            wanted,
            line: 0,
            ends_in_space: true,
            header: None,
            is_in_other_table: false,
            preamble: Preamble::default(),
            shapes: Vec::new(),
            last_index: String::new(),
            last_cells: LastCells::default(),
            marks: Marks::default(),
            remainder: Remainder::default(),
        }
    }

    /// Takes the next whole lines.
    pub(super) fn take<E: From<Error>>(
        &mut self,
        text: &str,
        read: &mut impl FnMut(&mut Cells) -> Result<(), E>,
    ) -> Result<(), E> {
        if let Some(last) = text.chars().last() {
            self.ends_in_space = last.is_whitespace();
        }
        for line in text.lines() {
            self.line += 1;
            if let Some(cells) = self.take_line(line)? {
                self.hand_on(&cells, read)?;
            }
        }
        Ok(())
    }

    /// The cells of a row of the wanted table. A line of text joins the preamble.
    fn take_line<'l>(&mut self, line: &'l str) -> Result<Option<RowCells<'l>>, Error> {
        if lines::is_filler(line) {
            return Ok(None);
        }
        let (comment, row) = (lines::comment(line), lines::without_remark(line));
        if comment.is_none() {
            if let Some(cells) = self.like_an_earlier_row(row) {
                return Ok(Some(cells));
            }
            self.refuse_ellipsis(row)?;
        }
        let content = comment.unwrap_or(line).into();
        let text = Text { line: self.line, content, is_comment: comment.is_some() };
        let headers = Header::readings(&text, self.wanted.is_header);
        let is_row = !text.is_comment
            && headers.is_empty()
            && self.preamble.ends_at(row, self.header.as_ref(), self.wanted);
        if is_row {
            return self.take_row(row);
        }
        self.take_text(text, headers)?;
        Ok(None)
    }

    /// The quick way, for a row with numbers in the same columns as an earlier one of its block.
    fn like_an_earlier_row<'l>(&self, row: &'l str) -> Option<RowCells<'l>> {
        if !self.preamble.is_empty() || self.is_in_other_table {
            return None;
        }
        let cells = self.header.as_ref()?.split(row).ok()?;
        if self.shapes.contains(&lines::shape(&cells)) { Some(cells) } else { None }
    }

    fn refuse_ellipsis(&self, row: &str) -> Result<(), Error> {
        let has_begun = self.header.is_some() || !self.preamble.headers.is_empty();
        if has_begun && lines::is_ellipsis(row) {
            return Err(self.invalid(
                "\"...\" stands for values that were left out; with pandas, use to_string() or to_csv()",
            ));
        }
        Ok(())
    }

    fn take_text(&mut self, text: Text, headers: Vec<Header>) -> Result<(), Error> {
        for header in &mut self.preamble.headers {
            if header.line == self.preamble.lines.last().map(|above| above.line) {
                header.take_units(&text);
            }
        }
        self.preamble.headers.extend(headers);
        self.preamble.lines.push(text);
        if self.preamble.is_too_long() {
            if self.header.is_none() {
                return Err(self.preamble.lack_of_rows(self.file, self.wanted));
            }
            self.preamble.forget_first_half();
        }
        Ok(())
    }

    fn take_row<'l>(&mut self, row: &'l str) -> Result<Option<RowCells<'l>>, Error> {
        if self.header.is_none() || !self.preamble.is_empty() {
            self.open_block(row)?;
        }
        let Some(header) = self.header.as_ref().filter(|_| !self.is_in_other_table) else {
            self.preamble.lines.clear();
            return Ok(None);
        };
        let cells = header.split(row).map_err(|cause| self.invalid(cause))?;
        if self.shapes.len() < MOST_SHAPES {
            self.shapes.push(lines::shape(&cells));
        }
        Ok(Some(cells))
    }

    /// Settles the header of `row`, the first of its block.
    fn open_block(&mut self, row: &str) -> Result<(), Error> {
        self.shapes.clear();
        let (offered, earlier) = (std::mem::take(&mut self.preamble.headers), self.header.take());
        self.header = match self.wanted.declared {
            Some(names) => Some(Header::declared(names).above(row).1),
            None => block::header(earlier.as_ref(), &offered, row),
        };
        let is_kept = |header: &&Header| earlier.is_some_and(|old| old.line == header.line);
        let Some(kept) = self.header.as_ref().filter(is_kept) else {
            self.is_in_other_table = false;
            return Ok(());
        };
        match block::rows_below(kept, &self.preamble.lines, !offered.is_empty(), row) {
            Rows::SameTable => {}
            Rows::OtherTable(Text { line, content, .. }) => {
                let notice =
                    format!("the table under line {line} has other columns, and is dropped");
                self.remainder.notices.push(notice);
                self.remainder.other_tables.push(content.trim().into());
                self.is_in_other_table = true;
            }
            Rows::Unclear(Text { line, content, .. }) => {
                let content = quoted(content.trim());
                let cause = "is neither a row, nor a known header, nor a title with a scale";
                return Err(Error::invalid(self.file, *line, format!("{content} {cause}")));
            }
        }
        Ok(())
    }

    /// Gives a row to `read`, without its index.
    fn hand_on<E: From<Error>>(
        &mut self,
        cells: &[Cow<str>],
        read: &mut impl FnMut(&mut Cells) -> Result<(), E>,
    ) -> Result<(), E> {
        let Some(header) = &self.header else { return Ok(()) };
        let opens_block = self.last_cells.is_empty() || !self.preamble.is_empty();
        if header.is_indexed {
            // An index that repeats is a column that lacks its name.
            if !opens_block && self.last_index == cells[0] {
                return Err(self.invalid(header.miscount(cells.len())).into());
            }
            (*cells[0]).clone_into(&mut self.last_index);
        }
        self.last_cells.push(cells.last().map_or("", |cell| cell));
        read(&mut Cells {
            file: self.file,
            header,
            marks: &mut self.marks,
            line: self.line,
            cells: &cells[usize::from(header.is_indexed)..],
            titles: if opens_block { Some(&self.preamble.lines) } else { None },
        })?;
        self.preamble.lines.clear();
        Ok(())
    }

    /// Refuses a file that has no rows, is cut short, or has numbers with two readings.
    pub(super) fn finish(mut self) -> Result<Remainder, Error> {
        if self.last_cells.is_empty() {
            return Err(self.preamble.lack_of_rows(self.file, self.wanted));
        }
        if let Some(cut) = self.truncated_end() {
            return Err(self.invalid(format!("the file seems truncated within {}", quoted(cut))));
        }
        if let Some(Text { line, content, .. }) = self.preamble.first_plain() {
            let notice = format!("no rows follow line {line}, {}", quoted(content.trim()));
            self.remainder.notices.push(notice);
        }
        self.marks.require_unambiguous(self.file)?;
        Ok(self.remainder)
    }

    /// The number, or the start of a row, within which the file breaks off.
    fn truncated_end(&self) -> Option<&str> {
        match &self.preamble.lines[..] {
            _ if self.ends_in_space || self.is_in_other_table => None,
            [] => self.last_cells.cut_short(),
            [only] if !only.is_comment && lines::words(&only.content).count() <= 2 => {
                Some(&only.content)
            }
            _ => None,
        }
    }

    fn invalid(&self, cause: impl Into<String>) -> Error {
        Error::invalid(self.file, self.line, cause)
    }
}
