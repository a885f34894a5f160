//! Partons, and the sums of them that are reported.

use crate::{Combination, Error};
use std::{fmt, str::FromStr};

const NAMES: [&str; Parton::COUNT] =
    ["g", "u", "ubar", "d", "dbar", "s", "sbar", "c", "cbar", "b", "bbar", "t", "tbar"];
const PDG_IDS: [i32; Parton::COUNT] = [21, 2, -2, 1, -1, 3, -3, 4, -4, 5, -5, 6, -6];

/// The gluon, a quark or an antiquark. Partons are ordered g, u, ubar, d, dbar, s, …, tbar.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Parton(u8);

#[allow(missing_docs, reason = "the names of the constants say it all")]
impl Parton {
    pub const G: Self = Self(0);
    pub const U: Self = Self(1);
    pub const UBAR: Self = Self(2);
    pub const D: Self = Self(3);
    pub const DBAR: Self = Self(4);
    pub const S: Self = Self(5);
    pub const SBAR: Self = Self(6);
    pub const C: Self = Self(7);
    pub const CBAR: Self = Self(8);
    pub const B: Self = Self(9);
    pub const BBAR: Self = Self(10);
    pub const T: Self = Self(11);
    pub const TBAR: Self = Self(12);
}

impl Parton {
    /// How many partons there are.
    pub const COUNT: usize = 13;

    /// The gluon, then the quarks and antiquarks of the `nf` lightest flavours.
    pub fn active(nf: u8) -> impl Iterator<Item = Self> + Clone {
        (0..=2 * nf.min(6)).map(Self)
    }

    /// The quarks and antiquarks of the `nf` lightest flavours.
    pub fn quarks(nf: u8) -> impl Iterator<Item = Self> + Clone {
        Self::active(nf).skip(1)
    }

    /// The place in the order g, u, ubar, d, dbar, …, from 0.
    pub fn index(self) -> usize {
        usize::from(self.0)
    }

    /// The inverse of [`index`](Self::index).
    pub fn from_index(index: usize) -> Option<Self> {
        (index < Self::COUNT).then_some(Self(index as u8))
    }

    /// The PDG code; 21 for the gluon.
    pub fn pdg_id(self) -> i32 {
        PDG_IDS[self.index()]
    }

    /// The parton with a PDG code. Both 0 and 21 mean the gluon.
    pub fn from_pdg_id(id: i32) -> Option<Self> {
        let id = if id == 0 { 21 } else { id };
        PDG_IDS.iter().position(|&known| known == id).and_then(Self::from_index)
    }

    /// Whether this is the gluon.
    pub fn is_gluon(self) -> bool {
        self == Self::G
    }

    /// +1 for a quark, −1 for an antiquark and 0 for the gluon.
    pub fn quark_number(self) -> i32 {
        if self.is_gluon() { 0 } else { self.pdg_id().signum() }
    }

    /// The antiparticle; the gluon is its own.
    pub fn anti(self) -> Self {
        Self(self.0.wrapping_add_signed(self.quark_number() as i8))
    }

    /// Whether the parton exists in a theory with `nf` flavours.
    pub fn is_active(self, nf: u8) -> bool {
        self.0.div_ceil(2) <= nf
    }
}

impl fmt::Display for Parton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(NAMES[self.index()])
    }
}

impl fmt::Debug for Parton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Parton {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let index = NAMES.iter().position(|known| known.eq_ignore_ascii_case(name.trim()));
        index.and_then(Self::from_index).ok_or_else(|| Error::UnknownName {
            key: "parton",
            name: name.into(),
            known: "g, u, ubar, d, dbar, s, sbar, c, cbar, b, bbar, t, tbar",
        })
    }
}

/// One parton or a sum of partons: a value of the `parton` column.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Observable {
    /// One parton by itself.
    Parton(Parton),
    /// All quarks and antiquarks.
    Singlet,
    /// Quarks less antiquarks.
    Valence,
    /// Any other linear combination, as another program's table may hold.
    Combination(Combination),
}

impl Observable {
    /// The gluon.
    pub const GLUON: Self = Self::Parton(Parton::G);

    /// What is reported with `nf` flavours, in order: g, singlet, valence, u, ubar, d, ….
    pub fn all(nf: u8) -> impl Iterator<Item = Self> + Clone {
        [Self::GLUON, Self::Singlet, Self::Valence]
            .into_iter()
            .chain(Parton::quarks(nf).map(Self::Parton))
    }

    /// The coefficient of `parton` in this sum.
    pub fn coefficient(self, parton: Parton) -> f64 {
        match self {
            Self::Parton(own) => f64::from(own == parton),
            Self::Singlet => f64::from(!parton.is_gluon()),
            Self::Valence => f64::from(parton.quark_number()),
            Self::Combination(sum) => sum.coefficient(parton),
        }
    }

    /// This sum, of a quantity that is given for each parton.
    pub fn combine(self, value: impl Fn(Parton) -> f64) -> f64 {
        let members = Parton::active(6).filter(|&parton| self.coefficient(parton) != 0.0);
        members.fold(0.0, |sum, parton| sum + self.coefficient(parton) * value(parton))
    }
}

impl From<Parton> for Observable {
    fn from(parton: Parton) -> Self {
        Self::Parton(parton)
    }
}

impl fmt::Display for Observable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Parton(parton) => parton.fmt(f),
            Self::Singlet => f.pad("singlet"),
            Self::Valence => f.pad("valence"),
            Self::Combination(sum) => sum.fmt(f),
        }
    }
}

impl FromStr for Observable {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::all(6).find(|known| known.to_string().eq_ignore_ascii_case(name.trim())).ok_or_else(
            || Error::UnknownName {
                key: "parton",
                name: name.into(),
                known: "g, singlet, valence, u, ubar, d, dbar, s, sbar, c, cbar, b, bbar, t, tbar",
            },
        )
    }
}
