//! A hidden file that is given its content before it takes the place of another.

use std::fs::File;
use std::io;
use std::path::Path;

use tempfile::{Builder, NamedTempFile, TempPath};

/// Makes a file in `folder` and calls `fill` on it. The file is removed when the path is dropped.
pub(super) fn filled(
    folder: &Path,
    fill: impl FnOnce(&File) -> io::Result<()>,
) -> io::Result<TempPath> {
    #[cfg(target_os = "linux")]
    if let Some((file, handle)) = nameless::create(folder) {
        fill(&file)?;
        return Ok(hidden(folder, |name| nameless::link(&handle, name))?.into_temp_path());
    }
    // Left to itself, tempfile would make a file that only its owner can read.
    let named = hidden(folder, |name| File::create_new(name))?;
    fill(named.as_file())?;
    Ok(named.into_temp_path())
}

fn hidden<T>(
    folder: &Path,
    create: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<NamedTempFile<T>> {
    Builder::new().prefix(".timbre-").make_in(folder, create)
}

/// A file that has no name until it is complete leaves nothing behind if the process is killed.
/// This needs rustix, which tempfile depends on anyway.
#[cfg(target_os = "linux")]
mod nameless {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    /// The file, and the `/proc` path through which it can be given a name, if the system allows
    /// both.
    pub(super) fn create(folder: &Path) -> Option<(File, PathBuf)> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(open(folder, flags, Mode::from(0o666)).ok()?);
        let handle = PathBuf::from(format!("/proc/self/fd/{}", file.as_raw_fd()));
        handle.exists().then_some((file, handle))
    }

    pub(super) fn link(handle: &Path, name: &Path) -> io::Result<()> {
        Ok(linkat(CWD, handle, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}
