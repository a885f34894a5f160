//! Finds a scenario by its path or by a built-in name.

use crate::error::{About, Error, Result};
use crate::{Session, shower_source};
use formats::Scenario;
use model::Evolution;
use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

macro_rules! from_validation {
    ($($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../../validation/", $name, ".toml")))),*]
    };
}

/// The name and the text of each built-in scenario. The paper's five come first.
const BUILT_IN: &[(&str, &str)] = from_validation!(
    "a" "b" "b-prime" "c" "c-prime"
    "angular-ordered" "angular-ordered-impact" "virtuality-ordered"
    "pb-fixed-cut" "pb-frozen" "pb-dynamic" "b-prime-nlo" "c-prime-nlo"
    "les-houches-lo-fixed" "les-houches-lo-variable"
    "les-houches-nlo-fixed" "les-houches-nlo-fixed-mu-r-high" "les-houches-nlo-fixed-mu-r-low"
    "les-houches-nlo-variable" "les-houches-nlo-variable-mu-r-high" "les-houches-nlo-variable-mu-r-low"
    "les-houches-nnlo-fixed" "les-houches-nnlo-fixed-mu-r-high" "les-houches-nnlo-fixed-mu-r-low"
    "les-houches-nnlo-variable" "les-houches-nnlo-variable-mu-r-high" "les-houches-nnlo-variable-mu-r-low"
    "hoppet-nlo-variable-mu-r-high" "hoppet-nnlo-variable-mu-r-low"
);

/// A scenario, and where it comes from. One that was made in memory converts with `into`.
///
/// It prints as the path or the name that it was opened by.
#[derive(Debug, Clone)]
pub struct Source {
    scenario: Scenario,
    pub(crate) file: Option<PathBuf>,
    /// Whether the command, given what this prints as, would run another scenario or none.
    pub(crate) is_in_memory: bool,
}

impl Source {
    /// Reads the file at `path`, or else the built-in scenario of that name.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        match built_in_unless_a_file(path)? {
            Some(known) => Self::parse(known),
            None => {
                let scenario = Scenario::read(path)?;
                Ok(Self { scenario, file: Some(path.into()), is_in_memory: false })
            }
        }
    }

    /// The standard set-ups of the paper's five evolutions.
    pub fn standard() -> Result<Vec<Self>> {
        BUILT_IN[..Evolution::ALL.len()].iter().copied().map(Self::parse).collect()
    }

    /// The name and the TOML text of each built-in scenario.
    pub fn built_in() -> impl Iterator<Item = (&'static str, &'static str)> {
        BUILT_IN.iter().copied()
    }

    /// The scenario itself.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// A variant of this source that was made in memory. No job replaces the original's file either.
    #[must_use]
    pub fn with_scenario(&self, scenario: Scenario) -> Self {
        Self { file: self.file.clone(), ..scenario.into() }
    }

    fn parse((name, text): (&str, &str)) -> Result<Self> {
        Ok(Self { scenario: Scenario::parse(name, text, "")?, file: None, is_in_memory: false })
    }

    /// The scenario, once the session has been told its notices.
    pub(crate) fn announce(&self, session: &Session) -> &Scenario {
        self.scenario.notices().iter().for_each(|notice| session.notice(notice));
        &self.scenario
    }

    /// Whether it is one of the paper's five, or a file of that name.
    pub(crate) fn is_standard(&self) -> bool {
        !self.is_in_memory && Evolution::ALL.iter().any(|one| one.slug() == self.scenario.name())
    }
}

impl From<Scenario> for Source {
    fn from(scenario: Scenario) -> Self {
        Self { scenario, file: None, is_in_memory: true }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.file {
            Some(file) => file.display().fmt(f),
            None => f.write_str(self.scenario.name()),
        }
    }
}

/// Takes any letter case, and an evolution as it may be typed, such as C'.
pub(crate) fn built_in(name: &str) -> Option<(&'static str, &'static str)> {
    let name = name.parse().map_or(name, |evolution: Evolution| evolution.slug());
    all_built_in().find(|(known, _)| known.eq_ignore_ascii_case(name))
}

/// The built-in scenarios, and the laws that only the emission test takes.
pub(crate) fn all_built_in() -> impl Iterator<Item = (&'static str, &'static str)> {
    Source::built_in().chain(shower_source::BUILT_IN)
}

/// The name and the text of the built-in scenario that `path` names, or `None` if it means a file.
pub(crate) fn built_in_unless_a_file(path: &Path) -> Result<Option<(&'static str, &'static str)>> {
    let known = path.to_str().and_then(built_in);
    if path.is_file() || (known.is_none() && (path.extension().is_some() || path.exists())) {
        return Ok(None);
    }
    if known.is_none() {
        let names = Vec::from_iter(all_built_in().map(|(name, _)| name)).join(", ");
        let path = path.display();
        return Err(Error::Usage(format!(
            "{path}: no such file, and not one of the built-in {names}"
        )));
    }
    Ok(known)
}

/// The files among `paths`, and the TOML files at any depth of the folders among them, by name.
pub(crate) fn find(paths: &[impl AsRef<Path>]) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for path in paths.iter().map(AsRef::as_ref) {
        let before = found.len();
        if path.is_file() {
            found.push(path.into());
        } else {
            search(path, &mut found).about(path.display())?;
        }
        if found.len() == before {
            return Err(Error::Usage(format!("{}: holds no scenario", path.display())));
        }
    }
    Ok(found)
}

fn search(folder: &Path, found: &mut Vec<PathBuf>) -> io::Result<()> {
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        entries.push((entry.file_type()?.is_dir(), entry.path()));
    }
    entries.sort();
    for (is_folder, path) in entries {
        if is_folder {
            search(&path, found)?;
        } else if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml")) {
            found.push(path);
        }
    }
    Ok(())
}
