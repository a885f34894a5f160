//! Another program's results, and how they translate into x·f.

use super::{Axis, Conventions, Per, Place, Quantity, Row, columns, yoda};
use crate::error::quoted;
use crate::{Error, limits, text};
use model::Observable;
use std::collections::HashMap;
use std::fmt::Display;
use std::path::Path;

/// The values of a table or a YODA file.
#[derive(Debug, Clone, Default)]
pub struct Results {
    pub(crate) file: String,
    pub(super) records: Vec<Record>,
    pub(super) notices: Vec<String>,
    /// The columns of numbers, the partons and the tables that were not understood.
    pub(crate) unknown: Vec<String>,
    /// What the header calls each sum.
    pub(crate) names: Vec<(Observable, String)>,
}

/// One value as the file gives it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Record {
    pub(super) line: usize,
    pub(super) q: f64,
    pub(super) observable: Observable,
    pub(super) place: Place,
    pub(super) value: f64,
    pub(super) error: Option<f64>,
    pub(super) hidden_error: f64,
    pub(super) quantity: Quantity,
    pub(super) per: Per,
}

impl Results {
    /// Reads a table or a YODA file, which it tells apart by their content.
    pub fn read(path: impl AsRef<Path>, conventions: &Conventions) -> Result<Self, Error> {
        let path = path.as_ref();
        let text = text::read(path, limits::DATA_BYTES)?;
        Self::from_text(&path.display().to_string(), &text, conventions)
    }

    /// Parses results; `name` stands for the file in messages.
    pub fn parse(name: &str, text: &str, conventions: &Conventions) -> Result<Self, Error> {
        Self::from_text(name, &text::normalise(text), conventions)
    }

    /// Takes columns in memory by the rules of a table. In messages, the first row is line 1.
    ///
    /// ```
    /// let columns = [("Q2", [1e4, 1e4]), ("x", [0.01, 0.1]), ("xu_v", [0.23, 0.55])];
    /// let results = formats::Results::from_columns("frame", &columns, &Default::default())?;
    /// assert_eq!((results.records().len(), results.records()[1].row().q), (2, 100.0));
    /// # Ok::<(), formats::Error>(())
    /// ```
    pub fn from_columns<T: Display>(
        name: &str,
        columns: &[(impl AsRef<str>, impl AsRef<[T]>)],
        conventions: &Conventions,
    ) -> Result<Self, Error> {
        let plain = |text: &str| text::without_look_alikes(text).trim().to_owned();
        let own = || columns.iter().map(|column| plain(column.0.as_ref())).collect();
        let names: Vec<String> = conventions.columns.clone().unwrap_or_else(own);
        if names.len() != columns.len() {
            let cause = format!("has {} columns, but {} are declared", columns.len(), names.len());
            return Err(Error::invalid(name, None, cause));
        }
        let lengths = Vec::from_iter(columns.iter().map(|column| column.1.as_ref().len()));
        if let Some(odd) = lengths.iter().position(|&length| length != lengths[0]) {
            let [first, other] =
                [0, odd].map(|at| format!("{} has {}", quoted(&names[at]), lengths[at]));
            return Err(Error::invalid(
                name,
                None,
                format!("the columns differ in length: {first} and {other}"),
            ));
        }
        let row = |row: usize| {
            columns.iter().map(|column| plain(&column.1.as_ref()[row].to_string())).collect()
        };
        let rows = (0..lengths.first().copied().unwrap_or_default()).map(row);
        columns::read_cells(name, &names, rows, conventions)?.completed(name)
    }

    fn from_text(file: &str, text: &str, conventions: &Conventions) -> Result<Self, Error> {
        let text = &text::without_look_alikes(text);
        let read = if yoda::is_yoda(text) { yoda::read } else { columns::read };
        read(file, text, conventions)?.completed(file)
    }

    fn completed(mut self, file: &str) -> Result<Self, Error> {
        if self.records.is_empty() {
            let cause = ["holds no values".into()].into_iter().chain(self.notices);
            return Err(Error::invalid(file, None, Vec::from_iter(cause).join("; ")));
        }
        self.drop_repeats(file)?;
        self.notices.iter_mut().for_each(|notice| *notice = format!("{file}: {notice}"));
        Ok(Self { file: file.into(), ..self })
    }

    /// The values in the file's order; there is at least one.
    pub fn records(&self) -> &[Record] {
        &self.records
    }

