//! The files that a job reads, none of which it may replace.

use crate::error::{Error, Result};
use crate::{Guide, Session, Source};
use file_id::FileId;
use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};

/// A file, by whatever name or link it is reached.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
enum Identity {
    Existing(FileId),
    /// Where it will be, as for a checkpoint before its first save.
    Future(PathBuf),
}

impl Identity {
    /// `None` for a pipe or a device, which is written to and not replaced.
    fn of(path: &Path) -> Option<Self> {
        if path.exists() && !path.is_file() {
            return None;
        }
        let path = resolved(path);
        Some(file_id::get_file_id(&path).map_or(Self::Future(path), Self::Existing))
    }
}

/// Where a write to `path` would land. The folders on the way may be made only by that write, so
/// the links are followed a step at a time.
pub(crate) fn resolved(path: &Path) -> PathBuf {
    let mut resolved = PathBuf::new();
    for step in std::path::absolute(path).unwrap_or_else(|_| path.into()).components() {
        if step == Component::ParentDir {
            resolved.pop();
        } else {
            resolved.push(step);
            resolved = resolved.canonicalize().unwrap_or(resolved);
        }
    }
    resolved
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Inputs(Vec<PathBuf>);

impl Inputs {
    /// The scenarios' own files, their start tables and their PDF sets.
    pub(crate) fn of<'a>(sources: impl IntoIterator<Item = &'a Source>) -> Self {
        let files =
            |source: &'a Source| source.file.iter().cloned().chain(source.scenario().files());
        Self(sources.into_iter().flat_map(files).collect())
    }

    pub(crate) fn paths(&self) -> &[PathBuf] {
        &self.0
    }

    pub(crate) fn and(mut self, files: impl IntoIterator<Item: AsRef<Path>>) -> Self {
        self.0.extend(files.into_iter().map(|file| file.as_ref().to_owned()));
        self
    }

    pub(crate) fn and_guide(self, guide: Option<&Guide>) -> Self {
        match guide {
            None => self,
            Some(Guide::Set(set)) => self.and(set.files()),
            Some(Guide::Scenario(source)) => self.and(Self::of([&**source]).0),
        }
    }

    /// Adds the session's checkpoint, which is written too and so must be no other input.
    /// A damaged one is refused here, before any solve.
    pub(crate) fn and_checkpoint(self, session: &Session) -> Result<Self> {
        self.spare(&session.checkpoint)?;
        if let Some(file) = session.checkpoint.as_ref().filter(|file| file.exists()) {
            formats::Checkpoint::read(file).map_err(Error::Checkpoint)?;
        }
        Ok(self.and(&session.checkpoint))
    }

    /// Refuses a folder in which a name that `is_output` leads to an input.
    pub(crate) fn spare_in(&self, folder: &Path, is_output: impl Fn(&str) -> bool) -> Result<()> {
        let present = Path::new(".").join(folder).read_dir().into_iter().flatten().flatten();
        let future = self.0.iter().filter_map(|input| input.file_name()).map(ToOwned::to_owned);
        let names = present.map(|entry| entry.file_name()).chain(future);
        self.spare(
            names.filter(|name| is_output(&name.to_string_lossy())).map(|name| folder.join(name)),
        )
    }

    /// Refuses `outputs` if one of them is an input.
    pub(crate) fn spare(&self, outputs: impl IntoIterator<Item: AsRef<Path>>) -> Result<()> {
        let inputs: HashMap<_, _> =
            self.0.iter().filter_map(|input| Some((Identity::of(input)?, input))).collect();
        outputs.into_iter().try_for_each(|output| {
            match Identity::of(output.as_ref()).and_then(|identity| inputs.get(&identity)) {
                Some(&input) => Err(Error::ReplacesInput {
                    output: output.as_ref().into(),
                    input: input.clone(),
                }),
                None => Ok(()),
            }
        })
    }
}
