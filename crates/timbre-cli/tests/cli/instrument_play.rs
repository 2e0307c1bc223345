//! `timbre instrument play`.

use approx::assert_abs_diff_eq;
use timbre_bench::{RATE, amplitude_at, cents, midi_file};
use timbre_models::attributes::ida;
use timbre_models::io;

use crate::{Desk, f0_hz, json_lines, rms_db, stderr};

fn peak(desk: &Desk, name: &str) -> f32 {
    desk.audio(name).samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

#[test]
fn every_kind_of_model_holds_a_note_in_tune() {
    let desk = Desk::with_models();
    let note = ida::Note::new(&io::read_model(desk.path("hla")).unwrap()).unwrap();
    let instrument = ida::analyze(&[note], &Default::default()).unwrap();
    io::write_model(desk.path("ida"), &instrument).unwrap();
    for model in ["ida", "hla", "mda"] {
        desk.run(&format!("instrument play {model} --note F#4 --duration 2 -o loud.wav")).success();
        let pitch = json_lines(&desk.run("pitch loud.wav --json").success()).remove(0);
        assert!(cents(f0_hz(&pitch), 369.994) < 1.0, "{model}: {pitch}");
        let loud = desk.audio("loud.wav").samples;
        assert!((2.1..2.5).contains(&(loud.len() as f64 / RATE)), "{model}");
        assert_abs_diff_eq!(
            rms_db(&loud[8_000..16_000]),
            rms_db(&loud[80_000..88_000]),
            epsilon = 1.5
        );

        desk.run(&format!("instrument play {model} --note F#4 --velocity 30 -o soft.wav"))
            .success();
        assert!(rms_db(&desk.audio("soft.wav").samples) < rms_db(&loud) - 10.0, "{model}");
    }
}

#[test]
fn a_song_has_its_notes_at_their_times() {
    let desk = Desk::with_models();
    // A4 for half a second, a drum, and then a hanging C5 bent down by a tone.
    let melody = [0, 0x90, 69, 100, 100, 69, 0, 100, 0xe1, 0, 0, 0, 0x91, 72, 100];
    desk.put("song.mid", &midi_file(1, 100, &[&melody, &[0, 0x99, 60, 127]]));
    desk.run("instrument play hla --midi song.mid -o song.wav --sample-rate 10000").success();
    let sound = desk.audio("song.wav").samples;
    let heard = |from: usize| {
        let level = |hz| amplitude_at(&sound[from..from + 3000], 10_000.0, hz);
        [261.63, 440.0, 466.16].map(|hz| level(hz) > 0.01)
    };
    assert_eq!([heard(1500), heard(15_000)], [[false, true, false], [false, false, true]]);
    assert!(sound[9_500..10_000].iter().all(|&sample| sample == 0.0));
}

#[test]
fn a_loud_chord_is_turned_down_with_a_warning() {
    let desk = Desk::with_models();
    let chord: Vec<u8> = (48..60).flat_map(|key| [0, 0x90, key, 127]).collect();
    desk.put("chord.mid", &midi_file(0, 100, &[&chord]));
    let run =
        desk.run("instrument play hla --midi chord.mid -o out.wav --encoding int16").success();
    assert!(stderr(&run).contains("turned down"));
    assert_abs_diff_eq!(peak(&desk, "out.wav"), 0.891, epsilon = 1e-3);
    assert!(desk.bytes("out.wav").len() < 3 * desk.audio("out.wav").samples.len());
}

#[test]
fn the_seed_decides_the_noise() {
    let desk = Desk::with_models();
    desk.edit("hla", "/partials/0/shimmer/sustain/strength", 0.2.into());
    let [first, again, other] = [1, 1, 2].map(|seed| {
        desk.run(&format!("instrument play edited --note 440 --seed {seed} -o out.wav")).success();
        desk.bytes("out.wav")
    });
    assert!(first == again && first != other);
}

#[test]
fn mistakes_are_explained_and_write_nothing() {
    let desk = Desk::with_models();
    let good = midi_file(0, 100, &[&[0, 0x90, 60, 100, 100, 60, 0]]);
    desk.put("good.mid", &good).put("cut.mid", &good[..25]);
    desk.put("drums.mid", &midi_file(0, 100, &[&[0, 0x99, 36, 100]]));
    desk.put("long.mid", &midi_file(0, 1, &[&[0, 0x90, 60, 100, 0xff, 0xff, 0x7f, 60, 0]]));
    for (words, code, expected) in [
        ("hla", 2, "--note"),
        ("hla --note A9", 2, "C-1 to G9"),
        ("hla --note A4 --velocity 128", 2, "1..=127"),
        ("hla --note A4 --duration -1", 2, "seconds"),
        ("hla --note A4 --sample-rate 10", 2, "sample_rate_hz"),
        ("hla --midi good.mid --duration 2", 2, "cannot be used with"),
        ("hla --note G9 --sample-rate 8000", 1, "too high"),
        ("hla --midi cut.mid", 1, "cut.mid: the MIDI file is cut short"),
        ("hla --midi note.wav", 1, "not a Standard MIDI File"),
        ("hla --midi drums.mid", 1, "no notes"),
        ("hla --midi long.mid", 1, "the limit at 44100 Hz is 6087 s"),
        ("partials --note A4", 1, "--level hla"),
    ] {
        let run = desk.run(&format!("instrument play {words} -o out.wav")).code(code);
        assert!(stderr(&run).contains(expected), "{words}: {}", stderr(&run));
        assert!(!desk.path("out.wav").exists());
    }
    desk.run("instrument play hla --midi good.mid -o good.mid").failure();
    assert_eq!(desk.bytes("good.mid"), good);
}
