//! Finding the files that a library names, though it was written on another system.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Component, Path, PathBuf};

/// The folder of an SFZ file.
pub(super) struct Folder {
    root: PathBuf,
    /// The names in each folder that was searched, by their lower case.
    listings: HashMap<PathBuf, HashMap<String, OsString>>,
}

impl Folder {
    pub(super) fn of(file: &Path) -> Self {
        Self { root: file.parent().unwrap_or(Path::new("")).to_owned(), listings: HashMap::new() }
    }

    /// The path that `name` stands for, letter for letter.
    pub(super) fn join(&self, name: &str) -> PathBuf {
        self.root.join(name.replace('\\', "/"))
    }

    /// The ordinary file of that `name`, in any letter case. A pipe or a device could never end.
    pub(super) fn find(&mut self, name: &str) -> Option<PathBuf> {
        let exact = self.join(name);
        if exact.is_file() {
            return Some(exact);
        }
        let mut path = PathBuf::new();
        for part in exact.components() {
            match part {
                Component::Normal(name) if !path.join(name).exists() => {
                    let names = self.listings.entry(path.clone()).or_insert_with(|| list(&path));
                    path.push(names.get(&name.to_string_lossy().to_lowercase())?);
                }
                _ => path.push(part),
            }
        }
        path.is_file().then_some(path)
    }
}

fn list(folder: &Path) -> HashMap<String, OsString> {
    let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    let mut names: Vec<OsString> = entries.map(|entry| entry.file_name()).collect();
    // Which of two names that differ only in case is taken must not depend on the disk.
    names.sort();
    names.into_iter().map(|name| (name.to_string_lossy().to_lowercase(), name)).collect()
}
