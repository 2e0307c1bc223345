//! The demo: a short piece in stereo, shifted and stretched as a whole.

use std::f64::consts::TAU;

use anyhow::Result;
use timbre_models::io;
use timbre_models::stretch::{self, Options, Spectrum};

use super::note::{RATE_HZ, white_noise};
use super::page::Section;
use super::tour::{Tour, item};

const BEAT_SECS: f64 = 0.4;
const MELODY_HZ: [f64; 6] = [220.0, 246.9, 277.2, 329.6, 277.2, 220.0];
const CHORD_HZ: [f64; 3] = [110.0, 164.8, 277.2];

/// The centres and widths of the resonances of a sung "ah".
const VOWEL_HZ: [(f64, f64); 3] = [(750.0, 150.0), (1200.0, 180.0), (2700.0, 250.0)];

pub(super) fn sections(tour: &Tour<'_>, seed: u64) -> Result<Vec<Section>> {
    let (piece, plain) = (piece(), || Options::default().seed(seed));
    let fourth_note = [3.0, 4.0].map(|beats| beats * BEAT_SECS);
    let held = plain()
        .time_map(&[(fourth_note[0], fourth_note[0]), (fourth_note[1], fourth_note[1] + 1.5)]);
    let edits = [
        (
            "piece.wav",
            plain(),
            "a voice in the middle, a chord on the left and a shaker on the right.",
        ),
        ("piece-slow.wav", plain().stretch(2.0), "twice as long, at the same pitch."),
        ("piece-high.wav", plain().semitones(7.0), "a fifth higher, at the same tempo."),
        (
            "piece-high-formants.wav",
            plain().semitones(7.0).spectrum(Spectrum::KeepsFormants),
            "the same, with the vowel's resonances left in place.",
        ),
        ("piece-held.wav", held, "only the fourth note is stretched."),
    ];
    let mut items = Vec::new();
    for (file, options, caption) in edits {
        let channels = stretch::edit_channels(&piece, RATE_HZ, &options)?;
        io::write_wav_channels(tour.folder.join(file), &channels, RATE_HZ, &Default::default())?;
        items.push(item(file, caption));
    }
    Ok(vec![Section {
        title: "Any recording",
        lead: "timbre edit changes the pitch and the length of a whole piece, and keeps its stereo image.",
        items,
    }])
}

fn piece() -> [Vec<f32>; 2] {
    let len = (MELODY_HZ.len() as f64 * BEAT_SECS * RATE_HZ) as usize;
    let instant = |(n, noise): (usize, f32)| {
        let secs = n as f64 / RATE_HZ;
        let (beat, since) = ((secs / BEAT_SECS) as usize, secs % BEAT_SECS);
        let swell = (since / 0.03).min((BEAT_SECS - since) / 0.06).min(1.0);
        let voice = 0.1 * swell * vowel(MELODY_HZ[beat], since);
        let chord: f64 = CHORD_HZ.iter().map(|hz| (TAU * hz * secs).sin()).sum();
        let shaker = f64::from(noise) * (-80.0 * (secs % (BEAT_SECS / 2.0))).exp();
        let ringing = 1.0 - n as f64 / len as f64;
        ((voice + 0.1 * ringing * chord) as f32, (voice + 0.25 * shaker) as f32)
    };
    let (left, right) = (0..len).zip(white_noise()).map(instant).unzip();
    [left, right]
}

fn vowel(f0_hz: f64, secs: f64) -> f64 {
    let harmonic = |k: f64| {
        let resonance =
            |(centre, width): (f64, f64)| (1.0 + ((k * f0_hz - centre) / width).powi(2)).recip();
        (0.3 + 3.0 * VOWEL_HZ.map(resonance).iter().sum::<f64>()) / k
            * (TAU * k * f0_hz * secs).sin()
    };
    (1..=16).map(f64::from).map(harmonic).sum()
}
