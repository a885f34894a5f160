//! What kind of line a line is.

use super::separator::Separator;
use crate::number;
use std::borrow::Cow;

/// These look like comments, but a row that starts with one must not vanish.
const SPREADSHEET_ERRORS: &[&str] = &["#DIV/0!", "#N/A", "#NAME?", "#NUM!", "#REF!", "#VALUE!"];

/// A line that is no row: a title, a header, a remark.
pub(crate) struct Text {
    pub(crate) line: usize,
    /// Without the mark of a comment.
    pub(crate) content: String,
    pub(super) is_comment: bool,
}

/// A blank row, a row of bare separators, or a rule such as `-----`.
pub(super) fn is_filler(line: &str) -> bool {
    line.chars().all(|mark| mark.is_whitespace() || ",;|\"-=+:`".contains(mark))
}

pub(super) fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start().trim_start_matches('"');
    let rest = line.trim_start_matches(['#', '!', '%']);
    let comment = if rest.len() < line.len() { Some(rest) } else { line.strip_prefix("//") };
    comment.filter(|_| !SPREADSHEET_ERRORS.iter().any(|error| line.starts_with(error)))
}

pub(super) fn without_remark(line: &str) -> &str {
    if line.contains('#') { line.split_once(" #").map_or(line, |parts| parts.0) } else { line }
}

pub(super) fn words(line: &str) -> impl Iterator<Item = &str> {
    let words = line.split(|mark: char| mark.is_whitespace() || ",;|\"".contains(mark));
    words.filter(|word| !word.is_empty()).take(Separator::MOST_CELLS)
}

/// How many of the words are numbers, and how many are not.
pub(super) fn count_numbers(line: &str) -> (usize, usize) {
    let numbers = words(line).filter(|word| number::parse(word).is_some()).count();
    (numbers, words(line).count() - numbers)
}

/// Whether a line that follows a row, and holds a number, starts as no sentence does.
pub(super) fn starts_like_a_row(line: &str) -> bool {
    words(line).next().is_some_and(|first| {
        number::parse(first).is_some()
            || first.starts_with('#')
            || !line.contains(char::is_alphabetic)
    })
}

/// Which of the first 64 cells start like numbers.
pub(super) fn shape(cells: &[Cow<str>]) -> u64 {
    let is_numeric = |cell: &str| matches!(cell.as_bytes(), [b'0'..=b'9' | b'.' | b'-' | b'+', ..]);
    cells.iter().take(64).fold(0, |shape, cell| shape << 1 | u64::from(is_numeric(cell)))
}

/// Whether a line is what pandas prints for the rows that it leaves out.
pub(super) fn is_ellipsis(line: &str) -> bool {
    words(line).any(|word| word == "...") && !line.contains(char::is_alphabetic)
}
