//! Reading a whole file or pipe, unless it is too large.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;
use std::sync::OnceLock;

use timbre_core::{Error, check};

use crate::content;
use crate::output::io_error;
use crate::size::check_size;
use crate::text::OPENING_BYTES;

/// Reads the file at `path` and decodes it, naming the path in any error.
pub(super) fn read<T>(
    path: &Path,
    decode: impl FnOnce(&[u8]) -> Result<T, Error>,
) -> Result<T, Error> {
    load(path).and_then(|bytes| decode(&bytes)).map_err(|error| error.at(path.display()))
}

/// Reads the whole of what a command line names: a file, a pipe, or standard input for `-`.
///
/// Use it with [`identify`](crate::identify) for a file of unknown kind. Unlike [`fs::read`], it
/// obeys the [`Limits`](crate::Limits). Standard input is cached, so `-` can be read more than
/// once.
///
/// # Errors
/// [`Io`](crate::ErrorKind::Io) if it cannot be read, and [`TooLarge`](crate::ErrorKind::TooLarge)
/// if it exceeds a limit.
pub fn read_file(path: impl AsRef<Path>) -> Result<Vec<u8>, Error> {
    let path = path.as_ref();
    let bytes = if path.as_os_str() == "-" { standard_input() } else { load(path) };
    bytes.map_err(|error| error.at(path.display()))
}

/// Standard input can be read only once, so it is cached for a command that needs it twice.
fn standard_input() -> Result<Vec<u8>, Error> {
    static KEPT: OnceLock<Result<Vec<u8>, Error>> = OnceLock::new();
    let kept = KEPT.get_or_init(|| read_all(io::stdin().lock(), 0));
    kept.as_ref().cloned().map_err(|error| Error::new(error.kind(), error.to_string()))
}

pub(super) fn load(path: &Path) -> Result<Vec<u8>, Error> {
    let metadata = fs::metadata(path).map_err(unreadable)?;
    if metadata.is_dir() {
        return Err(unreadable(io::ErrorKind::IsADirectory.into()));
    }
    read_all(File::open(path).map_err(unreadable)?, metadata.len())
}

/// `known_len` is 0 for a pipe, which has no size until it has been read.
fn read_all(mut source: impl Read, known_len: u64) -> Result<Vec<u8>, Error> {
    let (limit, mut bytes) = (check::max_file_bytes(), Vec::new());
    check_size("file", known_len, limit)?;
    source.by_ref().take(OPENING_BYTES as u64).read_to_end(&mut bytes).map_err(unreadable)?;
    content::screen(&bytes, known_len)?;

    let rest = usize::try_from(known_len).unwrap_or(usize::MAX).saturating_sub(bytes.len());
    bytes.try_reserve_exact(rest).map_err(|error| unreadable(error.into()))?;
    // Reading a terminal again after its end of input would wait for a second Ctrl-D.
    if bytes.len() == OPENING_BYTES {
        source.take(limit).read_to_end(&mut bytes).map_err(unreadable)?;
    }
    check_size("file", bytes.len() as u64, limit)?;
    Ok(bytes)
}

pub(super) fn unreadable(error: io::Error) -> Error {
    io_error("read", error)
}
