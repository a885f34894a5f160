//! Goes through a table line by line, and tells its rows from the text around them.

use super::block::{self, Sequel};
use super::header::Header;
use super::lines::{self, Text};
use super::separator::Separator;
use super::{Cells, Remainder, Wanted, title};
use crate::Error;
use crate::error::quoted;
use crate::number::Marks;
use std::borrow::Cow;

/// How many lines of text may stand above the first row. Of later text, this many are kept.
const TITLE_LINES: usize = 1000;

/// How many rows show whether the last one is cut short.
const RECENT: usize = 8;

pub(super) struct Reader<'a> {
    file: &'a str,
    wanted: Wanted<'a>,
    line: usize,
    ends_in_space: bool,
    /// The header of the last block.
    header: Option<Header>,
    is_other_table: bool,
    /// The text since the last row, and the headers that it may hold.
    above: Vec<Text>,
    candidates: Vec<Header>,
    rows: usize,
    shape: u64,
    index: String,
    last_cells: [String; RECENT],
    marks: Marks,
    remainder: Remainder,
}

impl<'a> Reader<'a> {
    pub(super) fn new(file: &'a str, wanted: Wanted<'a>) -> Self {
        Self {
            file,
            wanted,
            line: 0,
            ends_in_space: true,
            header: None,
            is_other_table: false,
            above: Vec::new(),
            candidates: Vec::new(),
            rows: 0,
            shape: 0,
            index: String::new(),
            last_cells: Default::default(),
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
        self.ends_in_space = text.chars().last().map_or(self.ends_in_space, char::is_whitespace);
        for content in text.lines() {
            self.line += 1;
            let Some(cells) = self.cells_of(content)? else { continue };
            let Some(header) = &self.header else { continue };
            let opens_block = self.rows == 0 || !self.above.is_empty();
            if header.is_indexed {
                if !opens_block && self.index == cells[0] {
                    return Err(self.invalid(header.miscount(cells.len())).into());
                }
                (*cells[0]).clone_into(&mut self.index);
            }
            self.rows += 1;
            cells
                .last()
                .map_or("", |cell| cell)
                .clone_into(&mut self.last_cells[self.rows % RECENT]);
            read(&mut Cells {
                file: self.file,
                header,
                marks: &mut self.marks,
                line: self.line,
                cells: &cells[usize::from(header.is_indexed)..],
                titles: opens_block.then_some(&self.above),
            })?;
            self.above.clear();
        }
        Ok(())
    }

    fn invalid(&self, cause: impl Into<String>) -> Error {
        Error::invalid(self.file, self.line, cause)
    }

    /// The cells of a line that is a row of the wanted table. Any other line is noted.
    fn cells_of<'l>(&mut self, content: &'l str) -> Result<Option<Vec<Cow<'l, str>>>, Error> {
        if lines::is_filler(content) {
            return Ok(None);
        }
        let (comment, row) = (lines::comment(content), lines::without_remark(content));
        let shape = |cells: &[Cow<str>]| lines::shape(cells.iter().map(|cell| &**cell));
        // Nearly every line is like the row before it.
        if let Some(header) = &self.header
            && (comment.is_none() && self.above.is_empty() && !self.is_other_table)
            && let Ok(cells) = header.split(row)
            && shape(&cells) == self.shape
        {
            return Ok(Some(cells));
        }
        let content = comment.unwrap_or(content).into();
        let text = Text { line: self.line, content, is_comment: comment.is_some() };
        let readings = Header::readings(&text, self.wanted.is_header);
        if comment.is_none()
            && lines::words(row).any(|word| word == "...")
            && !row.contains(char::is_alphabetic)
            && (self.header.is_some() || !self.candidates.is_empty())
        {
            return Err(self.invalid("\"...\" stands for values that were left out; with pandas, use to_string() or to_csv()"));
        }
        if comment.is_some() || !readings.is_empty() || !self.is_row(row) {
            self.candidates.extend(readings);
            self.above.push(text);
            if self.above.len() > TITLE_LINES {
                if self.header.is_none() {
                    return Err(self.no_rows());
                }
                self.above.drain(..TITLE_LINES / 2);
                self.candidates.retain(|header| header.line >= Some(self.above[0].line));
            }
            return Ok(None);
        }
        if self.header.is_none() || !self.above.is_empty() {
            self.open_block(row)?;
        }
        let Some(header) = self.header.as_ref().filter(|_| !self.is_other_table) else {
            self.above.clear();
            return Ok(None);
        };
        let cells = header.split(row).map_err(|cause| self.invalid(cause))?;
        self.shape = shape(&cells);
        Ok(Some(cells))
    }

    /// Tells a row, even a damaged one, from a line of units or a title, which may hold numbers too.
    fn is_row(&self, row: &str) -> bool {
        let (numbers, others) = lines::census(row);
        if numbers == 0 || row.contains('=') && !(numbers > others && lines::starts_like_a_row(row))
        {
            return false;
        }
        let follows_a_row = self.above.iter().all(|text| text.is_comment);
        match (&self.header, self.wanted.declared) {
            (Some(header), _) if follows_a_row => {
                numbers > others
                    || lines::starts_like_a_row(row)
                    || header.separator != Separator::Spaces
                        && header.separator.split(row).len() > 1
            }
            (None, Some(names)) => {
                numbers > others && title::of_xfitter(row, names.len()).is_none()
            }
            (None, None) if self.candidates.is_empty() => false,
            _ => {
                let claims = |header: &Header| match header.line
                    == self.above.last().map(|text| text.line)
                {
                    true => !header.is_comment || header.above(row).0,
                    false => numbers > 1 && header.above(row).0,
                };
                numbers > others
                    || self.candidates.last().is_some_and(claims) && !title::gives_a_scale(row)
            }
        }
    }

    /// Settles the header of `row`, the first below some text.
    fn open_block(&mut self, row: &str) -> Result<(), Error> {
        let (candidates, earlier) = (std::mem::take(&mut self.candidates), self.header.take());
        self.header = match self.wanted.declared {
            Some(names) => Some(Header::declared(names).above(row).1),
            None => block::header(earlier.as_ref(), &candidates, row),
        };
        let kept =
            self.header.as_ref().filter(|new| earlier.is_some_and(|old| old.line == new.line));
        match kept.map(|header| block::sequel(header, &self.above, !candidates.is_empty(), row)) {
            None => self.is_other_table = false,
            Some(Sequel::Same) => {}
            Some(Sequel::Other(Text { line, content, .. })) => {
                let notice =
                    format!("the table under line {line} has other columns, and is dropped");
                self.remainder.notices.push(notice);
                self.remainder.other_tables.push(content.trim().into());
                self.is_other_table = true;
            }
            Some(Sequel::Unclear(Text { line, content, .. })) => {
                let cause = "is neither a row, nor a known header, nor a title with a scale";
                return Err(Error::invalid(
                    self.file,
                    *line,
                    format!("{} {cause}", quoted(content.trim())),
                ));
            }
        }
        Ok(())
    }

    fn no_rows(&self) -> Error {
        let Some(first) = self.above.iter().find(|text| !text.is_comment) else {
            return Error::invalid(self.file, None, "is empty");
        };
        let header = self.candidates.iter().max_by_key(|header| !header.is_comment);
        if header.is_none() && self.wanted.declared.is_none() {
            let cause = format!("found no header that names {}", self.wanted.expected);
            return Error::invalid(self.file, first.line, cause);
        }
        Error::invalid(
            self.file,
            header.and_then(|header| header.line),
            "no rows of numbers follow the header",
        )
    }

    pub(super) fn finish(mut self) -> Result<Remainder, Error> {
        if self.rows == 0 {
            return Err(self.no_rows());
        }
        let newest = &self.last_cells[self.rows % RECENT];
        let earlier =
            (1..self.rows.min(RECENT)).map(|back| &self.last_cells[(self.rows - back) % RECENT]);
        let cut = match &self.above[..] {
            _ if self.ends_in_space || self.is_other_table => None,
            [] => lines::is_cut_short(newest, &Vec::from_iter(earlier)).then_some(newest),
            [only] => (!only.is_comment && lines::words(&only.content).count() <= 2)
                .then_some(&only.content),
            _ => None,
        };
        if let Some(cut) = cut {
            return Err(self.invalid(format!("the file seems truncated within {}", quoted(cut))));
        }
        if let Some(text) = self.above.iter().find(|text| !text.is_comment) {
            let content = quoted(text.content.trim());
            let notice = format!("no rows follow line {}, {content}", text.line);
            self.remainder.notices.push(notice);
        }
        self.marks.require_unambiguous(self.file)?;
        Ok(self.remainder)
    }
}
