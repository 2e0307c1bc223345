//! The edits of the page, in their order: morph, length, attributes, pitch, and muting.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::sync::Arc;

use anyhow::{Result, ensure};
use serde::Deserialize;
use timbre_models::attributes::Attribute;
use timbre_models::ltf;
use timbre_models::play::{Editable, Spectrum};

use super::{Analysis, Level, Model};
use crate::job::Job;
use crate::pages::Engine;
use crate::shelf::Id;

/// The recording itself is never changed, so that there is something to compare with.
#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Edit {
    sound: Id,
    level: Level,
    toward: Option<Id>,
    morph: f64,
    /// A factor on the duration.
    length: f64,
    settings: BTreeMap<String, f64>,
    semitones: f64,
    keeps_formants: bool,
    /// The strips that are not heard.
    muted: Vec<usize>,
}

pub(super) struct Played {
    /// The edited model, which sounds like `samples`.
    pub(super) model: Arc<Model>,
    pub(super) partials: Arc<Editable>,
    pub(super) samples: Vec<f32>,
    pub(super) rate_hz: f64,
    /// The amplitude of each strip, muted ones included.
    pub(super) strip_amplitudes: Vec<f32>,
}

impl Edit {
    pub(super) fn play(&self, engine: &Engine, job: &Job) -> Result<Arc<Played>> {
        engine.sound.played.get_or(self, || {
            let sound = Analysis::of(engine, self.sound, &job.part(0.0, 0.2))?;
            let mut model = self.unmuted(engine, &job.part(0.2, 0.8))?;
            let (mut partials, rate_hz) = (model.partials()?, sound.rate_hz);
            let recording = sound.recording.as_ref().filter(|_| self.level == Level::Recording);
            let ratio = if recording.is_some() { 1.0 } else { self.ratio() };
            let strip_amplitudes = sound.strips.amplitudes(&partials, ratio);
            if recording.is_none() && !self.muted.is_empty() {
                model = Arc::new(sound.strips.without(&self.muted, &model, ratio)?);
                partials = model.partials()?;
            }
            let options = ltf::SynthOptions::default().progress(job.part(0.8, 1.0).progress());
            let samples = match recording {
                Some(recording) => recording.clone(),
                None => ltf::synthesize(&partials, rate_hz, &options)?,
            };
            Ok(Played { model, partials, samples, rate_hz, strip_amplitudes })
        })
    }

    pub(super) fn unmuted(&self, engine: &Engine, job: &Job) -> Result<Arc<Model>> {
        let sound = Analysis::of(engine, self.sound, job)?;
        let mut steps = Steps {
            model: Arc::new(sound.model(self.level)?),
            key: format!("{:?}", (self.sound, self.level)),
            count: 0,
            engine,
            job,
        };
        if self.level == Level::Recording {
            return Ok(steps.model);
        }
        if let Some(toward) = self.toward.filter(|_| self.morph > 0.0) {
            steps.take(&("morph", toward, self.morph), |model, job| {
                model.morph(&Analysis::of(engine, toward, job)?.model(self.level)?, self.morph)
            })?;
        }
        if self.length != 1.0 {
            ensure!((0.25..=4.0).contains(&self.length), "the length factor must be 0.25 to 4");
            steps.take(&("length", self.length), |model, _| model.stretch(self.length))?;
        }
        let possible = Attribute::ALL.iter().filter(|&&name| sound.can_set(name, self.level));
        let settings: Vec<_> =
            possible.filter_map(|&name| Some((name, *self.settings.get(name.name())?))).collect();
        if !settings.is_empty() {
            steps.take(&settings, |model, _| model.set(&settings))?;
        }
        if self.semitones != 0.0 {
            let keeps = self.keeps_formants && sound.has_pitch();
            let spectrum = if keeps { Spectrum::KeepsFormants } else { Spectrum::Moves };
            steps.take(&(self.semitones, spectrum), |model, _| {
                model.transpose(self.ratio(), spectrum)
            })?;
        }
        Ok(steps.model)
    }

    fn ratio(&self) -> f64 {
        (self.semitones / 12.0).exp2()
    }
}

/// A model, and a cache key that lists every edit made to it so far.
struct Steps<'a> {
    model: Arc<Model>,
    key: String,
    count: usize,
    engine: &'a Engine,
    job: &'a Job<'a>,
}

impl Steps<'_> {
    fn take(
        &mut self,
        step: &dyn Debug,
        change: impl FnOnce(&Model, &Job) -> Result<Model>,
    ) -> Result<()> {
        let job = self.job.step(self.count, 4)?;
        self.key += &format!("{step:?}");
        self.model = self.engine.sound.steps.get_or(&self.key, || change(&self.model, &job))?;
        self.count += 1;
        Ok(())
    }
}
