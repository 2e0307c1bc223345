//! Files in and out, for every page.

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use timbre_models::io::{self, Encoding, WavOptions};

use super::Engine;
use crate::job::Job;
use crate::limits;
use crate::shelf::{Found, Id};

pub(super) fn list(engine: &Engine, (): (), _: &Job) -> Result<Value> {
    Ok(json!({
        "items": engine.shelf.listing(),
        "limits": {
            "uploadBytes": limits::REQUEST_BYTES,
            "heldBytes": limits::HELD_BYTES,
            "files": limits::FILES,
        },
    }))
}

/// The upload holds the files of one drop, one after another. `files` gives each path and length.
pub(super) fn add(engine: &Engine, files: Vec<(String, usize)>, job: &Job) -> Result<Value> {
    ensure!(files.len() <= limits::FILES, "a drop may have at most {} files", limits::FILES);
    let (mut rest, mut found, mut warnings) = (job.upload, Vec::new(), Vec::new());
    for (path, len) in files {
        found.push(Found::dropped(path, rest.split_off(..len).context("the upload is cut short")?));
    }
    let ids = engine.shelf.add_dropped(found, &mut warnings)?;
    warnings.iter().for_each(|warning| job.warn(warning));
    Ok(ids.into())
}

pub(super) fn remove(engine: &Engine, id: Id, _: &Job) -> Result<Value> {
    engine.shelf.remove(id);
    Ok(Value::Null)
}

/// The upload holds the samples of one channel.
pub(super) fn wav(_: &Engine, rate_hz: f64, job: &Job) -> Result<Value> {
    let samples = job.upload.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes));
    wav_file(&[samples.collect()], rate_hz, job)
}

/// Writes 24-bit integers, which any program opens. A sound that exceeds full scale is turned down
/// to fit.
pub(super) fn wav_file(channels: &[Vec<f32>], rate_hz: f64, job: &Job) -> Result<Value> {
    let options = WavOptions::default().encoding(Encoding::Int24);
    let wav = io::encode_wav_channels(channels, rate_hz, &options)?;
    wav.warnings.iter().for_each(|warning| job.warn(&format!("In the saved file, {warning}")));
    Ok(job.file(&wav.bytes, ".wav"))
}
