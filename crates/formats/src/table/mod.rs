//! The one place where text becomes a table: titles, comments, separators and decimal marks.

mod separator;

use crate::error::quoted;
use crate::number::{self, Marks};
use crate::{Error, limits};
use separator::Separator;
use std::borrow::Cow;

/// How far down the header may stand, blank lines aside.
const TITLE_LINES: usize = 1000;

/// These look like comments, but a row that starts with one must not vanish.
const SPREADSHEET_ERRORS: &[&str] = &["#DIV/0!", "#N/A", "#NAME?", "#NUM!", "#REF!", "#VALUE!"];

/// A header and the text below it.
pub(crate) struct Table<'a> {
    file: &'a str,
    text: &'a str,
    names: Vec<String>,
    header_line: Option<usize>,
    first_row: usize,
    separator: Separator,
}

/// One row of a table.
pub(crate) struct Cells<'a> {
    table: &'a Table<'a>,
    marks: &'a mut Marks,
    line: usize,
    cells: Vec<Cow<'a, str>>,
}

impl<'a> Table<'a> {
    /// Finds the last line above the numbers that `is_header` accepts; it may be a comment.
    ///
    /// `declared` names take the place of any header. `expected` describes a header, for messages.
    pub(crate) fn find(
        file: &'a str,
        text: &'a str,
        declared: Option<&[String]>,
        is_header: impl Fn(&[String]) -> bool,
        expected: &str,
    ) -> Result<Self, Error> {
        let mut header = declared.map(|names| (None, names.to_vec(), Separator::Mark(b';')));
        let mut settled = declared.is_some();
        for (line, content) in filled_lines(text).take(TITLE_LINES) {
            let comment = comment(content);
            let found = Separator::ALL.into_iter().find_map(|separator| {
                let cells = separator.split(comment.unwrap_or(content));
                let names: Vec<String> = cells.into_iter().map(Cow::into_owned).collect();
                is_header(&names).then_some((Some(line), names, separator))
            });
            if found.is_some() {
                // A comment below a plain header is a remark on it, not another header.
                if declared.is_none() && !(settled && comment.is_some()) {
                    (header, settled) = (found, comment.is_none());
                }
            } else if comment.is_none()
                && is_row(content, settled && declared.is_none())
                && let Some((header_line, names, own)) = header
            {
                let separator = own.for_row(content, names.len());
                return Ok(Self { file, text, names, header_line, first_row: line, separator });
            }
        }
        let first_line = filled_lines(text).find(|line| comment(line.1).is_none());
        Err(match (header, first_line) {
            (_, None) => Error::invalid(file, None, "is empty"),
            (Some((line, ..)), _) => {
                Error::invalid(file, line, "no rows of numbers follow the header")
            }
            (None, Some((line, _))) => {
                Error::invalid(file, line, format!("found no header that names {expected}"))
            }
        })
    }

    pub(crate) fn names(&self) -> &[String] {
        &self.names
    }

    pub(crate) fn invalid_header(&self, cause: impl Into<String>) -> Error {
        Error::invalid(self.file, self.header_line, cause)
    }

    /// Hands each row to `read`, and then refuses the table if its numbers were ambiguous.
    pub(crate) fn read_rows(
        &self,
        mut read: impl FnMut(&mut Cells) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (mut marks, mut rows) = (Marks::default(), 0);
        let mut last_cells = Vec::new();
        for (line, content) in filled_lines(self.text).skip_while(|row| row.0 < self.first_row) {
            if comment(content).is_some() {
                continue;
            }
            let cells = self.split(line, content.split_once(" #").map_or(content, |row| row.0))?;
            // Files that were joined repeat their header.
            if cells.iter().eq(&self.names) {
                continue;
            }
            rows += 1;
            if rows > limits::ROWS {
                let cause = format!("the table has more than the limit of {} rows", limits::ROWS);
                return Err(Error::invalid(self.file, line, cause));
            }
            last_cells.truncate(7);
            last_cells.insert(0, cells.last().cloned().unwrap_or_default());
            read(&mut Cells { table: self, marks: &mut marks, line, cells })?;
        }
        if !self.text.ends_with(char::is_whitespace) && is_cut_short(&last_cells) {
            let cause = format!("the file seems truncated within {}", quoted(&last_cells[0]));
            return Err(Error::invalid(self.file, self.text.lines().count(), cause));
        }
        marks.require_unambiguous(self.file)
    }

