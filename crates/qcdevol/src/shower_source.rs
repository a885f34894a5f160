//! Finds the scenario of an emission test by its path or by a built-in name.

use crate::error::Result;
use crate::{Source, source};
use formats::ShowerScenario;
use std::path::{Path, PathBuf};

/// The name and the text of each built-in law that only the emission test takes.
pub(crate) const BUILT_IN: [(&str, &str); 2] = [
    ("pythia8-initial", include_str!("showers/pythia8-initial.toml")),
    ("pythia8-final", include_str!("showers/pythia8-final.toml")),
];

/// The law that a shower is meant to follow, and where it comes from.
#[derive(Debug, Clone)]
pub struct ShowerSource {
    scenario: ShowerScenario,
    pub(crate) file: Option<PathBuf>,
}

impl ShowerSource {
    /// Reads the file at `path`, or else the built-in scenario of that name: `pythia8-initial`,
    /// `pythia8-final`, or one of [`Source::built_in`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        match source::built_in_unless_a_file(path)? {
            Some((name, text)) => Self::parse(name, text, ""),
            None => Ok(Self { scenario: ShowerScenario::read(path)?, file: Some(path.into()) }),
        }
    }

    /// Parses a scenario whose relative paths start from `folder`.
    pub fn parse(name: &str, text: &str, folder: impl AsRef<Path>) -> Result<Self> {
        Ok(Self { scenario: ShowerScenario::parse(name, text, folder)?, file: None })
    }

    /// The initial-state shower with the law of an ordinary scenario.
    pub fn of(source: &Source) -> Result<Self> {
        Ok(Self { scenario: ShowerScenario::of(source.scenario())?, file: source.file.clone() })
    }

    /// The scenario itself.
    pub fn scenario(&self) -> &ShowerScenario {
        &self.scenario
    }

    /// The evolution of its `[model]`, if it has a start and a range to solve that for.
    pub(crate) fn solvable(&self) -> Option<Source> {
        let mut source = Source::from(self.scenario.solvable()?.clone());
        source.file.clone_from(&self.file);
        Some(source)
    }
}
