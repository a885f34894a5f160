//! Which column holds what, and what makes a row a leg.

use super::{LegCensus, ShowerLeg};
use crate::error::quoted;
use crate::names::ScaleUnit;
use crate::shower::{ShowerKind, ShowerLaw, UsedColumn};
use crate::table::Cells;
use crate::{Error, names};
use model::Parton;

pub(super) const EXPECTED: &str =
    "the columns event,parton,x,q_from,q_to,next,z (x only in the initial state)";

const REQUIRED: [&str; 6] = ["event", "parton", "q_from", "q_to", "next", "z"];

/// How programs write a cell that has no value.
const BLANKS: [&str; 9] = ["", "-", "nan", "-nan", "na", "<na>", "n/a", "none", "null"];

/// Numbers are taken to have between these many significant digits.
const FEWEST_DIGITS: usize = 3;
const MOST_DIGITS: usize = 6;

#[derive(Debug, Default)]
pub(super) struct LegColumns {
    /// In the order of [`REQUIRED`].
    required: [usize; 6],
    /// Of `q_from` and `q_to`.
    units: [ScaleUnit; 2],
    x: Option<usize>,
    weight: Option<usize>,
    /// Those that the law's formulas use, in the law's order.
    used: Vec<usize>,
    /// The most significant digits that an emission's `q_to` and `z` have had so far.
    digits: [usize; 2],
}

/// Most of the names make a header, so that one which is missing can be named.
pub(super) fn is_header(names: &[String]) -> bool {
    let is_there = |required: &&&str| names.iter().any(|name| is_named(name, required));
    REQUIRED.iter().filter(is_there).count() >= 4
}

/// A scale may also be given by its square, as in `q2_from`.
fn is_named(name: &str, wanted: &str) -> bool {
    let name = names::plain(name);
    name == names::plain(wanted)
        || (wanted.starts_with('q') && name.replace('2', "") == names::plain(wanted))
}

impl LegColumns {
    pub(super) fn find(
        cells: &Cells,
        law: &ShowerLaw,
        notices: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let names = cells.names();
        let needed = |what: &str| {
            let missing = || format!("has no column {what}; it needs {EXPECTED}");
            let found = names::only_column(names, what, |name| is_named(name, what));
            found
                .and_then(|found| found.ok_or_else(missing))
                .map_err(|why| cells.invalid_header(why))
        };
        let mut columns = Self::default();
        for (column, what) in columns.required.iter_mut().zip(REQUIRED) {
            *column = needed(what)?;
        }
        for (unit, &column) in columns.units.iter_mut().zip(&columns.required[2..4]) {
            let is_squared = names::plain(&names[column]).contains('2');
            *unit = ScaleUnit::of_column(&names[column], is_squared)
                .map_err(|why| cells.invalid_header(why))?;
        }
        if law.kind == ShowerKind::Initial {
            columns.x = Some(needed("x")?);
        }
        for used in &law.columns {
            columns.used.push(columns.find_used(used, names)?);
        }
        columns.weight = columns.find_weight(names).map_err(|why| cells.invalid_header(why))?;

        let unread = (0..names.len()).filter(|&at| !columns.reads(at) && !names[at].is_empty());
        let unread: Vec<String> = unread.map(|column| quoted(&names[column])).collect();
        let mut news = Vec::new();
        if !unread.is_empty() {
            news.push(format!("these columns are not read: {}", unread.join(", ")));
        }
        if let Some(weight) = columns.weight.filter(|&column| !is_named(&names[column], "weight")) {
            news.push(format!("the column {} is taken as the weight", quoted(&names[weight])));
        }
        news.retain(|notice| !notices.contains(notice));
        notices.extend(news);
        Ok(columns)
    }

    /// The column of that very name, or else the only one that differs by its case or a unit.
    fn find_used(&self, used: &UsedColumn, names: &[String]) -> Result<usize, Error> {
        let UsedColumn { name: wanted, origin } = used;
        let is_alike = |name: &str| {
            let bare = name.split(['[', '(']).next().unwrap_or_default();
            bare.trim().eq_ignore_ascii_case(wanted)
        };
        let found = match names::only_column(names, wanted, |name| name == wanted) {
            Ok(None) => names::only_column(names, wanted, is_alike),
            exact => exact,
        };
        let [_, _, _, q_to, next, _] = self.required;
        match found.map_err(|why| origin.invalid(why))? {
            Some(column) if column == q_to || column == next => Err(origin.invalid(format!(
                "{wanted} tells how a leg ends, so its rate cannot depend on it; the scale is Q"
            ))),
            Some(column) => Ok(column),
            None => {
                let others = (0..names.len()).filter(|column| !self.required.contains(column));
                let others: String =
                    others.map(|column| format!(", {}", quoted(&names[column]))).collect();
                Err(origin.invalid(format!(
                    "unknown name {}; formulas may use x and u in the initial state, and Q, z, q_from{others}",
                    quoted(wanted)
                )))
            }
        }
    }

    /// A column that a formula uses, such as a mass W, is the weight only if it is called so.
    fn find_weight(&self, names: &[String]) -> Result<Option<usize>, String> {
        let mut names = names.to_vec();
        for &column in &self.used {
            if !is_named(&names[column], "weight") {
                names[column].clear();
            }
        }
        names::weight_column(&names)
    }

