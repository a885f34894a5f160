//! The names of the evolutions, and the perturbative orders.

use crate::Error;
use std::{fmt, str::FromStr};

/// The name of a [`Law`](crate::Law): one of the five of arXiv:0708.1906, or a custom one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Evolution {
    /// DGLAP: α_s(Q) and no cut.
    A,
    /// The cut (1−z)Q > λ; α_s((1−z)Q), or α_s(Q) where the flavour changes.
    B,
    /// As B, with α_s((1−z)Q) in every channel.
    BPrime,
    /// CCFM-like: the cut kT > λ; α_s(kT), or α_s(Q) where the flavour changes.
    C,
    /// As C, with α_s(kT) in every channel.
    CPrime,
    /// A law with its own cut and scales.
    Custom,
}

impl Evolution {
    /// The five evolutions of the paper.
    pub const ALL: &'static [Self] = &[Self::A, Self::B, Self::BPrime, Self::C, Self::CPrime];

    /// Whether this is B′ or C′, whose flavour changes take α_s where bremsstrahlung does.
    pub fn is_primed(self) -> bool {
        matches!(self, Self::BPrime | Self::CPrime)
    }

    /// Whether this is C or C′, whose cut and coupling are set by kT, and so depend on x.
    pub fn is_ccfm_like(self) -> bool {
        matches!(self, Self::C | Self::CPrime)
    }

    /// A name fit for files, such as `c-prime`.
    pub fn slug(self) -> &'static str {
        match self {
            Self::A => "a",
            Self::B => "b",
            Self::BPrime => "b-prime",
            Self::C => "c",
            Self::CPrime => "c-prime",
            Self::Custom => "custom",
        }
    }
}

impl fmt::Display for Evolution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::A => "A",
            Self::B => "B",
            Self::BPrime => "B'",
            Self::C => "C",
            Self::CPrime => "C'",
            Self::Custom => "custom",
        })
    }
}

impl FromStr for Evolution {
    type Err = Error;

    /// Takes any letter case, and any of the marks that people type for a prime.
    fn from_str(name: &str) -> Result<Self, Error> {
        let plain = name
            .to_lowercase()
            .replace(['\'', '′', '’', '‘', '´', '`', 'ʹ', 'ʼ'], "prime")
            .replace(|c: char| c.is_whitespace() || c == '-' || c == '_', "");
        Self::ALL
            .iter()
            .copied()
            .chain([Self::Custom])
            .find(|evolution| evolution.slug().replace('-', "") == plain)
            .ok_or_else(|| Error::UnknownName {
                key: "model.evolution",
                name: name.into(),
                known: "A, B, B', C, C', custom",
            })
    }
}

/// The perturbative order of the splitting functions and of the coupling.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
#[non_exhaustive]
pub enum Order {
    /// One loop.
    #[default]
    Lo,
    /// Two loops, in the MS-bar scheme.
    Nlo,
    /// Three loops, in the MS-bar scheme with pole masses. For evolution A only.
    Nnlo,
}

impl Order {
    /// How many orders there are, by which a solver sizes its tables.
    #[doc(hidden)]
    pub const COUNT: usize = 3;

    /// The number of loops, which is the highest power of α_s in the kernel.
    pub fn loops(self) -> usize {
        match self {
            Self::Lo => 1,
            Self::Nlo => 2,
            Self::Nnlo => 3,
        }
    }
}

impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Lo => "LO",
            Self::Nlo => "NLO",
            Self::Nnlo => "NNLO",
        })
    }
}

impl FromStr for Order {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name.trim().to_lowercase().as_str() {
            "lo" => Ok(Self::Lo),
            "nlo" => Ok(Self::Nlo),
            "nnlo" | "n2lo" => Ok(Self::Nnlo),
            _ => Err(Error::UnknownName {
                key: "model.order",
                name: name.into(),
                known: "LO, NLO, NNLO",
            }),
        }
    }
}
