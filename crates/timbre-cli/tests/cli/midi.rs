//! What a MIDI file's controllers and parts do to the sound of `instrument play`.

use timbre_bench::{RATE, amplitude_at, midi_file};
use timbre_models::io;

use crate::{Desk, rms_db, stderr};

/// A4 for a second, after these moves of controllers.
fn track(channel: u8, moves: &[[u8; 2]]) -> Vec<u8> {
    let moves =
        moves.iter().flat_map(|[controller, value]| [0, 0xb0 + channel, *controller, *value]);
    moves.chain([0, 0x90 + channel, 69, 100, 100, 69, 0]).collect()
}

fn play(desk: &Desk, tracks: &[&[u8]], flags: &str) -> Vec<Vec<f32>> {
    desk.put("song.mid", &midi_file(1, 50, tracks));
    desk.run(&format!("instrument play hla --midi song.mid{flags} -o out.wav")).success();
    io::read_audio_channels(desk.path("out.wav"), &Default::default()).unwrap().channels
}

fn is_at(sound: &[f32], hz: f64) -> bool {
    let level = |hz| amplitude_at(&sound[8_000..40_000], RATE, hz);
    level(hz) > 0.01 && level(hz) > level(hz - 0.2).max(level(hz + 0.2))
}

#[test]
fn volume_expression_and_tuning_follow_general_midi() {
    let desk = Desk::with_models();
    let sound = |moves: &[[u8; 2]]| play(&desk, &[&track(0, moves)], "").remove(0);
    for controller in [7, 11] {
        let fall_db = rms_db(&sound(&[[controller, 40]])) - rms_db(&sound(&[]));
        assert!((fall_db - 40.0 * (40.0f64 / 127.0).log10()).abs() < 0.01);
    }
    assert!(is_at(&sound(&[[101, 0], [100, 2], [6, 69]]), 587.33));
    assert!(is_at(&sound(&[[101, 0], [100, 1], [6, 96]]), 452.89));
}

#[test]
fn parts_are_chosen_by_track_or_channel_and_panned_in_stereo() {
    let desk = Desk::with_models();
    let tracks = [&track(0, &[[10, 0]])[..], &track(4, &[[10, 127]])];
    for (flags, heard) in
        [("", [true; 2]), (" --tracks 1", [true, false]), (" --midi-channels 5", [false, true])]
    {
        let sides = play(&desk, &tracks, &format!(" --stereo --a4 432{flags}"));
        assert_eq!([0, 1].map(|side| is_at(&sides[side], 432.0)), heard);
    }
    let run =
        |flags: &str| desk.run(&format!("instrument play hla --midi song.mid{flags} -o out.wav"));
    assert!(stderr(&run("").success()).contains("only with --stereo"));
    assert!(stderr(&run(" --tracks 3").code(1)).contains("it has 2"));
    assert!(stderr(&run(" --midi-channels 2").code(1)).contains("no notes"));
}
