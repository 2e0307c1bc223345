//! The attributes that notes are told apart by.
//!
//! and a step of 1 is large ~> and a difference of 1 is a large one on a scale where a class is
//! roughly Gaussian and a step of 1 is large: a logarithm or a logit, with a floor below which
//! differences are inaudible or belong to the recording.

use super::note::{Note, decay_db_per_sec, sustain_deviation};
use crate::{Band, HlaPartial, Trend};

/// A name, and how to measure it.
type Definition = (&'static str, fn(&Note) -> f64);

/// Stored classifiers name their attributes, so a definition must never change: add a new one.
pub(super) const ATTRIBUTES: &[Definition] = &[
    // The spectrum by harmonic number, which shows the bore and how it is driven.
    ("brightness", |n| n.spectrum.brightness.ln()),
    ("tristimulus1", |n| logit(n.spectrum.tristimulus1)),
    ("tristimulus2", |n| logit(n.spectrum.tristimulus2)),
    ("odd", |n| level(n.spectrum.odd) - level(n.spectrum.even())),
    ("irregularity", |n| log(n.spectrum.irregularity, 0.02)),
    ("second_harmonic", |n| prominence(n, 2)),
    ("third_harmonic", |n| prominence(n, 3)),
    ("inharmonicity", |n| log(n.mda.inharmonicity, 1e-5)),
    // The spectrum by frequency, which shows the resonances of a body or a bell.
    ("band_500", |n| level(n.band(500.0))),
    ("band_1000", |n| level(n.band(1000.0))),
    ("band_2000", |n| level(n.band(2000.0))),
    ("band_4000", |n| level(n.band(4000.0))),
    ("band_8000", |n| level(n.band(8000.0))),
    // How the whole note's level rises and falls.
    ("early_rise", |n| rise(n, 0.03, 0.25)),
    ("middle_rise", |n| rise(n, 0.1, 0.5)),
    ("full_rise", |n| rise(n, 0.1, 0.8)),
    ("fall", |n| log(n.loudness.falls_secs(0.03) - n.loudness.falls_secs(0.25), 0.01)),
    ("early_decay", early_decay),
    ("temporal_centroid", |n| logit(n.loudness.centre(0.1))),
    // The envelopes of the partials.
    ("attack", |n| n.envelope_mean(|e| log(e.attack_secs(), 0.005))),
    ("release", |n| n.envelope_mean(|e| log(e.release_secs(), 0.02))),
    ("decay", |n| n.envelope_mean(|e| signed_log(decay_db_per_sec(e), 10.0))),
    ("attack_form", |n| n.envelope_mean(|e| signed_log(e.bends()[1], 1.0))),
    ("sustain_form", |n| n.envelope_mean(|e| signed_log(e.bends()[2], 1.0))),
    ("release_form", |n| n.envelope_mean(|e| signed_log(e.bends()[3], 1.0))),
    ("first_attack_form", |n| signed_log(n.mda.envelope.attack_form.first, 1.0)),
    // Whether the high partials come late and leave early, as those of brass do.
    ("attack_lag", |n| lag(n, [1.0, 0.5, 0.0, 0.0])),
    ("release_lag", |n| lag(n, [1.0, 1.0, 1.0, 0.5])),
    ("attack_brightness", |n| {
        n.relative_brightness(n.loudness.rises_secs(0.03), n.loudness.rises_secs(0.5)).ln()
    }),
    ("release_brightness", |n| {
        n.relative_brightness(n.loudness.falls_secs(0.5), n.loudness.falls_secs(0.03)).ln()
    }),
    // Noise. The weights favour strong partials, which stand clear of the recording's noise floor.
    ("shimmer", |n| n.mean(2.0, |p| shimmer(p.shimmer.sustain))),
    ("attack_shimmer", |n| n.mean(2.0, |p| shimmer(p.shimmer.attack))),
    ("release_shimmer", |n| n.mean(2.0, |p| shimmer(p.shimmer.release))),
    ("broad_shimmer", |n| n.mean(0.5, |p| shimmer(p.shimmer.sustain))),
    ("shimmer_slope", |n| signed_log(climb(n.mda.shimmer.sustain_db), 10.0)),
    ("shimmer_bandwidth", |n| n.mean(1.0, |p| log(p.shimmer.sustain.bandwidth_hz, 1.0))),
    ("shimmer_correlation", |n| n.overtone_mean(|p| correlation(p.shimmer.correlation))),
    ("jitter", |n| n.mean(2.0, |p| jitter(p.jitter.sustain))),
    ("attack_jitter", |n| n.mean(2.0, |p| jitter(p.jitter.attack))),
    ("release_jitter", |n| n.mean(2.0, |p| jitter(p.jitter.release))),
    ("broad_jitter", |n| n.mean(0.5, |p| jitter(p.jitter.sustain))),
    ("jitter_bandwidth", |n| n.mean(1.0, |p| log(p.jitter.sustain.bandwidth_hz, 1.0))),
    ("jitter_correlation", |n| n.overtone_mean(|p| correlation(p.jitter.correlation))),
    // The floor of −30 dB passes the knock of a hammer, but not the noise of a room.
    ("knock", |n| log(n.knock, 0.03)),
    // Slow movement, which the thesis counts as noise. The floors are high, so that it matters
    // little whether a slight vibrato was detected.
    ("vibrato", |n| log(n.vibrato_cents(), 10.0)),
    ("tremolo", |n| log(n.tremolo_db(), 1.0)),
    ("pitch_drift", |n| log(n.wander_cents(), 0.5)),
    ("pitch_scoop", |n| signed_log(n.scoop_cents(), 5.0)),
    ("level_drift", |n| n.mean(1.0, |p| log(sustain_deviation(&p.drift_db), 0.1))),
    ("disunity", |n| log(n.disunity_db(), 0.5)),
    // The upper harmonics: how fast they fall, and how ragged a body's many resonances make them.
    ("rolloff", |n| {
        level(n.size(4).hypot(n.size(5)).hypot(n.size(6))) - level(n.size(1).hypot(n.size(2)))
    }),
    ("raggedness", |n| {
        let bump = |partial: &HlaPartial| {
            partial.harmonic.map_or(0.0, |k| prominence(n, k.max(2) as usize).abs())
        };
        log(n.mean(0.25, bump), 0.1)
    }),
    // The noise between the harmonics, and two reeds or strings that beat.
    ("breath", |n| log(n.breath(), 1e-3)),
    ("beating", |n| log(n.mean(1.0, |p| p.beat.map_or(0.0, |beat| beat.ratio)), 0.3)),
];

fn log(value: f64, floor: f64) -> f64 {
    (value.max(0.0) + floor).ln()
}

/// Linear within ±`knee`, and logarithmic beyond.
fn signed_log(value: f64, knee: f64) -> f64 {
    (value / knee).asinh()
}

fn logit(share: f64) -> f64 {
    log(share, 0.02) - log(1.0 - share, 0.02)
}

fn correlation(coefficient: f64) -> f64 {
    logit(0.5 * (1.0 + coefficient))
}

/// The logarithm of a share of the note's amplitude, with a floor at −50 dB.
fn level(share: f64) -> f64 {
    log(share, 0.003)
}

fn shimmer(band: Band) -> f64 {
    log(band.strength, 1e-3)
}

fn jitter(band: Band) -> f64 {
    log(band.strength, 1e-4)
}

/// How far a harmonic stands above its two neighbours.
fn prominence(note: &Note, number: usize) -> f64 {
    let [below, own, above] = [number - 1, number, number + 1].map(|k| level(note.size(k)));
    own - 0.5 * (below + above)
}

/// The time that the level takes from one share of its peak to another.
fn rise(note: &Note, from: f64, to: f64) -> f64 {
    log(note.loudness.rises_secs(to) - note.loudness.rises_secs(from), 0.004)
}

/// How far the level drops soon after the onset: above 0 for what is struck or plucked.
fn early_decay(note: &Note) -> f64 {
    let onset_secs = note.loudness.rises_secs(0.1);
    let level =
        |from: f64, to: f64| log(note.loudness.rms(onset_secs + from, onset_secs + to), 0.01);
    level(0.0, 0.08) - level(0.15, 0.3)
}

/// How much later a moment of the envelope comes with each octave up the partials. `passed` gives
/// that moment as the shares of the start, attack, sustain and release that have gone by.
fn lag(note: &Note, passed: [f64; 4]) -> f64 {
    let lengths = note.mda.envelope.lengths();
    signed_log(lengths.iter().zip(passed).map(|(secs, share)| share * secs.per_octave).sum(), 0.01)
}

/// The change from the fundamental to the third harmonic.
fn climb(trend: Trend) -> f64 {
    trend.at(3.0) - trend.first
}
