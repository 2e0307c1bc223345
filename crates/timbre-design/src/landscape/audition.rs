//! A whole landscape as one sound.

use timbre_core::{Error, Model, check};

use super::Landscape;
use super::model::no_patches;
use crate::{Patch, SynthOptions, synthesize};

/// The sounds of the landmarks, one straight after another. Each is as [`synthesize`] plays it.
///
/// # Errors
/// Those of [`synthesize`], checked for the total length before any sound is made, and
/// [`InvalidModel`](crate::ErrorKind::InvalidModel) if the landmarks have no patches.
pub fn audition(
    landscape: &Landscape,
    sample_rate_hz: f64,
    options: &SynthOptions,
) -> Result<Vec<f32>, Error> {
    check::sample_rate(sample_rate_hz)?;
    landscape.check()?;
    let patches = landscape.landmarks.iter().map(|landmark| landmark.patch.as_ref());
    let patches: Vec<&Patch> = patches.collect::<Option<_>>().ok_or_else(no_patches)?;
    let len_of = |patch: &Patch| (patch.duration_secs * sample_rate_hz).round();
    let len: f64 = patches.iter().map(|patch| len_of(patch)).sum();
    check::length(len as usize)?;

    let mut sound = Vec::with_capacity(len as usize);
    for patch in patches {
        let done = sound.len() as f64;
        let stage = options.progress.stage(done / len, (done + len_of(patch)) / len);
        sound.extend(synthesize(patch, sample_rate_hz, &options.clone().progress(stage))?);
    }
    Ok(sound)
}
