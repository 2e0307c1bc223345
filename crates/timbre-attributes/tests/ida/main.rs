//! Instruments made of notes whose attributes are known.

#![cfg(feature = "serde")]

use approx::{abs_diff_eq, assert_abs_diff_eq};
use proptest::prelude::*;
use timbre_attributes::ida::{self, Ida, Note, SynthOptions};
use timbre_attributes::{
    Envelope, EnvelopeTrends, Hla, HlaPartial, Mda, SpectralEnvelope, SplitPoint, hla, mda,
};
use timbre_io::{decode_model, encode_model};

/// Twelve harmonics at gain/k^`slope`, after 0.2 s of silence.
fn note(f0_hz: f64, gain: f64, slope: f64, sustain_secs: f64) -> Note {
    let points = [(0.2, 0.0), (0.25, 1.0), (0.25 + sustain_secs, 1.0), (0.3 + sustain_secs, 0.0)];
    let points = points.map(|(secs, level)| SplitPoint::new(secs, level));
    let envelope = |amplitude| Envelope::new(amplitude, points, 0.4 + sustain_secs);
    let harmonic = |k: u32| {
        let amplitude = gain / f64::from(k).powf(slope);
        let mut partial = HlaPartial::new(f0_hz * f64::from(k), envelope(amplitude));
        partial.harmonic = Some(k);
        partial
    };
    Note::new(&Hla::new((1..=12).map(harmonic).collect())).unwrap()
}

fn build(notes: &[Note]) -> Ida {
    ida::analyze(notes, &Default::default()).unwrap()
}

fn soft_and_loud() -> Vec<Note> {
    let pair = |hz| [note(hz, 0.05, 2.0, 1.0), note(hz, 0.2, 1.0, 1.0)];
    [110.0, 220.0, 440.0, 880.0].into_iter().flat_map(pair).collect()
}

fn assert_sustain(instrument: &Ida, f0_hz: f64, options: &SynthOptions, secs: f64) {
    let hla = ida::synthesize(instrument, f0_hz, options).unwrap();
    let found = hla.partials[0].envelope.sustain_secs();
    assert!(abs_diff_eq!(found / secs, 1.0, epsilon = 0.03), "{found} for {secs}");
}

#[test]
fn a_band_takes_the_median_and_a_pitch_between_bands_the_mean() {
    let notes = [(240.0, 1.0), (256.0, 1.0), (273.07, 5.0), (1024.0, 4.0)];
    let instrument = build(&notes.map(|(hz, secs)| note(hz, 0.1, 1.0, secs)));
    for (hz, secs) in [(8.0, 1.0), (256.0, 1.0), (512.0, 2.0), (13_000.0, 4.0)] {
        assert_sustain(&instrument, hz, &Default::default(), secs);
    }
}

#[test]
fn a_note_keeps_the_level_of_each_harmonic_and_of_its_noise_below_them() {
    // No smooth spectrum has these levels.
    let levels_db = [0.0, -30.0, -3.0, -9.0, -35.0, -6.0, -40.0, -12.0, -14.0, -45.0, -20.0, -50.0];
    let points =
        [(0.0, 0.0), (0.05, 1.0), (1.0, 1.0), (1.1, 0.0)].map(|(t, v)| SplitPoint::new(t, v));
    let partial =
        |hz, db: f64| HlaPartial::new(hz, Envelope::new(10f64.powf(db / 20.0), points, 1.1));
    let harmonic = |(k, db): (u32, f64)| {
        let mut partial = partial(440.0 * f64::from(k), db);
        partial.harmonic = Some(k);
        partial
    };
    let noise = [partial(25.0, -20.0), partial(200.0, -33.0)];
    let recorded = Hla::new((1..).zip(levels_db).map(harmonic).chain(noise).collect());
    let instrument = build(&[Note::new(&recorded).unwrap()]);
    let played = ida::synthesize(&instrument, 440.0, &Default::default()).unwrap();
    let played = hla::synthesize(&played, &Default::default()).unwrap();
    let level_db = |hz: f64| {
        let near =
            played.partials().iter().find(|p| (p.mean_frequency_hz() / hz - 1.0).abs() < 0.04);
        let amplitudes = near.unwrap().amplitudes();
        20.0 * f64::from(amplitudes[amplitudes.len() / 2]).log10()
    };
    for partial in &recorded.partials {
        let found_db = level_db(partial.frequency_hz) - level_db(440.0);
        let miss_db = found_db - 20.0 * partial.envelope.amplitude.log10();
        // Each of the two levels is rounded to a whole decibel twice: for its course, and then for
        // its mean.
        assert!(miss_db.abs() < 1.5, "{} Hz: {miss_db} dB", partial.frequency_hz);
    }
}

