//! Functions that work directly on samples, with no model in between.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use timbre_models::f0::{self, Frame, NoteName};
use timbre_models::{io, play, stretch};

use crate::notes::settings;
use crate::work::{In, Out, run, slices, texts};

/// The lowest pitch, the highest, and a hint.
type Search = [Option<f64>; 3];

fn options([lowest, highest, hint]: Search) -> f0::Options {
    let options = lowest.into_iter().fold(f0::Options::default(), f0::Options::min_f0_hz);
    let options = highest.into_iter().fold(options, f0::Options::max_f0_hz);
    hint.into_iter().fold(options, f0::Options::hint_hz)
}

#[pyfunction]
pub(crate) fn mix_down<'py>(
    py: Python<'py>,
    channels: Vec<In<'_>>,
    rate_hz: f64,
) -> PyResult<(Out<'py>, Vec<String>)> {
    let channels = slices(&channels)?;
    let audio = run(py, |_| Ok(io::mix_down(&channels, rate_hz, &Default::default())?))?;
    Ok((audio.samples.into_pyarray(py), texts(&audio.warnings)))
}

/// The fundamental, the inharmonicity and the confidence.
#[pyfunction]
pub(crate) fn pitch(
    py: Python<'_>,
    samples: In<'_>,
    rate_hz: f64,
    search: Search,
) -> PyResult<Option<(f64, f64, f64)>> {
    let samples = samples.as_slice()?;
    let pitch = run(py, |_| Ok(f0::analyze(samples, rate_hz, &options(search))?))?;
    Ok(pitch.map(|pitch| (pitch.f0_hz, pitch.inharmonicity, pitch.confidence)))
}

/// The name of the nearest note, and how many cents `hz` lies above it.
#[pyfunction]
pub(crate) fn nearest_note(hz: f64) -> Option<(String, f64)> {
    NoteName::nearest(hz).map(|name| (name.to_string(), name.cents_to(hz)))
}

/// The times, the pitches, the confidences and the levels.
#[pyfunction]
pub(crate) fn track<'py>(
    py: Python<'py>,
    samples: In<'_>,
    rate_hz: f64,
    search: Search,
    hop_secs: f64,
) -> PyResult<[Out<'py, f64>; 4]> {
    let (samples, options) = (samples.as_slice()?, options(search).hop_secs(hop_secs));
    let frames = run(py, |progress| Ok(f0::track(samples, rate_hz, &options.progress(progress))?))?;
    let columns: [fn(&Frame) -> f64; 4] =
        [|f| f.time_secs, |f| f.f0_hz.unwrap_or(f64::NAN), |f| f.confidence, |f| f.rms.into()];
    Ok(columns.map(|column| frames.iter().map(column).collect::<Vec<_>>().into_pyarray(py)))
}

#[pyfunction]
pub(crate) fn edit<'py>(
    py: Python<'py>,
    channels: Vec<In<'_>>,
    rate_hz: f64,
    shift: (f64, f64, bool),
    attributes: Vec<(String, f64)>,
    seed: u64,
) -> PyResult<Vec<Out<'py>>> {
    let (channels, (semitones, factor, keeps_formants)) = (slices(&channels)?, shift);
    let spectrum =
        if keeps_formants { stretch::Spectrum::KeepsFormants } else { stretch::Spectrum::Moves };
    let options = stretch::Options::default()
        .semitones(semitones)
        .stretch(factor)
        .spectrum(spectrum)
        .seed(seed);
    let edited = run(py, |progress| {
        options.check()?;
        let (settings, options) = (settings(&attributes)?, options.progress(progress.clone()));
        if settings.is_empty() {
            return Ok(stretch::edit_channels(&channels, rate_hz, &options)?);
        }
        let set = play::set_channels(
            &channels,
            rate_hz,
            &settings,
            &play::Options::default().progress(progress),
        )?;
        Ok(stretch::edit_channels(&set, rate_hz, &options)?)
    })?;
    Ok(edited.into_iter().map(|one| one.into_pyarray(py)).collect())
}
