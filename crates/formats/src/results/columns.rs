//! Results in a table: one value a row with a `parton` column, or one column for each parton.

use super::role::{Role, Side, Source, hints_at_errors, is_sigma};
use super::scale::Titles;
use super::{Axis, Conventions, Per, Place, Record, Results, layout};
use crate::error::quoted;
use crate::names::{is_label, is_other_particle, observable};
use crate::table::{self, Cells, Remainder, Wanted};
use crate::{Error, number};
use model::Observable;

const EXPECTED: &str =
    "the columns, such as q,parton,x,xf or q,parton,x_low,x_high,xf,error or x,g,u,ubar";

const MOST_UNKNOWN_PARTONS: usize = 20;

/// An unknown number up to this size may be a relative error.
const LARGEST_RELATIVE_ERROR: f64 = 0.3;

/// A column named sigma that lies below this share of the value before it may be that value's error.
const SMALL_SIGMA: f64 = 0.05;

pub(super) fn read(file: &str, text: &str, conventions: &Conventions) -> Result<Results, Error> {
    let declared = conventions.columns.as_deref();
    let wanted = Wanted { is_header: &layout::is_header, expected: EXPECTED, declared };
    let mut reader = Reader::new(file, conventions);
    let remainder = table::read(file, text, wanted, |cells| reader.take(cells))?;
    reader.finish(remainder)
}

pub(super) fn read_cells(
    file: &str,
    names: &[String],
    rows: impl Iterator<Item = Vec<String>>,
    conventions: &Conventions,
) -> Result<Results, Error> {
    let mut reader = Reader::new(file, conventions);
    let remainder = table::read_cells(file, names, rows, |cells| reader.take(cells))?;
    reader.finish(remainder)
}

struct Reader<'a> {
    conventions: &'a Conventions,
    names: Vec<String>,
    roles: Vec<Role>,
    /// The unknown columns, and whether each sounds like an error.
    unknown: Vec<(usize, bool)>,
    titles: Titles<'a>,
    /// The column named sigma, and the refusal that stands if most of its numbers are small.
    doubtful_sigma: Option<(usize, Error)>,
    small_sigmas: i64,
    dropped_columns: Vec<String>,
    dropped_partons: Vec<String>,
    results: Results,
}

fn note(list: &mut Vec<String>, name: &str) {
    if !list.iter().any(|known| known == name) {
        list.push(name.into());
    }
}

impl<'a> Reader<'a> {
    fn new(file: &'a str, conventions: &'a Conventions) -> Self {
        Self {
            conventions,
            names: Vec::new(),
            roles: Vec::new(),
            unknown: Vec::new(),
            titles: Titles::new(file, conventions),
            doubtful_sigma: None,
            small_sigmas: 0,
            dropped_columns: Vec::new(),
            dropped_partons: Vec::new(),
            results: Results::default(),
        }
    }

    fn find<T>(&self, pick: impl Fn(Role) -> Option<T>) -> Option<(usize, T)> {
        self.roles.iter().enumerate().find_map(|(index, &role)| Some((index, pick(role)?)))
    }

    fn take_header(&mut self, cells: &Cells) -> Result<(), Error> {
        self.names = cells.names().to_vec();
        self.roles = layout::roles(&self.names).map_err(|cause| cells.invalid_header(cause))?;
        self.unknown.clear();
        for (index, (name, role)) in self.names.iter().zip(&self.roles).enumerate() {
            match role {
                Role::Unknown => self.unknown.push((index, hints_at_errors(name))),
                Role::Value(Some(observable), _) => {
                    self.results.names.push((*observable, name.clone()))
                }
                _ => {}
            }
            if matches!(role, Role::Unknown | Role::Idle) && !matches!(&**name, "" | "-") {
                note(&mut self.dropped_columns, name);
            }
        }
        let sigma = self.names.iter().position(|name| is_sigma(name) && name != "Σ");
        let follows_a_value = |&at: &usize| {
            at > 0 && [at - 1, at].iter().all(|&at| self.roles[at].observable().is_some())
        };
        let cause = "the column sigma is ambiguous; name it singlet, or error";
        self.doubtful_sigma =
            sigma.filter(follows_a_value).map(|at| (at, cells.invalid_header(cause)));
        Ok(())
    }

    fn take(&mut self, cells: &mut Cells) -> Result<(), Error> {
        if cells.opens_block() && cells.names() != self.names || self.roles.is_empty() {
            self.take_header(cells)?;
        }
        let scale =
            self.find(
                |role| if let Role::Scale { is_squared } = role { Some(is_squared) } else { None },
            );
        if cells.opens_block() && scale.is_none() {
            self.titles.read(cells)?;
        }
        let named = self.find(|role| (role == Role::Parton).then_some(()));
        let named = named.map(|(index, ())| (index, observable(cells.text(index))));
        if let Some((index, None)) = named {
            let name = cells.text(index);
            if !is_label(name) || self.dropped_partons.len() >= MOST_UNKNOWN_PARTONS {
                return Err(cells.expected(index, "a parton, such as g, singlet, ubar or 21"));
            }
            note(&mut self.dropped_partons, name);
            return Ok(());
        }
        let q = match scale {
            Some((index, is_squared)) => self.conventions.scale(cells.number(index)?, is_squared),
            None => self.titles.current().or(self.conventions.fallback()).ok_or_else(|| {
                cells.invalid_header(
                    "no column is named q or q2, no title gives Q, and the scale is not declared",
                )
            })?,
        };
        let before = self.results.records.len();
        self.take_values(cells, q, named.and_then(|named| named.1))?;
        if scale.is_none() && self.titles.current().is_some() {
            self.titles.records.extend(before..self.results.records.len());
        }
        Ok(())
    }

