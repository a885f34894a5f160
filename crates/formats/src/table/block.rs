//! What the text above a run of rows says about them.

use super::header::Header;
use super::lines::{self, Text};
use super::separator::Separator;
use super::title;

/// What the rows below some text are.
pub(super) enum Rows<'a> {
    /// More rows of the table above.
    SameTable,
    /// Some other table, with this header.
    OtherTable(&'a Text),
    /// Unknown, because this line may be a header or a damaged row.
    Unclear(&'a Text),
}

/// The last header that fits the row, and a plain line rather than a comment.
///
/// A comment replaces the `earlier` header only if it keeps a column in its place, as a remark does not.
pub(super) fn header(earlier: Option<&Header>, candidates: &[Header], row: &str) -> Option<Header> {
    let may_replace = |new: &&Header| {
        earlier.is_none_or(|old| {
            !new.is_comment || old.shares_a_column(&new.names) || !old.above(row).0
        })
    };
    let rank = |(fits, header): &(bool, Header)| {
        let is_new = earlier.is_none_or(|old| old.line != header.line);
        (*fits, is_new && !header.is_comment, is_new == *fits)
    };
    let choices = earlier.into_iter().chain(candidates.iter().filter(may_replace));
    choices.map(|header| header.above(row)).max_by_key(rank).map(|best| best.1)
}

/// Judges the text `above` a row that has no new header. `has_header` says whether a line of it
/// looked like one all the same.
pub(super) fn rows_below<'a>(
    header: &Header,
    above: &'a [Text],
    has_header: bool,
    row: &str,
) -> Rows<'a> {
    let mut widths = Separator::ALL.iter().map(|separator| separator.split(row).len());
    let width = widths.find(|&width| width > 1);
    // As many names as the row has cells.
    let names_of = |text: &'a Text| {
        let mut readings = Separator::ALL.iter().map(|separator| separator.split(&text.content));
        let names = readings.find(|names| Some(names.len()) == width);
        names.filter(|_| lines::count_numbers(&text.content).0 == 0 && header.line.is_some())
    };
    let is_other = |&text: &&'a Text| {
        let is_word =
            |name: &str| name.len() > 2 && name.bytes().all(|byte| byte.is_ascii_lowercase());
        names_of(text).is_some_and(|names| {
            let is_remark = text.is_comment && names[1..].iter().all(|name| is_word(name));
            header.shares_a_column(&names) && !is_remark
        })
    };
    if let Some(text) = above.iter().rfind(is_other).filter(|_| !has_header) {
        return Rows::OtherTable(text);
    }
    let is_titled = has_header || above.iter().any(|text| title::gives_a_scale(&text.content));
    let last = above.iter().rfind(|text| !text.is_comment);
    last.filter(|text| !is_titled || names_of(text).is_some())
        .map_or(Rows::SameTable, Rows::Unclear)
}
