//! Chords and legato.

use approx::assert_abs_diff_eq;
use timbre_bench::{cents, mix, noise, signal_to_error_db};
use timbre_play::{ErrorKind, Partials, legato, superpose};

use crate::{Plays, blown, level_db, pitches_hz, recorded};

#[test]
fn a_second_note_is_added_with_its_attack_on_time() {
    let (a, b) = (Partials::like(&blown(220.0)), Partials::like(&blown(330.0)));
    let chord = superpose(&a, &b, 0.55).unwrap();
    assert_abs_diff_eq!(chord.duration_secs(), 2.0, epsilon = 0.003);
    let sound = chord.play();
    let mut first = a.play();
    first.resize(sound.len(), 0.0);
    let second = mix(&sound, &first, -1.0);
    assert!(signal_to_error_db(&sound[..22_000], &first[..22_000]) > 60.0);
    assert_abs_diff_eq!(level_db(&second, 1.0), level_db(&b.play(), 0.5), epsilon = 0.1);
}

#[test]
fn legato_glides_with_no_gap_and_no_new_attack() {
    let notes = [220.0, 330.0, 247.0].map(|hz| Partials::like(&blown(hz)));
    let two = legato(&notes[0], &notes[1], 0.5, 0.4).unwrap();
    let sound = legato(&two, &notes[2], 1.5, 0.05).unwrap().play();
    let expected_hz = [220.0, (220.0f64 * 330.0).sqrt(), 330.0, 247.0];
    for (hz, expected_hz) in pitches_hz(&sound, [0.4, 0.7, 1.2, 2.0]).into_iter().zip(expected_hz) {
        assert!(cents(hz, expected_hz) < 10.0);
    }
    let steady_db = level_db(&sound, 0.3);
    assert!((4..24).all(|i| (level_db(&sound, 0.1 * f64::from(i)) - steady_db).abs() < 1.5));
    let step =
        |sound: &[f32]| sound.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f32::max);
    assert!(step(&sound) < 2.0 * step(&notes[1].play()));
}

#[test]
fn legato_needs_pitches_and_a_time_within_the_first_note() {
    let note = Partials::like(&blown(220.0));
    assert_eq!(
        legato(&note, &recorded(&noise(9000, 1)), 0.5, 0.1).unwrap_err().kind(),
        ErrorKind::NoPitch
    );
    assert!(legato(&note, &note, 9.0, 0.1).unwrap_err().to_string().starts_with("at_secs"));
    assert!(superpose(&note, &note, f64::NAN).unwrap_err().to_string().starts_with("at_secs"));
}
