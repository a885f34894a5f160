//! Finds a scenario by its path or by a built-in name.

use crate::console;
use crate::outcome::{About, Error, Result};
use formats::Scenario;
use model::Evolution;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// The standard set-up of each evolution, in the order of [`Evolution::ALL`].
const BUILT_IN: [&str; 5] = [
    include_str!("../../../validation/a.toml"),
    include_str!("../../../validation/b.toml"),
    include_str!("../../../validation/b-prime.toml"),
    include_str!("../../../validation/c.toml"),
    include_str!("../../../validation/c-prime.toml"),
];

/// Reads the file at `source`, or else the built-in scenario of that name, and prints its notices.
pub(crate) fn load(source: &Path) -> Result<Scenario> {
    let scenario = read(source)?;
    scenario.notices().iter().for_each(console::note);
    Ok(scenario)
}

/// As [`load`], in silence.
pub(crate) fn read(source: &Path) -> Result<Scenario> {
    let named = source.to_str().and_then(|name| name.parse::<Evolution>().ok());
    match named {
        Some(evolution) if !source.is_file() => built_in(evolution),
        _ if source.extension().is_none() && !source.exists() => Err(Error::new(format!(
            "{}: no such file, and not one of the built-in a, b, b-prime, c and c-prime",
            source.display()
        ))),
        _ => Ok(Scenario::read(source)?),
    }
}

/// The standard set-up of one evolution.
pub(crate) fn built_in(evolution: Evolution) -> Result<Scenario> {
    let found = Evolution::ALL.iter().zip(BUILT_IN).find(|(known, _)| **known == evolution);
    let (_, text) = found.ok_or_else(|| Error::new(format!("{evolution} is not built in")))?;
    Ok(Scenario::parse(evolution.slug(), text, Path::new(""))?)
}

/// The files among `paths`, and the TOML files at any depth of the folders among them, by name.
pub(crate) fn find(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for path in paths {
        let before = found.len();
        if path.is_file() {
            found.push(path.clone());
        } else {
            search(path, &mut found).about(path.display())?;
        }
        if found.len() == before {
            return Err(Error::new(format!("{}: holds no scenario", path.display())));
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
