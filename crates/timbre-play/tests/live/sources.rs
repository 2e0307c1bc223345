//! The kinds of model, and songs that cannot be played.

use std::ops::ControlFlow;

use timbre_attributes::{EnvelopeTrends, Mda, SpectralEnvelope, ida, mda};
use timbre_core::Progress;
use timbre_play::ErrorKind;

use super::*;

#[test]
fn a_knock_stays_where_it_is() {
    let mut hla = harmonics(2, ORGAN);
    hla.partials.push(HlaPartial::new(100.0, envelope(0.05, ORGAN)));
    let sound = held(&hla, 69.0, 0.5);
    for (hz, expected) in [(100.0, 0.05), (200.0, 0.0), (880.0, 0.1)] {
        assert_near(level(&sound, 0.3, hz), expected, 1e-3);
    }
}

#[test]
fn a_bell_is_as_recorded_at_middle_c_and_moves_whole() {
    let modes_hz = [440.0, 1213.0, 2378.0];
    let bell = Hla::new(modes_hz.map(|hz| HlaPartial::new(hz, envelope(0.1, ORGAN))).into());
    for (pitch, ratio) in [(60.0, 1.0), (72.0, 2.0)] {
        let sound = held(&bell, pitch, 0.5);
        modes_hz.iter().for_each(|hz| assert_near(level(&sound, 0.3, ratio * hz), 0.1, 1e-3));
    }
}

#[test]
fn an_mda_plays_as_its_hla_and_no_partials_as_silence() {
    let spectrum = SpectralEnvelope::new(0.2, 4.0, 0.3, 0.4, 0.3, 0.2);
    let mda = Mda::new(220.0, 20, spectrum, EnvelopeTrends::new(0.01, 0.5, 0.1));
    let hla = mda::synthesize(&mda, &Default::default()).unwrap();
    assert!(held(&mda, 64.0, 0.3) == held(&hla, 64.0, 0.3));
    assert_eq!(held(&Hla::new(Vec::new()), 64.0, 0.01), [0.0; 480]);
}

#[test]
fn an_ida_plays_its_own_notes_between_the_points_of_the_table() {
    let notes = [(150.0, 6.0), (700.0, 3.0)].map(|(f0_hz, brightness)| {
        let spectrum = SpectralEnvelope::new(0.2, brightness, 0.3, 0.4, 0.3, 0.2);
        let mda = Mda::new(f0_hz, 20, spectrum, EnvelopeTrends::new(0.03, 0.8, 0.1));
        ida::Note::new(&mda::synthesize(&mda, &Default::default()).unwrap()).unwrap()
    });
    let instrument = ida::analyze(&notes, &Default::default()).unwrap();
    let mut synth = synth(&instrument);
    for (pitch, velocity) in [(54.0, 0.1), (60.5, 0.6), (71.0, 0.9), (90.0, 1.0)] {
        let options = ida::SynthOptions::default().loudness(velocity);
        let exact = held(&ida::synthesize(&instrument, hz(pitch), &options).unwrap(), pitch, 0.5);
        let sound = play(&mut synth, 0.5, &[(0.0, Event::note_on(pitch, velocity))]);
        assert_near(db(rms(&sound), rms(&exact)), 0.0, 0.3);
        for harmonic_hz in [1.0, 2.0, 5.0].map(|k| k * hz(pitch)) {
            assert_near(
                db(level(&sound, 0.3, harmonic_hz), level(&exact, 0.3, harmonic_hz)),
                0.0,
                1.0,
            );
        }
    }
}

#[test]
fn bad_options_and_models_are_refused() {
    let (mut hla, plain) = (harmonics(1, ORGAN), Options::default);
    for (rate_hz, options) in
        [(f64::NAN, plain()), (RATE, plain().voices(0)), (RATE, plain().queue_len(0))]
    {
        assert_eq!(
            Synth::new(&hla, rate_hz, &options).unwrap_err().kind(),
            ErrorKind::InvalidOption
        );
    }
    hla.partials[0].frequency_hz = f64::NAN;
    assert_eq!(Synth::new(&hla, RATE, &plain()).unwrap_err().kind(), ErrorKind::InvalidModel);
}

#[test]
fn a_bad_song_is_refused_before_any_work_and_a_good_one_can_be_cancelled() {
    let options = Options::default().progress(Progress::new(|_| ControlFlow::Break(())));
    let mut synth = Synth::new(&harmonics(1, ORGAN), RATE, &options).unwrap();
    for (song, kind) in [
        (Song::note(60.0, 1.0, 6000.0), ErrorKind::TooLarge),
        (Song::note(60.0, 1.0, f64::NAN), ErrorKind::InvalidOption),
        (Song::note(128.0, 1.0, 1.0), ErrorKind::InvalidOption),
        (Song::new(vec![Cue::new(-1.0, on(60.0))]), ErrorKind::InvalidOption),
        (Song::note(60.0, 1.0, 1.0), ErrorKind::Cancelled),
    ] {
        assert_eq!(synth.render_song(&song).unwrap_err().kind(), kind);
    }
}
