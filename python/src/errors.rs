//! The library's errors as the package's exceptions, with the command's messages.

use pyo3::prelude::*;
use qcdevol::{Error, compare, formats};

pyo3::import_exception!(qcdevol._errors, InputError);
pyo3::import_exception!(qcdevol._errors, FileError);
pyo3::import_exception!(qcdevol._errors, OutOfTimeError);

pub(crate) fn exception(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    let message = error.to_string();
    match error {
        Error::OutOfTime => OutOfTimeError::new_err(message),
        refusal if is_from_the_system(&refusal) => FileError::new_err(message),
        _ => InputError::new_err(message),
    }
}

/// Bad input that the library never gets to see.
pub(crate) fn refusal(message: impl Into<String>) -> PyErr {
    InputError::new_err(message.into())
}

/// The user has never seen the lines of the text `name`, which was made from a dict.
pub(crate) fn without_line(error: impl Into<Error>, name: &str) -> Error {
    use formats::Error::{Invalid, Model};
    let mut error = error.into();
    if let Error::Formats(cause) | Error::Compare(compare::Error::Formats(cause)) = &mut error
        && let Invalid { file, line, .. } | Model { file, line, .. } = cause
        && file == name
    {
        *line = None;
    }
    error
}

fn is_from_the_system(error: &Error) -> bool {
    match error {
        Error::Io(_) => true,
        Error::About { cause, .. } => is_from_the_system(cause),
        Error::Formats(file)
        | Error::Checkpoint(file)
        | Error::Compare(compare::Error::Formats(file)) => {
            matches!(file, formats::Error::Read { .. } | formats::Error::Write { .. })
        }
        _ => false,
    }
}

/// One of a type's names, such as an algorithm's, if one is given.
pub(crate) fn named<T>(name: Option<String>) -> PyResult<Option<T>>
where
    T: std::str::FromStr<Err: Into<Error>>,
{
    name.map(|name| name.parse().map_err(exception)).transpose()
}
