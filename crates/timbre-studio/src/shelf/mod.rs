//! The sounds and models that the pages can use: built in, named on the command line, or dropped.

mod built_in;
mod disk;
mod file;
mod gather;

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use anyhow::{Context, Result, bail, ensure};
use serde_json::{Value, json};

use crate::job::{self, Job};
use crate::limits;
use crate::memo::lock;
pub(crate) use file::{File, Recording};
pub(crate) use gather::Found;

/// The number of a file or an item. None is used twice, so it can be part of a memo's key.
pub(crate) type Id = u64;

fn new_id() -> Id {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// A single file, in which case the item has the file's id, or a set of recordings.
struct Item {
    id: Id,
    name: String,
    files: Vec<Arc<File>>,
}

impl Item {
    fn of(name: String, files: Vec<File>) -> Self {
        let (id, name) = match &files[..] {
            [only] => (only.id, only.name.clone()),
            _ => (new_id(), name),
        };
        Self { id, name, files: files.into_iter().map(Arc::new).collect() }
    }

    fn listing(&self, is_built_in: bool) -> Value {
        let (kind, members) = match &self.files[..] {
            [only] => (only.kind.as_str(), &[][..]),
            files => ("set", files),
        };
        let members: Vec<_> = members.iter().map(|f| json!({"id": f.id, "name": f.name})).collect();
        json!({"id": self.id, "name": self.name, "kind": kind, "members": members, "builtIn": is_built_in})
    }
}

pub(crate) struct Shelf {
    built_in: Vec<Item>,
    items: Mutex<Vec<Item>>,
}

impl Shelf {
    pub(crate) fn new() -> Self {
        Self { built_in: built_in::items(), items: Mutex::default() }
    }

    pub(crate) fn add_paths(&self, paths: &[PathBuf], warnings: &mut Vec<String>) -> Result<()> {
        self.add(disk::items(paths, warnings)?).map(drop)
    }

    /// Returns the ids of the new items. After an error, nothing has been added.
    pub(crate) fn add_dropped(
        &self,
        files: Vec<Found>,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Id>> {
        self.add(gather::items(files, warnings)?)
    }

    fn add(&self, new: Vec<Item>) -> Result<Vec<Id>> {
        let mut items = lock(&self.items);
        let files = || items.iter().chain(&new).flat_map(|item| &item.files);
        let advice = "remove some under Files";
        ensure!(
            files().count() <= limits::FILES,
            "the studio can hold at most {} files; {advice}",
            limits::FILES
        );
        ensure!(
            File::held_bytes(files()) <= limits::HELD_BYTES,
            "the studio can hold at most {} MB of dropped files; {advice}",
            limits::HELD_BYTES / 1_000_000
        );
        let ids = new.iter().map(|item| item.id).collect();
        items.extend(new);
        Ok(ids)
    }

    pub(crate) fn remove(&self, id: Id) {
        lock(&self.items).retain(|item| item.id != id);
    }

    pub(crate) fn listing(&self) -> Value {
        let items = lock(&self.items);
        let built_in = self.built_in.iter().map(|item| item.listing(true));
        items.iter().map(|item| item.listing(false)).chain(built_in).collect()
    }

    /// The files of an item, or the one file that has this `id`.
    pub(crate) fn files(&self, id: Id) -> Result<Vec<Arc<File>>> {
        let items = lock(&self.items);
        let named = |item: &Item| match item.id == id {
            true => Some(item.files.clone()),
            false => item.files.iter().find(|file| file.id == id).map(|file| vec![file.clone()]),
        };
        items.iter().chain(&self.built_in).find_map(named).context("that file has been removed")
    }

    /// For a set, its first file.
    pub(crate) fn file(&self, id: Id) -> Result<Arc<File>> {
        Ok(self.files(id)?.swap_remove(0))
    }
}

/// Applies `work` to each input. An input that fails is left out with a warning, and it is an error
/// only if all fail.
pub(crate) fn each_usable<I, T>(
    inputs: &[I],
    job: &Job,
    mut work: impl FnMut(&I, &Job) -> Result<T>,
) -> Result<Vec<T>> {
    let (mut made, mut causes) = (Vec::new(), Vec::new());
    for (index, input) in inputs.iter().enumerate() {
        match work(input, &job.step(index, inputs.len())?) {
            Ok(one) => made.push(one),
            Err(error) if job::is_cancelled(&error) => return Err(error),
            Err(error) => causes.push(job::cause(&error)),
        }
    }
    match &causes[..] {
        [only] if made.is_empty() => bail!("{only}"),
        [first, ..] if made.is_empty() => bail!("none of the files can be used; {first}"),
        _ => causes.iter().for_each(|cause| job.warn(&format!("Left out {cause}"))),
    }
    Ok(made)
}
