//! Results in a table: one value a row with a `parton` column, or one column for each parton.

use super::doubts::Doubts;
use super::errors::{self, UnknownColumn};
use super::role::Role;
use super::scale::Titles;
use super::{Axis, Conventions, Per, Place, Record, Results, layout};
use crate::Error;
use crate::error::quoted;
use crate::names::{ScaleUnit, hints_at_a_scale, is_label, is_other_particle, observable};
use crate::table::{self, Cells, Remainder, Wanted};
use model::Observable;

const EXPECTED: &str =
    "the columns, such as q,parton,x,xf or q,parton,x_low,x_high,xf,error or x,g,u,ubar";

const MOST_UNKNOWN_PARTONS: usize = 20;

pub(super) fn read(file: &str, text: &str, conventions: &Conventions) -> Result<Results, Error> {
    let declared = conventions.columns.as_deref();
    let wanted = Wanted { is_header: &layout::is_header, expected: EXPECTED, declared };
    let mut collector = Collector::new(file, conventions);
    let remainder = table::read(file, text, wanted, |cells| collector.take(cells))?;
    collector.finish(remainder)
}

pub(super) fn read_cells(
    file: &str,
    names: &[String],
    rows: impl Iterator<Item = Vec<String>>,
    conventions: &Conventions,
) -> Result<Results, Error> {
    let mut collector = Collector::new(file, conventions);
    let remainder = table::read_cells(file, names, rows, |cells| collector.take(cells))?;
    collector.finish(remainder)
}

/// Turns a table's rows into records.
struct Collector<'a> {
    conventions: &'a Conventions,
    names: Vec<String>,
    roles: Vec<Role>,
    /// The column of the scale, if there is one.
    scale: Option<(usize, ScaleUnit)>,
    unknown: Vec<UnknownColumn>,
    titles: Titles<'a>,
    doubts: Doubts,
    dropped_columns: Vec<String>,
    dropped_partons: Vec<String>,
    results: Results,
}

fn add_once(list: &mut Vec<String>, name: &str) {
    if !list.iter().any(|known| known == name) {
        list.push(name.into());
    }
}

impl<'a> Collector<'a> {
    fn new(file: &'a str, conventions: &'a Conventions) -> Self {
        Self {
            conventions,
            names: Vec::new(),
            roles: Vec::new(),
            scale: None,
            unknown: Vec::new(),
            titles: Titles::new(file, conventions),
            doubts: Doubts::default(),
            dropped_columns: Vec::new(),
            dropped_partons: Vec::new(),
            results: Results::default(),
        }
    }

    fn take_header(&mut self, cells: &Cells) -> Result<(), Error> {
        let invalid = |cause| cells.invalid_header(cause);
        self.names = cells.names().to_vec();
        self.roles = layout::roles(&self.names).map_err(invalid)?;
        (self.scale, self.unknown) = (None, Vec::new());
        for (index, (name, &role)) in self.names.iter().zip(&self.roles).enumerate() {
            match role {
                Role::Scale { is_squared } => {
                    let unit = ScaleUnit::of_column(name, is_squared || self.conventions.q_squared);
                    self.scale = Some((index, unit.map_err(invalid)?));
                }
                Role::Value(Some(observable), _) => {
                    self.results.names.push((observable, name.clone()))
                }
                Role::Unknown => self.unknown.push(UnknownColumn::new(index, name)),
                _ => {}
            }
            if matches!(role, Role::Unknown | Role::Idle) && !matches!(&**name, "" | "-") {
                add_once(&mut self.dropped_columns, name);
            }
        }
        self.doubts.take_header(cells, &self.roles);
        Ok(())
    }

    fn take(&mut self, cells: &mut Cells) -> Result<(), Error> {
        if cells.opens_block() && cells.names() != self.names || self.roles.is_empty() {
            self.take_header(cells)?;
        }
        if cells.opens_block() && self.scale.is_none() {
            self.titles.read(cells)?;
        }
        let mut parton = None;
        if let Some(index) = self.roles.iter().position(|&role| role == Role::Parton) {
            parton = observable(cells.text(index));
            if parton.is_none() {
                return self.drop_parton(cells, index);
            }
        }
        let (q, before) = (self.q(cells)?, self.results.records.len());
        self.take_values(cells, q, parton)?;
        if self.scale.is_none() && self.titles.current().is_some() {
            self.titles.records.extend(before..self.results.records.len());
        }
        Ok(())
    }

