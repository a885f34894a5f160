//! Chebyshev's results against those that were stored.

use crate::error::{Error, Result};
use compare::{TableCheck, Validation};
use std::path::{Path, PathBuf};

/// The baseline of DIR/NAME.toml is DIR/baselines/NAME.json.
pub(crate) fn path(scenario: &Path) -> PathBuf {
    let name = scenario.file_name().unwrap_or_default();
    scenario.with_file_name("baselines").join(name).with_extension("json")
}

/// Holds a scenario's solution against its baseline.
pub(crate) fn check(scenario: &Path, validation: &Validation) -> Result<TableCheck> {
    let path = path(scenario);
    if !path.exists() {
        return Err(Error::Usage(format!(
            "{}: there is no baseline; `qcdevol baselines --renew` makes it",
            path.display()
        )));
    }
    let name = format!("baseline of {}", scenario.file_stem().unwrap_or_default().display());
    let table = TableCheck::baseline(&name, &formats::read_baseline(path)?, &validation.baseline());
    Ok(table.command(["baselines", &scenario.to_string_lossy()]))
}
