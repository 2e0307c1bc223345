//! The only code that touches the file system.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use timbre_core::{Error, ErrorKind};

/// Twice the longest sound, in stereo floats. It also ends the reading of an endless pipe.
const MAX_FILE_BYTES: u64 = 4 << 30;

/// As many symbolic links as Linux follows in one path.
const MAX_LINKS: usize = 40;

const BUFFER_BYTES: usize = 1 << 16;

/// Where a file's content is written.
pub(crate) type Output<'a> = BufWriter<&'a File>;

/// Reads the file at `path` and decodes it, naming the path in any error.
pub(crate) fn read<T>(
    path: &Path,
    decode: impl FnOnce(&[u8]) -> Result<T, Error>,
) -> Result<T, Error> {
    read_at_most(path, MAX_FILE_BYTES, decode)
}

/// Like [`read`], for a format with a lower limit.
pub(crate) fn read_at_most<T>(
    path: &Path,
    max_bytes: u64,
    decode: impl FnOnce(&[u8]) -> Result<T, Error>,
) -> Result<T, Error> {
    decode(&load(path, max_bytes)?).map_err(|error| error.at(path.display()))
}

/// Reads the whole of a file or pipe.
///
/// # Errors
/// [`Io`](ErrorKind::Io) if it cannot be read, and [`TooLarge`](ErrorKind::TooLarge) if it passes
/// 4 GiB.
pub fn read_file(path: impl AsRef<Path>) -> Result<Vec<u8>, Error> {
    load(path.as_ref(), MAX_FILE_BYTES)
}

/// Writes `bytes` to `path`, so that the file is either replaced whole or left as it was.
///
/// A symbolic link is followed, and a device or pipe is written in place.
///
/// # Errors
/// [`Io`](ErrorKind::Io) if the file cannot be written.
pub fn write_file(path: impl AsRef<Path>, bytes: &[u8]) -> Result<(), Error> {
    write(path.as_ref(), |out| out.write_all(bytes))
}

/// Like [`write_file`], for content that `encode` makes piece by piece.
pub(crate) fn write(
    path: &Path,
    encode: impl FnOnce(&mut Output) -> io::Result<()>,
) -> Result<(), Error> {
    replace(path, |file| {
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, file);
        encode(&mut out)?;
        out.flush()
    })
    .map_err(|error| io_error("write", &error).at(path.display()))
}

/// Whether `path` ends in `.extension`, in any case.
pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

fn load(path: &Path, max_bytes: u64) -> Result<Vec<u8>, Error> {
    read_bytes(path, max_bytes).map_err(|error| io_error("read", &error).at(path.display()))
}

fn read_bytes(path: &Path, max_bytes: u64) -> io::Result<Vec<u8>> {
    let metadata = fs::metadata(path)?;
    if metadata.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    check_size(metadata.len(), max_bytes)?;
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(metadata.len() as usize)?;
    // A pipe has no size until it has been read.
    File::open(path)?.take(max_bytes + 1).read_to_end(&mut bytes)?;
    check_size(bytes.len() as u64, max_bytes)?;
    Ok(bytes)
}

fn check_size(bytes: u64, max_bytes: u64) -> io::Result<()> {
    if bytes <= max_bytes {
        return Ok(());
    }
    let message = format!("the file passes the limit of {} MiB", max_bytes >> 20);
    Err(io::Error::new(io::ErrorKind::FileTooLarge, message))
}

fn replace(path: &Path, fill: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
    let permissions = match fs::metadata(path) {
        Ok(old) if !old.is_file() => return fill(&File::options().write(true).open(path)?),
        // Renaming needs no right to the old file, and would defeat its protection.
        Ok(old) if old.permissions().readonly() => {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        Ok(old) => Some(old.permissions()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let target = follow_links(path);
    let folder = target.parent().unwrap_or(Path::new("."));
    // Left to itself, tempfile would make a file that only its owner can read.
    let temporary =
        tempfile::Builder::new().prefix(".timbre-").make_in(folder, |at| File::create_new(at))?;
    if let Some(permissions) = permissions {
        // FAT and some network drives have no permissions to keep, which is no reason to fail.
        let _ = temporary.as_file().set_permissions(permissions);
    }
    fill(temporary.as_file())?;
    temporary.persist(target)?;
    Ok(())
}

/// Where `path` leads. Unlike [`fs::canonicalize`], the target need not exist yet.
fn follow_links(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(link) = fs::read_link(&path) else { break };
        path.pop();
        path.push(link);
    }
    path
}

fn io_error(verb: &str, error: &io::Error) -> Error {
    let too_large = error.kind() == io::ErrorKind::FileTooLarge;
    let kind = if too_large { ErrorKind::TooLarge } else { ErrorKind::Io };
    Error::new(kind, format!("cannot {verb}: {error}"))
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
        assert_eq!(result.unwrap_err().kind(), ErrorKind::Io);
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}
