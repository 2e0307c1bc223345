//! The Instrument page: building what the live synthesiser plays.

use std::sync::Arc;

use anyhow::{Context, Result, bail};
use serde::Deserialize;
use serde_json::{Value, json};
use timbre_models::attributes::Ida;
use timbre_models::attributes::{Hla, Mda};
use timbre_models::f0::hz_to_midi;
use timbre_models::play::library::{self, BuildOptions, Instrument, Recordings};
use timbre_models::play::live::{Prepared, Synth};
use timbre_models::{Cue, Model, Song, play};

use super::Engine;
use super::files::wav_file;
use super::sound::Analysis;
use crate::job::{Job, cause};
use crate::live::Gesture;
use crate::memo::Memo;
use crate::shelf::{File, Id};

const TAKE_RATE_HZ: f64 = 48_000.0;

#[derive(Default)]
pub(crate) struct Memos {
    instruments: Memo<Instrument, 4>,
    prepared: Memo<Prepared, 3>,
}

/// What the page has chosen to play.
#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Choice {
    source: Id,
    toward: Option<Id>,
    keeps_recordings: bool,
}

impl Memos {
    /// Returns only what [`build`] has already made, as live sound cannot wait for a build.
    pub(crate) fn ready(&self, choice: &Choice) -> Result<Arc<Prepared>> {
        self.prepared.get(choice).context("the instrument is no longer loaded; choose it again")
    }
}

/// Gives the key and the loudness of each note that the instrument was made from.
pub(super) fn build(engine: &Engine, choice: Choice, job: &Job) -> Result<Value> {
    choice.prepare(engine, job)?;
    let notes: Vec<[f64; 2]> = match &*choice.first(engine, job)? {
        Instrument::Recordings(all) => {
            let notes = all.recordings.iter().filter(|note| !note.key_off);
            notes.map(|note| [note.pitch, note.loudness]).collect()
        }
        Instrument::Ida(ida) => {
            let bands = ida.layers.iter().flat_map(|l| l.bands.iter().map(|b| (b, l.loudness)));
            bands.map(|(band, loudness)| [hz_to_midi(band.f0_hz), loudness]).collect()
        }
        Instrument::Hla(hla) => {
            play::f0_hz(&**hla)?.map(|hz| [hz_to_midi(hz), 1.0]).into_iter().collect()
        }
        _ => Vec::new(),
    };
    Ok(json!(notes))
}

/// Renders what the user played to a WAV file. Each gesture comes with its time in seconds.
pub(super) fn take(
    engine: &Engine,
    (choice, gestures): (Choice, Vec<(f64, Gesture)>),
    job: &Job,
) -> Result<Value> {
    let cue = |(secs, gesture): &(f64, Gesture)| Ok(Cue::new(*secs, gesture.event()?));
    let song = Song::new(gestures.iter().map(cue).collect::<Result<_>>()?);
    let options = play::live::Options::default().progress(job.progress());
    let mut synth = Synth::playing(&*choice.prepare(engine, job)?, TAKE_RATE_HZ, &options)?;
    wav_file(&synth.render_song_stereo(&song)?, TAKE_RATE_HZ, job)
}

pub(super) fn model(engine: &Engine, choice: Choice, job: &Job) -> Result<Value> {
    match &*choice.first(engine, job)? {
        Instrument::Recordings(recordings) => job.model_file(recordings),
        Instrument::Ida(ida) => job.model_file(ida),
        Instrument::Hla(hla) => job.model_file(&**hla),
        _ => bail!("this kind of instrument cannot be saved"),
    }
}

impl Choice {
    fn first(&self, engine: &Engine, job: &Job) -> Result<Arc<Instrument>> {
        load(engine, self.source, self.keeps_recordings, job)
    }

    fn prepare(&self, engine: &Engine, job: &Job) -> Result<Arc<Prepared>> {
        engine.instrument.prepared.get_or(self, || {
            let Some(toward) = self.toward else {
                return Ok(Prepared::new(&*self.first(engine, job)?)?);
            };
            let first = self.first(engine, &job.part(0.0, 0.5))?;
            let second = load(engine, toward, self.keeps_recordings, &job.part(0.5, 1.0))?;
            Ok(Prepared::morphing(&*first, &*second)?)
        })
    }
}

pub(super) fn load(
    engine: &Engine,
    id: Id,
    keeps_recordings: bool,
    job: &Job,
) -> Result<Arc<Instrument>> {
    engine.instrument.instruments.get_or(&(id, keeps_recordings), || {
        let files = engine.shelf.files(id)?;
        Ok(match files[0].kind.as_str() {
            Recordings::KIND => Instrument::Recordings(files[0].model()?),
            Ida::KIND => Instrument::Ida(files[0].model()?),
            Hla::KIND | Mda::KIND | File::PARTIALS => {
                Instrument::Hla(Hla::clone(&Analysis::of(engine, id, job)?.hla).into())
            }
            _ => {
                let zones: Vec<_> =
                    files.iter().map(|file| (file.name.as_ref(), &file.zone)).collect();
                let read = |index: usize| match files[index].short_recording(job) {
                    Ok(sound) => Ok((sound.samples, sound.rate_hz)),
                    Err(error) => Err(cause(&error)),
                };
                let options = BuildOptions::default().keep_recordings(keeps_recordings);
                let built = library::build(&zones, read, &options.progress(job.progress()))?;
                built.skipped.iter().for_each(|cause| job.warn(&format!("Left out {cause}")));
                built.instrument
            }
        })
    })
}