    fn split(&self, line: usize, content: &'a str) -> Result<Vec<Cow<'a, str>>, Error> {
        let wanted = self.names.len();
        let mut cells = self.separator.split(content);
        if self.separator == Separator::Mark(b'\t') && cells.len() != wanted {
            // Tabs that align columns come in runs, and mixed with spaces.
            let words = Separator::Spaces.split(content);
            cells = if words.len() == wanted { words } else { cells };
        }
        let given = match self.separator {
            Separator::Mark(mark) => content.matches(char::from(mark)).count() + 1,
            Separator::Spaces => cells.len(),
        };
        if cells.len() <= wanted && given.max(cells.len()) >= wanted {
            return Ok(cells);
        }
        let hint = if cells.len() < wanted {
            "the row is incomplete, or the file is truncated"
        } else if self.separator == Separator::Mark(b',') {
            "decimal commas are ambiguous in a comma-separated file, so use points or semicolons"
        } else {
            "each column needs a name"
        };
        let cause = format!("found {} cells for {wanted} columns; {hint}", cells.len());
        Err(Error::invalid(self.file, line, cause))
    }
}

impl Cells<'_> {
    pub(crate) fn line(&self) -> usize {
        self.line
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
            quoted(&self.table.names[column])
        ))
    }

    pub(crate) fn invalid(&self, cause: impl Into<String>) -> Error {
        Error::invalid(self.table.file, self.line, cause)
    }
}

/// The numbered lines, but for blank rows, rows of bare separators and rules such as `-----`.
fn filled_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_filler = |mark: char| mark.is_whitespace() || ",;|\"-=+:`".contains(mark);
    (1..).zip(text.lines()).filter(move |line| !line.1.chars().all(is_filler))
}

fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start().trim_start_matches('"');
    if SPREADSHEET_ERRORS.iter().any(|error| line.starts_with(error)) {
        return None;
    }
    let rest = line.trim_start_matches(['#', '!', '%']);
    (rest.len() < line.len()).then_some(rest).or_else(|| line.strip_prefix("//"))
}

/// Tells a row from a line of units, or from a title, which may hold a number too.
fn is_row(line: &str, below_titles: bool) -> bool {
    let words = line.split(|mark: char| mark.is_whitespace() || ",;|\"".contains(mark));
    let words = words.filter(|word| !word.is_empty()).take(Separator::MOST_CELLS);
    let (numbers, others): (Vec<_>, Vec<_>) = words.partition(|word| number::parse(word).is_some());
    numbers.len() > if below_titles { 0 } else { others.len() }
}

/// Whether the newest of a column's cells lacks the exponent, or a digit of it, that all others have.
fn is_cut_short(cells: &[Cow<str>]) -> bool {
    let exponent_digits = |cell: &str| {
        let exponent = cell.split_once(['e', 'E', 'd', 'D']).map_or("", |parts| parts.1);
        exponent.bytes().filter(u8::is_ascii_digit).count()
    };
    let [newest, earlier @ ..] = cells else { return false };
    let is_number = |cell: &str| number::parse_with_either_mark(cell).is_some_and(f64::is_normal);
    // Shortest forms have exponents only where they need them, and few digits.
    let fixed_width = earlier.iter().all(|cell| is_number(cell) && cell.len() >= 8);
    earlier.len() >= 3
        && fixed_width
        && is_number(newest)
        && earlier.iter().all(|cell| {
            exponent_digits(cell) > exponent_digits(newest) && cell.len() > newest.len()
        })
}