    /// Passes over a row of another particle, but not over a damaged one.
    fn drop_parton(&mut self, cells: &Cells, index: usize) -> Result<(), Error> {
        let name = cells.text(index);
        if !is_label(name) || self.dropped_partons.len() >= MOST_UNKNOWN_PARTONS {
            return Err(cells.expected(index, "a parton, such as g, singlet, ubar or 21"));
        }
        add_once(&mut self.dropped_partons, name);
        Ok(())
    }

    /// The row's scale: from its column, a title, the user, or else the scenario.
    fn q(&self, cells: &mut Cells) -> Result<f64, Error> {
        if let Some((index, unit)) = self.scale {
            return Ok(unit.to_gev(cells.number(index)?));
        }
        if let Some(q) = self.titles.current().or(self.conventions.q) {
            return Ok(q);
        }
        let mut unknown = self.unknown.iter().map(|column| &self.names[column.index]);
        if let Some(name) = unknown.find(|name| hints_at_a_scale(name)) {
            return Err(cells.invalid_header(format!(
                "the column {} may hold the scale, but is not understood; give Q in a column q, \
                 or Q² in a column q2, or name this one - to skip it",
                quoted(name)
            )));
        }
        let cause = "no column is named q or q2, no title gives Q, and the scale is not declared";
        self.conventions.fallback().ok_or_else(|| cells.invalid_header(cause))
    }

    fn place(&self, cells: &mut Cells) -> Result<Place, Error> {
        let is_binned = self.roles.iter().any(|role| matches!(role, Role::Low(_)));
        let (mut low, mut high) = (f64::NAN, f64::NAN);
        for (index, &role) in self.roles.iter().enumerate() {
            let (end, axis) = match role {
                Role::X(axis) if !is_binned => (&mut low, axis),
                Role::Low(axis) => (&mut low, axis),
                Role::High(axis) => (&mut high, axis),
                _ => continue,
            };
            *end = self.conventions.axis.unwrap_or(axis).to_x(cells.number(index)?);
        }
        Ok(if is_binned { Place::Bin(low, high) } else { Place::Point(low) })
    }

    /// A record for each column of values. `parton` is the one that the row names, if any.
    fn take_values(
        &mut self,
        cells: &mut Cells,
        q: f64,
        parton: Option<Observable>,
    ) -> Result<(), Error> {
        let place = self.place(cells)?;
        let mut unknown = Vec::new();
        for column in &self.unknown {
            if let Some(size) = column.size(cells) {
                add_once(&mut self.results.unknown, &self.names[column.index]);
                unknown.push((column, size));
            }
        }
        let mut previous = f64::NAN;
        for (index, &role) in self.roles.iter().enumerate() {
            let Role::Value(own, quantity) = role else { continue };
            let Some(observable) = own.or(parton) else { continue };
            let (value, error) = (cells.number(index)?, errors::given(cells, &self.roles, own)?);
            self.doubts.take_value(index, value, previous);
            previous = value;
            let hidden =
                unknown.iter().map(|(column, size)| column.hidden_error(*size, value, error));
            let record = Record {
                line: cells.line(),
                q,
                observable,
                place,
                value,
                error,
                hidden_error: hidden.fold(0.0, f64::max),
                quantity: self.conventions.quantity.unwrap_or(quantity),
                per: self.conventions.per.unwrap_or(Per::Unit(Axis::X)),
            };
            self.results.push(record).map_err(|cause| cells.invalid(cause))?;
        }
        Ok(())
    }

    fn finish(self, remainder: Remainder) -> Result<Results, Error> {
        let mut results = self.results;
        self.doubts.settle(&results.records)?;
        self.titles.settle(&mut results);
        for (what, names) in
            [("columns", &self.dropped_columns), ("rows of the partons", &self.dropped_partons)]
        {
            if !names.is_empty() {
                let names = Vec::from_iter(names.iter().map(|name| quoted(name))).join(", ");
                results.notices.push(format!("the {what} {names} are dropped"));
            }
        }
        results.notices.extend(remainder.notices);
        let unknown_partons =
            self.dropped_partons.into_iter().filter(|name| !is_other_particle(name));
        results.unknown.extend(unknown_partons.chain(remainder.other_tables));
        Ok(results)
    }
}
