//! The files of a library: those that an SFZ file names, or else the recordings that were given.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use timbre_models::Zone;
use timbre_models::io::{self, Region};

use super::summary::Summary;
use crate::inputs::Inputs;
use crate::outputs::has_extension;

#[derive(Default)]
pub(super) struct Files {
    pub(super) inputs: Inputs,
    /// One for each of the inputs.
    pub(super) zones: Vec<Zone>,
    /// The SFZ files, and the samples in them that are not played.
    pub(super) others: Vec<PathBuf>,
}

impl Files {
    /// A folder stands for the SFZ file in it, if it has one and `folders_as_sfz` is set.
    pub(super) fn gather(
        paths: &[PathBuf],
        folders_as_sfz: bool,
        summary: &mut Summary,
    ) -> Result<Self> {
        let mut files = Self::default();
        for path in paths {
            let library = if has_extension(path, "sfz") && !path.is_dir() {
                Some((path.clone(), io::read_sfz(path)?))
            } else if folders_as_sfz {
                fullest_sfz(path, summary)
            } else {
                None
            };
            if let Some((sfz, regions)) = library {
                files.others.push(sfz);
                regions.into_iter().for_each(|region| files.add(region, summary));
            } else {
                let mut found = Inputs::gather(std::slice::from_ref(path));
                files.inputs.files.append(&mut found.files);
                files.inputs.failures.append(&mut found.failures);
                files.zones.resize(files.inputs.files.len(), Zone::default());
            }
        }
        Ok(files)
    }

    fn add(&mut self, region: Region, summary: &mut Summary) {
        if let Some(reason) = region.unplayed {
            summary.skip(&region.path, reason);
            self.others.push(region.path);
        } else if region.missing {
            let (place, sample) = (region.place, region.path.display());
            self.inputs.failures.push(anyhow!("{place}: the sample {sample} is not there"));
        } else {
            self.inputs.files.push(region.path);
            self.zones.push(region.zone);
        }
    }
}

/// The SFZ file in `folder` that has the most regions. One that cannot be read is passed over, as
/// it may only be meant for inclusion in another.
fn fullest_sfz(folder: &Path, summary: &mut Summary) -> Option<(PathBuf, Vec<Region>)> {
    let entries = fs::read_dir(folder).ok()?.flatten().map(|entry| entry.path());
    let is_hidden = |path: &Path| {
        path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
    };
    let mut paths: Vec<_> =
        entries.filter(|p| has_extension(p, "sfz") && p.is_file() && !is_hidden(p)).collect();
    paths.sort();
    let mut libraries = Vec::new();
    for path in paths {
        match io::read_sfz(&path) {
            Ok(regions) => libraries.push((path, regions)),
            Err(error) => summary.remark(format!("Ignored {error}")),
        }
    }
    let played =
        |regions: &[Region]| regions.iter().filter(|r| !r.missing && r.unplayed.is_none()).count();
    let (count, usable) =
        (libraries.len(), libraries.into_iter().filter(|(_, regions)| played(regions) > 0));
    let fullest = usable.rev().max_by_key(|(_, regions)| played(regions))?;
    let choice = if count > 1 {
        format!(", which has the most regions of {count} SFZ files")
    } else {
        String::new()
    };
    summary.remark(format!("Read {}{choice}", fullest.0.display()));
    Some(fullest)
}
