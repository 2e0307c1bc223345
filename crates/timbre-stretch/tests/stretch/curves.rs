//! Tuning and holding one note of a phrase.

use timbre_bench::{RATE, cents, moving};
use timbre_stretch::{Options, edit};

use crate::{between, ratio, sine_hz};

const NOTES_HZ: [f64; 3] = [262.0, 320.0, 392.0];

/// Half a second of each note.
fn phrase() -> Vec<f32> {
    moving(1.5, 1, |secs| NOTES_HZ[((2.0 * secs) as usize).min(2)])
}

#[track_caller]
fn assert_notes(sound: &[f32], edges_secs: [f64; 4], notes_hz: [f64; 3]) {
    assert_eq!(sound.len(), (edges_secs[3] * RATE).round() as usize);
    for (edges, hz) in edges_secs.windows(2).zip(notes_hz) {
        let margin = 0.1 * (edges[1] - edges[0]);
        let found_hz = sine_hz(between(sound, edges[0] + margin, edges[1] - margin), RATE);
        assert!(cents(found_hz, hz) < 1.0, "{found_hz} Hz for {hz}");
    }
}

#[test]
fn a_pitch_curve_tunes_one_note() {
    let curve = [(0.49, 0.0), (0.51, 0.5), (0.99, 0.5), (1.01, 0.0)];
    let options = Options::default().pitch_curve(&curve).semitones(-1.0).stretch(2.0);
    let notes_hz = [262.0 * ratio(-1.0), 320.0 * ratio(-0.5), 392.0 * ratio(-1.0)];
    assert_notes(&edit(&phrase(), RATE, &options).unwrap(), [0.0, 1.0, 2.0, 3.0], notes_hz);
}

#[test]
fn a_time_map_holds_one_note() {
    let options = Options::default().time_map(&[(0.0, 0.0), (0.7, 0.7), (0.8, 4.8)]);
    assert_notes(&edit(&phrase(), RATE, &options).unwrap(), [0.0, 0.5, 5.0, 5.5], NOTES_HZ);
}

#[test]
fn a_time_map_may_end_before_or_after_the_sound() {
    let early = Options::default().time_map(&[(0.5, 1.0)]).stretch(0.5);
    assert_notes(&edit(&phrase(), RATE, &early).unwrap(), [0.0, 1.0, 1.25, 1.5], NOTES_HZ);
    let late = Options::default().time_map(&[(10.0, 20.0)]);
    assert_notes(&edit(&phrase(), RATE, &late).unwrap(), [0.0, 1.0, 2.0, 3.0], NOTES_HZ);
}
