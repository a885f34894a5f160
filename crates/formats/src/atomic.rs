//! Files that appear whole or not at all.

use crate::Error;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use tempfile::{NamedTempFile, TempPath};

/// A buffered file that takes its name only on [`commit`](Self::commit).
///
/// Until then an earlier file of that name stays whole, and dropping it leaves nothing behind.
/// A pipe or a device, such as `/dev/stdout`, cannot be replaced and is written directly.
#[derive(Debug)]
pub struct AtomicFile {
    writer: BufWriter<File>,
    temporary: Option<TempPath>,
    path: PathBuf,
}

impl AtomicFile {
    /// Starts the file, and makes its folder if need be.
    pub fn create(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::open(path).map_err(Error::writing(path))
    }

    fn open(path: &Path) -> io::Result<Self> {
        let earlier = fs::metadata(path).ok();
        if earlier.as_ref().is_some_and(|earlier| !earlier.is_file()) {
            let writer = BufWriter::new(File::options().write(true).open(path)?);
            return Ok(Self { writer, temporary: None, path: path.to_owned() });
        }
        // Replace the file that a link points to, not the link.
        let path = if path.is_symlink() { fs::canonicalize(path)? } else { path.to_owned() };
        let (file, temporary) = temporary_in(path.parent().unwrap_or(&path))?.into_parts();
        if let Some(earlier) = earlier {
            file.set_permissions(earlier.permissions())?;
        }
        let writer = BufWriter::with_capacity(1 << 16, file);
        Ok(Self { writer, temporary: Some(temporary), path })
    }

    /// Brings the content to the disk and gives the file its name.
    pub fn commit(mut self) -> Result<(), Error> {
        let failed = Error::writing(&self.path);
        self.writer.flush().map_err(&failed)?;
        let Some(temporary) = self.temporary else { return Ok(()) };
        self.writer.get_ref().sync_all().map_err(&failed)?;
        temporary.persist(&self.path).map_err(|refusal| failed(refusal.error))
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Writes `bytes` as an [`AtomicFile`].
pub fn write_atomically(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> Result<(), Error> {
    let mut file = AtomicFile::create(&path)?;
    file.write_all(bytes.as_ref()).map_err(Error::writing(path.as_ref()))?;
    file.commit()
}

/// Makes `folder` if need be and tries a write in it, so that a long run does not fail at its end.
pub fn ensure_writable_folder(folder: impl AsRef<Path>) -> Result<(), Error> {
    let folder = folder.as_ref();
    temporary_in(folder)
        .and_then(|mut probe| probe.write_all(b"\n"))
        .map_err(Error::writing(folder))
}

fn temporary_in(folder: &Path) -> io::Result<NamedTempFile> {
    let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    if folder.is_file() {
        return Err(io::ErrorKind::NotADirectory.into());
    }
    fs::create_dir_all(folder)?;
    // Opened by hand, so that it gets ordinary permissions and not those of a private file.
    tempfile::Builder::new()
        .prefix(".qcdevol-")
        .make_in(folder, |path| File::options().write(true).create_new(true).open(path))
}
