//! Building and playing instruments.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use numpy::IntoPyArray;
use pyo3::prelude::*;
use timbre_models::f0::NoteName;
use timbre_models::io::{self, Region};
use timbre_models::play::library::{self, BuildOptions, Instrument};
use timbre_models::play::live::{Options, Prepared, Source, Synth};
use timbre_models::{Cue, Error, Event, Song, Zone};

use crate::model::{Any, Model};
use crate::work::{Failure, Out, Outcome, run};

/// The sample rate, whether the output is stereo, and the seed.
type Output = (f64, bool, u64);

/// Also gives the warnings.
#[pyfunction]
pub(crate) fn build_instrument(
    py: Python<'_>,
    paths: Vec<PathBuf>,
    keeps_recordings: bool,
) -> PyResult<(Model, Vec<String>)> {
    run(py, |progress| {
        let mut left_out = Vec::new();
        let regions = paths.iter().map(|path| regions(path, &mut left_out));
        let regions = regions.collect::<Result<Vec<_>, _>>()?.concat();
        let played: Vec<_> = regions.iter().filter(|region| region.unplayed.is_none()).collect();
        let files: Vec<_> =
            played.iter().map(|region| (region.path.as_path(), &region.zone)).collect();
        // A set, since each file is read twice.
        let mut faults = BTreeSet::new();
        let read = |index: usize| match played[index] {
            Region { missing: true, place, path, .. } => {
                Err(format!("{place}: the sample {} is not there", path.display()))
            }
            Region { path, .. } => {
                let audio = io::read_audio(path, &Default::default()).map_err(|e| e.to_string())?;
                faults.extend(
                    audio.warnings.iter().map(|text| format!("{}: {text}", path.display())),
                );
                Ok((audio.samples, audio.sample_rate_hz))
            }
        };
        let options = BuildOptions::default().keep_recordings(keeps_recordings).progress(progress);
        let built = library::build(&files, read, &options)?;
        let any = match built.instrument {
            Instrument::Ida(ida) => Any::Ida(ida),
            Instrument::Recordings(recordings) => Any::Recordings(recordings),
            _ => return Err(Failure::new("this package does not support this kind of instrument")),
        };
        left_out.extend(built.skipped);
        let left_out = left_out.iter().map(|cause| format!("left out {cause}"));
        Ok((any.into(), faults.into_iter().chain(left_out).collect()))
    })
}

/// For a folder, uses its SFZ file with the most playable samples, or else the recordings below it.
fn regions(path: &Path, left_out: &mut Vec<String>) -> Result<Vec<Region>, Error> {
    let is_sfz = |path: &Path| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("sfz"));
    if !path.is_dir() {
        return if is_sfz(path) {
            io::read_sfz(path)
        } else {
            Ok(vec![Region::new(path, Zone::default())])
        };
    }
    let files: Vec<PathBuf> = io::list_folder(path).collect::<Result<_, _>>()?;
    let programs = files.iter().filter(|file| is_sfz(file) && file.parent() == Some(path));
    let size = |regions: &Vec<Region>| {
        regions.iter().filter(|r| !r.missing && r.unplayed.is_none()).count()
    };
    let read = |file| io::read_sfz(file).map_err(|error| left_out.push(error.to_string())).ok();
    let fullest = programs.rev().filter_map(read).max_by_key(size);
    let sounds = files.iter().filter(|file| io::is_audio_path(file));
    let loose = || sounds.map(|file| Region::new(file, Zone::default())).collect();
    Ok(fullest.filter(|regions| size(regions) > 0).unwrap_or_else(loose))
}

#[pyfunction]
pub(crate) fn key_of(name: &str) -> Outcome<i32> {
    Ok(name.parse::<NoteName>()?.midi())
}

/// Each note is its start, its length, its key and its velocity.
#[pyfunction]
pub(crate) fn play_notes<'py>(
    py: Python<'py>,
    model: &Model,
    notes: Vec<[f64; 4]>,
    output: Output,
) -> PyResult<Vec<Out<'py>>> {
    play(py, model, output, || {
        let mut cues = Vec::new();
        for (id, [start_secs, secs, key, velocity]) in (0..).zip(notes) {
            if secs.is_nan() || secs <= 0.0 {
                return Err(Failure::new(format!(
                    "a note lasts {secs} s; it must last more than 0 s"
                )));
            }
            cues.push(Cue::new(start_secs, Event::note_on(key, velocity).for_note(id)));
            cues.push(Cue::new(start_secs + secs, Event::note_off(key).for_note(id)));
        }
        Ok(Song::new(cues))
    })
}

#[pyfunction]
pub(crate) fn play_midi<'py>(
    py: Python<'py>,
    model: &Model,
    path: PathBuf,
    output: Output,
) -> PyResult<Vec<Out<'py>>> {
    play(py, model, output, || Ok(io::read_midi(path)?))
}

fn play<'py>(
    py: Python<'py>,
    model: &Model,
    (rate_hz, is_stereo, seed): Output,
    song: impl FnOnce() -> Outcome<Song> + Send,
) -> PyResult<Vec<Out<'py>>> {
    let sides = run(py, |progress| {
        let (song, options) = (song()?, Options::default().seed(seed).progress(progress));
        let mut synth = Synth::playing(prepared(model)?, rate_hz, &options)?;
        Ok(if is_stereo {
            synth.render_song_stereo(&song)?.into()
        } else {
            vec![synth.render_song(&song)?]
        })
    })?;
    Ok(sides.into_iter().map(|side| side.into_pyarray(py)).collect())
}

fn prepared(model: &Model) -> Outcome<&Prepared> {
    if let Some(prepared) = model.prepared.get() {
        return Ok(prepared);
    }
    let source: Source = match &model.any {
        Any::Ida(ida) => ida.into(),
        Any::Recordings(recordings) => recordings.into(),
        _ => return Err(model.refusal("an instrument")),
    };
    let prepared = Prepared::new(source)?;
    Ok(model.prepared.get_or_init(|| prepared))
}
