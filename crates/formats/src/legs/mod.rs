//! The legs of a shower: a row for each stretch of one parton's evolution, and how it has ended.
//!
//! ```text
//! event,parton,x,q_from,q_to,next,z
//! 1,g,0.01,100,31.2,u,0.2
//! 1,u,0.05,31.2,2,,
//! ```

mod columns;

use crate::Error;
use crate::shower::ShowerLaw;
use crate::table::{self, Cells};
use columns::LegColumns;
use model::Parton;
use std::cell::Cell;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

/// An event is held in memory whole, so it may have only this many legs.
const MOST_LEGS: usize = 1_000_000;

/// A table of legs: a file of any length, gzipped or not, or text in memory.
#[derive(Debug, Clone)]
pub struct Legs {
    name: String,
    content: Content,
}

#[derive(Debug, Clone)]
enum Content {
    File(PathBuf),
    Text(String),
}

/// The legs that share one number in the column `event`.
#[doc(hidden)]
#[derive(Debug, Clone, Default)]
pub struct ShowerEvent {
    pub weight: f64,
    /// The highest `q_from` of its rows.
    pub hard_scale: f64,
    pub legs: Vec<ShowerLeg>,
    /// About how much of the table lies before it; 0 in a pipe.
    pub share_read: f64,
}

/// A stretch of a parton's evolution, in which nothing changes that its rate depends on.
#[doc(hidden)]
#[derive(Debug, Clone)]
pub struct ShowerLeg {
    /// Its place among the rows, from 1.
    pub number: u64,
    pub line: usize,
    pub parton: Parton,
    /// 1 in the final state.
    pub x: f64,
    pub q_from: f64,
    pub q_to: f64,
    /// `next` and `z`, if the leg ends in an emission that the law's `partons` let count.
    pub emission: Option<(Parton, f64)>,
    /// The relative amount by which rounding may have moved any of its numbers.
    pub rounding: f64,
    /// The values of the columns that the law's formulas use.
    pub columns: Vec<f64>,
}

/// What a table of legs has held.
#[doc(hidden)]
#[derive(Debug, Clone, Default)]
pub struct LegCensus {
    pub rows: u64,
    /// The rows that end in an emission of any kind.
    pub emissions: u64,
    /// The rows whose `parton` does not count, and of the rest those whose `next` does not.
    pub other_partons: u64,
    pub other_emissions: u64,
    pub notices: Vec<String>,
}

impl Legs {
    /// A table with the columns `event,parton,x,q_from,q_to,next,z`, and perhaps `weight` and
    /// others. Its rows are read, and checked, by the emission test.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        // It is not opened yet, because a pipe can be opened only once.
        path.metadata().map_err(Error::reading(path))?;
        Ok(Self { name: path.display().to_string(), content: Content::File(path.into()) })
    }

    /// The same table as text. Messages and reports call it by `name`.
    pub fn from_text(name: &str, text: impl Into<String>) -> Self {
        Self { name: name.into(), content: Content::Text(text.into()) }
    }

    /// The file's path, or the name that was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The file, if they come from one.
    pub fn path(&self) -> Option<&Path> {
        match &self.content {
            Content::File(path) => Some(path),
            Content::Text(_) => None,
        }
    }

    /// Hands each event to `visit`, in order and in constant memory.
    #[doc(hidden)]
    pub fn for_each_event<E: From<Error>>(
        &self,
        law: &ShowerLaw,
        mut visit: impl FnMut(ShowerEvent) -> Result<(), E>,
    ) -> Result<LegCensus, E> {
        let (source, length): (Box<dyn Read>, _) = match &self.content {
            Content::File(path) => {
                let file = File::open(path).map_err(Error::reading(path))?;
                let length = file.metadata().map_err(Error::reading(path))?.len();
                (Box::new(file), length)
            }
            Content::Text(text) => (Box::new(text.as_bytes()), text.len() as u64),
        };
        let bytes_read = &Cell::new(0);
        let source = CountingReader { source, bytes_read };
        let (mut columns, mut census) = (LegColumns::default(), LegCensus::default());
        let (mut event, mut label) = (ShowerEvent::default(), String::new());
        let read = |cells: &mut Cells| -> Result<(), E> {
            if cells.opens_block() {
                columns = LegColumns::find(cells, law, &mut census.notices)?;
            }
            let weight = columns.weight(cells)?;
            if columns.event(cells)? != label {
                columns.event(cells)?.clone_into(&mut label);
                let share_read = bytes_read.get().min(length) as f64 / length.max(1) as f64;
                let begun = ShowerEvent { weight, share_read, ..Default::default() };
                let ended = std::mem::replace(&mut event, begun);
                if !ended.legs.is_empty() {
                    visit(ended)?;
                }
            }
            require_one_event(cells, &event, weight)?;
            let (q_from, leg) = columns.leg(cells, law, &mut census)?;
            event.hard_scale = event.hard_scale.max(q_from);
            event.legs.extend(leg);
            Ok(())
        };
        let notices =
            table::stream(&self.name, source, columns::is_header, columns::EXPECTED, read)?;
        if !event.legs.is_empty() {
            visit(event)?;
        }
        census.notices.extend(notices);
        Ok(census)
    }
}

struct CountingReader<'a> {
    source: Box<dyn Read + 'a>,
    bytes_read: &'a Cell<u64>,
}

impl Read for CountingReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.bytes_read.set(self.bytes_read.get() + count as u64);
        Ok(count)
    }
}

fn require_one_event(cells: &Cells, event: &ShowerEvent, weight: f64) -> Result<(), Error> {
    if weight != event.weight {
        return Err(cells.invalid(format!(
            "the weight changes from {} to {weight} within an event, but must not depend on the shower; \
             rename the column if it is no weight",
            event.weight
        )));
    }
    if event.legs.len() >= MOST_LEGS {
        return Err(cells.invalid(format!(
            "an event has over {MOST_LEGS} legs; give each independent shower its own number"
        )));
    }
    Ok(())
}
