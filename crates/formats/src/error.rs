//! Why a file cannot be read or written. Each message starts with the file's name.

use std::io;
use std::path::{Path, PathBuf};

/// A file that cannot be read, understood or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages document the fields")]
pub enum Error {
    /// The system refused to read a file.
    #[error("{}: cannot be read: {cause}", path.display())]
    Read { path: PathBuf, cause: io::Error },
    /// The system refused to write a file or folder.
    #[error("{}: cannot be written: {cause}", path.display())]
    Write { path: PathBuf, cause: io::Error },
    /// The content is damaged, ambiguous or too large.
    #[error("{}: {cause}", place(file, *line))]
    Invalid { file: String, line: Option<usize>, cause: String },
    /// The content is well formed, but describes no problem that can be solved.
    #[error("{}: {cause}", place(file, *line))]
    Model { file: String, line: Option<usize>, cause: model::Error },
}

fn place(file: &str, line: Option<usize>) -> String {
    line.map_or_else(|| file.to_owned(), |line| format!("{file}, line {line}"))
}

impl Error {
    pub(crate) fn invalid(
        file: &str,
        line: impl Into<Option<usize>>,
        cause: impl Into<String>,
    ) -> Self {
        Self::Invalid { file: file.to_owned(), line: line.into(), cause: cause.into() }
    }

    pub(crate) fn reading(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Read { path: path.to_owned(), cause }
    }

    pub(crate) fn writing(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Write { path: path.to_owned(), cause }
    }
}

/// A user's text for a message: in quotes, with control characters escaped, and cut short.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown: String = text.chars().take(LONGEST).collect();
    format!("{shown:?}{}", if shown.len() < text.len() { "…" } else { "" })
}
