//! The two passes over a library's files: one for their pitches, and one for their models.

use anyhow::{Context, Result};
use timbre_models::attributes::ida::Note;
use timbre_models::f0::midi_to_hz;
use timbre_models::io::{self, Content};
use timbre_models::play::library::{self, Recording, Sample};
use timbre_models::{Error, ErrorKind, Zone, play};

use super::files::Files;
use super::summary::Summary;
use super::{Args, labels};
use crate::args::Common;
use crate::batch::{self, Job};
use crate::inputs::Inputs;
use crate::model::{self, Chain};

/// What one file gives an instrument.
pub(super) struct Found {
    /// Its place among the files.
    pub(super) index: usize,
    pub(super) note: Option<Note>,
    pub(super) recording: Option<Recording>,
    pub(super) class: Option<String>,
    pub(super) rate_hz: Option<f64>,
}

/// A file after the first pass.
struct Surveyed {
    index: usize,
    /// Its place among the samples, unless it is a stored model.
    sample: Option<usize>,
    /// Its bytes, if it cannot be read again.
    piped: Option<Vec<u8>>,
}

impl Found {
    /// `None` for a key-off noise.
    pub(super) fn f0_hz(&self) -> Option<f64> {
        match &self.recording {
            Some(recording) => (!recording.key_off).then(|| midi_to_hz(recording.pitch)),
            None => self.note.as_ref().map(Note::f0_hz),
        }
    }
}

/// What each usable file gives the instrument, and the number of files that failed.
pub(super) fn read(
    files: &Files,
    args: &Args,
    common: &Common,
    summary: &mut Summary,
) -> Result<(Vec<Found>, usize)> {
    let chain = Chain { to_partials: args.analysis.options()?, ..Chain::seeded(common.seed) };
    let options = play::Options::default().partials(chain.to_partials.clone());
    let (first, _) = batch::collect(&files.inputs, common, |job| {
        survey(job, &files.zones[job.index], &options)
    })?;
    let (mut surveyed, mut samples) = (Vec::new(), Vec::new());
    for (file, sample) in first {
        surveyed.push(Surveyed { sample: sample.is_some().then_some(samples.len()), ..file });
        samples.extend(sample);
    }
    library::settle(&mut samples);

    let paths = surveyed.iter().map(|file| files.inputs.files[file.index].clone());
    let again = Inputs { files: paths.collect(), failures: Vec::new() };
    let reader = Reader { args, common, chain, options };
    let (second, _) = batch::collect(&again, common, |job| {
        let file = &surveyed[job.index];
        let found =
            reader.read(job, file, &files.zones[file.index], file.sample.map(|i| &samples[i]))?;
        Ok(found.map_err(|reason| (file.index, reason)))
    })?;
    let failed = files.inputs.failures.len() + files.inputs.files.len() - second.len();
    let mut skip = |(index, error): (usize, Error)| summary.skip(&files.inputs.files[index], error);
    Ok((second.into_iter().filter_map(|outcome| outcome.map_err(&mut skip).ok()).collect(), failed))
}

fn survey(
    job: &mut Job<'_>,
    zone: &Zone,
    options: &play::Options,
) -> Result<(Surveyed, Option<Sample>)> {
    let bytes = io::read_file(job.path)?;
    let file = Surveyed {
        index: job.index,
        sample: None,
        piped: (!job.path.is_file()).then(|| bytes.clone()),
    };
    if job.named(io::identify(&bytes))? != Content::Audio {
        return Ok((file, None));
    }
    let audio = job.decode_audio(bytes)?;
    let sample = Sample::new(&audio.samples, audio.sample_rate_hz, zone, job.path, options);
    Ok((file, Some(job.named(sample)?)))
}

/// The second pass.
struct Reader<'a> {
    args: &'a Args,
    common: &'a Common,
    chain: Chain,
    options: play::Options,
}

impl Reader<'_> {
    /// What a file gives, or the reason to skip it.
    fn read(
        &self,
        job: &mut Job<'_>,
        file: &Surveyed,
        zone: &Zone,
        sample: Option<&Sample>,
    ) -> Result<Result<Found, Error>> {
        let bytes = file.piped.clone().map_or_else(|| io::read_file(job.path), Ok)?;
        let labels = labels::read(job.path, &self.args.labels);
        let (class, loudness) = labels.with_context(|| job.path.display().to_string())?;
        let (keeps, mut rate_hz) = (self.args.keep_recordings, None);
        let models = if let Some(sample) = sample {
            // The first pass has given its warnings.
            let audio = job.named(io::decode_audio(&bytes, &self.common.read_options()))?;
            let (sound, options) =
                (&audio.samples, self.options.clone().progress(job.progress(0.0, 1.0)));
            let rate_hz = *rate_hz.insert(audio.sample_rate_hz);
            // With --keep-recordings, the note model is needed only to find the velocity layer.
            let has_layer = loudness.is_some() || zone.velocities.is_some() || sample.is_key_off();
            let note =
                (!keeps || !has_layer).then(|| sample.note(sound, rate_hz, &options)).transpose();
            note.and_then(|note| {
                Ok((note, keeps.then(|| sample.recording(sound, rate_hz, &options)).transpose()?))
            })
        } else if keeps {
            Err(Error::new(ErrorKind::NoPitch, "it is a model, not a recording"))
        } else {
            let (chain, model) =
                (self.chain.watched(job), model::load_bytes(job, bytes, &self.chain)?);
            chain.hla(model).and_then(|hla| Ok((Some(Note::new(&hla)?), None)))
        };
        let (note, mut recording) = match models {
            Err(error) if matches!(error.kind(), ErrorKind::NoPitch | ErrorKind::TooShort) => {
                return Ok(Err(error));
            }
            models => job.named(models)?,
        };
        let note = note.map(|note| loudness.into_iter().fold(note, Note::loudness));
        let note = note.map(|note| class.iter().fold(note, |note, class| note.class(class)));
        recording.iter_mut().zip(loudness).for_each(|(own, loudness)| own.loudness = loudness);
        Ok(Ok(Found { index: file.index, note, recording, class: zone.class.clone(), rate_hz }))
    }
}
