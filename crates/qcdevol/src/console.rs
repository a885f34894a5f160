//! Standard output and standard error, without the panics of `println!`.

use crate::outcome::{About, Result};
use std::fmt::Display;
use std::io::{ErrorKind, Write, stderr, stdout};

/// Writes results to standard output. A reader that has gone away, like `head`, is no error.
pub(crate) fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut out = stdout().lock();
    match out.write_all(bytes.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written.about("standard output"),
    }
}

/// Writes a line to standard error, in one piece so that processes do not interleave.
pub(crate) fn note(message: impl Display) {
    // There is nowhere left to report a failure.
    let _ = stderr().write_all(format!("{message}\n").as_bytes());
}