    fn take_values(
        &mut self,
        cells: &mut Cells,
        q: f64,
        named: Option<Observable>,
    ) -> Result<(), Error> {
        let conventions = self.conventions;
        let mut x = |pick: fn(Role) -> Option<Axis>| {
            let read =
                |(index, axis)| Ok(conventions.axis.unwrap_or(axis).to_x(cells.number(index)?));
            self.find(pick).map_or(Ok::<_, Error>(f64::NAN), read)
        };
        let place = match self.roles.iter().any(|role| matches!(role, Role::Low(_))) {
            true => Place::Bin(
                x(|role| if let Role::Low(axis) = role { Some(axis) } else { None })?,
                x(|role| if let Role::High(axis) = role { Some(axis) } else { None })?,
            ),
            false => {
                Place::Point(x(|role| if let Role::X(axis) = role { Some(axis) } else { None })?)
            }
        };
        let mut unknown = Vec::new();
        for &(index, sounds_like_errors) in &self.unknown {
            let text = cells.text(index).trim_end_matches(['%', ' ']);
            if let Some(number) = number::parse_with_either_mark(text) {
                note(&mut self.results.unknown, &self.names[index]);
                unknown.push((number.abs(), sounds_like_errors));
            }
        }
        let mut previous = f64::NAN;
        for (index, &role) in self.roles.iter().enumerate() {
            let Role::Value(own, quantity) = role else { continue };
            let Some(observable) = own.or(named) else { continue };
            let (value, error) = (cells.number(index)?, self.error(cells, own)?);
            if self.doubtful_sigma.as_ref().is_some_and(|sigma| sigma.0 == index) && value != 0.0 {
                self.small_sigmas +=
                    if value.abs() < SMALL_SIGMA * previous.abs() { 1 } else { -1 };
            }
            previous = value;
            let record = Record {
                line: cells.line(),
                q,
                observable,
                place,
                value,
                error,
                hidden_error: hidden_error(value, error, &unknown),
                quantity: conventions.quantity.unwrap_or(quantity),
                per: conventions.per.unwrap_or(Per::Unit(Axis::X)),
            };
            self.results.push(record).map_err(|cause| cells.invalid(cause))?;
        }
        Ok(())
    }

    /// The total error, or else its parts in quadrature. Two sides count by their mean size.
    fn error(&self, cells: &mut Cells, owner: Option<Observable>) -> Result<Option<f64>, Error> {
        let mut of = |source| {
            let mut side = |side| {
                let index =
                    self.roles.iter().position(|&role| role == Role::Error(owner, source, side));
                index.map(|index| cells.number(index)).transpose()
            };
            let (below, above) =
                (side(Side::Below)?.map(f64::abs), side(Side::Above)?.map(f64::abs));
            let mean = below.zip(above).map(|(below, above)| below.midpoint(above));
            Ok::<_, Error>(side(Side::Both)?.or(mean).or(below).or(above))
        };
        Ok(match (of(Source::Total)?, of(Source::Statistical)?, of(Source::Systematic)?) {
            (None, Some(statistical), Some(systematic)) => Some(statistical.hypot(systematic)),
            (total, statistical, systematic) => total.or(statistical).or(systematic),
        })
    }

    fn finish(self, remainder: Remainder) -> Result<Results, Error> {
        if let Some((_, refusal)) = self.doubtful_sigma.filter(|_| self.small_sigmas > 0) {
            return Err(refusal);
        }
        let mut results = self.results;
        self.titles.settle(&mut results);
        for (what, names) in
            [("columns", &self.dropped_columns), ("rows of the partons", &self.dropped_partons)]
        {
            let names = Vec::from_iter(names.iter().map(|name| quoted(name))).join(", ");
            results
                .notices
                .extend((!names.is_empty()).then(|| format!("the {what} {names} are dropped")));
        }
        results.notices.extend(remainder.notices);
        results
            .unknown
            .extend(self.dropped_partons.into_iter().filter(|name| !is_other_particle(name)));
        results.unknown.extend(remainder.other_tables);
        Ok(results)
    }
}

/// The largest error that a row's unknown numbers could stand for, as absolute or relative errors.
fn hidden_error(value: f64, error: Option<f64>, unknown: &[(f64, bool)]) -> f64 {
    let size = |&(number, sounds_like_errors): &(f64, bool)| match (sounds_like_errors, error) {
        (true, _) => f64::INFINITY,
        (false, Some(_)) => 0.0,
        (false, None) => {
            let absolute = if number <= value.abs() || value == 0.0 { number } else { 0.0 };
            absolute.max(if number <= LARGEST_RELATIVE_ERROR { number * value.abs() } else { 0.0 })
        }
    };
    unknown.iter().map(size).fold(0.0, f64::max)
}