    /// What the user should be told: columns, rows and histograms that were not read.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    /// Adds a record, or says what is wrong with it. A value that is NaN is for the caller to judge.
    pub(super) fn push(&mut self, record: Record) -> Result<(), String> {
        if self.records.len() >= limits::ROWS {
            return Err(format!("the file has more than the limit of {} values", limits::ROWS));
        }
        if !(record.q > 0.0 && record.q <= model::limits::Q_MAX) {
            return Err(format!("Q = {:?} must be a positive scale of at most 1e19 GeV", record.q));
        }
        if let Some(error) = record.error.filter(|&error| error < 0.0) {
            return Err(format!("the error {error:?} is negative"));
        }
        let hint = "a logarithm of x must be declared as the axis";
        match record.place {
            Place::Point(x) if x < 0.0 => return Err(format!("x = {x:?} is negative; {hint}")),
            Place::Point(x) if !(0.0..=1.0 + 1e-9).contains(&x) => {
                return Err(format!("x = {x:?} lies outside [0, 1]"));
            }
            Place::Point(_) if record.per == Per::Bin => {
                return Err("values per bin need bins, but this is a point".into());
            }
            Place::Bin(low, high) if !(low < high && high.is_finite()) => {
                return Err(format!("the bin from x = {low:?} to {high:?} must have rising edges"));
            }
            Place::Bin(low, _) if low < 0.0 => {
                return Err(format!("the bin edge x = {low:?} is negative; {hint}"));
            }
            _ => self.records.push(record),
        }
        Ok(())
    }

    /// A row given twice counts once. Two different values for one thing are refused.
    fn drop_repeats(&mut self, file: &str) -> Result<(), Error> {
        let (mut seen, mut conflict) = (HashMap::new(), None);
        let mut index = 0;
        self.records.retain(|record| {
            index += 1;
            let (low, high) = record.place.edges();
            let key = (record.observable, [record.q, low, high].map(f64::to_bits));
            let own = (index, record.line, record.value.to_bits());
            let (first, line, value) = *seen.entry(key).or_insert(own);
            if value != own.2 {
                conflict.get_or_insert((line, *record));
            }
            first == index
        });
        let Some((line, Record { line: later, observable, q, .. })) = conflict else {
            return Ok(());
        };
        let cause = format!(
            "the file is ambiguous: line {line} has another value for {observable} at this x and Q = {q}"
        );
        Err(Error::invalid(file, later, cause))
    }
}

impl Record {
    /// The line of the file that holds the value.
    pub fn line(&self) -> usize {
        self.line
    }

    /// What the value is taken to mean.
    pub fn meaning(&self) -> (Quantity, Per) {
        (self.quantity, self.per)
    }

    /// The same number, taken to mean something else.
    #[must_use]
    pub fn read_as(self, quantity: Quantity, per: Per) -> Self {
        Self { quantity, per, ..self }
    }

    /// Whether [`row`](Self::row) is an average over ln x, as the partons counted in a bin give.
    pub fn is_average_over_ln_x(&self) -> bool {
        self.quantity == Quantity::F && matches!(self.place, Place::Bin(..))
    }

    /// The largest error in x·f that the value may have beyond what [`row`](Self::row) shows: from
    /// a column that was not understood, or in a bin that was never filled. It may be infinite.
    pub fn hidden_error(&self) -> f64 {
        Self { error: Some(self.hidden_error), ..*self }.row().error.unwrap_or_default()
    }

    /// The value as x·f. A bin that reaches beyond x = 1 is cut there, and keeps its content.
    pub fn row(&self) -> Row {
        let measure = match self.quantity {
            Quantity::Xf => Axis::X,
            Quantity::F => Axis::LnX,
        };
        let (place, factor) = match (self.place, self.per) {
            (Place::Point(x), Per::Unit(axis)) => (self.place, axis.slope(x) / measure.slope(x)),
            (Place::Point(_), Per::Bin) => (self.place, f64::NAN),
            (Place::Bin(low, high), per) => {
                let width = if let Per::Unit(axis) = per { axis.width(low, high) } else { 1.0 };
                let high = if low < 1.0 { high.min(1.0) } else { high };
                (Place::Bin(low, high), width / measure.width(low, high))
            }
        };
        // At x = 0 the factor has no finite value, and a good number must not turn into NaN.
        let factor = if place.edges().0 == 0.0 { 1.0 } else { factor };
        let error = self.error.map(|error| error * factor);
        Row { q: self.q, observable: self.observable, place, xf: self.value * factor, error }
    }
}
