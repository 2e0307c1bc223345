//! What `describe` tells of a sound.

use std::path::Path;

use serde_json::{Map, Value, json};
use timbre_models::Error;
use timbre_models::attributes::{Attribute, Hla, SpectralEnvelope};

use crate::commands::pitch;

/// The same keys in the same order for every sound, with null for what it lacks.
pub(super) type Fields = Map<String, Value>;

pub(super) fn measure(file: &Path, hla: &Hla) -> Result<Fields, Error> {
    let summary = hla.summary()?;
    let (note, cents) = summary.f0_hz.and_then(|hz| pitch::Tuning::CONCERT.nearest(hz)).unzip();
    let spectrum = summary.spectrum.as_ref();
    let pitched = spectrum.zip(summary.f0_hz);
    // It has no value for a pitch above the Nyquist frequency, which an edited model may have.
    let nyquist_amplitude = pitched
        .and_then(|(spectrum, f0_hz)| spectrum.nyquist_amplitude(f0_hz, hla.sample_rate_hz?).ok());
    let harmonics = hla.partials.iter().filter(|partial| partial.harmonic.is_some()).count();

    let heading = [
        ("file", json!(file.to_string_lossy())),
        ("duration_secs", json!(hla.duration_secs)),
        ("f0_hz", json!(summary.f0_hz)),
        ("note", json!(note)),
        ("cents", json!(cents)),
    ];
    // `f0_hz` comes again among these, and keeps its first place.
    let settable = Attribute::ALL.iter().map(|&each| (each.name(), json!(summary.get(each))));
    let derived = [
        ("tristimulus3", json!(spectrum.map(SpectralEnvelope::tristimulus3))),
        ("even", json!(spectrum.map(SpectralEnvelope::even))),
        ("irregularity_db", json!(summary.irregularity_db)),
        ("brightness_hz", json!(pitched.map(|(spectrum, f0_hz)| spectrum.brightness * f0_hz))),
        ("nyquist_amplitude", json!(nyquist_amplitude)),
        ("partial_count", json!(if harmonics > 0 { harmonics } else { hla.partials.len() })),
    ];
    let fields = heading.into_iter().chain(settable).chain(derived);
    Ok(fields.map(|(key, value)| (key.to_owned(), value)).collect())
}
