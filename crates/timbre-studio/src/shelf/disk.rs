//! The paths given on the command line. No other code chooses which files on disk are read.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use timbre_models::io;

use super::Item;
use super::file::Data;
use super::gather::{self, Found};
use crate::limits;

pub(super) fn items(paths: &[PathBuf], warnings: &mut Vec<String>) -> Result<Vec<Item>> {
    let (mut items, mut loose) = (Vec::new(), Vec::new());
    for path in paths {
        let metadata =
            path.metadata().with_context(|| format!("{}: cannot read", path.display()))?;
        if metadata.is_dir() {
            items.extend(gather::items(folder(path, warnings)?, warnings)?);
            continue;
        }
        // A file is read again whenever it is needed, which a pipe does not allow.
        ensure!(
            metadata.is_file(),
            "{}: the studio cannot read a pipe or a device",
            path.display()
        );
        if gather::is_sfz(path) {
            let (regions, name) = (io::read_sfz(path)?, path.to_string_lossy());
            let data = |path: &Path| Some(Data::Disk(path.to_owned()));
            items.push(gather::library(&name, regions, data, warnings)?);
        } else {
            loose.push(Found { path: name(path), data: Data::Disk(path.clone()) });
        }
    }
    if !loose.is_empty() {
        items.splice(..0, gather::items(loose, warnings)?);
    }
    Ok(items)
}

fn folder(folder: &Path, warnings: &mut Vec<String>) -> Result<Vec<Found>> {
    // Resolve the path first, so that `.` gets the folder's real name.
    let own_name = name(&folder.canonicalize()?);
    let mut files = Vec::new();
    for entry in io::list_folder(folder) {
        let Ok(path) = entry.map_err(|error| warnings.push(error.to_string())) else { continue };
        let most = limits::FILES;
        ensure!(files.len() < most, "{}: the folder holds over {most} files", folder.display());
        let parts = path.strip_prefix(folder)?.iter().map(|part| part.to_string_lossy());
        let within = format!("{own_name}/{}", parts.collect::<Vec<_>>().join("/"));
        files.extend(path.is_file().then_some(Found { path: within, data: Data::Disk(path) }));
    }
    ensure!(!files.is_empty(), "{}: the folder holds no audio files", folder.display());
    Ok(files)
}

fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
