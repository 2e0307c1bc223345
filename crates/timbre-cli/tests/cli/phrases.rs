//! The edits of partials, on sounds that are not one note.

use std::f64::consts::TAU;

use approx::assert_abs_diff_eq;
use timbre_bench::figures::assert_published;
use timbre_bench::{
    RATE, amplitude_at, cents, corpus, mix, moving, noise, sample, signal_to_error_db, sines,
};
use timbre_models::{f0, io};

use crate::{Desk, json_lines, note, rms_db, stderr};

const SCALE: [f64; 8] = [60.0, 62.0, 64.0, 65.0, 67.0, 69.0, 71.0, 72.0];

/// A quarter of a second of each note.
fn scale() -> Vec<f32> {
    moving(2.0, 10, |secs| f0::midi_to_hz(SCALE[((4.0 * secs) as usize).min(7)]))
}

fn bell() -> Vec<f32> {
    let mode = |t: f64, hz: f64| 0.1 * (-3.0 * t - hz * t / 1000.0).exp() * (TAU * hz * t).sin();
    sample(1.5, RATE, |t| [311.0, 709.0, 1043.0, 1777.0, 2531.0].map(|hz| mode(t, hz)).iter().sum())
}

impl Desk {
    /// `sound` as `in.wav`, and its partials as `in.sdif`.
    fn with_partials(sound: &[f32]) -> Self {
        let desk = Self::new();
        desk.put_sound("in.wav", sound).run("analyze in.wav -o in.sdif").success();
        desk
    }

    /// The samples that a command gives, with no warning but of their level.
    fn sound_of(&self, command: &str) -> Vec<f32> {
        let said = stderr(&self.run(&format!("{command} -o out.wav")).success());
        let samples = self.audio("out.wav").samples;
        let is_over = samples.iter().any(|sample| sample.abs() > 1.0);
        assert_eq!(said.lines().count(), usize::from(is_over), "{command}: {said}");
        samples
    }
}

/// The middle of each note of the scale.
fn notes_of(sound: &[f32]) -> impl Iterator<Item = (&[f32], f64)> {
    let parts =
        sound.chunks_exact(sound.len() / 8).map(|part| &part[part.len() / 8..7 * part.len() / 8]);
    parts.zip(SCALE.map(f0::midi_to_hz))
}

#[track_caller]
fn assert_scale(sound: &[f32], ratio: f64) {
    for (part, hz) in notes_of(sound) {
        let found_hz = f0::analyze(part, RATE, &Default::default()).unwrap().unwrap().f0_hz;
        assert!(cents(found_hz, ratio * hz) < 10.0, "{found_hz} Hz for {}", ratio * hz);
    }
}

fn levels_db(sound: &[f32], parts: usize) -> Vec<f64> {
    sound.chunks_exact(sound.len() / parts).map(rms_db).collect()
}

fn peak_db(sound: &[f32]) -> f32 {
    20.0 * sound.iter().fold(0.0, |peak, sample| sample.abs().max(peak)).log10()
}

#[test]
fn a_scale_keeps_its_tune_at_any_length() {
    let desk = Desk::with_partials(&scale());
    for secs in [0.4, 1.0, 2.1, 4.0, 8.0, 20.0] {
        let sound = desk.sound_of(&format!("synth in.sdif --duration {secs}"));
        assert_eq!(sound.len(), (secs * RATE).round() as usize);
        assert_scale(&sound, 1.0);
        assert_abs_diff_eq!(rms_db(&sound), rms_db(&scale()), epsilon = 0.5);
    }
}

#[test]
fn the_pitch_of_a_phrase_is_that_of_its_strongest_note() {
    let mut sound = moving(1.0, 10, |secs| if secs < 0.4 { 261.63 } else { 392.0 });
    sound[..17_640].iter_mut().for_each(|sample| *sample *= 0.5);
    let desk = Desk::with_partials(&sound);
    for (flags, ratio) in [
        ("--pitch G4", 1.0),
        ("--pitch G3 --spectrum keeps-formants", 0.5),
        ("--pitch G5 --spectrum brightness-rule", 2.0),
        ("--set f0_hz=588", 1.5),
    ] {
        let played = desk.sound_of(&format!("synth in.sdif {flags}"));
        for (part, hz) in [(&played[2000..15_000], 261.63), (&played[20_000..42_000], 392.0)] {
            let found_hz = f0::analyze(part, RATE, &Default::default()).unwrap().unwrap().f0_hz;
            assert!(cents(found_hz, ratio * hz) < 2.0, "{flags}: {found_hz} Hz");
        }
    }
}

