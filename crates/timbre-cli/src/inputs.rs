//! From the paths on the command line to a list of files.

use std::path::{Path, PathBuf};

use anyhow::anyhow;
use timbre_models::io::{is_audio_path, list_folder};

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
                inputs.add_folder(path);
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

    fn add_folder(&mut self, folder: &Path) {
        for entry in list_folder(folder) {
            match entry {
                Ok(path) => self.files.extend(is_audio_path(&path).then_some(path)),
                Err(error) => self.failures.push(error.into()),
            }
        }
    }
}
