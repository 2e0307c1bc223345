//! Replacing a file whole, or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Cursor, Seek, Write};
use std::path::{Path, PathBuf};

use timbre_core::Error;

use super::temporary;
use crate::output::{BUFFER_BYTES, Output, io_error, send};

/// As many symbolic links as Linux follows in one path.
const MAX_LINKS: usize = 40;

/// The error that macOS gives when a network share cannot be synced. It has no `io::ErrorKind`.
const APPLE_ENOTSUP: i32 = 45;

/// Writes `bytes` to `path`, so that the file is either replaced whole or left as it was.
///
/// A symbolic link is followed. A device or a pipe is written in place, and so is an open
/// descriptor that is named as `/dev/stdout` or `/dev/fd/3`.
///
/// # Errors
/// [`Io`](crate::ErrorKind::Io) if the file cannot be written.
pub fn write_file(path: impl AsRef<Path>, bytes: &[u8]) -> Result<(), Error> {
    write(path.as_ref(), |out| out.write_all(bytes))
}

/// Like [`write_file`], for content that `encode` makes piece by piece.
pub(super) fn write(
    path: &Path,
    encode: impl FnOnce(&mut Output) -> io::Result<()>,
) -> Result<(), Error> {
    replace(path, |mut file, _| send(&mut file, encode))
}

pub(super) trait WriteSeek: Write + Seek {}

impl<T: Write + Seek> WriteSeek for T {}

/// Like [`write()`], for an encoder that goes back over what it has written.
pub(super) fn write_seeking(
    path: &Path,
    encode: impl FnOnce(&mut dyn WriteSeek) -> io::Result<()>,
) -> Result<(), Error> {
    replace(path, |mut file, place| match place {
        Place::NewFile => {
            let mut out = BufWriter::with_capacity(BUFFER_BYTES, file);
            encode(&mut out).and_then(|()| out.flush())
        }
        Place::Stream => {
            let mut bytes = Cursor::new(Vec::new());
            encode(&mut bytes).and_then(|()| file.write_all(bytes.get_ref()))
        }
    })
}

/// What is being written to.
enum Place {
    NewFile,
    /// A pipe, a device or a descriptor, which may only go forwards.
    Stream,
}

fn replace(path: &Path, fill: impl FnOnce(&File, Place) -> io::Result<()>) -> Result<(), Error> {
    try_replace(path, fill).map_err(|error| io_error("write", error).at(path.display()))
}

fn try_replace(path: &Path, fill: impl FnOnce(&File, Place) -> io::Result<()>) -> io::Result<()> {
    #[cfg(unix)]
    if let Some(file) = links(path).find_map(|path| super::descriptor::open(&path)) {
        return fill(&file?, Place::Stream);
    }
    let permissions = match fs::metadata(path) {
        Ok(old) if !old.is_file() => {
            return fill(&File::options().write(true).open(path)?, Place::Stream);
        }
        // A rename needs no write permission on the old file, so it would replace a read-only one.
        Ok(old) if old.permissions().readonly() => {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        Ok(old) => Some(old.permissions()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let target = links(path).last().unwrap_or_default();
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    let whole = temporary::filled(folder.unwrap_or(Path::new(".")), |file| {
        let Some(permissions) = permissions else { return fill(file, Place::NewFile) };
        // FAT and some network drives have no permissions to keep, which is no reason to fail.
        let _ = file.set_permissions(permissions);
        fill(file, Place::NewFile)?;
        sync(file)
    })?;
    Ok(whole.persist(target)?)
}

/// Flushes the new file before it replaces an old one. A network drive may report a full disk only
/// now.
fn sync(file: &File) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, Unsupported};
    match file.sync_data() {
        Err(error) if matches!(error.kind(), InvalidInput | Unsupported) => Ok(()),
        Err(error)
            if cfg!(target_vendor = "apple") && error.raw_os_error() == Some(APPLE_ENOTSUP) =>
        {
            Ok(())
        }
        synced => synced,
    }
}

/// `path`, then each path that its symbolic links lead to. Unlike with [`fs::canonicalize`], the
/// last need not exist yet.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let next = |path: &PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(1 + MAX_LINKS)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_that_fails_halfway_leaves_only_the_old_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out");
        write_file(&path, b"old").unwrap();
        let result = write(&path, |out| {
            out.write_all(&[0; 2 * BUFFER_BYTES])?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert_eq!(result.unwrap_err().kind(), crate::ErrorKind::Io);
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}
