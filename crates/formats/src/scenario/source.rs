//! A scenario's text, from which it can be built again with another member or start.

use super::document::Document;
use super::{GivenStart, tidy};
use crate::{Error, limits, text};
use std::path::{Path, PathBuf};

/// What a scenario was read from.
#[derive(Debug, Clone)]
pub(super) struct ScenarioText {
    pub(super) file: String,
    pub(super) toml: String,
    pub(super) folder: PathBuf,
    pub(super) given: Option<GivenStart>,
    /// Replaces the one in the text.
    pub(super) tolerance: Option<f64>,
}

impl ScenarioText {
    pub(super) fn read(path: &Path) -> Result<Self, Error> {
        let text = text::read(path, limits::SETTINGS_BYTES)?;
        Self::new(&path.display().to_string(), &text, path.parent().unwrap_or(path), None)
    }

    pub(super) fn new(
        name: &str,
        text: &str,
        folder: &Path,
        given: Option<GivenStart>,
    ) -> Result<Self, Error> {
        if text.len() as u64 > limits::SETTINGS_BYTES {
            return Err(text::too_large(name, limits::SETTINGS_BYTES));
        }
        let mut toml = text::normalise(text);
        if Document::parse(name, &toml).is_err() {
            toml = tidy::tidy(name, &text::without_look_alikes(&toml))?;
        }
        Ok(Self { file: name.into(), toml, folder: folder.into(), given, tolerance: None })
    }
}
