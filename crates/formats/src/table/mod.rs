//! The one place where text becomes a table: titles, comments, separators and decimal marks.
//!
//! [`reader`] has the grammar.

mod block;
mod cells;
mod header;
mod lines;
mod preamble;
mod reader;
mod separator;
pub(crate) mod title;
mod truncation;

pub(crate) use cells::Cells;

use crate::number::Marks;
use crate::{Error, text};
use header::Header;
use reader::TableReader;
use std::borrow::Cow;
use std::io::Read;

/// The longest line of a table that is streamed, in bytes.
const LONGEST_LINE: u64 = 1 << 20;

/// The table that is looked for.
#[derive(Clone, Copy)]
pub(crate) struct Wanted<'a> {
    pub(crate) is_header: &'a dyn Fn(&[String]) -> bool,
    /// Describes a header, for messages.
    pub(crate) expected: &'a str,
    /// Names that take the place of any header.
    pub(crate) declared: Option<&'a [String]>,
}

/// What a file holds besides the rows that were handed on.
#[derive(Default)]
pub(crate) struct Remainder {
    pub(crate) notices: Vec<String>,
    /// The headers of blocks that are some other table.
    pub(crate) other_tables: Vec<String>,
}

/// Hands each row of `text` to `read`, and then refuses the table if its numbers were ambiguous.
pub(crate) fn read(
    file: &str,
    text: &str,
    wanted: Wanted,
    mut read: impl FnMut(&mut Cells) -> Result<(), Error>,
) -> Result<Remainder, Error> {
    let mut reader = TableReader::new(file, wanted);
    reader.take(text, &mut read)?;
    reader.finish()
}

/// The same for a file of any size and encoding, in constant memory. It returns the notices.
pub(crate) fn stream<E: From<Error>>(
    file: &str,
    source: impl Read,
    is_header: impl Fn(&[String]) -> bool,
    expected: &str,
    mut read: impl FnMut(&mut Cells) -> Result<(), E>,
) -> Result<Vec<String>, E> {
    let mut reader =
        TableReader::new(file, Wanted { is_header: &is_header, expected, declared: None });
    text::read_pieces(file, source, LONGEST_LINE, |piece| {
        reader.take(&text::without_look_alikes(piece), &mut read)
    })?;
    Ok(reader.finish()?.notices)
}

/// The same for cells that need no splitting. The rows count as lines 1, 2, ….
pub(crate) fn read_cells(
    file: &str,
    names: &[String],
    rows: impl Iterator<Item = Vec<String>>,
    mut read: impl FnMut(&mut Cells) -> Result<(), Error>,
) -> Result<Remainder, Error> {
    let (header, mut marks) = (&Header::declared(names), Marks::default());
    for (line, row) in (1..).zip(rows) {
        let cells = &Vec::from_iter(row.iter().map(|cell| Cow::from(cell.trim())));
        let titles = if line == 1 { Some(&[][..]) } else { None };
        read(&mut Cells { file, header, marks: &mut marks, line, cells, titles })?;
    }
    marks.require_unambiguous(file)?;
    Ok(Remainder::default())
}
