//! The life of one note.

use timbre_attributes::Vibrato;
use timbre_bench::cents;

use super::*;

#[test]
fn every_key_is_in_tune() {
    let mut synth = synth(&harmonics(1, ORGAN));
    for pitch in (0..127).map(|key| f64::from(key) + 0.37) {
        let sound = play(&mut synth, 0.6, &[(0.0, on(pitch))]);
        assert!(cents(mean_hz(cut(&sound, 0.1, 0.6)), hz(pitch)) < 0.1, "{pitch}");
    }
}

#[test]
fn a_note_starts_at_its_attack_and_outlasts_its_recording() {
    let sound = held(&harmonics(1, ORGAN), 93.0, 5.0);
    assert_near(peak(cut(&sound, 0.0, 0.025)), 0.1, 0.003);
    assert_near(level(&sound, 0.1, 1760.0), 0.2, 1e-3);
    assert_near(level(&sound, 4.9, 1760.0), 0.2, 1e-3);
    assert_near(level(&sound, 5.1, 1760.0), 0.1, 2e-3);
    assert_near(sound.len() as f64 / RATE, 5.2, 0.02);
}

#[test]
fn a_decay_goes_on_at_the_rate_of_each_partial() {
    let mut piano = harmonics(2, ORGAN);
    for (partial, db_per_sec) in piano.partials.iter_mut().zip([15.0, 25.0]) {
        let end = 10f64.powf(-db_per_sec / 20.0);
        partial.envelope = envelope(0.2, [(0.0, 0.0), (0.01, 1.0), (1.01, end), (1.1, 0.0)]);
        partial.envelope.forms.sustain = end.ln();
    }
    let sound = held(&piano, 57.0, 3.5);
    for secs in [0.5, 1.0, 2.0, 3.0] {
        assert_near(db(level(&sound, secs + 0.01, 220.0), 0.2), -15.0 * secs, 0.2);
        assert_near(db(level(&sound, secs + 0.01, 440.0), 0.2), -25.0 * secs, 0.2);
    }
}

#[test]
fn a_decay_that_lies_in_the_release_is_not_held_at_its_top() {
    let mut pluck = harmonics(1, [(0.0, 0.0), (0.01, 1.0), (0.01, 1.0), (1.01, 0.01)]);
    pluck.partials[0].envelope.forms.release = 0.01f64.ln();
    let sound = held(&pluck, 57.0, 2.0);
    for secs in [0.3, 0.9, 1.5] {
        assert_near(db(level(&sound, secs + 0.01, 220.0), 0.2), -40.0 * secs, 0.2);
    }
}

#[test]
fn a_release_in_the_attack_starts_from_where_it_is() {
    let sound = held(&harmonics(1, ORGAN), 93.0, 0.02);
    assert_near(peak(&sound), 0.08, 0.002);
    assert_near(level(&sound, 0.12, 1760.0), 0.04, 0.002);
}

#[test]
fn a_recording_that_is_cut_off_ends_without_a_click() {
    let cut_off = harmonics(1, [(0.0, 0.0), (0.05, 1.0), (1.0, 1.0), (1.0, 1.0)]);
    let sound = held(&cut_off, 93.0, 0.5);
    assert_near(peak(cut(&sound, 0.505, 0.506)), 0.1, 0.015);
    assert!(peak(&sound[sound.len() - 10..]) < 0.005);
}

#[test]
fn vibrato_keeps_going_where_the_recorded_one_died_away() {
    let (mut hla, mut vibrato) = (harmonics(1, ORGAN), Vibrato::new(6.0, 30.0, 0.2));
    (vibrato.course.span_secs, vibrato.course.depths) = (0.8, vec![1.0, 1.0, 0.0]);
    (hla.expression.vibrato, hla.expression.drift_cents) = (Some(vibrato), vec![0.0, -40.0]);
    let sound = held(&hla, 69.0, 10.0);
    let periods = frequencies_hz(cut(&sound, 8.0, 10.0));
    assert_near(periods.iter().map(|&hz| cents(hz, 440.0)).fold(0.0, f64::max), 30.0, 0.5);
    let swings = periods.windows(2).filter(|pair| pair[0] < 440.0 && pair[1] >= 440.0).count();
    assert_eq!(swings, 12);
}

#[test]
fn a_note_is_as_clean_after_half_an_hour() {
    let (rate_hz, mut second) = (8000.0, [0.0; 8000]);
    let mut synth = Synth::new(&harmonics(1, ORGAN), rate_hz, &Options::default()).unwrap();
    synth.send(0, on(69.0)).unwrap();
    (0..1800).for_each(|_| synth.render_into(&mut second));
    assert_near(amplitude_at(&second, rate_hz, 440.0), 0.2, 1e-4);
    // This filter has a zero at 440 Hz, and leaves all else.
    let twice_cos = 2.0 * (std::f64::consts::TAU * 440.0 / rate_hz).cos() as f32;
    let rest: Vec<f32> = second.windows(3).map(|w| w[0] - twice_cos * w[1] + w[2]).collect();
    assert!(db(rms(&rest), rms(&second)) < -90.0);
}

#[test]
fn partials_past_nyquist_never_fold_back() {
    let mut synth = synth(&harmonics(40, ORGAN));
    let bent = [(0.0, on(57.0)), (0.1, Event::bend(36.0)), (0.6, Event::bend(0.0))];
    for cues in [&[(0.0, on(93.0))], &bent[..]] {
        let sound = play(&mut synth, 1.0, cues);
        assert_near(level(&sound, 0.4, 13.0 * 1760.0), 0.2 / 13.0, 1e-3);
        for k in 14..=40 {
            assert!(level(&sound, 0.4, (RATE - 1760.0 * f64::from(k)).abs()) < 1e-5, "{k}");
        }
    }
    assert_near(level(&play(&mut synth, 1.0, &bent), 0.8, 40.0 * 220.0), 0.2 / 40.0, 1e-4);
}

#[test]
fn every_note_draws_its_own_noise_from_the_seed() {
    let hla = noisy(harmonics(4, ORGAN));
    let twice = |seed: u64| {
        let mut synth = Synth::new(&hla, RATE, &Options::default().seed(seed)).unwrap();
        play(&mut synth, 1.5, &[(0.0, on(57.0)), (0.5, Event::note_off(57.0)), (1.0, on(57.0))])
    };
    let sound = twice(1);
    assert!(sound == twice(1) && sound != twice(2));
    assert!(cut(&sound, 0.0, 0.5) != cut(&sound, 1.0, 1.5));
}