#[test]
fn each_note_of_a_phrase_gets_an_attribute_of_the_spectrum() {
    let desk = Desk::new();
    desk.put_sound("in.wav", &scale());
    for (name, value) in [
        ("brightness", 5.0),
        ("brightness", 2.0),
        ("tristimulus1", 0.1),
        ("tristimulus2", 0.6),
        ("odd", 0.1),
        ("irregularity", 0.1),
    ] {
        let sound = desk.sound_of(&format!("edit in.wav --set {name}={value}"));
        assert_scale(&sound, 1.0);
        for (part, hz) in notes_of(&sound) {
            let amplitudes: Vec<f64> =
                (1..=10).map(|k| amplitude_at(part, RATE, f64::from(k) * hz)).collect();
            let spectrum =
                timbre_models::specenv::analyze(&amplitudes, &Default::default()).unwrap();
            let found = serde_json::to_value(spectrum).unwrap()[name].as_f64().unwrap();
            assert!((found / value - 1.0).abs() < 0.1, "{name} is {found}, not {value}");
            assert_abs_diff_eq!(rms_db(part), rms_db(&scale()), epsilon = 0.5);
        }
    }
}

#[test]
fn a_phrase_takes_a_level_and_a_tremolo_but_no_attack() {
    let desk = Desk::with_partials(&scale());
    let sound = desk.sound_of(
        "edit in.wav --set level_db=-30 --set tremolo_rate_hz=2 --set tremolo_depth_db=6",
    );
    assert_scale(&sound, 1.0);
    let [low, high] = timbre_bench::figures::span(&levels_db(&sound, 50)[10..45]);
    assert_abs_diff_eq!([low, high][..], [-39.0, -27.0][..], epsilon = 1.0);

    let refusal = stderr(&desk.run("edit in.wav --set attack_secs=0.2 -o no.wav").code(1));
    assert!(refusal.contains("attack_secs belongs to one note"), "{refusal}");
}

#[test]
fn a_note_keeps_its_detail_through_a_setting() {
    let sound = mix(&note(220.0), &noise(44_100, 1), 0.01);
    let desk = Desk::with_partials(&sound);
    let brightness = crate::number(&desk.describe("in.sdif"), "brightness");
    let nudged = desk.sound_of(&format!("synth in.sdif --set brightness={}", 1.01 * brightness));
    assert!(signal_to_error_db(&sound, &nudged) > 25.0);
}

#[test]
fn whoever_reduces_a_phrase_to_one_note_is_warned() {
    let desk = Desk::with_partials(&scale());
    desk.put_sound("note.wav", &note(220.0));
    for line in [
        "analyze in.wav --level hla -o out.json",
        "resynth in.wav --level mda -o out.wav",
        "morph note.wav in.wav --level hla -o out.wav",
        "synth in.sdif --set attack_secs=0.2 -o out.wav",
        "describe in.sdif",
    ] {
        let warning = stderr(&desk.run(line).success());
        assert!(
            warning.starts_with("warning: in.") && warning.contains("a phrase"),
            "{line}: {warning}"
        );
        assert_eq!(warning.lines().filter(|line| !line.contains("past full scale")).count(), 1);
    }
    assert!(desk.sound_of("resynth note.wav --level hla").len() == 44_100);
}

#[test]
fn a_bell_keeps_its_attack_and_goes_on_decaying() {
    let desk = Desk::with_partials(&bell());
    for secs in [4.0, 20.0] {
        let sound = desk.sound_of(&format!("synth in.sdif --duration {secs}"));
        assert_abs_diff_eq!(
            levels_db(&sound[..2200], 5)[..],
            levels_db(&bell()[..2200], 5)[..],
            epsilon = 1.0
        );
        let levels = levels_db(&sound, 10);
        assert!(levels.windows(2).all(|pair| pair[1] < pair[0] - 2.0), "{levels:?}");
    }
}

#[test]
fn a_note_that_beats_goes_on_decaying() {
    // Two strings, which have drifted apart by the middle and are coming together again at the end.
    let strings =
        |t: f64, k: f64| (TAU * 220.0 * k * t).sin() + 0.5 * (TAU * (220.0 * k + 0.5) * t).sin();
    let wave = |t: f64| {
        (0.1 + (-3.0 * t).exp())
            * (1..=5).map(|k| 0.1 * strings(t, k.into()) / f64::from(k)).sum::<f64>()
    };
    let desk = Desk::with_partials(&sample(1.8, RATE, |t| wave(t) * ((1.8 - t) / 0.05).min(1.0)));
    let levels = levels_db(&desk.sound_of("synth in.sdif --duration 8"), 4);
    assert!(levels.windows(2).all(|pair| pair[1] < pair[0] - 3.0), "{levels:?}");
}

