//! The files below a folder.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io, iter};

use timbre_core::Error;

use super::read::unreadable;

/// Every file below `folder`, in sorted order, except files and folders whose name starts with a
/// dot.
///
/// A folder that cannot be read gives an [`Io`](crate::ErrorKind::Io) error, and the list goes on.
/// Symbolic links are followed, but no folder is listed twice. Pick the recordings out with
/// [`is_audio_path`](crate::is_audio_path).
pub fn list_folder(folder: impl AsRef<Path>) -> impl Iterator<Item = Result<PathBuf, Error>> {
    let (mut waiting, mut seen) = (vec![folder.as_ref().to_owned()], HashSet::new());
    iter::from_fn(move || {
        while let Some(path) = waiting.pop() {
            if !seen.is_empty() && !path.is_dir() {
                return Some(Ok(path));
            }
            match visible_entries(&path, &mut seen) {
                Ok(entries) => waiting.extend(entries.into_iter().rev()),
                Err(error) => return Some(Err(unreadable(error).at(path.display()))),
            }
        }
        None
    })
}

fn visible_entries(folder: &Path, seen: &mut HashSet<PathBuf>) -> io::Result<Vec<PathBuf>> {
    if !seen.insert(folder.canonicalize()?) {
        return Ok(Vec::new());
    }
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if !entry.file_name().as_encoded_bytes().starts_with(b".") {
            paths.push(entry.path());
        }
    }
    paths.sort();
    Ok(paths)
}
