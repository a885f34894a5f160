//! What another program's numbers mean.

use crate::names::plain;
use model::{Observable, Problem};
use std::{f64::consts::LN_10, fmt, str::FromStr};

/// Which distribution a file holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// The momentum, x·f.
    Xf,
    /// The number of partons, f.
    F,
}

/// The variable on a histogram's axis.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Axis {
    /// x itself.
    X,
    /// Its natural logarithm.
    LnX,
    /// Its logarithm to base 10.
    Log10X,
}

/// What a value was divided by.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Per {
    /// The width in this variable.
    Unit(Axis),
    /// Nothing: the value is the content of its bin.
    Bin,
}

impl Axis {
    pub(super) fn to_x(self, coordinate: f64) -> f64 {
        match self {
            Self::X => coordinate,
            Self::LnX => coordinate.exp(),
            Self::Log10X => 10_f64.powf(coordinate),
        }
    }

    /// The derivative of this variable in x.
    pub(super) fn slope(self, x: f64) -> f64 {
        match self {
            Self::X => 1.0,
            Self::LnX => 1.0 / x,
            Self::Log10X => 1.0 / (x * LN_10),
        }
    }

    pub(super) fn width(self, x_low: f64, x_high: f64) -> f64 {
        match self {
            Self::X => x_high - x_low,
            Self::LnX => (x_high / x_low).ln(),
            Self::Log10X => (x_high / x_low).log10(),
        }
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Xf => "xf",
            Self::F => "f",
        })
    }
}

impl fmt::Display for Axis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::X => "x",
            Self::LnX => "ln-x",
            Self::Log10X => "log10-x",
        })
    }
}

impl fmt::Display for Per {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unit(axis) => axis.fmt(f),
            Self::Bin => f.pad("bin"),
        }
    }
}

fn unknown(key: &'static str, name: &str, known: &'static str) -> model::Error {
    model::Error::UnknownName { key, name: name.into(), known }
}

impl FromStr for Quantity {
    type Err = model::Error;

    fn from_str(name: &str) -> Result<Self, model::Error> {
        match &*plain(name) {
            "xf" | "xfx" | "xd" | "xdx" | "xpdf" | "xfxq" | "xfxq2" | "xfxmu" | "xfxmu2" => {
                Ok(Self::Xf)
            }
            "f" | "fx" | "pdf" => Ok(Self::F),
            _ => Err(unknown("value", name, "xf, f")),
        }
    }
}

impl FromStr for Axis {
    type Err = model::Error;

    fn from_str(name: &str) -> Result<Self, model::Error> {
        match &*plain(name) {
            "x" => Ok(Self::X),
            "lnx" => Ok(Self::LnX),
            "log10x" => Ok(Self::Log10X),
            _ => Err(unknown("axis", name, "x, ln-x, log10-x")),
        }
    }
}

impl FromStr for Per {
    type Err = model::Error;

    fn from_str(name: &str) -> Result<Self, model::Error> {
        if plain(name) == "bin" {
            return Ok(Self::Bin);
        }
        name.parse().map(Self::Unit).map_err(|_| unknown("per", name, "x, ln-x, log10-x, bin"))
    }
}

/// What the user declares about a file. It wins over what the file says of itself.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Conventions {
    /// Which distribution the values are.
    pub quantity: Option<Quantity>,
    /// What they were divided by.
    pub per: Option<Per>,
    /// The variable in which points and edges are given.
    pub axis: Option<Axis>,
    /// Whether every scale in the file is Q² in GeV², whatever its name.
    pub q_squared: bool,
    /// The scale Q of values that name none. It wins over a title, unless the titles give several.
    pub q: Option<f64>,
    /// Names for a table's columns, in place of its header.
    pub columns: Option<Vec<String>>,
    /// The only YODA objects to read: each path with its parton and Q.
    pub histograms: Vec<(String, Observable, f64)>,
    pub(super) expected: Expected,
}

/// The scales at which a scenario expects values.
#[derive(Debug, Clone, Default)]
pub(super) struct Expected {
    pub(super) start: Option<f64>,
    pub(super) scales: Vec<f64>,
    /// Whether the file is the start itself.
    pub(super) is_start: bool,
}

impl Conventions {
    /// The values are meant for `problem`. Its only scale serves where neither the file nor
    /// [`q`](Self::q) gives one, and a title that gives another gets a notice.
    #[must_use]
    pub fn expecting(self, problem: &Problem) -> Self {
        let (start, scales) = (Some(problem.start().q()), problem.scales().to_vec());
        Self { expected: Expected { start, scales, is_start: false }, ..self }
    }

    /// For the table of a start at the scale `q`.
    pub(crate) fn of_start(q: f64, columns: Option<Vec<String>>) -> Self {
        let expected = Expected { start: Some(q), scales: vec![q], is_start: true };
        Self { expected, columns, ..Self::default() }
    }

    /// The scale of values for which the file gives none.
    pub(super) fn fallback(&self) -> Option<f64> {
        self.q.or(if let [only] = self.expected.scales[..] { Some(only) } else { None })
    }

    /// Q from a number in the file, which may have called it Q².
    pub(super) fn scale(&self, number: f64, named_squared: bool) -> f64 {
        if named_squared || self.q_squared { number.sqrt() } else { number }
    }
}
