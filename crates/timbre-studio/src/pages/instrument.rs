//! The Instrument page: building what the live synthesiser plays.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde_json::{Value, json};
use timbre_models::attributes::ida::{self, Ida};
use timbre_models::attributes::{Hla, Mda};
use timbre_models::f0::hz_to_midi;
use timbre_models::play::library::{self, Recording, Recordings, Sample};
use timbre_models::play::live::{Prepared, Source, Synth};
use timbre_models::{Cue, Model, Song, play};

use super::Engine;
use super::files::wav_file;
use super::sound::Analysis;
use crate::job::Job;
use crate::live::Gesture;
use crate::memo::Memo;
use crate::shelf::{self, File, Id};

const TAKE_RATE_HZ: f64 = 48_000.0;
const MAX_LAYERS: usize = 3;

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

pub(super) enum Instrument {
    Recordings(Recordings),
    Ida(Ida),
    Note(Arc<Hla>),
}

impl Memos {
    /// Only what [`build`] has just made, as the live sound cannot wait for more.
    pub(crate) fn ready(&self, choice: &Choice) -> Result<Arc<Prepared>> {
        self.prepared.get(choice).context("the instrument is no longer at hand; choose it again")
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
        Instrument::Note(hla) => {
            play::f0_hz(&**hla)?.map(|hz| [hz_to_midi(hz), 1.0]).into_iter().collect()
        }
    };
    Ok(json!(notes))
}

/// Plays again what the user played, each gesture at its time in seconds.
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
        Instrument::Note(hla) => job.model_file(&**hla),
    }
}

impl Choice {
    fn first(&self, engine: &Engine, job: &Job) -> Result<Arc<Instrument>> {
        Instrument::of(engine, self.source, self.keeps_recordings, job)
    }

    fn prepare(&self, engine: &Engine, job: &Job) -> Result<Arc<Prepared>> {
        engine.instrument.prepared.get_or(self, || {
            let Some(toward) = self.toward else {
                return Ok(Prepared::new(self.first(engine, job)?.source())?);
            };
            let first = self.first(engine, &job.part(0.0, 0.5))?;
            let second =
                Instrument::of(engine, toward, self.keeps_recordings, &job.part(0.5, 1.0))?;
            Ok(Prepared::morphing(first.source(), second.source())?)
        })
    }
}

impl Instrument {
    pub(super) fn of(
        engine: &Engine,
        id: Id,
        keeps_recordings: bool,
        job: &Job,
    ) -> Result<Arc<Self>> {
        engine.instrument.instruments.get_or(&(id, keeps_recordings), || {
            let files = engine.shelf.files(id)?;
            Ok(match files[0].kind.as_str() {
                Recordings::KIND => Self::Recordings(files[0].model()?),
                Ida::KIND => Self::Ida(files[0].model()?),
                Hla::KIND | Mda::KIND | File::PARTIALS => {
                    Self::Note(Arc::clone(&Analysis::of(engine, id, job)?.hla))
                }
                _ => {
                    let samples = survey(&files, &job.part(0.0, 0.2))?;
                    let job = job.part(0.2, 1.0);
                    if keeps_recordings { keep(&samples, &job)? } else { reduce(&samples, &job)? }
                }
            })
        })
    }

    fn source(&self) -> Source<'_> {
        match self {
            Self::Recordings(recordings) => recordings.into(),
            Self::Ida(ida) => ida.into(),
            Self::Note(hla) => (&**hla).into(),
        }
    }
}

/// The files are read twice, so that only one is ever held as samples.
fn survey(files: &[Arc<File>], job: &Job) -> Result<Vec<(Arc<File>, Sample)>> {
    let found = shelf::each_usable(files, job, |file, job| {
        let (sound, path) = (file.short_recording(job)?, file.name.as_ref());
        let sample =
            Sample::new(&sound.samples, sound.rate_hz, &file.zone, path, &Default::default());
        Ok((Arc::clone(file), file.named(sample)?))
    })?;
    let (files, mut samples): (Vec<_>, Vec<_>) = found.into_iter().unzip();
    library::settle(&mut samples);
    Ok(files.into_iter().zip(samples).collect())
}

fn reduce(samples: &[(Arc<File>, Sample)], job: &Job) -> Result<Instrument> {
    let pressed: Vec<_> = samples.iter().filter(|(_, sample)| !sample.is_key_off()).collect();
    let notes = shelf::each_usable(&pressed, job, |(file, sample), job| {
        let (sound, options) =
            (file.recording(job)?, play::Options::default().progress(job.progress()));
        file.named(sample.note(&sound.samples, sound.rate_hz, &options))
    })?;
    Ok(Instrument::Ida(ida::analyze(&notes, &ida::Options::default().max_layers(MAX_LAYERS))?))
}

fn keep(samples: &[(Arc<File>, Sample)], job: &Job) -> Result<Instrument> {
    let class = samples.iter().find_map(|(file, _)| file.zone.class.as_ref());
    let (mut notes, mut rate_hz) = (Vec::new(), 0.0_f64);
    let mut found = shelf::each_usable(samples, job, |(file, sample), job| {
        let is_kept = file.zone.class.is_none() || file.zone.class.as_ref() == class;
        ensure!(is_kept, "{}: only the first key switch is kept", file.name);
        let (sound, options) =
            (file.recording(job)?, play::Options::default().progress(job.progress()));
        let recording = file.named(sample.recording(&sound.samples, sound.rate_hz, &options))?;
        // Where the library names no layer, the notes are compared to find it.
        let has_layer = file.zone.velocities.is_some() || sample.is_key_off();
        if !has_layer {
            notes.push(file.named(sample.note(
                &sound.samples,
                sound.rate_hz,
                &Default::default(),
            ))?);
        }
        rate_hz = rate_hz.max(sound.rate_hz);
        Ok((recording, has_layer))
    })?;
    let unlabelled = found.iter_mut().filter(|(_, has_layer)| !has_layer);
    for ((recording, _), loudness) in unlabelled.zip(ida::loudnesses(&notes, MAX_LAYERS)) {
        recording.loudness = loudness;
    }
    let recordings: Vec<Recording> = found.into_iter().map(|(recording, _)| recording).collect();
    let mut instrument = Recordings::new(recordings);
    instrument.sample_rate_hz = Some(rate_hz);
    Ok(Instrument::Recordings(instrument))
}
