//! Paths that name a descriptor which the process already has open.
//!
//! Replacing the file behind one would leave the caller's handle empty, and a socket cannot be
//! opened again at all.

use std::fs::{self, File};
use std::io;
use std::os::fd::AsFd;
use std::path::Path;

/// A handle that writes where the descriptor would, or `None` if `path` names none.
pub(super) fn open(path: &Path) -> Option<io::Result<File>> {
    let number: u32 = path.file_name()?.to_str()?.parse().ok()?;
    let folder = fs::canonicalize(path.parent()?).ok()?;
    let mut ours = ["/dev/fd", "/proc/self/fd"].into_iter().flat_map(fs::canonicalize);
    ours.any(|descriptors| descriptors == folder).then(|| match number {
        1 => io::stdout().as_fd().try_clone_to_owned().map(File::from),
        2 => io::stderr().as_fd().try_clone_to_owned().map(File::from),
        // Safe code cannot borrow any other descriptor by its number, so the path is opened again.
        // Appending at least keeps what is there.
        _ => File::options().append(true).open(path),
    })
}
