//! Chebyshev's bins as they once were: JSON with a bin on each line, so that a diff shows what moved.

use super::{VERSION, by_name, require_version};
use crate::{Error, Place, Row, limits, text, write_atomically};
use model::Observable;
use serde::Deserialize;
use std::path::Path;

#[derive(Deserialize)]
struct Stored<R> {
    version: u32,
    rows: R,
}

#[derive(Deserialize)]
struct StoredRow(f64, #[serde(with = "by_name")] Observable, f64, f64, f64, f64);

/// Reads a baseline.
pub fn read_baseline(path: impl AsRef<Path>) -> Result<Vec<Row>, Error> {
    let name = path.as_ref().display().to_string();
    let text = text::read(path.as_ref(), limits::DATA_BYTES)?;
    let damaged =
        |error: serde_json::Error| Error::invalid(&name, None, format!("is no baseline: {error}"));
    let stored: Stored<Option<serde::de::IgnoredAny>> =
        serde_json::from_str(&text).map_err(damaged)?;
    require_version(&name, None, stored.version)?;
    let stored: Stored<Vec<StoredRow>> = serde_json::from_str(&text).map_err(damaged)?;
    let row = |StoredRow(q, observable, low, high, xf, error)| {
        let row = if low == high {
            Row::point(q, observable, low, xf)
        } else {
            Row::bin(q, observable, low, high, xf)
        };
        row.with_error(error)
    };
    Ok(stored.rows.into_iter().map(row).collect())
}

/// Writes a baseline atomically. Its values must be finite.
pub fn write_baseline(path: impl AsRef<Path>, rows: &[Row]) -> Result<(), Error> {
    let mut lines = Vec::new();
    for row in rows {
        let (Place::Point(low @ high) | Place::Bin(low, high)) = row.place;
        let (Row { q, observable, xf, .. }, error) = (row, row.error.unwrap_or(0.0));
        if !(q + low + high + xf + error).is_finite() {
            let cause = format!("{observable} at Q = {q} GeV is not finite");
            return Err(Error::invalid(&path.as_ref().display().to_string(), None, cause));
        }
        lines.push(format!(r#"[{q:?}, "{observable}", {low:?}, {high:?}, {xf:.9e}, {error:.1e}]"#));
    }
    let columns = r#"["q", "parton", "x_low", "x_high", "xf", "error"]"#;
    let rows = lines.join(",\n");
    write_atomically(
        path,
        format!("{{\"version\": {VERSION}, \"columns\": {columns}, \"rows\": [\n{rows}\n]}}\n"),
    )
}
