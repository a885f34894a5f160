//! The names of the columns, and how a row falls into them.

use super::lines::{self, Text, without_remark};
use super::separator::Separator;
use crate::names::{is_squared_scale, plain, split_unit};
use std::borrow::Cow;

/// Words that show a line to be a sentence about the columns, and not their names.
const PROSE: &[&str] = &["and", "are", "at", "for", "is", "of", "only", "the", "with", "="];

#[derive(Clone)]
pub(super) struct Header {
    /// `None` for names that the user has declared.
    pub(super) line: Option<usize>,
    pub(super) names: Vec<String>,
    pub(super) separator: Separator,
    pub(super) is_comment: bool,
    /// Whether each row starts with a number that has no name, as pandas and R print them.
    pub(super) is_indexed: bool,
    /// The character at which the first name ends.
    first_end: usize,
}

impl Header {
    pub(super) fn declared(names: &[String]) -> Self {
        let (names, separator) = (names.to_vec(), Separator::Mark(b';'));
        Self { line: None, names, separator, is_comment: false, is_indexed: false, first_end: 0 }
    }

    /// The ways in which a line can be a header: with its names as they stand, or mended.
    pub(super) fn readings(text: &Text, is_header: &dyn Fn(&[String]) -> bool) -> Vec<Self> {
        let content = without_remark(&text.content);
        let with = |separator: Separator| {
            let names: Vec<String> = separator.split(content).into_iter().map(Into::into).collect();
            let mended = Some(mended(&names, separator)).filter(|mended| *mended != names);
            let header = |names| Self {
                line: Some(text.line),
                names,
                separator,
                is_comment: text.is_comment,
                is_indexed: false,
                first_end: word_ends(content).next().unwrap_or_default(),
            };
            let both = mended.into_iter().chain([names]);
            both.filter(|names| is_header(names)).map(header).collect::<Vec<_>>()
        };
        Separator::ALL.into_iter().map(with).find(|found| !found.is_empty()).unwrap_or_default()
    }

    /// Joins the units in the line `below` to their names. A lone unit is that of every scale.
    pub(super) fn take_units(&mut self, below: &Text) {
        let is_unit = |word: &str| {
            let (rest, unit) = split_unit(word);
            unit.is_some() && rest.is_empty()
        };
        let is_idle = |word: &str| !word.contains(char::is_alphabetic);
        if !lines::words(&below.content).all(|word| is_unit(word) || is_idle(word)) {
            return;
        }
        let cells = self.separator.split(&below.content);
        let is_aligned = cells.len() == self.names.len()
            || self.separator != Separator::Spaces && cells.len() > 1;
        for (index, name) in self.names.iter_mut().enumerate() {
            let unit = if is_aligned {
                cells.get(index).map(|cell| &**cell).filter(|cell| is_unit(cell))
            } else {
                let is_scale = is_squared_scale(&plain(name)).is_some();
                lines::words(&below.content).find(|word| is_scale && is_unit(word))
            };
            if let (Some(unit), None) = (unit, split_unit(name).1) {
                *name = format!("{name} {unit}");
            }
        }
    }

    /// Whether one of `names` stands in the same place in this header.
    pub(super) fn shares_a_column(&self, names: &[impl AsRef<str>]) -> bool {
        self.names.iter().zip(names).any(|(own, other)| own.eq_ignore_ascii_case(other.as_ref()))
    }

    /// This header as it applies to `row`, and whether the two fit.
    pub(super) fn above(&self, row: &str) -> (bool, Self) {
        let with = |is_indexed: bool| {
            let separator = self.separator.for_row(row, self.names.len() + usize::from(is_indexed));
            Self { separator, is_indexed, ..self.clone() }
        };
        let (plain, indexed) = (with(false), with(true));
        if plain.split(row).is_ok() {
            let is_prose = self.names.iter().any(|name| PROSE.contains(&&*name.to_lowercase()));
            return (!is_prose, plain);
        }
        // A column that merely lacks its name is told from an index by where the names stand.
        let shows_an_index = word_ends(row).nth(1) == Some(self.first_end)
            || indexed
                .split(row)
                .is_ok_and(|cells| self.is_indexed || matches!(&*cells[0], "0" | "1"));
        let fits = self.line.is_some() && shows_an_index && indexed.split(row).is_ok();
        (fits, if fits { indexed } else { plain })
    }

    /// The cells of a row, its index included, or what is wrong with their number.
    pub(super) fn split<'a>(&self, row: &'a str) -> Result<Vec<Cow<'a, str>>, String> {
        let wanted = self.names.len() + usize::from(self.is_indexed);
        let mut cells = self.separator.split(row);
        if self.separator == Separator::Mark(b'\t') && cells.len() != wanted {
            // Tabs that align columns come in runs, and mixed with spaces.
            let words = Separator::Spaces.split(row);
            cells = if words.len() == wanted { words } else { cells };
        }
        let ends_in_empty_cells = || match self.separator {
            Separator::Mark(mark) => row.matches(char::from(mark)).count() + 1 >= wanted,
            Separator::Spaces => false,
        };
        let fits = cells.len() == wanted || cells.len() < wanted && ends_in_empty_cells();
        if fits
            && !(self.is_indexed && cells.first().is_none_or(|cell| cell.parse::<u64>().is_err()))
        {
            return Ok(cells);
        }
        Err(self.miscount(cells.len()))
    }

    pub(super) fn miscount(&self, found: usize) -> String {
        let hint = if found < self.names.len() + usize::from(self.is_indexed) {
            "the row is incomplete, or the file is truncated"
        } else if self.separator == Separator::Mark(b',') {
            "decimal commas are ambiguous in a comma-separated file, so use points or semicolons"
        } else {
            "each column needs a name"
        };
        format!("found {found} cells for {} columns; {hint}", self.names.len())
    }
}

fn word_ends(line: &str) -> impl Iterator<Item = usize> {
    let pairs = line.chars().zip(line.chars().skip(1).chain([' ']));
    (1..).zip(pairs).filter(|(_, (own, next))| *own != ' ' && *next == ' ').map(|end| end.0)
}

/// Joins the pieces of names such as `u - ubar`, `Q [GeV]` and `xg(x,Q)`, and drops a `Columns:`.
fn mended(names: &[String], separator: Separator) -> Vec<String> {
    let is_operator = |name: &str| matches!(name, "+" | "-" | "*" | "/");
    let glue = if separator == Separator::Mark(b',') { "," } else { " " };
    let mut whole: Vec<String> = Vec::new();
    let mut after_operator = false;
    for name in names.iter().skip_while(|name| name.ends_with(':')) {
        let is_piece = separator == Separator::Spaces
            && (after_operator
                || is_operator(name)
                || name.starts_with('[')
                || name.starts_with('(') && split_unit(name).1.is_some());
        match whole.last_mut() {
            Some(last) if is_piece || last.matches('(').count() > last.matches(')').count() => {
                *last += &format!("{glue}{name}");
            }
            _ => whole.push(name.clone()),
        }
        after_operator = is_operator(name);
    }
    whole
}
