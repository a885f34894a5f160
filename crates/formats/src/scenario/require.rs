//! The key `check.require`.

use std::{fmt, str::FromStr};

/// What must pass for a scenario to pass.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Require {
    /// Every bin and every decade of x.
    #[default]
    Bins,
    /// Every decade of x.
    Decades,
}

impl fmt::Display for Require {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Bins => "bins",
            Self::Decades => "decades",
        })
    }
}

impl FromStr for Require {
    type Err = model::Error;

    fn from_str(name: &str) -> Result<Self, model::Error> {
        match name.trim().to_lowercase().as_str() {
            "bins" => Ok(Self::Bins),
            "decades" => Ok(Self::Decades),
            _ => Err(model::Error::UnknownName {
                key: "check.require",
                name: name.into(),
                known: "bins, decades",
            }),
        }
    }
}
