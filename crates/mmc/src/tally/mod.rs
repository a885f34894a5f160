//! The results of a run: sums over its batches that can be joined exactly.
//!
//! Entries within a batch are weighted, signed and correlated. Batches are independent, so every
//! reported quantity, the decades and flavour sums too, takes its error from their scatter.

mod batch_sums;
mod bytes;
pub(crate) mod floors;
mod products;
mod sum;

use crate::Error;
use crate::histogram::Histogram;
use crate::schedule::{FIRST_ANALYSIS, next_analysis};
use batch_sums::BatchSums;
use floors::Floors;
use model::{Bins, Estimate, Observable, Problem};
use products::Products;
use std::ops::Range;

/// What the exact sums can hold.
pub(crate) const MOST_BATCHES: u64 = 1 << 31;

/// What some batches of one run have found. Its size does not depend on how many they are.
#[derive(Debug, Clone, PartialEq)]
pub struct Tally {
    fingerprint: u64,
    scales: Vec<f64>,
    bins: Bins,
    decades: Vec<Range<usize>>,
    nf: u8,
    events: u64,
    /// Rising, and neither empty nor touching.
    batches: Vec<Range<u64>>,
    /// By scale, then observable, then the bins followed by the decades.
    cells: Vec<BatchSums>,
    /// `None` if some batches were stored without them.
    products: Option<Products>,
}

impl Tally {
    pub(crate) fn new(problem: &Problem, fingerprint: u64) -> Self {
        let nf = problem.model().flavours().most();
        let mut tally =
            Self::without_cells(fingerprint, problem.scales().to_vec(), problem.bins().clone(), nf);
        tally.cells = vec![BatchSums::default(); tally.cell_count()];
        tally
    }

    fn without_cells(fingerprint: u64, scales: Vec<f64>, bins: Bins, nf: u8) -> Self {
        let decades = bins.decades();
        Self {
            products: Some(Products::new(scales.len(), decades.len())),
            fingerprint,
            scales,
            bins,
            decades,
            nf,
            events: 0,
            batches: Vec::new(),
            cells: Vec::new(),
        }
    }

    fn row_length(&self) -> usize {
        self.bins.count() + self.decades.len()
    }

    fn cell_count(&self) -> usize {
        self.scales.len() * self.observables().count() * self.row_length()
    }

    /// Adds a batch that is not yet here. The histogram holds its estimate of the momenta.
    pub(crate) fn add_batch(
        &mut self,
        batch: u64,
        events: u64,
        histogram: &Histogram,
        floors: &Floors,
    ) {
        let (count, observables) = (self.bins.count(), self.observables());
        let regions: Vec<_> =
            (0..count).map(|bin| bin..bin + 1).chain(self.decades.clone()).collect();
        let width =
            |region: &Range<usize>| self.bins.edges()[region.end] - self.bins.edges()[region.start];
        let momentum = |scale, observable, region: &Range<usize>| -> f64 {
            region.clone().map(|bin| histogram.momentum(scale, bin, observable)).sum()
        };
        let mut cells = self.cells.iter_mut();
        for scale in 0..self.scales.len() {
            let quarks: Vec<f64> =
                regions.iter().map(|region| momentum(scale, Observable::Singlet, region)).collect();
            for observable in observables.clone() {
                for ((region, quarks), cell) in regions.iter().zip(&quarks).zip(&mut cells) {
                    let (found, width) = (momentum(scale, observable, region), width(region));
                    let part = if observable == Observable::GLUON {
                        1.0
                    } else {
                        (found / quarks).abs().min(1.0)
                    };
                    let floor =
                        floors.of(scale, region.clone(), observable, part) / (width * width);
                    cell.add(&BatchSums { floor, ..(found / width).into() });
                }
            }
        }
        if let Some(products) = &mut self.products {
            products.add_batch(|(scale, observable, decade)| {
                momentum(scale, observable, &regions[count + decade])
                    / width(&regions[count + decade])
            });
        }
        self.events += events;
        self.batches.push(batch..batch + 1);
        join(&mut self.batches);
    }

    /// Adds other batches of the same run. The result does not depend on the order of merging.
    pub fn merge(&mut self, other: &Self) -> Result<(), Error> {
        if (self.fingerprint, &self.scales, &self.bins, self.nf)
            != (other.fingerprint, &other.scales, &other.bins, other.nf)
        {
            return Err(Error::OtherRun);
        }
        let mut batches = [self.batches.as_slice(), &other.batches].concat();
        batches.sort_by_key(|range| range.start);
        if let Some(pair) = batches.windows(2).find(|pair| pair[1].start < pair[0].end) {
            return Err(Error::Overlap { batch: pair[1].start });
        }
        join(&mut batches);
        self.batches = batches;
        self.events = self.events.saturating_add(other.events);
        self.cells.iter_mut().zip(&other.cells).for_each(|(cell, added)| cell.add(added));
        match (&mut self.products, &other.products) {
            (Some(products), Some(added)) => products.merge(added),
            _ => self.products = None,
        }
        Ok(())
    }

