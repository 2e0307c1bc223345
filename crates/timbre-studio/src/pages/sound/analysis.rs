//! One file at each level of description that it has: recording, partials, HLA and MDA.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use timbre_models::attributes::{Attribute, Hla, Mda, hla, mda};
use timbre_models::play::{self, Editable};
use timbre_models::{Model as _, Partials, io};

use super::model::Model;
use super::strips::Strips;
use crate::job::Job;
use crate::limits;
use crate::pages::Engine;
use crate::shelf::{File, Id, Recording};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Level {
    Recording,
    Partials,
    Hla,
    Mda,
}

impl Level {
    pub(super) const ALL: [Self; 4] = [Self::Recording, Self::Partials, Self::Hla, Self::Mda];
}

pub(crate) struct Analysis {
    pub(crate) name: String,
    pub(crate) rate_hz: f64,
    /// A stored model has none.
    pub(crate) recording: Option<Vec<f32>>,
    pub(crate) partials: Arc<Editable>,
    pub(crate) hla: Arc<Hla>,
    /// A sound with no pitch has none.
    mda: Option<Arc<Mda>>,
    pub(crate) is_phrase: bool,
    /// Whether the recording goes on past the limit.
    pub(crate) is_cut: bool,
    pub(super) strips: Strips,
}

impl Analysis {
    pub(crate) fn of(engine: &Engine, id: Id, job: &Job) -> Result<Arc<Self>> {
        engine.sound.analyses.get_or(&id, || Self::new(&*engine.shelf.file(id)?, job))
    }

    fn new(file: &File, job: &Job) -> Result<Self> {
        let (mut recording, mut is_cut) = (None, false);
        let given = match file.kind.as_str() {
            File::PARTIALS => Model::Partials(Arc::new(file.partials()?.into())),
            Hla::KIND => Model::Hla(file.model::<Hla>()?.into()),
            Mda::KIND => Model::Mda(file.model::<Mda>()?.into()),
            _ => {
                let mut whole = file.recording(job)?;
                is_cut = whole.secs() > limits::SOUND_SECS;
                whole.samples.truncate((limits::SOUND_SECS * whole.rate_hz) as usize);
                whole.samples.shrink_to_fit();
                let partials = file.named(partials_of(&whole, &job.part(0.0, 0.5)))?;
                recording = Some(whole.samples);
                Model::Partials(Arc::new(partials.into()))
            }
        };
        let most = limits::SOUND_SECS;
        ensure!(
            given.secs() <= most + 1.0,
            "{}: it is longer than the limit of {most} s",
            file.name
        );
        let partials = file.named(given.partials())?;
        let options = hla::Options::default().progress(job.part(0.5, 0.9).progress());
        let hla = Arc::new(file.named(given.hla(&options))?.into_owned());
        ensure!(!hla.partials.is_empty(), "{}: the sound is silent", file.name);
        Ok(Self {
            name: file.name.clone(),
            rate_hz: io::output_rate_hz(None, partials.sample_rate_hz())?,
            recording,
            mda: match given {
                Model::Mda(mda) => Some(mda),
                _ if hla.partials.iter().all(|partial| partial.harmonic.is_none()) => None,
                _ => Some(file.named(mda::analyze(&hla, &Default::default()))?.into()),
            },
            is_phrase: file.named(play::is_phrase(&partials))?,
            is_cut,
            strips: Strips::of(&hla),
            partials,
            hla,
        })
    }

    /// The model at `level`. For the recording this is its partials, which are drawn beside it.
    pub(crate) fn model(&self, level: Level) -> Result<Model> {
        let partials = Model::Partials(Arc::clone(&self.partials));
        match level {
            Level::Recording => self
                .recording
                .as_ref()
                .map(|_| partials)
                .context("it is a model, so it has no recording"),
            Level::Partials => Ok(partials),
            Level::Hla => Ok(Model::Hla(Arc::clone(&self.hla))),
            Level::Mda => {
                self.mda.clone().map(Model::Mda).context("an MDA needs a sound with a single pitch")
            }
        }
        .with_context(|| self.name.clone())
    }

    pub(crate) fn has_pitch(&self) -> bool {
        self.mda.is_some()
    }

    /// Fails unless the sound is one pitched note, for the pages that need that.
    pub(crate) fn check_note(&self) -> Result<()> {
        ensure!(self.has_pitch(), "{}: it has no single pitch", self.name);
        ensure!(
            !self.is_phrase && !self.is_cut,
            "{}: it is a phrase, not a single note",
            self.name
        );
        Ok(())
    }

    /// Whether `attribute` can be set at `level`, by the rules that [`play::set`] documents. The
    /// pitch is left out, as the page has a separate slider for it.
    pub(super) fn can_set(&self, attribute: Attribute, level: Level) -> bool {
        use Attribute::*;
        let is_model = matches!(level, Level::Hla | Level::Mda);
        match attribute {
            F0Hz => false,
            Inharmonicity | Brightness | Tristimulus1 | Tristimulus2 | Odd | Irregularity => {
                self.has_pitch()
            }
            NoiseDb => self.has_pitch() && (is_model || !self.is_phrase),
            AttackSecs | SustainSecs | ReleaseSecs | Shimmer | Jitter => {
                is_model || self.has_pitch() && !self.is_phrase
            }
            DecayDbPerSec => is_model || !self.is_phrase,
            _ => true,
        }
    }
}

pub(crate) fn partials_of(recording: &Recording, job: &Job) -> Result<Partials> {
    let options = play::Options::default().progress(job.progress());
    Ok(play::analyze(&recording.samples, recording.rate_hz, &options)?)
}
