//! Places in x.

use crate::numbers::{rounded, short};
use model::Observable;
use std::fmt;

/// Where in x two values are compared.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Region {
    /// x·f at this x.
    Point(f64),
    /// The average of x·f between two edges.
    Bin(f64, f64),
    /// The same, over the bins of one power of ten.
    Decade(f64, f64),
}

impl Region {
    /// The lower and the upper edge, which are equal for a point.
    pub fn edges(self) -> (f64, f64) {
        match self {
            Self::Point(x) => (x, x),
            Self::Bin(low, high) | Self::Decade(low, high) => (low, high),
        }
    }

    pub(crate) fn centre(self) -> f64 {
        let (low, high) = self.edges();
        if low > 0.0 { (low * high).sqrt() } else { 0.5 * high }
    }

    pub(crate) fn is_decade(self) -> bool {
        matches!(self, Self::Decade(..))
    }

    pub(crate) fn kind(self) -> &'static str {
        match self {
            Self::Point(_) => "point",
            Self::Bin(..) => "bin",
            Self::Decade(..) => "decade",
        }
    }
}

impl fmt::Display for Region {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (low, high) = self.edges();
        match self {
            Self::Point(_) => write!(f, "x = {}", short(low)),
            _ => write!(f, "x = {} to {}", short(low), short(high)),
        }
    }
}

/// Such as "g at Q = 10 GeV, x = 0.1".
pub(crate) fn place(observable: Observable, q: f64, region: Region) -> String {
    format!("{observable} at Q = {} GeV, {region}", rounded(q, 6))
}
