//! The Sound page: one sound at each level of description, and its edits.

mod analysis;
mod edit;
mod model;
mod strips;

use anyhow::{Result, ensure};
use serde_json::{Map, Value, json};
use timbre_models::attributes::{Attribute, hla};
use timbre_models::{Partials, f0, io};

use super::Engine;
use crate::job::{self, Job};
use crate::memo::Memo;
use crate::picture::{Picture, SOUND_RANGE_DB, Size, TONE_WINDOW_SECS};
use crate::shelf::Id;
pub(super) use analysis::{Analysis, Level, partials_of};
use edit::{Edit, Played};
use model::Model;

/// The points of the envelope that is drawn over the waveform.
const OUTLINE_POINTS: u16 = 1000;

#[derive(Default)]
pub(super) struct Memos {
    analyses: Memo<Analysis, 4>,
    /// The result of each step of an edit, so that moving a slider redoes only its own step and the
    /// later ones.
    steps: Memo<Model, 6>,
    played: Memo<Played, 4>,
}

pub(super) fn open(engine: &Engine, id: Id, job: &Job) -> Result<Value> {
    let sound = Analysis::of(engine, id, job)?;
    let levels = Level::ALL.map(|level| {
        let fixed = Attribute::ALL.iter().filter(|&&attribute| !sound.can_set(attribute, level));
        json!({
            "name": level,
            "lacking": sound.model(level).err().map(|error| job::cause(&error)),
            "fixed": fixed.map(|attribute| attribute.name()).collect::<Vec<_>>(),
        })
    });
    Ok(json!({
        "levels": levels,
        "isPhrase": sound.is_phrase,
        "isCut": sound.is_cut,
        "strips": sound.strips.listing(),
    }))
}

pub(super) fn play(engine: &Engine, edit: Edit, job: &Job) -> Result<Value> {
    let played = edit.play(engine, job)?;
    Ok(job.sound(&played.samples, played.rate_hz))
}

/// What the sliders, the split points and the pitch track show.
pub(super) fn describe(engine: &Engine, edit: Edit, job: &Job) -> Result<Value> {
    let played = edit.play(engine, &job.part(0.0, 0.1))?;
    let unmuted = edit.unmuted(engine, &job.part(0.1, 0.2))?;
    let summary = unmuted.hla(&hla::Options::default().progress(job.part(0.2, 0.9).progress()))?;
    let summary = summary.summary()?;
    let value = |&name: &Attribute| Some((name.to_string(), summary.get(name)?.into()));
    let options = f0::Options::default().progress(job.part(0.9, 1.0).progress());
    let frames = f0::track(&played.samples, played.rate_hz, &options)?;
    let pitches: Vec<_> = frames.iter().map(|frame| frame.f0_hz.unwrap_or(0.0) as f32).collect();
    let envelope = summary.envelope.as_ref().map(|envelope| {
        let secs = |point| envelope.duration_secs * f64::from(point) / f64::from(OUTLINE_POINTS);
        let outline = (0..=OUTLINE_POINTS).map(secs).map(envelope.sampler());
        json!({
            "splitSecs": envelope.split_secs(),
            "secs": envelope.duration_secs,
            "outline": job.floats(&outline.map(|level| level as f32).collect::<Vec<_>>()),
        })
    });
    Ok(json!({
        "values": Attribute::ALL.iter().filter_map(value).collect::<Map<_, _>>(),
        "envelope": envelope,
        "pitch": {"hz": job.floats(&pitches), "hopSecs": frames.get(1).map_or(1.0, |f| f.time_secs)},
        "stripAmplitudes": played.strip_amplitudes,
    }))
}

pub(super) fn pictures(
    engine: &Engine,
    (edit, span_secs, spectrogram, partials): (Edit, [f64; 2], Size, Size),
    job: &Job,
) -> Result<Value> {
    ensure!(0.0 <= span_secs[0] && span_secs[0] < span_secs[1], "the span of time is empty");
    let played = edit.play(engine, job)?;
    let spectrogram = Picture::spectrogram(
        &played.samples,
        played.rate_hz,
        TONE_WINDOW_SECS,
        span_secs,
        spectrogram,
    )?;
    Ok(json!({
        "spectrogram": spectrogram.send(SOUND_RANGE_DB, job),
        "partials": Picture::of_partials(&played.partials, span_secs, partials)?.send(SOUND_RANGE_DB, job),
    }))
}

pub(super) fn model(engine: &Engine, edit: Edit, job: &Job) -> Result<Value> {
    match &*edit.play(engine, job)?.model {
        Model::Partials(partials) => sdif_file(partials, job),
        Model::Hla(hla) => job.model_file(&**hla),
        Model::Mda(mda) => job.model_file(&**mda),
    }
}

pub(super) fn sdif_file(partials: &Partials, job: &Job) -> Result<Value> {
    Ok(job.file(&io::encode_sdif(partials)?, ".sdif"))
}
