//! A tally as bytes. All numbers are little-endian, and 8 bytes wide unless said otherwise:
//!
//! the version (1 byte), the fingerprint, nf (1 byte), x_min, the number of bins, the events, the
//! number of scales and the scales, the number of batch ranges and their ends, and then each cell:
//! two sums (1 byte and 4 digits each), the least and the greatest batch, the filled batches and
//! the floor. Last come 1 byte that says whether the sums of products follow, and those sums.
//!
//! Version 1 has neither floors nor products.

use super::batch_sums::BatchSums;
use super::sum::{PLACES, Sum};
use super::{Error, MOST_BATCHES, Tally};
use model::{Bins, limits};

const VERSION: u8 = 2;

impl Tally {
    /// The tally in a versioned form that is the same on every machine.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = vec![VERSION];
        bytes.extend(self.fingerprint.to_le_bytes());
        bytes.push(self.nf);
        let mut header = vec![self.bins.x_min().to_bits(), self.bins.count() as u64, self.events];
        header.push(self.scales.len() as u64);
        header.extend(self.scales.iter().map(|q| q.to_bits()));
        header.push(self.batches.len() as u64);
        header.extend(self.batches.iter().flat_map(|range| [range.start, range.end]));
        bytes.extend(header.into_iter().flat_map(u64::to_le_bytes));
        for cell in &self.cells {
            write_sums(&mut bytes, &[cell.sum, cell.squares]);
            let words =
                [cell.least.to_bits(), cell.most.to_bits(), cell.filled, cell.floor.to_bits()];
            bytes.extend(words.into_iter().flat_map(u64::to_le_bytes));
        }
        bytes.push(self.products.is_some().into());
        write_sums(&mut bytes, self.products.as_ref().map_or(&[], |products| &products.sums));
        bytes
    }

    /// The inverse of [`to_bytes`](Self::to_bytes). It checks the structure, not the contents.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let mut cursor = ByteCursor(bytes);
        let [version] = cursor.take()?;
        ensure((1..=VERSION).contains(&version), "its version is unknown")?;
        let (fingerprint, [nf]) = (cursor.word()?, cursor.take()?);
        ensure((3..=6).contains(&nf), "its number of flavours is impossible")?;
        let bins = Bins::logarithmic(cursor.number()?, cursor.count(limits::BINS)?)
            .map_err(|_| Error::Damaged { cause: "its bins are impossible" })?;
        let events = cursor.word()?;
        let scales = (0..cursor.count(limits::SCALES)?)
            .map(|_| cursor.number())
            .collect::<Result<_, _>>()?;

        let mut tally = Self { events, ..Self::without_cells(fingerprint, scales, bins, nf) };
        for _ in 0..cursor.word()? {
            let range = cursor.word()?..cursor.word()?;
            let follows = tally.batches.last().is_none_or(|last| last.end < range.start);
            ensure(
                follows && !range.is_empty() && range.end <= MOST_BATCHES,
                "its batches are out of order",
            )?;
            tally.batches.push(range);
        }
        tally.cells = (0..tally.cell_count())
            .map(|_| cursor.batch_sums(version))
            .collect::<Result<_, _>>()?;
        if version > 1 && cursor.take()? != [0] {
            for sum in tally.products.iter_mut().flat_map(|products| &mut products.sums) {
                *sum = cursor.sum()?;
            }
        } else if !tally.batches.is_empty() {
            tally.products = None;
        }
        ensure(cursor.0.is_empty(), "it goes on after its end")?;
        Ok(tally)
    }
}

fn write_sums(bytes: &mut Vec<u8>, sums: &[Sum]) {
    for sum in sums {
        bytes.push(sum.top);
        bytes.extend(sum.digits.into_iter().flat_map(i64::to_le_bytes));
    }
}

fn ensure(holds: bool, cause: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Damaged { cause }) }
}

struct ByteCursor<'a>(&'a [u8]);

impl ByteCursor<'_> {
    fn take<const N: usize>(&mut self) -> Result<[u8; N], Error> {
        let (taken, rest) =
            self.0.split_first_chunk().ok_or(Error::Damaged { cause: "it ends early" })?;
        self.0 = rest;
        Ok(*taken)
    }

    fn word(&mut self) -> Result<u64, Error> {
        self.take().map(u64::from_le_bytes)
    }

    fn number(&mut self) -> Result<f64, Error> {
        self.word().map(f64::from_bits)
    }

    fn count(&mut self, most: usize) -> Result<usize, Error> {
        let count = self.word()?;
        ensure(count <= most as u64, "it is larger than any run")?;
        Ok(count as usize)
    }

    fn sum(&mut self) -> Result<Sum, Error> {
        let ([top], mut digits) = (self.take()?, [0; PLACES]);
        for digit in &mut digits {
            *digit = self.take().map(i64::from_le_bytes)?;
        }
        Ok(Sum { top, digits })
    }

    fn batch_sums(&mut self, version: u8) -> Result<BatchSums, Error> {
        Ok(BatchSums {
            sum: self.sum()?,
            squares: self.sum()?,
            least: self.number()?,
            most: self.number()?,
            filled: self.word()?,
            floor: if version > 1 { self.number()? } else { 0.0 },
        })
    }
}
