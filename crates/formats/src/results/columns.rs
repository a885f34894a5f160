//! Results in a table: one value a row with a `parton` column, or one column for each parton.

use super::names::{is_label, observable, plain};
use super::{Axis, Conventions, Per, Place, Quantity, Record, Results};
use crate::Error;
use crate::error::quoted;
use crate::table::{Cells, Table};
use model::Observable;
use std::collections::BTreeSet;

const EXPECTED: &str =
    "the columns, such as q,parton,x,xf or q,parton,x_low,x_high,xf,error or x,g,u,ubar";

const LONGEST_NAME: usize = 40;

/// What a column holds. `None` stands for the parton that each row names.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Role {
    Scale,
    Parton,
    X,
    Low,
    High,
    Value(Option<Observable>),
    Error(Option<Observable>),
}

/// A column's role, and what else its name declares.
#[derive(Debug, Clone, Copy)]
struct Column {
    role: Role,
    squared: bool,
    axis: Axis,
    quantity: Quantity,
}

impl Column {
    fn named(name: &str) -> Option<Self> {
        if name.len() > LONGEST_NAME {
            return None;
        }
        let of = |role| Self { role, squared: false, axis: Axis::X, quantity: Quantity::Xf };
        let plain = plain(name);
        let without = |ends: &[&str]| ends.iter().find_map(|end| plain.strip_suffix(end));
        let edge = |role, ends| Some(Self { axis: without(ends)?.parse().ok()?, ..of(role) });
        // The g of xg, g(x) and xg(x).
        let parton = |name: &str| {
            let name = name.trim().to_lowercase();
            let name = name.split('(').next().unwrap_or_default();
            observable(name).or_else(|| {
                observable(name.strip_prefix('x')?.trim_start_matches(['*', '·', '_', ' ']))
            })
        };
        match &*plain {
            "q" | "mu" | "muf" | "scale" => return Some(of(Role::Scale)),
            "q2" | "qsq" | "qsquared" | "mu2" | "muf2" => {
                return Some(Self { squared: true, ..of(Role::Scale) });
            }
            "parton" | "flavour" | "flavor" | "pid" | "pdg" | "pdgid" => {
                return Some(of(Role::Parton));
            }
            "value" => return Some(of(Role::Value(None))),
            "error" | "err" | "errors" | "stat" | "staterror" | "staterr" | "stderr"
            | "uncertainty" => {
                return Some(of(Role::Error(None)));
            }
            _ => {}
        }
        if let Ok(quantity) = plain.parse() {
            return Some(Self { quantity, ..of(Role::Value(None)) });
        }
        if let Some(owner) = without(&["error", "err"]) {
            let whole = owner.parse::<Quantity>().ok().map(|_| None);
            // A sign is lost in `plain`, and with it the difference between the codes 1 and -1.
            let owner = format!("{}{owner}", if name.starts_with('-') { "-" } else { "" });
            return whole.or_else(|| parton(&owner).map(Some)).map(|owner| of(Role::Error(owner)));
        }
        edge(Role::X, &[""])
            .or_else(|| edge(Role::Low, &["low", "lo", "lower", "min", "left"]))
            .or_else(|| edge(Role::High, &["high", "hi", "upper", "up", "max", "right"]))
            .or_else(|| parton(name).map(|parton| of(Role::Value(Some(parton)))))
    }
}

fn is_header(names: &[String]) -> bool {
    let roles: Vec<Role> =
        names.iter().filter_map(|name| Some(Column::named(name)?.role)).collect();
    roles.iter().any(|role| matches!(role, Role::X | Role::Low))
        && roles.iter().any(|role| matches!(role, Role::Value(_)))
}

/// The columns that are understood, with their places.
struct Layout<'a> {
    columns: Vec<(usize, Column)>,
    conventions: &'a Conventions,
}

pub(super) fn read(file: &str, text: &str, conventions: &Conventions) -> Result<Results, Error> {
    let table = Table::find(file, text, conventions.columns.as_deref(), is_header, EXPECTED)?;
    let mut results = Results::default();
    let layout = Layout::new(&table, conventions, &mut results)?;
    let mut unknown_partons = BTreeSet::new();
    table.read_rows(|cells| {
        let named =
            layout.find(Role::Parton).map(|(index, _)| (index, observable(cells.text(index))));
        if let Some((index, None)) = named {
            if !is_label(cells.text(index)) || unknown_partons.len() >= 20 {
                return Err(cells.expected(index, "a parton, such as g, singlet, ubar or 21"));
            }
            unknown_partons.insert(cells.text(index).to_owned());
            return Ok(());
        }
        layout.read_row(cells, named.and_then(|named| named.1), &mut results)
    })?;
    if !unknown_partons.is_empty() {
        let names = Vec::from_iter(unknown_partons.iter().map(|name| quoted(name))).join(", ");
        results.dropped.extend(unknown_partons);
        results.notices.push(format!("the rows of the unknown partons {names} are dropped"));
    }
    Ok(results)
}

