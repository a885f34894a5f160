//! Writes histories as CSV, with all their digits.

use crate::{AtomicFile, Error};
use flate2::{Compression, write::GzEncoder};
use model::guide::History;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// A file of histories that appears only when it is complete.
#[derive(Debug)]
pub struct HistoryWriter {
    sink: Sink,
    path: PathBuf,
}

#[derive(Debug)]
enum Sink {
    Plain(AtomicFile),
    Packed(GzEncoder<AtomicFile>),
}

impl HistoryWriter {
    /// Starts the file, which is gzipped if its name ends in `.gz`.
    pub fn create(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let file = AtomicFile::create(path)?;
        let sink = if path.extension().is_some_and(|end| end.eq_ignore_ascii_case("gz")) {
            Sink::Packed(GzEncoder::new(file, Compression::fast()))
        } else {
            Sink::Plain(file)
        };
        let mut writer = Self { sink, path: path.into() };
        writer.append(b"q,parton,x,mu,ancestor,y,weight\n").map_err(Error::writing(path))?;
        Ok(writer)
    }

    /// Adds a row for each history.
    pub fn write(&mut self, histories: &[History]) -> Result<(), Error> {
        let mut text = Vec::new();
        let rows = histories.iter().try_for_each(|history| {
            let History { q, parton, x, mu, ancestor, y, weight, .. } = history;
            writeln!(text, "{q:?},{parton},{x:?},{mu:?},{ancestor},{y:?},{weight:?}")
        });
        rows.and_then(|()| self.append(&text)).map_err(Error::writing(&self.path))
    }

    fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        match &mut self.sink {
            Sink::Plain(file) => file.write_all(bytes),
            Sink::Packed(encoder) => encoder.write_all(bytes),
        }
    }

    /// Gives the file its name.
    pub fn commit(self) -> Result<(), Error> {
        match self.sink {
            Sink::Plain(file) => file.commit(),
            Sink::Packed(encoder) => encoder.finish().map_err(Error::writing(&self.path))?.commit(),
        }
    }
}