    fn reads(&self, column: usize) -> bool {
        self.required.contains(&column)
            || self.used.contains(&column)
            || [self.x, self.weight].contains(&Some(column))
    }

    pub(super) fn event<'a>(&self, cells: &'a Cells) -> Result<&'a str, Error> {
        match cells.text(self.required[0]) {
            "" => Err(cells.expected(self.required[0], "the number of the event")),
            label => Ok(label),
        }
    }

    pub(super) fn weight(&self, cells: &mut Cells) -> Result<f64, Error> {
        let Some(column) = self.weight else { return Ok(1.0) };
        // The errors take the square of a weight.
        let is_usable = |weight: f64| weight == 0.0 || (1e-100..=1e100).contains(&weight.abs());
        number(cells, column, is_usable, "0, or a number of a size from 1e-100 to 1e100")
    }

    /// The row's `q_from`, and its leg if the law lets its parton count.
    pub(super) fn leg(
        &mut self,
        cells: &mut Cells,
        law: &ShowerLaw,
        census: &mut LegCensus,
    ) -> Result<(f64, Option<ShowerLeg>), Error> {
        let counted = |particle: Option<Parton>| particle.filter(|one| law.partons.contains(one));
        let parton = particle(cells, self.required[1])?;
        let (q_from, q_to) = self.scales(cells)?;
        let ending = self.ending(cells)?;
        census.rows += 1;
        census.emissions += u64::from(ending.is_some());
        let Some(parton) = counted(parton) else {
            census.other_partons += 1;
            return Ok((q_from, None));
        };
        let emission = ending.and_then(|(next, z)| Some((counted(next)?, z)));
        census.other_emissions += u64::from(ending.is_some() && emission.is_none());

        let x = match self.x {
            Some(x) => number(cells, x, |x| x > 0.0 && x <= 1.0, "a momentum fraction in (0, 1]")?,
            None => 1.0,
        };
        let used = self.used.iter().map(|&column| number(cells, column, f64::is_finite, "finite"));
        let columns = used.collect::<Result<_, _>>()?;
        let digits = self.digits[0].min(self.digits[1]).clamp(FEWEST_DIGITS, MOST_DIGITS);
        let (number, line, rounding) = (census.rows, cells.line(), 0.1_f64.powi(digits as i32 - 1));
        let leg = ShowerLeg { number, line, parton, x, q_from, q_to, emission, rounding, columns };
        Ok((q_from, Some(leg)))
    }

    fn scales(&self, cells: &mut Cells) -> Result<(f64, f64), Error> {
        let mut scale = |end: usize| {
            let in_gev = |number| self.units[end].to_gev(number);
            let is_scale = |number| (1e-10..=model::limits::Q_MAX).contains(&in_gev(number));
            let expected =
                "a scale from 1e-10 to 1e19 GeV; the last leg ends where the shower stops";
            number(cells, self.required[2 + end], is_scale, expected).map(in_gev)
        };
        let (q_from, q_to) = (scale(0)?, scale(1)?);
        if q_to > q_from * (1.0 + 1e-5) {
            return Err(cells.invalid(format!(
                "q_to = {q_to} lies above q_from = {q_from}, but a shower evolves downwards"
            )));
        }
        Ok((q_from.max(q_to), q_to))
    }

    /// `next` and `z`, if the row has them.
    fn ending(&mut self, cells: &mut Cells) -> Result<Option<(Option<Parton>, f64)>, Error> {
        let [_, _, _, q_to, next, z] = self.required;
        let is_blank = |at| BLANKS.iter().any(|blank| cells.text(at).eq_ignore_ascii_case(blank));
        if is_blank(next) && is_blank(z) {
            return Ok(None);
        }
        if is_blank(next) {
            return Err(cells
                .invalid("z is given but next is empty; leave both empty if nothing was emitted"));
        }
        // A z just below 1 may have been rounded up to it.
        let fraction = "a fraction in (0, 1], or empty together with next";
        let ending = (particle(cells, next)?, number(cells, z, |z| z > 0.0 && z <= 1.0, fraction)?);
        for (most, column) in self.digits.iter_mut().zip([q_to, z]) {
            *most = significant_digits(cells.text(column)).max(*most);
        }
        Ok(Some(ending))
    }
}

fn particle(cells: &Cells, column: usize) -> Result<Option<Parton>, Error> {
    names::particle(&cells.names()[column], cells.text(column)).map_err(|why| cells.invalid(why))
}

fn number(
    cells: &mut Cells,
    column: usize,
    fits: impl Fn(f64) -> bool,
    expected: &str,
) -> Result<f64, Error> {
    let value = cells.number(column)?;
    if fits(value) { Ok(value) } else { Err(cells.expected(column, expected)) }
}

/// Zeros at either end do not count, since a rounded number may have been padded with them.
fn significant_digits(number: &str) -> usize {
    let mantissa = number.split(['e', 'E', 'd', 'D']).next().unwrap_or_default();
    let inner = mantissa.trim_matches(|mark: char| !('1'..='9').contains(&mark));
    inner.bytes().filter(u8::is_ascii_digit).count()
}
