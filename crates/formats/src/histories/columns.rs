//! Which column holds what.

use super::row::{self, HistoryRow};
use crate::error::quoted;
use crate::names::ScaleUnit;
use crate::table::Cells;
use crate::{Error, names};

pub(super) const EXPECTED: &str = "the columns q,parton,x,mu,ancestor,y";

const REQUIRED: [&str; 6] = ["q", "parton", "x", "mu", "ancestor", "y"];

#[derive(Debug, Default)]
pub(super) struct HistoryColumns {
    /// In the order of [`REQUIRED`].
    required: [usize; 6],
    weight: Option<usize>,
    /// Of Q and of μ.
    units: [ScaleUnit; 2],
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

impl HistoryColumns {
    pub(super) fn find(names: &[String]) -> Result<Self, String> {
        let mut required = [0; 6];
        for (column, what) in required.iter_mut().zip(REQUIRED) {
            let found = names::only_column(names, what, |name| meaning(name) == what)?;
            *column = found.ok_or_else(|| format!("has no column {what}; it needs {EXPECTED}"))?;
        }
        let weight = names::weight_column(names)?;
        let unit = |column: usize| {
            let name = &names[column];
            ScaleUnit::of_column(name, names::plain(name).ends_with('2'))
        };
        Ok(Self { required, weight, units: [unit(required[0])?, unit(required[3])?] })
    }

    /// A notice of the other columns, if there are any.
    pub(super) fn unread(&self, names: &[String]) -> Option<String> {
        let is_read = |column| self.required.contains(&column) || self.weight == Some(column);
        let others =
            names.iter().enumerate().filter(|(column, name)| !is_read(*column) && !name.is_empty());
        let others: Vec<String> = others.map(|(_, name)| quoted(name)).collect();
        if others.is_empty() {
            return None;
        }
        Some(format!("these columns are not read: {}", others.join(", ")))
    }

    pub(super) fn read(&self, cells: &mut Cells) -> Result<HistoryRow, Error> {
        let [q, parton, x, mu, ancestor, y] = self.required;
        let q = self.units[0].to_gev(cells.number(q)?);
        let mu = self.units[1].to_gev(cells.number(mu)?);
        let (x, y) = (cells.number(x)?, cells.number(y)?);
        let weight = self.weight.map_or(Ok(1.0), |column| cells.number(column))?;
        row::named((q, cells.text(parton), x), (mu, cells.text(ancestor), y), weight)
            .map_err(|cause| cells.invalid(cause))
    }
}
