//! Finding the files that a library names, though it was written on another system.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Component, Path, PathBuf};

use timbre_core::Error;

/// The folder of an SFZ file.
pub(super) struct Folder<'a> {
    root: PathBuf,
    store: Store<'a>,
}

enum Store<'a> {
    /// For each folder that was searched, a map from lower-case names to the real ones.
    Disk(HashMap<PathBuf, HashMap<String, OsString>>),
    /// Files that were supplied in memory, by their [`key`]. The disk is not touched.
    Given(HashMap<PathBuf, (&'a Path, &'a [u8])>),
}

impl<'a> Folder<'a> {
    pub(super) fn of(file: &Path) -> Self {
        let root = file.parent().unwrap_or(Path::new("")).to_owned();
        Self { root, store: Store::Disk(HashMap::new()) }
    }

    pub(super) fn among(file: &Path, files: &[(&'a Path, &'a [u8])]) -> Self {
        let given = files.iter().map(|&(path, bytes)| (key(path), (path, bytes))).collect();
        Self { store: Store::Given(given), ..Self::of(file) }
    }

    /// The path that `name` stands for, letter for letter.
    pub(super) fn join(&self, name: &str) -> PathBuf {
        self.root.join(name.replace('\\', "/"))
    }

    /// Finds the regular file of that `name`, in any letter case. Pipes and devices are ignored,
    /// since reading one might never end.
    pub(super) fn find(&mut self, name: &str) -> Option<PathBuf> {
        let exact = self.join(name);
        let listings = match &mut self.store {
            Store::Given(files) => return files.get(&key(&exact)).map(|file| file.0.to_owned()),
            Store::Disk(_) if exact.is_file() => return Some(exact),
            Store::Disk(listings) => listings,
        };
        let mut path = PathBuf::new();
        for part in exact.components() {
            match part {
                Component::Normal(name) if !path.join(name).exists() => {
                    let names = listings.entry(path.clone()).or_insert_with(|| list(&path));
                    path.push(names.get(&name.to_string_lossy().to_lowercase())?);
                }
                _ => path.push(part),
            }
        }
        path.is_file().then_some(path)
    }

    /// The text of a file that was [found](Self::find).
    pub(super) fn load(&self, path: &Path) -> Result<Cow<'a, [u8]>, Error> {
        match &self.store {
            Store::Disk(_) => super::load(path).map(Cow::Owned),
            Store::Given(files) => Ok(files.get(&key(path)).map_or(&[][..], |file| file.1).into()),
        }
    }

    /// A canonical path, which is the same for every path to one file.
    pub(super) fn identity(&self, path: &Path) -> PathBuf {
        match self.store {
            Store::Disk(_) => path.canonicalize().unwrap_or_else(|_| path.to_owned()),
            Store::Given(_) => key(path),
        }
    }
}

/// The path in lower case, with each `..` resolved where possible.
fn key(path: &Path) -> PathBuf {
    let mut key = PathBuf::new();
    for part in path.components().filter(|&part| part != Component::CurDir) {
        if part == Component::ParentDir && key.file_name().is_some() {
            key.pop();
        } else {
            key.push(part.as_os_str().to_string_lossy().to_lowercase());
        }
    }
    key
}

fn list(folder: &Path) -> HashMap<String, OsString> {
    let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    let mut names: Vec<OsString> = entries.map(|entry| entry.file_name()).collect();
    // Sorted, so that the choice between names that differ only in case does not depend on the
    // disk.
    names.sort();
    names.into_iter().map(|name| (name.to_string_lossy().to_lowercase(), name)).collect()
}
