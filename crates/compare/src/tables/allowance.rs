//! How far Chebyshev may lie from a reference table.

use formats::{Place, Row};
use model::Observable;

/// Chebyshev is asked for this share of a relative allowance.
const ACCURACY: f64 = 0.1;
/// The smallest published values are 1e-7 of the other partons, and still have four digits.
const ACCURACY_FOR_PRINTED: f64 = 1e-8;
/// A flavour or a difference below this share of the gluon is measured against that share.
const FLOOR: f64 = 1e-3;
/// Rounding takes half a unit of the last digit, and the benchmark's two programs may differ by one.
const LAST_DIGITS: f64 = 1.5;
/// Below this a published value may have four digits, in place of five.
const SMALL_PRINTED: f64 = 1e-7;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Allowance {
    /// A share of the value: for points up to x = 0.7, and for the points above and for bins, where
    /// the tables are less precise.
    Relative(f64, f64),
    /// The table was printed with five digits.
    Printed,
}

impl Allowance {
    /// What Chebyshev is asked for.
    pub(super) fn accuracy(self) -> f64 {
        match self {
            Self::Relative(tightest, _) => ACCURACY * tightest,
            Self::Printed => ACCURACY_FOR_PRINTED,
        }
    }

    /// What the difference in a `row` of the `table` is measured against, and the share that passes.
    pub(super) fn of(self, row: &Row, table: &[Row]) -> (f64, f64) {
        let size = row.xf.abs();
        match self {
            Self::Relative(tight, loose) => {
                let is_gluon = |other: &&Row| {
                    (other.q, other.place, other.observable)
                        == (row.q, row.place, Observable::GLUON)
                };
                let floor = table.iter().find(is_gluon).map_or(0.0, |gluon| FLOOR * gluon.xf.abs());
                let is_tight = matches!(row.place, Place::Point(x) if x <= 0.7);
                (size.max(floor), if is_tight { tight } else { loose })
            }
            // A quark that is not active.
            Self::Printed if size == 0.0 => (1.0, f64::MIN_POSITIVE),
            Self::Printed => (size, LAST_DIGITS * last_digit(size) / size),
        }
    }
}

/// One unit of the last digit of a published value.
fn last_digit(size: f64) -> f64 {
    let fourth = 10_f64.powf(size.log10().floor() - 3.0);
    let has_a_fifth = (size / fourth - (size / fourth).round()).abs() > 0.01;
    if size >= SMALL_PRINTED || has_a_fifth { 0.1 * fourth } else { fourth }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_smallest_values_may_have_four_digits() {
        for (size, unit) in [(131.9, 1e-2), (1.718e-5, 1e-9), (4.8893e-9, 1e-13), (7.9e-9, 1e-12)] {
            assert!((last_digit(size) / unit - 1.0).abs() < 1e-9, "{size}");
        }
    }
}
