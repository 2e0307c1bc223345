//! From the paths on the command line to a list of files.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use timbre_models::io::is_audio_path;

/// Whether `path` is `-`, for which `io::read_file` reads standard input.
pub(crate) fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The files to work on, and the folders that gave none or could not be read.
#[derive(Default)]
pub(crate) struct Inputs {
    pub(crate) files: Vec<PathBuf>,
    pub(crate) failures: Vec<anyhow::Error>,
}

impl Inputs {
    /// A folder stands for the audio files below it, in sorted order, less the hidden ones.
    pub(crate) fn gather(paths: &[PathBuf]) -> Self {
        let mut inputs = Self::default();
        for path in paths {
            let before = (inputs.files.len(), inputs.failures.len());
            if path.is_dir() && !is_standard_input(path) {
                inputs.walk(path, &mut HashSet::new());
            } else {
                inputs.files.push(path.clone());
            }
            if before == (inputs.files.len(), inputs.failures.len()) {
                inputs
                    .failures
                    .push(anyhow!("{}: the folder holds no audio files", path.display()));
            }
        }
        inputs
    }

    pub(crate) fn single(file: &Path) -> Self {
        Self { files: vec![file.to_owned()], failures: Vec::new() }
    }

    /// `seen` keeps a symbolic link from leading round in a circle.
    fn walk(&mut self, folder: &Path, seen: &mut HashSet<PathBuf>) {
        let entries = visible_entries(folder, seen).with_context(|| folder.display().to_string());
        for path in entries.map_err(|error| self.failures.push(error)).unwrap_or_default() {
            if path.is_dir() {
                self.walk(&path, seen);
            } else if is_audio_path(&path) {
                self.files.push(path);
            }
        }
    }
}

fn visible_entries(folder: &Path, seen: &mut HashSet<PathBuf>) -> Result<Vec<PathBuf>> {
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
