//! The listening test. The page keeps the order and the answers; this only makes the sounds.

use anyhow::{Context, Result, bail};
use serde::Deserialize;
use serde_json::{Value, json};
use timbre_models::attributes::{Attribute, Hla, ida};
use timbre_models::play::library::Instrument;
use timbre_models::{ltf, play};

use super::Engine;
use super::instrument;
use super::sound::{Analysis, Level};
use crate::job::Job;
use crate::shelf::{self, Id};

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Version {
    /// The note as played by an IDA that is built from this set of recordings.
    Ida(Id),
    #[serde(untagged)]
    Own(Level),
}

/// Gives the first `count` of the candidates that are single notes.
pub(super) fn choose(
    engine: &Engine,
    (candidates, count): (Vec<Id>, usize),
    job: &Job,
) -> Result<Value> {
    let mut chosen = Vec::new();
    shelf::each_usable(&candidates, job, |&id, job| {
        if chosen.len() < count {
            let sound = Analysis::of(engine, id, job)?;
            sound.model(Level::Recording)?;
            sound.check_note()?;
            chosen.push(id);
        }
        Ok(())
    })?;
    Ok(json!(chosen))
}

/// Every version is cut or padded to the recording's length, as a different length would give it
/// away.
pub(super) fn play(engine: &Engine, (id, version): (Id, Version), job: &Job) -> Result<Value> {
    let sound = Analysis::of(engine, id, &job.part(0.0, 0.1))?;
    let recording = sound.recording.as_ref().context("a model has no recording to compare with")?;
    let mut samples = match version {
        Version::Own(Level::Recording) => recording.clone(),
        Version::Own(level) => {
            ltf::synthesize(&*sound.model(level)?.partials()?, sound.rate_hz, &Default::default())?
        }
        Version::Ida(set) => from_instrument(engine, set, &sound, &job.part(0.1, 1.0))?,
    };
    samples.resize(recording.len(), 0.0);
    Ok(job.sound(&samples, sound.rate_hz))
}

/// Plays the instrument with the recorded note's pitch, start, length and level, which the
/// instrument does not store.
fn from_instrument(engine: &Engine, set: Id, sound: &Analysis, job: &Job) -> Result<Vec<f32>> {
    let Instrument::Ida(instrument) = &*instrument::load(engine, set, false, job)? else {
        bail!("an IDA can be made only from a set of recordings");
    };
    let own = sound.hla.summary()?;
    let (Some(f0_hz), Some(level_db), Some(envelope)) =
        (own.f0_hz, own.get(Attribute::LevelDb), &own.envelope)
    else {
        bail!("{}: it has no single pitch", sound.name);
    };
    let [start_secs, .., end_secs] = envelope.split_secs();
    let note: Hla = ida::synthesize(instrument, f0_hz, &Default::default())?;
    let note = play::stretch(&note, (end_secs - start_secs).max(*play::STRETCH_SECS.start()))?;
    let note = play::set(&note, &[(Attribute::LevelDb, level_db)])?;
    let lead_in = vec![0.0; (start_secs * sound.rate_hz) as usize];
    Ok([lead_in, play::synthesize(&note, sound.rate_hz, &Default::default())?].concat())
}
