//! Audio files. Each function also gives its warnings.

use std::path::PathBuf;

use numpy::IntoPyArray;
use pyo3::prelude::*;
use timbre_models::io::{self, Encoding, WavOptions};

use crate::work::{Failure, In, Out, run, slices, texts};

#[pyfunction]
pub(crate) fn read(
    py: Python<'_>,
    path: PathBuf,
    mono: bool,
) -> PyResult<(Vec<Out<'_>>, f64, Vec<String>)> {
    let (channels, rate_hz, warnings) = run(py, |_| {
        Ok(if mono {
            let audio = io::read_audio(path, &Default::default())?;
            (vec![audio.samples], audio.sample_rate_hz, audio.warnings)
        } else {
            let audio = io::read_audio_channels(path, &Default::default())?;
            (audio.channels, audio.sample_rate_hz, audio.warnings)
        })
    })?;
    Ok((channels.into_iter().map(|one| one.into_pyarray(py)).collect(), rate_hz, texts(&warnings)))
}

#[pyfunction]
pub(crate) fn write(
    py: Python<'_>,
    path: PathBuf,
    channels: Vec<In<'_>>,
    rate_hz: f64,
    bits: i64,
) -> PyResult<Vec<String>> {
    let encoding = match bits {
        16 => Encoding::Int16,
        24 => Encoding::Int24,
        32 => Encoding::Float32,
        _ => Err(Failure::new(format!("bits is {bits}; it must be 16, 24 or 32")))?,
    };
    let (channels, options) = (slices(&channels)?, WavOptions::default().encoding(encoding));
    run(py, |_| Ok(texts(&io::write_audio_channels(path, &channels, rate_hz, &options)?)))
}
