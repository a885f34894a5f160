//! The columns of a data frame, for the readers of tables.

use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyString};
use std::fmt;

/// Each column's name and cells.
pub(crate) type Columns = Vec<(String, Vec<Cell>)>;

/// A value that prints as a file would hold it, with all of its digits.
pub(crate) enum Cell {
    Number(f64),
    Text(Box<str>),
}

impl FromPyObject<'_, '_> for Cell {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        Ok(if let Ok(number) = value.cast::<PyFloat>() {
            Self::Number(number.value())
        } else if value.is_none() {
            Self::Text("".into())
        } else if let Ok(text) = value.cast::<PyString>() {
            Self::Text(text.to_string_lossy().into())
        } else {
            Self::Text(value.str()?.to_string_lossy().into())
        })
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            // An array of floats may hold PDG codes.
            Self::Number(number) if number.fract() == 0.0 && number.abs() < 1e15 => number.fmt(f),
            Self::Number(number) => write!(f, "{number:?}"),
            Self::Text(text) => f.write_str(text),
        }
    }
}
