//! `timbre edit`, and `--keep-channels`.

use approx::assert_abs_diff_eq;
use timbre_bench::{RATE, amplitude_at, cents, mix, noise, signal_to_error_db, sines, tone};
use timbre_models::io;

use crate::{Desk, note, number, rms_db, stderr};

impl Desk {
    fn put_stereo(&self, name: &str, channels: [&[f32]; 2]) -> &Self {
        let samples: Vec<f32> =
            channels[0].iter().zip(channels[1]).flat_map(|(l, r)| [*l, *r]).collect();
        self.put_channels(name, 2, &samples)
    }

    fn channels(&self, name: &str) -> Vec<Vec<f32>> {
        io::read_audio_channels(self.path(name), &Default::default()).unwrap().channels
    }
}

fn scaled(sound: &[f32], gain: f32) -> Vec<f32> {
    sound.iter().map(|sample| gain * sample).collect()
}

#[test]
fn a_chord_in_stereo_is_shifted_and_stretched() {
    let desk = Desk::new();
    let sides = [[(220.0, 0.2), (277.2, 0.2)], [(329.6, 0.1), (554.4, 0.1)]];
    desk.put_stereo("a.wav", [&sines(1.0, RATE, &sides[0]), &sines(1.0, RATE, &sides[1])]);
    assert_eq!(
        stderr(&desk.run("edit a.wav --semitones -12 --stretch 1.5 -o b.wav").success()),
        ""
    );
    let channels = desk.channels("b.wav");
    for (side, samples) in channels.iter().enumerate() {
        assert_eq!(samples.len(), 66_150);
        for (own, other) in sides[side].into_iter().zip(sides[1 - side]) {
            assert_abs_diff_eq!(amplitude_at(samples, RATE, own.0 / 2.0), own.1, epsilon = 0.01);
            assert!(amplitude_at(samples, RATE, other.0 / 2.0) < 0.002);
        }
    }
    assert_eq!(channels.len(), 2);
}

#[test]
fn no_change_gives_the_input_back_or_the_channel_that_is_asked_for() {
    let (desk, stereo) = (Desk::new(), [noise(999, 1), noise(999, 2)]);
    desk.put_stereo("in/a.wav", [&stereo[0], &stereo[1]]).run("edit in --out-dir out").success();
    assert!(desk.channels("out/a.wav") == stereo);
    desk.run("edit in/a.wav --channel 2 -o right.wav").success();
    assert!(desk.channels("right.wav") == stereo[1..]);
}

#[test]
fn a_ratio_out_of_range_is_named_and_nothing_is_written() {
    let desk = Desk::new();
    desk.put_sound("a.wav", &tone(440.0));
    for (flag, value) in
        [("semitones", "-25"), ("semitones", "NaN"), ("stretch", "-1"), ("stretch", "inf")]
    {
        let message =
            stderr(&desk.run(&format!("edit a.wav --{flag} {value} --out-dir out")).code(2));
        assert!(message.contains(&format!("{flag} is {value};")), "{message}");
    }
    assert_eq!(desk.names(""), ["a.wav"]);
}

#[test]
fn an_attribute_is_set_in_each_channel_at_its_own_level() {
    let (desk, sound) = (Desk::new(), note(220.0));
    desk.put_stereo("a.wav", [&scaled(&sound, 0.25), &sound]);
    desk.run("edit a.wav --set brightness=5 --set level_db=-20 --semitones 12 -o b.wav").success();
    let channels = desk.channels("b.wav");
    assert!(signal_to_error_db(&channels[0], &scaled(&channels[1], 0.25)) > 40.0);
    let right = desk.put_sound("right.wav", &channels[1]).describe("right.wav");
    assert_abs_diff_eq!(number(&right, "brightness"), 5.0, epsilon = 0.2);
    assert_abs_diff_eq!(number(&right, "level_db"), -20.0, epsilon = 0.5);
    assert!(cents(number(&right, "f0_hz"), 440.0) < 1.0);
}

#[test]
fn other_commands_are_mono_unless_they_keep_the_channels() {
    let (desk, sound) = (Desk::new(), note(220.0));
    let silence = vec![0.0; sound.len()];
    desk.put_stereo("left.wav", [&sound, &silence])
        .put_stereo("high.wav", [&note(330.0), &silence]);
    for command in [
        "resynth left.wav",
        "morph left.wav high.wav",
        "mosaic --corpus high.wav --target left.wav",
    ] {
        desk.run(&format!("{command} -o mono.wav")).success();
        desk.run(&format!("{command} --keep-channels -o both.wav")).success();
        let [mono, both] = ["mono.wav", "both.wav"].map(|name| desk.channels(name));
        assert_eq!([mono.len(), both.len()], [1, 2], "{command}");
        // The mean of a channel and silence is half of it.
        assert_abs_diff_eq!(rms_db(&both[0]), rms_db(&mono[0]) + 6.02, epsilon = 0.1);
        assert!(both[1].iter().all(|&sample| sample == 0.0), "{command}");
        desk.run(&format!("{command} --keep-channels --channel 1 -o no.wav")).code(2);
    }
}

#[test]
fn a_morph_pairs_one_channel_with_each_of_two_but_not_two_with_three() {
    let (desk, sound) = (Desk::new(), note(220.0));
    let other = mix(&sound, &noise(sound.len(), 1), 0.001);
    desk.put_stereo("two.wav", [&sound, &scaled(&other, 0.5)]).put_sound("one.wav", &note(330.0));
    desk.run("morph one.wav two.wav --amount 1 --keep-channels -o out.wav").success();
    for (wanted, found) in desk.channels("two.wav").iter().zip(desk.channels("out.wav")) {
        assert!(signal_to_error_db(wanted, &found) > 35.0);
    }
    desk.put_channels("three.wav", 3, &tone(440.0));
    let refusal = stderr(&desk.run("morph two.wav three.wav --keep-channels -o no.wav").code(1));
    assert!(refusal.contains("2 and 3 channels"), "{refusal}");
}
