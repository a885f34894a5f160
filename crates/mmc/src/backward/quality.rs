//! How well the table holds its guide, and where the guide is negative.
//!
//! Each figure is a share of the guide, summed per ln x over all partons and slabs, in the decade of x
//! where that share is largest. The error of the interpolation comes from the fourth differences.

use super::table::GuideTable;
use model::Parton;

/// The mean error of a cubic between its middle knots, over the fourth difference: 11/720.
const CUBIC_ERROR: f64 = 11.0 / 720.0;
/// A decade of x that holds less than this share of the fullest one is measured against that share.
const EMPTY_DECADE: f64 = 1e-6;

#[derive(Debug, Default)]
pub(super) struct Quality {
    pub(super) error_in_x: f64,
    pub(super) error_in_time: f64,
    pub(super) negative_share: f64,
    /// The value that adds most to the negative share.
    pub(super) negative_value: Option<NegativeValue>,
}

/// A place where a guide is negative.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct NegativeValue {
    /// The parton.
    pub parton: Parton,
    /// Its momentum fraction.
    pub x: f64,
    /// The scale in GeV.
    pub q: f64,
    /// x·f.
    pub xf: f64,
}

#[derive(Debug, Clone, Copy, Default)]
struct DecadeSums {
    size: f64,
    fourth_in_x: f64,
    fourth_in_time: f64,
    negative: f64,
    /// The largest term of `negative`, and its place.
    largest_negative: f64,
    negative_value: Option<NegativeValue>,
}

impl Quality {
    pub(super) fn of(table: &GuideTable) -> Self {
        let mut decades = [DecadeSums::default(); 13];
        for knot in 2..table.knots - 2 {
            let decade = -table.fraction(knot).x.log10() as usize;
            decades[decade.min(12)].add(table, knot);
        }
        let least = EMPTY_DECADE * decades.iter().map(|sums| sums.size).fold(0.0, f64::max);
        let mut quality = Self::default();
        for sums in decades {
            let size = sums.size.max(least);
            quality.error_in_x = quality.error_in_x.max(CUBIC_ERROR * (sums.fourth_in_x / size));
            quality.error_in_time =
                quality.error_in_time.max(CUBIC_ERROR * (sums.fourth_in_time / size));
            if sums.negative / size > quality.negative_share {
                quality.negative_share = sums.negative / size;
                quality.negative_value = sums.negative_value;
            }
        }
        quality
    }
}

impl DecadeSums {
    fn add(&mut self, table: &GuideTable, knot: usize) {
        // d ln x = (1 − x)·d ln(x/(1−x))
        let fraction = table.fraction(knot);
        let weight = fraction.rest;
        for (slab, next) in table.slabs.iter().zip(table.slabs.iter().skip(1)) {
            for parton in Parton::active(slab.nf) {
                let at = |row: usize, knot: usize| table.column(row, parton.index())[knot];
                let xf = at(slab.row, knot);
                self.size += weight * xf.abs();
                self.fourth_in_x +=
                    weight * fourth_difference(|step| at(slab.row, knot - 2 + step));
                // Five rows are smooth only where two neighbouring stencils cover them.
                if next.stencil == slab.stencil + 1 {
                    self.fourth_in_time +=
                        weight * fourth_difference(|step| at(slab.stencil + step, knot));
                }
                let negative = weight * (-xf).max(0.0);
                self.negative += negative;
                if negative > self.largest_negative {
                    self.largest_negative = negative;
                    self.negative_value =
                        Some(NegativeValue { parton, x: fraction.x, q: slab.t_low.exp(), xf });
                }
            }
        }
    }
}

/// Its size, from the values at the steps 0 to 4.
fn fourth_difference(at: impl Fn(usize) -> f64) -> f64 {
    (at(0) - 4.0 * (at(1) + at(3)) + 6.0 * at(2) + at(4)).abs()
}