#[test]
fn classes_mix_and_fill_each_other_in() {
    let notes = [("long", 256.0, 4.0), ("long", 1024.0, 2.0), ("short", 256.0, 1.0)];
    let instrument = build(&notes.map(|(class, hz, secs)| note(hz, 0.1, 1.0, secs).class(class)));
    let short = SynthOptions::default().class_weight("short", 3.0);
    assert_sustain(&instrument, 1024.0, &short, 0.5);
    assert_sustain(&instrument, 256.0, &short.clone().class_weight("long", 3.0), 2.0);
    let error = ida::synthesize(&instrument, 256.0, &short.class_weight("lung", 1.0)).unwrap_err();
    assert!(error.to_string().ends_with("it has long, short"));
}

#[test]
fn layers_and_outliers_are_found() {
    let mut notes = soft_and_loud();
    let layers: Vec<_> = build(&notes).layers.iter().map(|l| (l.loudness, l.bands.len())).collect();
    assert_eq!(layers, [(0.35, 4), (0.85, 4)]);
    notes.push(note(330.0, 1e-5, 1.0, 1.0));
    assert_eq!(ida::outliers(&notes).iter().map(|o| o.index).collect::<Vec<_>>(), [8]);
}

#[test]
fn it_comes_back_exactly_and_version_1_still_plays() {
    let instrument = build(&soft_and_loud());
    let json = encode_model(&instrument).unwrap();
    assert_eq!(decode_model::<Ida>(json.as_bytes()).unwrap(), instrument);
    let stored: Ida = decode_model(include_bytes!("../data/ida-1.json")).unwrap();
    let summary = ida::synthesize(&stored, 440.0, &Default::default()).unwrap().summary().unwrap();
    assert_abs_diff_eq!(summary.expression.vibrato.unwrap().depth_cents, 30.0, epsilon = 1.0);
}

#[test]
fn every_note_is_in_tune_and_louder_is_stronger_and_brighter() {
    let instrument = build(&soft_and_loud());
    proptest!(timbre_bench::seeded(48), |(octaves in 3.0..12.0f64, loudness in 0.0..0.95f64)| {
        let [soft, loud] = [loudness, loudness + 0.05].map(|loudness| {
            let options = SynthOptions::default().loudness(loudness);
            let hla = ida::synthesize(&instrument, octaves.exp2(), &options).unwrap();
            assert_abs_diff_eq!(hla.partials[0].frequency_hz.log2(), octaves, epsilon = 1e-9);
            assert_eq!(hla.partials[0].envelope.start_of_attack.time_secs, 0.0);
            hla.summary().unwrap().spectrum.unwrap()
        });
        prop_assert!(loud.amplitude > soft.amplitude && loud.brightness > soft.brightness);
    });
}

#[test]
fn a_top_note_that_shows_no_stretch_takes_that_of_its_neighbours() {
    let stiff = |(f0_hz, inharmonicity): (f64, f64)| {
        let spectrum = SpectralEnvelope::new(0.2, 2.5, 0.4, 0.45, 0.2, 0.3);
        let envelope = EnvelopeTrends::new(0.01, 0.5, 0.1);
        let mut note = Mda::new(f0_hz, 7, spectrum, envelope);
        note.inharmonicity = inharmonicity;
        ida::Note::new(&mda::synthesize(&note, &Default::default()).unwrap()).unwrap()
    };
    let notes = [(700.0, 0.002), (1000.0, 0.003), (1400.0, 0.004), (2100.0, 0.0)].map(stiff);
    let instrument = ida::analyze(&notes, &Default::default()).unwrap();
    for (f0_hz, wanted) in [(700.0, 0.002), (2100.0, 0.003)] {
        let note = ida::synthesize(&instrument, f0_hz, &Default::default()).unwrap();
        let found = note.summary().unwrap().inharmonicity.unwrap();
        assert!((found / wanted - 1.0).abs() < 0.02, "{found} at {f0_hz} Hz");
    }
}
