//! The CSV that `solve`, `simulate` and `merge` print.

use super::{Place, Row};
use std::io::{self, Write};

/// Writes `q,parton,x,xf` or `q,parton,x_low,x_high,xf`, and `error` if the rows have errors.
///
/// All rows must be of the first one's kind. A closed pipe keeps its [`io::ErrorKind`].
pub fn write_results(out: impl Write, rows: impl IntoIterator<Item = Row>) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    for (index, row) in rows.into_iter().enumerate() {
        let cells = cells(&row);
        if index == 0 {
            writer.write_record(cells.iter().map(|cell| cell.0)).map_err(system_error)?;
        }
        writer.write_record(cells.iter().map(|cell| &cell.1)).map_err(system_error)?;
    }
    writer.flush()
}

/// Scales and fractions keep every digit, so that a reader finds the very same bins.
fn cells(row: &Row) -> Vec<(&'static str, String)> {
    let mut cells = vec![("q", row.q.to_string()), ("parton", row.observable.to_string())];
    match row.place {
        Place::Point(x) => cells.push(("x", format!("{x:?}"))),
        Place::Bin(low, high) => {
            cells.extend([("x_low", format!("{low:?}")), ("x_high", format!("{high:?}"))]);
        }
    }
    cells.push(("xf", format!("{:.12e}", row.xf)));
    cells.extend(row.error.map(|error| ("error", format!("{error:.6e}"))));
    cells
}

fn system_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        _ => io::Error::new(io::ErrorKind::InvalidInput, "the rows are not all of one kind"),
    }
}
