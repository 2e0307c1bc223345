//! From the files of a library to an instrument, in one call.

use std::fmt::Display;
use std::path::Path;

use timbre_attributes::ida::{self, Note};
use timbre_core::{Error, ErrorKind, Progress, Zone};
use timbre_kernels::sort_by_key;

use super::{Instrument, Recording, Recordings, Sample, settle};
use crate::Options;

/// The share of the work that finding the pitches takes.
const SURVEY_SHARE: f64 = 0.2;

const MAX_LAYERS: usize = 3;

/// Options for [`build`].
#[derive(Debug, Clone, Default)]
pub struct BuildOptions {
    keeps_recordings: bool,
    progress: Progress,
}

impl BuildOptions {
    /// Makes [`Recordings`], which reproduce each recorded note. By default it makes a small
    /// [IDA](ida).
    #[must_use]
    pub fn keep_recordings(self, keeps_recordings: bool) -> Self {
        Self { keeps_recordings, ..self }
    }

    /// Watches or cancels the work.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }
}

/// What [`build`] gives.
#[derive(Debug)]
#[non_exhaustive]
pub struct Built {
    /// The instrument.
    pub instrument: Instrument,
    /// For each file that was left out, its name and the reason, for a person to read.
    pub skipped: Vec<String>,
}

/// What one file gives an instrument.
struct Found<'a> {
    path: &'a Path,
    zone: &'a Zone,
    note: Option<Note>,
    recording: Option<Recording>,
    rate_hz: f64,
}

/// Builds an instrument from `files`, each a path with its zone or with [`Zone::default`].
///
/// `read` takes an index into `files`, and returns that file's samples and sample rate, or an error
/// that names the file. It is called twice for each, so that only one file is in memory at a time.
/// No path is opened here. A file is left out if it cannot be read, has no pitch, or is [unlike the
/// rest](ida::outliers).
///
/// # Errors
/// [`NoPitch`](ErrorKind::NoPitch) if no file is left, with the reason why the first was left out,
/// and [`Cancelled`](ErrorKind::Cancelled).
pub fn build<E: Display>(
    files: &[(&Path, &Zone)],
    mut read: impl FnMut(usize) -> Result<(Vec<f32>, f64), E>,
    options: &BuildOptions,
) -> Result<Built, Error> {
    let (mut indexes, mut samples, mut skipped) = (Vec::new(), Vec::new(), Vec::new());
    let mut read =
        |index| read(index).map_err(|error| Error::new(ErrorKind::Io, error.to_string()));
    for (index, &(path, zone)) in files.iter().enumerate() {
        options.progress.stage(0.0, SURVEY_SHARE).report(index, files.len())?;
        let survey = |(sound, rate_hz): (Vec<f32>, f64)| {
            Sample::new(&sound, rate_hz, zone, path, &Options::default())
                .map_err(|error| error.at(path.display()))
        };
        if let Some(sample) = kept(read(index).and_then(survey), &mut skipped)? {
            indexes.push(index);
            samples.push(sample);
        }
    }
    settle(&mut samples);

    let (progress, mut found) = (options.progress.stage(SURVEY_SHARE, 1.0), Vec::new());
    for (done, (&index, sample)) in indexes.iter().zip(&samples).enumerate() {
        let [from, to] = [done, done + 1].map(|count| count as f64 / samples.len() as f64);
        let options = options.clone().progress(progress.stage(from, to));
        let analyse = |sound| Found::new(files[index], sample, sound, &options);
        found.extend(kept(read(index).and_then(analyse), &mut skipped)?);
    }
    drop_outliers(&mut found, &mut skipped);
    if found
        .iter()
        .all(|file| file.note.is_none() && file.recording.as_ref().is_none_or(|r| r.key_off))
    {
        let reason = skipped.first().map(|first| format!("; {first}")).unwrap_or_default();
        return Err(Error::new(
            ErrorKind::NoPitch,
            format!("no file holds one pitched note{reason}"),
        ));
    }
    let instrument = if options.keeps_recordings {
        Instrument::Recordings(keep(found, &mut skipped))
    } else {
        let notes: Vec<Note> = found.into_iter().filter_map(|file| file.note).collect();
        Instrument::Ida(ida::analyze(&notes, &ida::Options::default().max_layers(MAX_LAYERS))?)
    };
    Ok(Built { instrument, skipped })
}

/// Adds a file's error to `skipped`. Only a cancellation ends the work.
fn kept<T>(outcome: Result<T, Error>, skipped: &mut Vec<String>) -> Result<Option<T>, Error> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::Cancelled => Err(error),
        other => Ok(other.map_err(|error| skipped.push(error.to_string())).ok()),
    }
}

impl<'a> Found<'a> {
    fn new(
        (path, zone): (&'a Path, &'a Zone),
        sample: &Sample,
        (sound, rate_hz): (Vec<f32>, f64),
        options: &BuildOptions,
    ) -> Result<Self, Error> {
        let keeps = options.keeps_recordings;
        let options = |from, to| Options::default().progress(options.progress.stage(from, to));
        // When recordings are kept, the note model is needed only to find the velocity layer.
        let has_layer = zone.velocities.is_some() || sample.is_key_off();
        let named = |error: Error| error.at(path.display());
        let note = (!keeps || !has_layer).then(|| sample.note(&sound, rate_hz, &options(0.0, 0.5)));
        let note = note.transpose().map_err(named)?;
        let recording = keeps.then(|| sample.recording(&sound, rate_hz, &options(0.5, 1.0)));
        Ok(Self { path, zone, note, recording: recording.transpose().map_err(named)?, rate_hz })
    }
}

/// Drops the notes that are unlike the rest. Those that an SFZ file lists are trusted, and stay.
fn drop_outliers(found: &mut Vec<Found>, skipped: &mut Vec<String>) {
    let judged = found.iter().enumerate().filter(|(_, file)| file.zone.velocities.is_none());
    let (places, notes): (Vec<usize>, Vec<Note>) =
        judged.filter_map(|(place, file)| Some((place, file.note.clone()?))).unzip();
    for (gone, outlier) in ida::outliers(&notes).into_iter().enumerate() {
        let file = found.remove(places[outlier.index] - gone);
        skipped.push(format!("{}: {outlier}", file.path.display()));
    }
}

fn keep(mut found: Vec<Found>, skipped: &mut Vec<String>) -> Recordings {
    let class = found.iter().find_map(|file| file.zone.class.as_ref());
    let is_other =
        |file: &mut Found| file.zone.class.is_some() && file.zone.class.as_ref() != class;
    for other in found.extract_if(.., is_other) {
        skipped.push(format!("{}: only the first key switch is kept", other.path.display()));
    }
    let unlabelled =
        found.iter_mut().filter_map(|file| file.note.take().zip(file.recording.as_mut()));
    let (notes, recordings): (Vec<Note>, Vec<&mut Recording>) = unlabelled.unzip();
    for (recording, loudness) in recordings.into_iter().zip(ida::loudnesses(&notes, MAX_LAYERS)) {
        recording.loudness = loudness;
    }
    let sample_rate_hz = found.iter().map(|file| file.rate_hz).reduce(f64::max);
    let mut recordings: Vec<Recording> =
        found.into_iter().filter_map(|file| file.recording).collect();
    // The sort is stable, so the last sort key counts most.
    sort_by_key(&mut recordings, |own| own.pitch);
    sort_by_key(&mut recordings, |own| own.loudness);
    sort_by_key(&mut recordings, |own| own.key_off.into());
    Recordings { sample_rate_hz, ..Recordings::new(recordings) }
}
