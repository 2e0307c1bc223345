//! Sorts files into items: a sample library, sets of recordings, and single models.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use timbre_models::io::{self, Content, Region};

use super::Item;
use super::file::{Data, File};
use crate::job::cause;

/// The kinds of model that some page opens.
const MODELS: [&str; 9] = [
    "hla",
    "mda",
    "ida",
    "recordings",
    "envelopes",
    "impacts",
    "compact-impacts",
    "patch",
    "landscape",
];

/// A larger file beside an SFZ file is taken to be a manual or a picture, not an `#include`.
const MAX_INCLUDE_BYTES: u64 = 8 << 20;

pub(crate) struct Found {
    /// Its name, after the folders that it came in, separated by `/`.
    pub(super) path: String,
    pub(super) data: Data,
}

impl Found {
    pub(crate) fn dropped(path: String, bytes: &[u8]) -> Self {
        Self { path, data: Data::Dropped(bytes.into()) }
    }

    fn is_loose(&self) -> bool {
        !self.path.contains('/')
    }

    /// Its content as the SFZ reader sees it, which is empty for audio and for large files.
    fn text(&self) -> Vec<u8> {
        let is_small = match &self.data {
            Data::Disk(path) => path.metadata().is_ok_and(|m| m.len() <= MAX_INCLUDE_BYTES),
            Data::Dropped(bytes) => bytes.len() as u64 <= MAX_INCLUDE_BYTES,
            Data::BuiltIn(_) => false,
        };
        let bytes = (is_small && !io::is_audio_path(&self.path)).then(|| self.data.bytes().ok());
        bytes.flatten().unwrap_or_default().into_owned()
    }
}

pub(super) fn is_sfz(path: impl AsRef<Path>) -> bool {
    path.as_ref().extension().is_some_and(|found| found.eq_ignore_ascii_case("sfz"))
}

/// Returns at least one item, or an error.
pub(super) fn items(files: Vec<Found>, warnings: &mut Vec<String>) -> Result<Vec<Item>> {
    let mut causes = Vec::new();
    match fullest_library(&files, warnings) {
        Some(Ok(library)) => return Ok(vec![library]),
        Some(Err(error)) => causes.push(cause(&error)),
        None => {}
    }
    let (mut items, mut loose, mut folders) = (Vec::new(), Vec::new(), BTreeMap::new());
    for found in files.into_iter().filter(|found| !is_sfz(&found.path)) {
        if let Some((folder, name)) = found.path.split_once('/') {
            let sounds: &mut Vec<_> = folders.entry(folder.to_owned()).or_default();
            sounds.extend(io::is_audio_path(name).then(|| File::sound(name, found.data)));
            continue;
        }
        match identified(&found).with_context(|| found.path.clone()) {
            Ok(file) if file.kind == File::SOUND => loose.push(file),
            Ok(file) => items.push(Item::of(found.path, vec![file])),
            Err(error) => causes.push(cause(&error)),
        }
    }
    if let Some(first) = loose.first() {
        items.insert(0, Item::of(format!("{} and {} more", first.name, loose.len() - 1), loose));
    }
    for (folder, sounds) in folders {
        if sounds.is_empty() {
            causes.push(format!("{folder}: the folder holds no audio files"));
        } else {
            items.push(Item::of(folder, sounds));
        }
    }
    if items.is_empty() {
        bail!("{}", causes.first().map_or("there are no files", String::as_str));
    }
    warnings.extend(causes.iter().map(|cause| format!("Left out {cause}")));
    Ok(items)
}

/// Identifies a file that was given by itself from its content. A recording is decoded at once, to
/// check that it can be read.
fn identified(found: &Found) -> Result<File> {
    let (bytes, mut file) = (found.data.bytes()?, File::sound(&found.path, found.data.clone()));
    match io::identify(&bytes)? {
        Content::Model { kind, .. } => {
            ensure!(MODELS.contains(&&*kind), "no page opens a model of the kind {kind:?}");
            file.kind = kind;
        }
        Content::Partials => file.kind = File::PARTIALS.to_owned(),
        _ => drop(io::decode_audio(&bytes, &Default::default())?),
    }
    Ok(file)
}

/// The SFZ file that plays the most of `files`, if there is any. An SFZ file that was given by
/// itself wins over any in folders. One that fails to load is skipped if another loads, as it may
/// be an `#include`.
fn fullest_library(files: &[Found], warnings: &mut Vec<String>) -> Option<Result<Item>> {
    let is_chosen = files.iter().any(|found| is_sfz(&found.path) && found.is_loose());
    let is_program = |found: &Found| is_sfz(&found.path) && (found.is_loose() || !is_chosen);
    let count = files.iter().filter(|found| is_program(found)).count();
    let texts: Vec<_> = files.iter().filter(|_| count > 0).map(Found::text).collect();
    let among: Vec<_> =
        files.iter().zip(&texts).map(|(f, t)| (Path::new(&f.path), &t[..])).collect();
    let data: HashMap<_, _> = files.iter().map(|f| (Path::new(&f.path), &f.data)).collect();
    let read = |(found, text): (&Found, &Vec<u8>)| {
        let (regions, mut missing) = (io::decode_sfz_among(text, &found.path, &among)?, Vec::new());
        let data = |path: &Path| data.get(path).map(|&data| data.clone());
        Ok((library(&found.path, regions, data, &mut missing)?, missing))
    };
    let libraries = files.iter().zip(&texts).filter(|(found, _)| is_program(found)).rev().map(read);
    let size =
        |library: &Result<(Item, _)>| library.as_ref().map_or(0, |found| found.0.files.len());
    Some(libraries.max_by_key(size)?.map(|(library, missing)| {
        let choice =
            format!("Read {}, which has the most samples of the {count} SFZ files", library.name);
        warnings.extend(missing.into_iter().chain((count > 1).then_some(choice)));
        library
    }))
}

/// One item of the playable regions of the SFZ file at `path`.
pub(super) fn library(
    path: &str,
    regions: Vec<Region>,
    data: impl Fn(&Path) -> Option<Data>,
    warnings: &mut Vec<String>,
) -> Result<Item> {
    let last_part =
        |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let mut files = Vec::new();
    for region in regions.into_iter().filter(|region| region.unplayed.is_none()) {
        let name = last_part(&region.path);
        if let Some(data) = data(&region.path).filter(|_| !region.missing) {
            let mut file = File::sound(&name, data);
            file.zone = region.zone;
            files.push(file);
        } else {
            warnings.push(format!("{}: the sample {name} is not there", region.place));
        }
    }
    ensure!(
        !files.is_empty(),
        "{path}: none of its samples was found; include the folder that holds them"
    );
    Ok(Item::of(last_part(path.as_ref()), files))
}
