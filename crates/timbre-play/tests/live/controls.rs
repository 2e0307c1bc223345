//! Keys, the pedal and the continuous controls.

use timbre_bench::{cents, signal_to_error_db};

use super::*;

#[test]
fn an_event_takes_effect_at_its_sample() {
    let (first, second) = (harmonics(8, ORGAN), harmonics(2, ORGAN));
    let mut synth = Synth::morphing(&first, &second, RATE, &Options::default()).unwrap();
    let plain = play(&mut synth, 0.5, &[(0.0, on(45.0))]);
    let controls = [Event::bend(2.0), Event::brightness(1.0), Event::morph(1.0)];
    for event in [on(64.0), Event::note_off(45.0)].into_iter().chain(controls) {
        let changed = play(&mut synth, 0.5, &[(0.0, on(45.0)), (10_007.0 / RATE, event)]);
        assert!(plain[..10_007] == changed[..10_007]);
        let next = 10_007..10_017;
        assert!(signal_to_error_db(&plain[next.clone()], &changed[next]) < 70.0, "{event:?}");
    }
}

#[test]
fn velocity_scales_by_its_square() {
    let sound = play(&mut synth(&harmonics(1, ORGAN)), 0.5, &[(0.0, Event::note_on(57.0, 0.5))]);
    assert_near(level(&sound, 0.3, 220.0), 0.05, 1e-4);
}

#[test]
fn a_bend_moves_its_own_channel() {
    let cues = [(0.0, on(57.0)), (0.2, Event::bend(-1.5)), (0.2, Event::bend(7.0).on_channel(1))];
    let sound = play(&mut synth(&harmonics(1, ORGAN)), 1.0, &cues);
    assert!(cents(mean_hz(cut(&sound, 0.21, 1.0)), hz(55.5)) < 0.1);
    assert!(steepest(&sound) < 1.01 * steepest(cut(&sound, 0.1, 0.2)));
}

#[test]
fn the_pedal_holds_notes_whose_keys_are_up() {
    let cues = [
        (0.0, on(57.0)),
        (0.0, on(69.0)),
        (0.1, Event::pedal(true)),
        (0.2, Event::note_off(57.0)),
        (0.5, on(57.0)),
        (0.6, Event::note_on(57.0, 0.0)),
        (1.0, Event::pedal(false)),
    ];
    let sound = play(&mut synth(&harmonics(1, ORGAN)), 1.5, &cues);
    for (secs, hz, expected) in
        [(0.45, 220.0, 0.2), (0.9, 220.0, 0.2), (1.4, 220.0, 0.0), (1.4, 440.0, 0.2)]
    {
        assert_near(level(&sound, secs, hz), expected, 1e-3);
    }
}

#[test]
fn overlapping_notes_on_one_key_end_in_turn() {
    let off = Event::note_off(57.0);
    let cues = [(0.0, on(57.0)), (0.2, Event::note_on(57.0, 0.5)), (0.2, off), (0.8, off)];
    let sound = play(&mut synth(&harmonics(1, ORGAN)), 1.2, &cues);
    assert_near(level(&sound, 0.7, 220.0), 0.05, 1e-3);
    assert_eq!(peak(cut(&sound, 1.05, 1.2)), 0.0);
}

#[test]
fn stealing_takes_a_released_voice_and_then_the_oldest() {
    let mut synth = Synth::new(&harmonics(1, ORGAN), RATE, &Options::default().voices(2)).unwrap();
    let off = Event::note_off(69.0);
    let cues = [(0.0, on(57.0)), (0.1, on(69.0)), (0.29, off), (0.3, on(81.0)), (0.5, on(93.0))];
    let sound = play(&mut synth, 0.8, &cues);
    let heard = |secs| [220.0, 440.0, 880.0, 1760.0].map(|hz| level(&sound, secs, hz) > 1e-3);
    assert_eq!([heard(0.36), heard(0.6)], [[true, false, true, false], [false, false, true, true]]);
}

#[test]
fn a_stolen_voice_fades_without_a_click() {
    let mut synth = Synth::new(&harmonics(1, ORGAN), RATE, &Options::default().voices(1)).unwrap();
    let sound = play(&mut synth, 0.5, &[(0.0, on(57.0)), (0.3, Event::note_on(57.0, 1e-3))]);
    assert!(steepest(&sound) < 1.1 * steepest(cut(&sound, 0.1, 0.3)));
    assert!(peak(cut(&sound, 0.305, 0.5)) < 1e-6);
}

#[test]
fn brightness_tilts_the_spectrum_at_one_level_without_a_click() {
    let cues = [(0.0, on(57.0)), (0.3, Event::brightness(0.7)), (0.6, Event::brightness(-1.0))];
    let sound = play(&mut synth(&harmonics(8, ORGAN)), 0.9, &cues);
    for (secs, brightness) in [(0.2, 0.0), (0.5, 0.7), (0.8, -1.0)] {
        let slope_db = db(level(&sound, secs, 880.0), level(&sound, secs, 220.0)) / 2.0;
        assert_near(slope_db, 6.0 * brightness - 6.02, 0.05);
        assert_near(db(rms(cut(&sound, secs, secs + 0.1)), rms(cut(&sound, 0.1, 0.2))), 0.0, 0.1);
    }
    assert!(steepest(&sound) < 1.05 * steepest(cut(&sound, 0.4, 0.6)));
}

#[test]
fn a_morph_runs_from_one_source_to_the_other() {
    let first = harmonics(3, ORGAN);
    let second = harmonics(12, [(0.0, 0.0), (0.25, 1.0), (0.5, 0.8), (1.1, 0.0)]);
    let mut synth = Synth::morphing(&first, &second, RATE, &Options::default()).unwrap();
    let mut at =
        |amount, pitch| play(&mut synth, 0.8, &[(0.0, on(pitch)), (0.0, Event::morph(amount))]);
    assert!(at(0.0, 60.0) == held(&first, 60.0, 0.8) && at(1.0, 60.0) == held(&second, 60.0, 0.8));

    // One attack and one release, of the mean lengths, and not two of each.
    let half = at(0.5, 69.0);
    assert_near(level(&half, 0.075, 440.0) / level(&half, 0.2, 440.0), 0.5, 0.02);
    assert_near(half.len() as f64 / RATE, 0.8 + 0.4, 0.03);
    assert_near(level(&half, 0.2, 10.0 * 440.0), 0.01, 1e-3);

    let moved = play(&mut synth, 0.8, &[(0.0, on(57.0)), (0.3, Event::morph(1.0))]);
    assert!(level(&moved, 0.2, 2200.0) < 1e-5 && level(&moved, 0.5, 2200.0) > 0.015);
    assert!(steepest(&moved) < 1.1 * steepest(cut(&moved, 0.32, 0.8)));
}
