//! The only code that touches the file system.

mod read;
mod temporary;
mod write;

use std::io;
use std::path::Path;

use timbre_core::{Error, ErrorKind};

pub use read::read_file;
pub(crate) use read::{check_size, read};
pub use write::write_file;
pub(crate) use write::{Output, write};

/// Whether `path` ends in `.extension`, in any case.
pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

fn io_error(verb: &str, error: &io::Error) -> Error {
    let too_large = error.kind() == io::ErrorKind::FileTooLarge;
    let kind = if too_large { ErrorKind::TooLarge } else { ErrorKind::Io };
    Error::new(kind, format!("cannot {verb}: {error}"))
}