#[test]
fn a_morph_leaves_a_phrase_a_chord_or_a_bell_with_no_jump() {
    let chord = sines(1.0, RATE, &[(200.0, 0.2), (252.0, 0.2), (299.7, 0.2), (377.5, 0.2)]);
    for first in [scale(), chord, bell()] {
        let desk = Desk::new();
        desk.put_sound("a.wav", &first).put_sound("b.wav", &note(440.0));
        let [near, less_near] = [0.01, 0.05].map(|amount| {
            let sound = desk.sound_of(&format!("morph a.wav b.wav --amount {amount}"));
            assert_abs_diff_eq!(
                levels_db(&sound, 8)[..7],
                levels_db(&first, 8)[..7],
                epsilon = 50.0 * amount
            );
            let in_step = desk.sound_of(&format!(
                "morph a.wav b.wav --amount {amount} --amount timing=0 --amount pitch=0"
            ));
            signal_to_error_db(&first, &in_step)
        });
        assert!(near > 23.0 && less_near > 14.0, "{near} and {less_near} dB");
    }
}

fn recording(name: &str) -> (Desk, io::Audio) {
    let desk = Desk::new();
    desk.command("analyze -o in.sdif").arg(corpus(name)).assert().success();
    (desk, io::read_audio(corpus(name), &Default::default()).unwrap())
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn a_saxophone_keeps_its_notes_and_its_peak_at_twice_the_length() {
    let sound = &recording("sounds/sax-phrase.wav").1.samples[..3 * 44_100];
    let desk = Desk::with_partials(sound);
    assert_abs_diff_eq!(
        peak_db(&desk.sound_of("synth in.sdif --duration 6")),
        peak_db(sound),
        epsilon = 1.5
    );
    let [before, after] = ["in.wav", "out.wav"]
        .map(|name| f0::track(&desk.audio(name).samples, RATE, &Default::default()).unwrap());
    // In the pauses the tracker follows the rumble of the room.
    let pairs =
        before.iter().zip(after.iter().step_by(2)).filter(|(old, _)| old.f0_hz > Some(200.0));
    let off_cents: Vec<f64> =
        pairs.filter_map(|(old, new)| Some(cents(old.f0_hz?, new.f0_hz?))).collect();
    assert!(off_cents.len() > 150, "{} frames", off_cents.len());
    // The tracker's window covers less of the slower copy, so the two differ where the pitch bends.
    let [usual, bending] = [0.5, 0.95].map(|share| timbre_bench::quantile(&off_cents, share));
    assert!(usual < 2.0 && bending < 25.0, "{usual} and {bending} cents");
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn recorded_decays_go_on_decaying() {
    for name in [
        "five/piano/piano_060_forte.flac",
        "recordings/others/guitar_chord1.mp3",
        "recordings/others/brassbowlhit1.mp3",
    ] {
        let (desk, audio) = recording(name);
        let secs = 3.0 * audio.samples.len() as f64 / audio.sample_rate_hz;
        let levels = levels_db(&desk.sound_of(&format!("synth in.sdif --duration {secs}")), 5);
        assert!(levels.windows(2).all(|pair| pair[1] < pair[0] - 2.0), "{name}: {levels:?}");
    }
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn speech_keeps_its_syllables_at_any_brightness() {
    let (desk, audio) = recording("recordings/voices/speech-man.flac");
    // The difference of neighbouring samples stresses the treble.
    let treble_db = |sound: &[f32]| rms_db(&mix(&sound[1..], sound, -1.0));
    // The voice's median brightness is already 6: from 3 in dull vowels to 11 in bright ones.
    let [dull, even, bright] = [3, 6, 12].map(|brightness| {
        let sound = desk.sound_of(&format!("synth in.sdif --set brightness={brightness}"));
        let levels = levels_db(&audio.samples, 40).into_iter().zip(levels_db(&sound, 40));
        for (old_db, new_db) in levels.filter(|&(old_db, _)| old_db > -50.0) {
            assert_abs_diff_eq!(old_db, new_db, epsilon = 2.0);
        }
        treble_db(&sound) - treble_db(&audio.samples)
    });
    assert!(dull < -3.0 && even.abs() < 3.0 && bright > 5.0, "{dull}, {even} and {bright} dB");
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn phrases_are_told_from_notes() {
    let warned = |paths: &[&str]| {
        let run = Desk::new()
            .command("describe --json")
            .args(paths.iter().map(corpus))
            .assert()
            .success();
        [stderr(&run).matches("a phrase").count() as f64, json_lines(&run).len() as f64]
    };
    let phrases = warned(&["phrases", "recordings/voices", "recordings/melodies"]);
    assert_published("{} of {} melodies and voices are taken for phrases", &phrases, 0.0);
    assert_published("and {} of {} single notes", &warned(&["notes", "vibrato"]), 0.0);
}
