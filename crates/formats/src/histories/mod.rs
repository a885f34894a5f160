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
pub use write::HistoryWriter;

use crate::Error;
use crate::table::{self, Cells};
use columns::Columns;
use model::guide::History;
use row::Row;
use std::fmt::Display;
use std::fs::File;
use std::path::{Path, PathBuf};
use tempfile::{NamedTempFile, TempPath};

/// Histories that can be gone through more than once: a file of any length, or rows in memory.
#[derive(Debug)]
pub struct Histories {
    name: String,
    file: Option<PathBuf>,
    /// What came through a pipe, which can be read only once.
    copy: Option<TempPath>,
    rows: Vec<History>,
    leftovers: Leftovers,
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

impl Leftovers {
    fn tell(&mut self, notice: Option<String>) {
        self.notices.extend(notice.filter(|new| !self.notices.contains(new)));
    }

    fn sort(&mut self, row: Row) -> Option<History> {
        match row {
            Row::History(history) => return Some(history),
            Row::OtherParticle => self.other_particles += 1,
            Row::OtherAncestor => self.other_ancestors += 1,
        }
        None
    }
}

impl Histories {
    /// A table with the columns `q,parton,x,mu,ancestor,y` and perhaps `weight`, gzipped or not.
    /// Its rows are read, and checked, by [`for_each`](Self::for_each).
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let mut file = File::open(path).map_err(Error::reading(path))?;
        let mut copy = None;
        if !file.metadata().map_err(Error::reading(path))?.is_file() {
            let folder = std::env::temp_dir();
            let mut temporary = NamedTempFile::new_in(&folder).map_err(Error::writing(&folder))?;
            std::io::copy(&mut file, &mut temporary).map_err(Error::reading(path))?;
            copy = Some(temporary.into_temp_path());
        }
        Ok(Self { file: Some(path.into()), copy, ..Self::in_memory(&path.display().to_string()) })
    }

    /// No histories yet. Messages and reports call them by `name`.
    pub fn in_memory(name: &str) -> Self {
        let (rows, leftovers) = Default::default();
        Self { name: name.into(), file: None, copy: None, rows, leftovers }
    }

    /// Adds a history. One that is impossible is refused with the number of its row, from 1.
    pub fn push(&mut self, history: History) -> Result<(), Error> {
        self.add(row::checked(history))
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
        let found = Columns::find(&names).map_err(invalid)?;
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
        self.leftovers.tell(found.unread(&names));
        self.rows.extend(rows.into_iter().filter_map(|row| self.leftovers.sort(row)));
        Ok(())
    }

    fn add(&mut self, row: Result<Row, String>) -> Result<(), Error> {
        let row = row.map_err(|cause| self.refusal(1, &cause))?;
        self.rows.extend(self.leftovers.sort(row));
        Ok(())
    }

    /// Refuses the row that lies `ahead` of the last one which was added.
    fn refusal(&self, ahead: usize, cause: &str) -> Error {
        let Leftovers { other_particles, other_ancestors, .. } = self.leftovers;
        let row = (self.rows.len() + ahead) as u64 + other_particles + other_ancestors;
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
        let mut leftovers = self.leftovers.clone();
        if let Some(path) = self.copy.as_deref().or(self.path()) {
            let file = File::open(path).map_err(Error::reading(path))?;
            let mut columns = Columns::default();
            let read = |cells: &mut Cells| {
                if cells.opens_block() {
                    columns = Columns::find(cells.names())
                        .map_err(|cause| cells.invalid_header(cause))?;
                    leftovers.tell(columns.unread(cells.names()));
                }
                leftovers.sort(columns.read(cells)?).as_ref().map_or(Ok(()), &mut visit)
            };
            let notices =
                table::stream(&self.name, file, columns::is_header, columns::EXPECTED, read)?;
            leftovers.notices.extend(notices);
        }
        self.rows.iter().try_for_each(visit)?;
        Ok(leftovers)
    }
}
