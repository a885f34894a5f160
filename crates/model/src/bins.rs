//! The bins in x, and their grouping into decades.

use crate::error::{require, require_count};
use crate::{Error, limits};
use std::ops::Range;

/// Bins of equal width in ln x, from x_min up to 1. A bin's value is the average of x·f over x.
#[derive(Debug, Clone, PartialEq)]
pub struct Bins {
    edges: Vec<f64>,
}

pub(crate) fn require_fraction(key: &'static str, x: f64) -> Result<f64, Error> {
    require(key, x, x > 0.0 && x < 1.0, "inside (0, 1)")?;
    require(key, x, x >= limits::X_MIN, "at least 1e-12")
}

impl Bins {
    /// `count` bins from `x_min` to 1.
    pub fn logarithmic(x_min: f64, count: usize) -> Result<Self, Error> {
        require_fraction("output.x_min", x_min)?;
        require("output.x_min", x_min, x_min <= 1.0 - 1e-6, "at most 0.999999")?;
        require_count("output.bins", count, 1, limits::BINS)?;
        // In base 10, so that edges which should be powers of ten are exactly that.
        let edge = |index| libm::exp10(libm::log10(x_min) * (count - index) as f64 / count as f64);
        Ok(Self { edges: [x_min].into_iter().chain((1..=count).map(edge)).collect() })
    }

    /// The number of bins.
    pub fn count(&self) -> usize {
        self.edges.len() - 1
    }

    /// The lowest edge.
    pub fn x_min(&self) -> f64 {
        self.edges[0]
    }

    /// The rising edges; there is one more of them than there are bins.
    pub fn edges(&self) -> &[f64] {
        &self.edges
    }

    /// The bin that holds `x`. A bin holds its lower edge, and the last one holds 1 too.
    pub fn index(&self, x: f64) -> Option<usize> {
        let inside = x >= self.x_min() && x <= 1.0;
        inside.then(|| self.edges.partition_point(|&edge| edge <= x).min(self.count()) - 1)
    }

    /// The bins grouped by the power of ten in which their geometric centres lie, rising.
    pub fn decades(&self) -> Vec<Range<usize>> {
        let decade =
            |bin: usize| (0.5 * libm::log10(self.edges[bin] * self.edges[bin + 1]) + 1e-9).floor();
        let mut groups: Vec<Range<usize>> = Vec::new();
        for bin in 0..self.count() {
            match groups.last_mut() {
                Some(group) if decade(group.start) == decade(bin) => group.end = bin + 1,
                _ => groups.push(bin..bin + 1),
            }
        }
        groups
    }
}
