//! The scale of a table that has no column for it: from its titles, else from the user.

use super::{Conventions, Results};
use crate::Error;
use crate::error::quoted;
use crate::table::Cells;
use crate::table::title::{self, Statement};

/// A title such as `Q = 1.4` stands for the scenario's scale that rounds to it, if that is this near.
const LARGEST_ROUNDING: f64 = 0.02;

/// The scales that the titles have given so far.
pub(super) struct Titles<'a> {
    file: &'a str,
    conventions: &'a Conventions,
    /// The line and the scale of each title that differs from the one before.
    found: Vec<(usize, f64)>,
    /// The records that go by a title.
    pub(super) records: Vec<usize>,
}

impl<'a> Titles<'a> {
    pub(super) fn new(file: &'a str, conventions: &'a Conventions) -> Self {
        Self { file, conventions, found: Vec::new(), records: Vec::new() }
    }

    /// The scale of the latest title.
    pub(super) fn current(&self) -> Option<f64> {
        self.found.last().map(|title| title.1)
    }

    /// Reads the text above the first row of a block.
    pub(super) fn read(&mut self, cells: &Cells) -> Result<(), Error> {
        let columns = cells.names().len();
        let decimal_commas = (0..columns).all(|column| !cells.text(column).contains('.'));
        let mut stated = Vec::new();
        for text in cells.titles() {
            let statements = title::statements(&text.content, decimal_commas).into_iter();
            let all = statements.chain(title::of_xfitter(&text.content, columns));
            stated.extend(all.map(|statement| (text, statement.is_initial, self.scale(statement))));
        }
        // Beside another scale, the start's is named only as the origin of the values.
        let expected = &self.conventions.expected;
        if !expected.is_start || stated.iter().any(|title| !title.1) {
            stated.retain(|title| !title.1);
        }
        if stated.iter().any(|title| title.2 != expected.start) {
            stated.retain(|title| title.2.is_none() || title.2 != expected.start);
        }
        let Some(&(text, _, q)) = stated.last() else { return Ok(()) };
        let remedy = if expected.is_start {
            "correct the title"
        } else {
            "correct the title, or declare the scale with --q"
        };
        let cause = match (q, stated.iter().find(|other| other.2 != q)) {
            (Some(q), None) => {
                if self.current() != Some(q) {
                    self.found.push((text.line, q));
                }
                return Ok(());
            }
            _ if self.conventions.q.is_some() && self.found.is_empty() => return Ok(()),
            (_, Some((other, ..))) if other.line != text.line => {
                format!("line {} has {}", other.line, quoted(other.content.trim()))
            }
            _ => "it does not give one Q".into(),
        };
        let title = quoted(text.content.trim());
        let cause = format!("the scale of the title {title} is ambiguous: {cause}; {remedy}");
        Err(Error::invalid(self.file, text.line, cause))
    }

    fn scale(&self, statement: Statement) -> Option<f64> {
        let q = self.conventions.scale(statement.number?, statement.is_squared);
        let is_squared = statement.is_squared || self.conventions.q_squared;
        let rounding = statement.rounding * if is_squared { 0.5 } else { 1.0 };
        let expected = &self.conventions.expected;
        let known = expected.scales.iter().chain(&expected.start).chain(&self.conventions.q);
        let gap = |known: &&f64| (*known / q - 1.0).abs();
        let nearest = known.min_by(|one, other| gap(one).total_cmp(&gap(other)));
        Some(
            nearest
                .filter(|known| gap(known) <= rounding.min(LARGEST_ROUNDING))
                .map_or(q, |&known| known),
        )
    }

    /// Names each title that contradicts the user. A declared scale wins over a file's only one.
    pub(super) fn settle(self, results: &mut Results) {
        let expected = &self.conventions.expected;
        if let (&[(line, own)], Some(declared)) = (&self.found[..], self.conventions.q) {
            self.records.iter().for_each(|&index| results.records[index].q = declared);
            if own != declared {
                results.notices.push(format!(
                    "the title in line {line} gives Q = {own} GeV, but the declared {declared} GeV is taken"
                ));
            }
        } else if !expected.is_start && !expected.scales.is_empty() {
            let is_other = |q: f64| !expected.scales.contains(&q) && Some(q) != expected.start;
            let others = self.found.iter().filter(|title| is_other(title.1)).take(3);
            results.notices.extend(others.map(|(line, q)| {
                format!("the title in line {line} gives Q = {q} GeV, which is taken, though the scenario has output.q = {:?}", expected.scales)
            }));
        }
    }
}
