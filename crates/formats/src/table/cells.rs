//! One row of a table, under its header.

use super::header::Header;
use super::lines::Text;
use crate::Error;
use crate::error::quoted;
use crate::number::{self, Marks};
use std::borrow::Cow;

pub(crate) struct Cells<'a> {
    pub(super) file: &'a str,
    pub(super) header: &'a Header,
    pub(super) marks: &'a mut Marks,
    pub(super) line: usize,
    pub(super) cells: &'a [Cow<'a, str>],
    /// What stands above the first row of a block.
    pub(super) titles: Option<&'a [Text]>,
}

impl Cells<'_> {
    pub(crate) fn line(&self) -> usize {
        self.line
    }

    /// Whether this is the first row, or one below a title, a comment or a header.
    pub(crate) fn opens_block(&self) -> bool {
        self.titles.is_some()
    }

    /// The lines between the row before and this one.
    pub(crate) fn titles(&self) -> &[Text] {
        self.titles.unwrap_or_default()
    }

    pub(crate) fn names(&self) -> &[String] {
        &self.header.names
    }

    pub(crate) fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// A number, which may be NaN or infinite.
    pub(crate) fn number(&mut self, column: usize) -> Result<f64, Error> {
        let text = self.cells.get(column).map_or("", |cell| cell);
        self.marks.note(self.line, text);
        number::parse_with_either_mark(text).ok_or_else(|| {
            let grouped = number::parse(&text.replace([',', '.', ' ', '\''], "")).is_some();
            self.expected(
                column,
                if grouped { "a number without thousands separators" } else { "a number" },
            )
        })
    }

    pub(crate) fn expected(&self, column: usize, what: &str) -> Error {
        let found = match self.text(column) {
            "" => "is empty".into(),
            text => format!("holds {}", quoted(text)),
        };
        self.invalid(format!(
            "column {} {found}, but must be {what}",
            quoted(&self.names()[column])
        ))
    }

    pub(crate) fn invalid(&self, cause: impl Into<String>) -> Error {
        Error::invalid(self.file, self.line, cause)
    }

    pub(crate) fn invalid_header(&self, cause: impl Into<String>) -> Error {
        Error::invalid(self.file, self.header.line, cause)
    }
}