impl<'a> Layout<'a> {
    fn new(
        table: &Table,
        conventions: &'a Conventions,
        results: &mut Results,
    ) -> Result<Self, Error> {
        let names = table.names();
        let long =
            names.iter().any(|name| Column::named(name).is_some_and(|c| c.role == Role::Parton));
        let mut layout = Self { columns: Vec::new(), conventions };

        for (index, name) in names.iter().enumerate() {
            let column = match Column::named(name) {
                // Beside a parton column, σ is the error and not the singlet.
                Some(column) if long && matches!(&*plain(name), "sigma" | "σ") => {
                    Some(Column { role: Role::Error(None), ..column })
                }
                Some(Column { role: Role::Value(Some(_)) | Role::Error(Some(_)), .. }) if long => {
                    None
                }
                other => other,
            };
            match column.map(|column| (column, layout.find(column.role))) {
                Some((column, None)) => layout.columns.push((index, column)),
                Some((_, Some((earlier, _)))) => {
                    return Err(table.invalid_header(format!(
                        "the columns {} and {} are ambiguous, because they hold the same thing; rename one",
                        quoted(&names[earlier]),
                        quoted(name)
                    )));
                }
                None if name.is_empty() || name == "-" => {}
                None => results.dropped.push(name.clone()),
            }
        }
        if !results.dropped.is_empty() {
            let unused = Vec::from_iter(results.dropped.iter().map(|name| quoted(name)));
            results.notices.push(format!("the unknown columns {} are dropped", unused.join(", ")));
        }
        match layout.fault() {
            Some(cause) => Err(table.invalid_header(cause)),
            None => Ok(layout),
        }
    }

    fn fault(&self) -> Option<&'static str> {
        let has = |role| self.find(role).is_some();
        let faults = [
            (has(Role::Low) != has(Role::High), "bins need both columns x_low and x_high"),
            (!has(Role::Low) && !has(Role::X), "no column is named x, or x_low and x_high"),
            (self.values().next().is_none(), "no column is named xf or f, or after a parton"),
            (
                has(Role::Value(None)) && !has(Role::Parton),
                "no column is named parton; add one, or name the values' column after their parton",
            ),
            (
                has(Role::Error(None)) && self.values().count() > 1,
                "the column of errors is ambiguous; name each after its parton, as in g_error",
            ),
            (
                !has(Role::Scale) && self.conventions.q.is_none(),
                "no column is named q or q2, and the scale is not declared",
            ),
        ];
        faults.into_iter().find(|fault| fault.0).map(|fault| fault.1)
    }

    fn find(&self, role: Role) -> Option<(usize, Column)> {
        self.columns.iter().copied().find(|column| column.1.role == role)
    }

    fn values(&self) -> impl Iterator<Item = (usize, Quantity, Option<Observable>)> {
        self.columns.iter().filter_map(|&(index, column)| match column.role {
            Role::Value(parton) => Some((index, column.quantity, parton)),
            _ => None,
        })
    }

    fn read_row(
        &self,
        cells: &mut Cells,
        named: Option<Observable>,
        results: &mut Results,
    ) -> Result<(), Error> {
        let conventions = self.conventions;
        let q = match self.find(Role::Scale) {
            Some((index, column)) => conventions.scale(cells.number(index)?, column.squared),
            None => conventions.q.unwrap_or(f64::NAN),
        };
        let mut x = |role| match self.find(role) {
            Some((index, column)) => {
                Ok(conventions.axis.unwrap_or(column.axis).to_x(cells.number(index)?))
            }
            None => Ok::<_, Error>(f64::NAN),
        };
        let place = match self.find(Role::Low) {
            Some(_) => Place::Bin(x(Role::Low)?, x(Role::High)?),
            None => Place::Point(x(Role::X)?),
        };
        for (index, quantity, own) in self.values() {
            let Some(observable) = own.or(named) else { continue };
            let error = self.find(Role::Error(own)).or(self.find(Role::Error(None)));
            let record = Record {
                line: cells.line(),
                q,
                observable,
                place,
                value: cells.number(index)?,
                error: error.map(|column| cells.number(column.0)).transpose()?,
                quantity: conventions.quantity.unwrap_or(quantity),
                per: conventions.per.unwrap_or(Per::Unit(Axis::X)),
            };
            results.push(record).map_err(|cause| cells.invalid(cause))?;
        }
        Ok(())
    }
}
