//! The histories of a backward shower: a row for each incoming parton, with its ancestor.
//!
//! ```
//! use formats::histories::Histories;
//!
//! let mut histories = Histories::in_memory("my shower");
//! histories.push_named((100.0, "g", 0.01), (2.0, "-1", 0.2), 1.0)?;
//! // No ancestor is softer than its descendant.
//! assert!(histories.push_named((100.0, "g", 0.2), (2.0, "g", 0.01), 1.0).is_err());
//! # Ok::<(), formats::Error>(())
//! ```

mod columns;
mod guide_set;
mod row;
mod write;

pub use guide_set::GuideSet;
#[doc(hidden)]
pub use row::HistoryRow;
pub use write::HistoryWriter;

use crate::Error;
use crate::table::{self, Cells};
use columns::HistoryColumns;
use model::Monitor;
use model::guide::History;
use std::fmt::Display;
use std::fs::File;
use std::io::{BufRead, BufReader, ErrorKind, Write};
use std::path::{Path, PathBuf};
use tempfile::{NamedTempFile, TempPath};

/// Histories that can be gone through more than once: a file of any length, or rows in memory.
#[derive(Debug)]
pub struct Histories {
    name: String,
    file: Option<PathBuf>,
    /// What came through a pipe, which can be read only once.
    copy: Option<TempPath>,
    rows: Vec<HistoryRow>,
    notices: Vec<String>,
}

/// What there was beside the histories.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Leftovers {
    /// The rows whose incoming particle is no quark or gluon, such as a photon.
    pub other_particles: u64,
    /// The rows in which only the ancestor is such a particle.
    pub other_ancestors: u64,
    /// What the user should be told, such as the columns that were not read.
    pub notices: Vec<String>,
}

fn tell_once(notices: &mut Vec<String>, notice: Option<String>) {
    if let Some(notice) = notice
        && !notices.contains(&notice)
    {
        notices.push(notice);
    }
}

/// A temporary file with all that comes through the `pipe`.
fn copy_of(pipe: File, path: &Path, monitor: &Monitor) -> Result<TempPath, Error> {
    let folder = std::env::temp_dir();
    let mut copy = NamedTempFile::new_in(&folder).map_err(Error::writing(&folder))?;
    let mut pipe = BufReader::with_capacity(1 << 16, pipe);
    loop {
        if let Err(cause) = monitor.report(0.0) {
            return Err(Error::Model { file: path.display().to_string(), line: None, cause });
        }
        let bytes = match pipe.fill_buf() {
            Ok([]) => return Ok(copy.into_temp_path()),
            Err(error) if error.kind() == ErrorKind::Interrupted => continue,
            read => read.map_err(Error::reading(path))?,
        };
        copy.write_all(bytes).map_err(Error::writing(&folder))?;
        let count = bytes.len();
        pipe.consume(count);
    }
}

