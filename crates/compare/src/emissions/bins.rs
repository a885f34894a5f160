//! The regions in which emissions are counted. They are fixed, so that a file is read only once.

use crate::numbers::{rounded, short};
use formats::shower::{ShowerKind, Splitting};
use model::Parton;
use std::fmt;

/// Fine towards both ends, where the kernels have their poles.
const Z_EDGES: &[f64] = &[
    0.0, 1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.97, 0.99,
    0.997, 0.999, 0.9997, 0.9999, 0.99999, 1.0,
];
const Q_EDGES: &[f64] = &[
    0.0, 0.25, 0.4, 0.63, 1.0, 1.6, 2.5, 4.0, 6.3, 10.0, 16.0, 25.0, 40.0, 63.0, 100.0, 160.0,
    250.0, 400.0, 630.0, 1e3, 1.6e3, 2.5e3, 4e3, 6.3e3, 1e4, 3e4, 1e5, 1e6, 1e19,
];
const X_EDGES: &[f64] =
    &[0.0, 1e-6, 1e-5, 3e-5, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.2, 0.4, 0.6, 1.0];

/// A variable in which the emissions are binned.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Variable {
    Z,
    Q,
    X,
    /// The argument of α_s, which shows a wrong coupling best.
    AlphaSScale,
}

impl Variable {
    pub(crate) const ALL: [Self; 4] = [Self::Z, Self::Q, Self::X, Self::AlphaSScale];

    pub(crate) const fn edges(self) -> &'static [f64] {
        match self {
            Self::Z => Z_EDGES,
            Self::Q | Self::AlphaSScale => Q_EDGES,
            Self::X => X_EDGES,
        }
    }

    pub(crate) fn symbol(self) -> &'static str {
        ["z", "Q", "x", "alpha_s_scale"][self as usize]
    }

    /// The last bin includes its upper edge.
    pub(super) fn subset(self, value: f64) -> Subset {
        let inner = &self.edges()[1..self.edges().len() - 1];
        Subset::Bin(self, inner.partition_point(|&edge| edge <= value))
    }
}

/// A part of a splitting's emissions.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Subset {
    Total,
    Bin(Variable, usize),
    /// By the quark that takes part.
    Flavour(Parton),
    /// Those that the law forbids. They are in the other subsets too.
    Forbidden,
}

const FIRST_Z: usize = 1;
const FIRST_Q: usize = FIRST_Z + Z_EDGES.len() - 1;
const FIRST_X: usize = FIRST_Q + Q_EDGES.len() - 1;
const FIRST_SCALE: usize = FIRST_X + X_EDGES.len() - 1;
const FIRST_FLAVOUR: usize = FIRST_SCALE + Q_EDGES.len() - 1;
/// The subsets of one splitting, without the forbidden one.
const SUBSETS: usize = FIRST_FLAVOUR + Parton::COUNT - 1;
pub(super) const BINS: usize = Splitting::ALL.len() * SUBSETS;

impl Subset {
    fn all() -> impl Iterator<Item = Self> {
        let bins = |variable: Variable| {
            (0..variable.edges().len() - 1).map(move |bin| Self::Bin(variable, bin))
        };
        let bins = Variable::ALL.into_iter().flat_map(bins);
        [Self::Total].into_iter().chain(bins).chain(Parton::quarks(6).map(Self::Flavour))
    }

    /// The place of this subset of `splitting` in [`EmissionBin::all`].
    pub(super) fn index(self, splitting: Splitting) -> usize {
        let place = match self {
            Self::Total | Self::Forbidden => 0,
            Self::Bin(variable, bin) => {
                [FIRST_Z, FIRST_Q, FIRST_X, FIRST_SCALE][variable as usize] + bin
            }
            Self::Flavour(quark) => FIRST_FLAVOUR + quark.index() - 1,
        };
        splitting as usize * SUBSETS + place
    }

    pub(crate) fn edges(self) -> Option<(f64, f64)> {
        let Self::Bin(variable, bin) = self else { return None };
        Some((variable.edges()[bin], variable.edges()[bin + 1]))
    }
}

impl fmt::Display for Subset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (low, high) = self.edges().unwrap_or_default();
        match self {
            Self::Total => write!(f, "in total"),
            Self::Bin(Variable::Q, _) => write!(f, "at Q = {} to {} GeV", short(low), short(high)),
            Self::Bin(Variable::AlphaSScale, _) => {
                write!(f, "with α_s at {} to {} GeV", short(low), short(high))
            }
            Self::Bin(variable, _) => {
                write!(f, "at {} = {} to {}", variable.symbol(), rounded(low, 6), rounded(high, 6))
            }
            Self::Flavour(quark) => write!(f, "for {quark}"),
            Self::Forbidden => write!(f, "where its rate is 0"),
        }
    }
}

/// The emissions that a row of the emission test counts. It prints as "P_gg in total", or as
/// "P_qq at z = 0.9 to 0.97".
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct EmissionBin {
    pub(crate) kind: ShowerKind,
    pub(crate) splitting: Splitting,
    pub(crate) subset: Subset,
}

impl EmissionBin {
    pub(super) fn all(kind: ShowerKind) -> impl Iterator<Item = Self> {
        let of = move |splitting| Subset::all().map(move |subset| Self { kind, splitting, subset });
        Splitting::ALL.into_iter().flat_map(of)
    }

    /// The splitting in words, such as "P_gq (a gluon from a quark)".
    pub(crate) fn channel(&self) -> String {
        let meaning = match (self.kind, self.splitting) {
            (ShowerKind::Initial, Splitting::Gg) => "a gluon from a gluon",
            (ShowerKind::Initial, Splitting::Gq) => "a gluon from a quark",
            (ShowerKind::Initial, Splitting::Qq) => "a quark from a quark",
            (ShowerKind::Initial, Splitting::Qg) => "a quark from a gluon",
            (ShowerKind::Final, Splitting::Gg) => "g → g g",
            (ShowerKind::Final, Splitting::Qq | Splitting::Gq) => "q → q g",
            (ShowerKind::Final, Splitting::Qg) => "g → q qbar",
        };
        format!("{} ({meaning})", self.splitting.name())
    }
}

impl fmt::Display for EmissionBin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.splitting.name(), self.subset)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_bin_stands_at_its_index() {
        let bins = EmissionBin::all(ShowerKind::Initial);
        assert!(bins.map(|bin| bin.subset.index(bin.splitting)).eq(0..BINS));
        assert_eq!(Variable::Z.subset(1.0).edges(), Some((0.99999, 1.0)));
        assert_eq!(Variable::Q.subset(2.5).edges(), Some((2.5, 4.0)));
    }
}
