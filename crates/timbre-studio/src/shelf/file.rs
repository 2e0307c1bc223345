//! One sound or model, and reading it.

use std::borrow::Cow;
use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use serde::de::DeserializeOwned;
use timbre_models::{Error, Model, Partials, Zone, io};

use super::{Id, built_in, new_id};
use crate::job::Job;
use crate::limits;

pub(crate) struct File {
    pub(crate) id: Id,
    /// Its path within its set. This is only a label, and is never used to open a file.
    pub(crate) name: String,
    /// [`SOUND`](Self::SOUND), [`PARTIALS`](Self::PARTIALS), or the kind of a JSON model.
    pub(crate) kind: String,
    /// How a sample library plays it: its keys, velocities, loop and so on.
    pub(crate) zone: Zone,
    data: Data,
}

#[derive(Clone)]
pub(super) enum Data {
    Dropped(Arc<[u8]>),
    Disk(PathBuf),
    BuiltIn(fn() -> Result<Vec<f32>, Error>),
}

pub(crate) struct Recording {
    pub(crate) samples: Vec<f32>,
    pub(crate) rate_hz: f64,
}

impl Recording {
    pub(crate) fn secs(&self) -> f64 {
        self.samples.len() as f64 / self.rate_hz
    }
}

impl Data {
    pub(super) fn bytes(&self) -> Result<Cow<'_, [u8]>> {
        match self {
            Self::Dropped(bytes) => Ok(Cow::Borrowed(bytes)),
            Self::Disk(path) => Ok(io::read_file(path)?.into()),
            Self::BuiltIn(_) => bail!("it is a sound, not a model"),
        }
    }
}

impl File {
    pub(crate) const SOUND: &str = "sound";
    pub(crate) const PARTIALS: &str = "partials";

    pub(super) fn sound(name: &str, data: Data) -> Self {
        let (name, kind) = (name.to_owned(), Self::SOUND.to_owned());
        Self { id: new_id(), name, kind, zone: Zone::default(), data }
    }

    /// The memory that dropped files take. Regions of a library may share a file, which counts
    /// once.
    pub(super) fn held_bytes<'a>(files: impl Iterator<Item = &'a Arc<Self>>) -> usize {
        let mut seen = HashSet::new();
        let len = |file: &Arc<Self>| match &file.data {
            Data::Dropped(bytes) if seen.insert(bytes.as_ptr()) => bytes.len(),
            _ => 0,
        };
        files.map(len).sum()
    }

    /// Puts the file's name in front of any error.
    pub(crate) fn named<T, E>(&self, outcome: Result<T, E>) -> Result<T>
    where
        Result<T, E>: Context<T, E>,
    {
        outcome.with_context(|| self.name.clone())
    }

    pub(crate) fn recording(&self, job: &Job) -> Result<Recording> {
        ensure!(self.kind == Self::SOUND, "{}: it is a model, not a recording", self.name);
        if let Data::BuiltIn(make) = self.data {
            return Ok(Recording { samples: make()?, rate_hz: built_in::RATE_HZ });
        }
        let audio = self.named(io::decode_audio(&self.data.bytes()?, &Default::default()))?;
        audio.warnings.iter().for_each(|warning| job.warn(&format!("{}: {warning}", self.name)));
        Ok(Recording { samples: audio.samples, rate_hz: audio.sample_rate_hz })
    }

    /// A recording that is short enough to be one note or one stroke.
    pub(crate) fn short_recording(&self, job: &Job) -> Result<Recording> {
        let (recording, most) = (self.recording(job)?, limits::SOUND_SECS);
        ensure!(recording.secs() <= most, "{}: it is longer than the limit of {most} s", self.name);
        Ok(recording)
    }

    pub(crate) fn partials(&self) -> Result<Partials> {
        self.named(io::decode_partials(&self.data.bytes()?))
    }

    pub(crate) fn model<M: Model + DeserializeOwned>(&self) -> Result<M> {
        self.named(io::decode_model(&self.data.bytes()?))
    }
}
