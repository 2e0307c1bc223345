//! `timbre instrument build`, and the other commands on what it writes.

use serde_json::json;
use timbre_bench::{cents, corpus, noise};
use timbre_models::f0::midi_to_hz;

use crate::{Desk, f0_hz, json_lines, note, number, rms_db, stderr, stdout};

#[test]
fn three_notes_out_of_tune_and_uneven_play_in_tune_and_even() {
    let desk = Desk::new();
    for (name, midi, gain) in [("a", 48.2, 1.0), ("b", 59.8, 0.03), ("c", 72.2, 0.3)] {
        let sound: Vec<f32> = note(midi_to_hz(midi)).iter().map(|sample| gain * sample).collect();
        desk.put_sound(&format!("notes/{name}.wav"), &sound);
    }
    desk.run("instrument build notes -o model").success();
    let levels_db = [("C2", 36.0), ("C4", 60.0), ("G4", 67.0), ("C6", 84.0)].map(|(name, midi)| {
        desk.run(&format!("instrument play model --note {name} -o out.wav")).success();
        let pitch = json_lines(&desk.run("pitch out.wav --json").success()).remove(0);
        assert!(cents(f0_hz(&pitch), midi_to_hz(midi)).abs() < 1.0, "{pitch}");
        rms_db(&desk.audio("out.wav").samples[4410..22_050])
    });
    assert!(levels_db.iter().all(|db| (db - levels_db[0]).abs() < 1.0), "{levels_db:?}");
}

#[test]
fn what_is_no_note_is_skipped_and_nothing_is_written_without_one() {
    let desk = Desk::new();
    desk.put_sound("notes/hiss.wav", &noise(20_000, 1)).put("empty/readme.txt", b"");
    assert!(
        stderr(&desk.run("instrument build empty -o model").code(1)).contains("no audio files")
    );
    assert!(stderr(&desk.run("instrument build notes -o model").code(1)).contains("pitched note"));
    assert!(!desk.path("model").exists());
    desk.put_sound("notes/a.wav", &note(220.0));
    let run = desk.run("instrument build notes -o model").success();
    assert!(stderr(&run).contains("hiss.wav: skipped"));
    let summary = "default, velocity 89: bands at A3
Used 1 of 2 files: 1 skipped, 0 failed
  1 skipped, as the sound has no pitch
1 note from A3 to A3 in 1 layer
";
    assert_eq!(stdout(&run), summary);
}

#[test]
fn folders_label_the_layers_that_plot_draws() {
    let desk = Desk::new();
    desk.put_sound("in/arco/pp/a.wav", &note(220.0)).put_sound("in/pizz/100/a.wav", &note(440.0));
    let run =
        desk.run("instrument build in --labels class,loudness --keep-hlas -o model").success();
    assert!(
        stdout(&run)
            .starts_with("arco, velocity 33: bands at A3\npizz, velocity 100: bands at A4\nUsed")
    );
    assert_eq!(desk.svg("model").matches("pizz 100").count(), 12);
    assert!(stderr(&desk.run("describe model").code(1)).contains("an instrument is not one sound"));
    desk.edit("model", "/layers/1/loudness", json!(7));
    assert!(
        stderr(&desk.run("plot edited -o out.svg").code(1)).contains("layers[1].loudness is 7")
    );
}

#[test]
fn a_plot_says_when_it_leaves_layers_out() {
    let desk = Desk::new();
    for velocity in 101..110 {
        desk.put_sound(&format!("in/{velocity}/a.wav"), &note(220.0));
    }
    desk.run("instrument build in --labels loudness -o model").success();
    assert!(desk.svg("model").contains("8 of 9 layers"));
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn recorded_instruments_are_small_in_tune_and_brighter_when_loud() {
    let desk = Desk::new();
    for instrument in ["clarinet", "flute", "piano", "trumpet", "violin"] {
        let notes = corpus("five").join(instrument);
        desk.command("instrument build -o model").arg(notes).assert().success();
        assert!(desk.bytes("model").len() < 100_000, "{instrument}");
        // Quarter tones, so that none can have been recorded.
        for hz in [64.5, 71.5, 78.5].map(midi_to_hz) {
            let [soft, loud] = [40, 110].map(|velocity| {
                let note = format!("--note {hz} --velocity {velocity}");
                desk.run(&format!("instrument play model {note} -o out.wav")).success();
                let pitch = json_lines(&desk.run("pitch out.wav --json").success()).remove(0);
                assert!(cents(f0_hz(&pitch), hz) < 5.0, "{instrument}: {pitch}");
                desk.describe("out.wav")
            });
            for key in ["level_db", "brightness"] {
                assert!(number(&loud, key) > number(&soft, key), "{instrument}, {hz} Hz: {key}");
            }
        }
    }
}
