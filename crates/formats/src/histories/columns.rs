//! Which column holds what.

use super::row::{self, Row};
use crate::error::quoted;
use crate::table::Cells;
use crate::{Error, names};

pub(super) const EXPECTED: &str = "the columns q,parton,x,mu,ancestor,y";

const REQUIRED: [&str; 6] = ["q", "parton", "x", "mu", "ancestor", "y"];

#[derive(Debug, Default)]
pub(super) struct Columns {
    /// In the order of [`REQUIRED`].
    required: [usize; 6],
    weight: Option<usize>,
    /// Whether Q and μ are given by their squares.
    squared: [bool; 2],
}

/// The name of a column without its unit, and without the square of a scale.
fn meaning(name: &str) -> String {
    match names::plain(name).as_str() {
        "q2" => "q".into(),
        "mu2" => "mu".into(),
        other => other.into(),
    }
}

/// Most of the names make a header, so that one which is missing can be named.
pub(super) fn is_header(names: &[String]) -> bool {
    let meanings: Vec<String> = names.iter().map(|name| meaning(name)).collect();
    REQUIRED.iter().filter(|&required| meanings.iter().any(|name| name == required)).count() >= 4
}

impl Columns {
    pub(super) fn find(names: &[String]) -> Result<Self, String> {
        let meanings: Vec<String> = names.iter().map(|name| meaning(name)).collect();
        let only = |what: &str, fits: &dyn Fn(&str) -> bool| {
            let mut found = (0..names.len()).filter(|&column| fits(&meanings[column]));
            match (found.next(), found.next()) {
                (Some(one), Some(other)) => Err(format!(
                    "both {} and {} may be the column {what}; keep one, or name it {what} alone",
                    quoted(&names[one]),
                    quoted(&names[other])
                )),
                (one, _) => Ok(one),
            }
        };
        let mut required = [0; 6];
        for (column, what) in required.iter_mut().zip(REQUIRED) {
            let missing = || format!("has no column {what}; it needs {EXPECTED}");
            *column = only(what, &|name| name == what)?.ok_or_else(missing)?;
        }
        // Weights that went unread would fail a correct shower.
        let like_weight = |name: &str| {
            matches!(name, "w" | "wt") || ["weight", "wgt"].iter().any(|part| name.contains(part))
        };
        let weight = match only("weight", &|name| name == "weight")? {
            None => only("weight", &like_weight)?,
            named => named,
        };
        let squared =
            [required[0], required[3]].map(|column| names::plain(&names[column]).ends_with('2'));
        Ok(Self { required, weight, squared })
    }

    /// A notice of the other columns, if there are any.
    pub(super) fn unread(&self, names: &[String]) -> Option<String> {
        let is_read = |column| self.required.contains(&column) || self.weight == Some(column);
        let others =
            names.iter().enumerate().filter(|(column, name)| !is_read(*column) && !name.is_empty());
        let others: Vec<String> = others.map(|(_, name)| quoted(name)).collect();
        (!others.is_empty()).then(|| format!("these columns are not read: {}", others.join(", ")))
    }

    pub(super) fn read(&self, cells: &mut Cells) -> Result<Row, Error> {
        let [q, parton, x, mu, ancestor, y] = self.required;
        let mut scale = |column, squared| {
            cells
                .number(column)
                .map(|value| if squared && value > 0.0 { value.sqrt() } else { value })
        };
        let (q, mu) = (scale(q, self.squared[0])?, scale(mu, self.squared[1])?);
        let (x, y) = (cells.number(x)?, cells.number(y)?);
        let weight = self.weight.map_or(Ok(1.0), |column| cells.number(column))?;
        row::named((q, cells.text(parton), x), (mu, cells.text(ancestor), y), weight)
            .map_err(|cause| cells.invalid(cause))
    }
}