    /// A hash of the problem and the settings, equal for all tallies of one run.
    pub fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    /// The output scales, rising.
    pub fn scales(&self) -> &[f64] {
        &self.scales
    }

    /// The bins in x.
    pub fn bins(&self) -> &Bins {
        &self.bins
    }

    /// The partons and sums that are tallied.
    pub fn observables(&self) -> impl Iterator<Item = Observable> + Clone + use<> {
        Observable::all(self.nf)
    }

    /// The number of events.
    pub fn events(&self) -> u64 {
        self.events
    }

    /// Which batches are here, as rising ranges with gaps between them.
    pub fn batches(&self) -> &[Range<u64>] {
        &self.batches
    }

    /// The number of batches. A pull follows Student's t with one degree of freedom fewer.
    pub fn batch_count(&self) -> u64 {
        self.batches.iter().map(|range| range.end - range.start).sum()
    }

    /// The result in one bin at `scales()[scale]`; `None` if there is no such thing.
    pub fn bin(&self, scale: usize, observable: Observable, bin: usize) -> Option<Estimate> {
        let cell = self.row(scale, observable)?[..self.bins.count()].get(bin)?;
        Some(cell.estimate(self.batch_count()))
    }

    /// The result over one of [`Bins::decades`], with the correlation of its bins in the error.
    pub fn decade(&self, scale: usize, observable: Observable, decade: usize) -> Option<Estimate> {
        let cell = self.row(scale, observable)?[self.bins.count()..].get(decade)?;
        Some(cell.estimate(self.batch_count()))
    }

    /// The correlation of two gluon or singlet decades, each given as the arguments of
    /// [`decade`](Self::decade): their covariance over the product of their errors.
    ///
    /// It is kept for 64 decades at most, at evenly spread scales that include the last. It is
    /// `None` for the others, and for a tally that holds batches stored in the first layout.
    pub fn correlation(
        &self,
        a: (usize, Observable, usize),
        b: (usize, Observable, usize),
    ) -> Option<f64> {
        let products = self.products.as_ref()?;
        let (first, second) = (products.place(a)?, products.place(b)?);
        if first == second {
            return Some(1.0);
        }
        let (a, b, count) =
            (self.decade(a.0, a.1, a.2)?, self.decade(b.0, b.1, b.2)?, self.batch_count() as f64);
        let covariance = (products.sum(first, second) / count - a.value * b.value) / (count - 1.0);
        let correlation = covariance / (a.error * b.error);
        Some(if correlation.is_finite() { correlation.clamp(-1.0, 1.0) } else { 0.0 })
    }

    fn row(&self, scale: usize, observable: Observable) -> Option<&[BatchSums]> {
        let place = self.observables().position(|known| known == observable)?;
        let index = scale.checked_mul(self.observables().count())?.checked_add(place)?;
        self.cells.chunks_exact(self.row_length()).nth(index)
    }

    /// The gluon and singlet bins that have had an entry.
    fn filled_bins(&self) -> impl Iterator<Item = Estimate> {
        let rows = (0..self.scales.len()).flat_map(|scale| {
            [Observable::GLUON, Observable::Singlet].map(|observable| self.row(scale, observable))
        });
        let (cells, batches) =
            (rows.flatten().flat_map(|row| &row[..self.bins.count()]), self.batch_count());
        cells.filter(|cell| cell.filled > 0).map(move |cell| cell.estimate(batches))
    }

    /// The largest relative error among the gluon and singlet bins, leaving out the empty ones.
    pub fn worst_relative_error(&self) -> f64 {
        let relative = self.filled_bins().map(|bin| bin.error / bin.value.abs());
        relative.map(|error| if error.is_nan() { f64::INFINITY } else { error }).fold(0.0, f64::max)
    }

    /// The number of batches at the next interim analysis, or `None` once every gluon and singlet bin
    /// that is not empty has a trusted relative error of `precision` or less.
    pub fn batches_for_precision(&self, precision: f64) -> Option<u64> {
        let is_precise = self.batch_count() >= FIRST_ANALYSIS
            && self.worst_relative_error() <= precision
            && self.filled_bins().all(|bin| bin.trusted);
        if is_precise { None } else { Some(next_analysis(self.batch_count())) }
    }
}

/// Sorts ranges that do not overlap, and joins those that touch.
fn join(ranges: &mut Vec<Range<u64>>) {
    ranges.sort_by_key(|range| range.start);
    ranges.dedup_by(|next, kept| {
        let touches = kept.end == next.start;
        if touches {
            kept.end = next.end;
        }
        touches
    });
}
