//! Writes files whole or not at all, and standard output without a panic.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::cleanup::{self, Leftover, Listed};
use crate::failure::{Failure, Result};

/// A file that takes its place only on [`PendingFile::commit`]. Dropped earlier, it leaves no trace.
pub struct PendingFile {
    writer: BufWriter<File>,
    /// `None` for a device or a pipe, which is written directly and must not be replaced.
    temporary: Option<(TempPath, Listed)>,
    destination: PathBuf,
}

impl PendingFile {
    /// The folder must exist.
    pub fn create(path: &Path) -> Result<Self> {
        Self::open(path).map_err(|cause| Failure::io("write", path, cause))
    }

    fn open(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|found| !found.is_file()) {
            return Ok(Self {
                writer: BufWriter::new(File::create(path)?),
                temporary: None,
                destination: path.into(),
            });
        }
        // A link keeps pointing at its file.
        let destination = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let folder = destination.parent().unwrap_or(Path::new(""));
        let ((file, temporary), listed) = Listed::making(|| {
            // Unlike the stock temporary file, this one has the permissions of any new file.
            let file = tempfile::Builder::new()
                .prefix(".pipefft-")
                .make_in(folder, |path| File::create_new(path))?;
            let leftover = Leftover::File(file.path().into());
            Ok((file.into_parts(), leftover))
        })?;
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        Ok(Self {
            writer: BufWriter::new(file),
            temporary: Some((temporary, listed)),
            destination,
        })
    }

    /// Puts the file in place of any earlier one.
    pub fn commit(mut self) -> Result<()> {
        let failure = |cause| Failure::io("write", &self.destination, cause);
        self.writer.flush().map_err(failure)?;
        drop(self.writer);
        self.temporary
            .map_or(Ok(()), |(temporary, _listed)| {
                temporary.persist(&self.destination)
            })
            .map_err(|refusal| failure(refusal.error))
    }

    pub fn holding(path: &Path, bytes: &[u8]) -> Result<Self> {
        let mut file = Self::create(path)?;
        file.write_all(bytes)
            .and_then(|()| file.flush())
            .map_err(|cause| Failure::io("write", path, cause))?;
        Ok(file)
    }
}

impl Write for PendingFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

impl io::Seek for PendingFile {
    fn seek(&mut self, position: io::SeekFrom) -> io::Result<u64> {
        self.writer.seek(position)
    }
}

/// Writes files for a folder, which is made if need be. None is replaced before [`commit_all`].
pub fn prepare_files(
    folder: &Path,
    files: impl IntoIterator<Item = (impl AsRef<Path>, impl AsRef<[u8]>)>,
) -> Result<Vec<PendingFile>> {
    fs::create_dir_all(folder).map_err(|cause| Failure::io("make the folder", folder, cause))?;
    files
        .into_iter()
        .map(|(name, bytes)| PendingFile::holding(&folder.join(name), bytes.as_ref()))
        .collect()
}

/// Puts files in place, so that an interruption cannot leave some old and some new.
pub fn commit_all(files: Vec<PendingFile>) -> Result<()> {
    let _undivided = cleanup::undivided();
    files.into_iter().try_for_each(PendingFile::commit)
}

/// Copies a file to the first free one of `PATH.bak`, `PATH.bak2` and so on, and gives that.
pub fn keep_copy(path: &Path) -> Result<PathBuf> {
    let failure = |cause| Failure::io("keep a copy of", path, cause);
    let _undivided = cleanup::undivided();
    let mut copy = path.as_os_str().to_owned();
    copy.push(".bak");
    let first = copy.clone();
    let mut number = 1;
    // Making the file claims its name, also against another run.
    while let Err(cause) = File::create_new(&copy) {
        if cause.kind() != io::ErrorKind::AlreadyExists {
            return Err(failure(cause));
        }
        number += 1;
        copy.clone_from(&first);
        copy.push(number.to_string());
    }
    if let Err(cause) = fs::copy(path, &copy) {
        // The original is intact, so a failure to remove half a copy is not worth a second message.
        let _ = fs::remove_file(&copy);
        return Err(failure(cause));
    }
    Ok(copy.into())
}

/// Writes to standard output, adding no line break. A reader that has left, as `head` does, is no
/// failure.
pub fn print(text: impl Display) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match write!(stdout, "{text}").and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(Failure::input(format!(
            "cannot write to standard output: {cause}"
        ))),
        _ => Ok(()),
    }
}