impl Histories {
    /// A table with the columns `q,parton,x,mu,ancestor,y` and perhaps `weight`, gzipped or not.
    /// Its rows are read, and checked, by [`for_each`](Self::for_each).
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::monitored(path, &Monitor::default())
    }

    /// The same. A pipe is copied to its end, and the `monitor` can stop that.
    #[doc(hidden)]
    pub fn monitored(path: impl AsRef<Path>, monitor: &Monitor) -> Result<Self, Error> {
        let path = path.as_ref();
        let file = File::open(path).map_err(Error::reading(path))?;
        let is_file = file.metadata().map_err(Error::reading(path))?.is_file();
        let copy = if is_file { None } else { Some(copy_of(file, path, monitor)?) };
        Ok(Self { file: Some(path.into()), copy, ..Self::in_memory(&path.display().to_string()) })
    }

    /// No histories yet. Messages and reports call them by `name`.
    pub fn in_memory(name: &str) -> Self {
        Self { name: name.into(), file: None, copy: None, rows: Vec::new(), notices: Vec::new() }
    }

    /// Adds a history. One that is impossible is refused with the number of its row, from 1.
    pub fn push(&mut self, history: History) -> Result<(), Error> {
        self.add(row::checked(history).map(HistoryRow::History))
    }

    /// Adds (Q, parton, x) with its ancestor (μ, parton, y). Partons are names or PDG codes.
    pub fn push_named(
        &mut self,
        incoming: (f64, &str, f64),
        ancestor: (f64, &str, f64),
        weight: f64,
    ) -> Result<(), Error> {
        self.add(row::named(incoming, ancestor, weight))
    }

    /// Adds the rows of some columns, such as a part of a data frame, by the rules of the file.
    pub fn push_columns<Cell: Display>(
        &mut self,
        columns: &[(impl AsRef<str>, impl AsRef<[Cell]>)],
    ) -> Result<(), Error> {
        let names =
            Vec::from_iter(columns.iter().map(|column| column.0.as_ref().trim().to_owned()));
        let invalid = |cause| Error::invalid(&self.name, None, cause);
        let found = HistoryColumns::find(&names).map_err(invalid)?;
        let lengths = Vec::from_iter(columns.iter().map(|column| column.1.as_ref().len()));
        if lengths.iter().any(|&length| length != lengths[0]) {
            return Err(invalid(format!("the columns differ in length: {lengths:?}")));
        }
        let row =
            |row: usize| columns.iter().map(|column| column.1.as_ref()[row].to_string()).collect();
        let mut rows = Vec::with_capacity(lengths[0]);
        let read = table::read_cells(&self.name, &names, (0..lengths[0]).map(row), |cells| {
            found.read(cells).map(|row| rows.push(row))
        });
        read.map_err(|error| match error {
            Error::Invalid { line: Some(line), cause, .. } => self.refusal(line, &cause),
            other => other,
        })?;
        tell_once(&mut self.notices, found.unread(&names));
        self.rows.extend(rows);
        Ok(())
    }

    fn add(&mut self, row: Result<HistoryRow, String>) -> Result<(), Error> {
        let row = row.map_err(|cause| self.refusal(1, &cause))?;
        self.rows.push(row);
        Ok(())
    }

    /// Refuses the row that lies `ahead` of the last one which was added.
    fn refusal(&self, ahead: usize, cause: &str) -> Error {
        let row = self.rows.len() + ahead;
        Error::invalid(&self.name, None, format!("row {row}: {cause}"))
    }

    /// The file's path, or the name that was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The file, if they come from one.
    pub fn path(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// Hands each history to `visit`, in order and in constant memory. A damaged row is an error
    /// that gives its line.
    pub fn for_each<E: From<Error>>(
        &self,
        mut visit: impl FnMut(&History) -> Result<(), E>,
    ) -> Result<Leftovers, E> {
        self.for_each_row(|row| match row {
            HistoryRow::History(history) => visit(&history),
            _ => Ok(()),
        })
    }

    /// The same for every row, whatever its particles.
    #[doc(hidden)]
    pub fn for_each_row<E: From<Error>>(
        &self,
        mut visit: impl FnMut(HistoryRow) -> Result<(), E>,
    ) -> Result<Leftovers, E> {
        let (mut other_particles, mut other_ancestors) = (0, 0);
        let mut count_and_visit = |row| {
            other_particles += u64::from(matches!(row, HistoryRow::OtherParticle));
            other_ancestors += u64::from(matches!(row, HistoryRow::OtherAncestor(_)));
            visit(row)
        };
        let mut notices = self.notices.clone();
        if let Some(path) = self.copy.as_deref().or(self.path()) {
            let file = File::open(path).map_err(Error::reading(path))?;
            let mut columns = HistoryColumns::default();
            let read = |cells: &mut Cells| {
                if cells.opens_block() {
                    columns = HistoryColumns::find(cells.names())
                        .map_err(|cause| cells.invalid_header(cause))?;
                    tell_once(&mut notices, columns.unread(cells.names()));
                }
                count_and_visit(columns.read(cells)?)
            };
            let of_table =
                table::stream(&self.name, file, columns::is_header, columns::EXPECTED, read)?;
            notices.extend(of_table);
        }
        self.rows.iter().copied().try_for_each(count_and_visit)?;
        Ok(Leftovers { other_particles, other_ancestors, notices })
    }
}
