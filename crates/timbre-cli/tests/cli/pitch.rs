//! `timbre pitch`.

use approx::assert_abs_diff_eq;
use serde_json::json;
use timbre_bench::{cents, moving, noise, tone};
use timbre_models::io;
use timbre_models::play::live::{Action, Event};

use crate::{Desk, f0_hz, json_lines, stderr, stdout};

#[test]
fn names_the_note_in_text_and_in_json() {
    let desk = Desk::new();
    desk.put_sound("a.wav", &tone(443.0));
    assert!(
        stdout(&desk.run("pitch a.wav").success()).starts_with("a.wav: 443.00 Hz, A4 +12 cents")
    );

    let found = &json_lines(&desk.run("pitch a.wav --json").success())[0];
    let keys: Vec<_> = found.as_object().unwrap().keys().collect();
    assert_eq!(keys, ["file", "f0_hz", "note", "cents", "inharmonicity", "confidence"]);
    assert!(cents(f0_hz(found), 443.0) < 0.1 && found["note"] == "A4");
    assert_abs_diff_eq!(found["cents"].as_f64().unwrap(), 11.76, epsilon = 0.1);
}

#[test]
fn no_pitch_is_a_success_with_nulls() {
    let desk = Desk::new();
    let nulls = json!({
        "file": "a.wav", "f0_hz": null, "note": null, "cents": null,
        "inharmonicity": null, "confidence": null,
    });
    for sound in [
        noise(44_100, 1),
        vec![0.3; 44_100],
        vec![0.0; 44_100],
        vec![0.1],
        noise(7, 1),
        noise(100, 1),
    ] {
        let run = desk.put_sound("a.wav", &sound).run("pitch a.wav --json").success();
        assert_eq!(json_lines(&run), std::slice::from_ref(&nulls));
    }
}

#[test]
fn gives_the_track_and_the_notes() {
    let desk = Desk::new();
    desk.put_sound("a.wav", &moving(1.0, 8, |t| if t < 0.5 { 261.63 } else { 369.99 }));
    let found = &json_lines(&desk.run("pitch a.wav --json --track --notes").success())[0];
    let names: Vec<_> =
        found["notes"].as_array().unwrap().iter().map(|note| &note["note"]).collect();
    assert_eq!(names, ["C4", "F#4"]);
    assert_eq!(found["track"].as_array().unwrap().len(), 100);
    assert!(
        found["track"][75]["time_secs"] == 0.75 && cents(f0_hz(&found["track"][75]), 369.99) < 2.0
    );
    assert_eq!(stdout(&desk.run("pitch a.wav --notes").success()).lines().count(), 3);
}

#[test]
fn a_hint_may_be_a_note_name() {
    let desk = Desk::new();
    desk.put_sound("a.wav", &tone(440.0));
    let hinted = |hint| {
        f0_hz(&json_lines(&desk.run(&format!("pitch a.wav --json --hint {hint}")).success())[0])
    };
    assert_eq!([hinted("Bb4"), hinted("400"), hinted("C1")].map(f64::round), [440.0, 440.0, 0.0]);
}

#[test]
fn channels_that_cancel_are_noticed_and_one_can_be_chosen() {
    let desk = Desk::new();
    let stereo = |left: Vec<f32>, right: Vec<f32>| -> Vec<f32> {
        left.into_iter().zip(right).flat_map(<[f32; 2]>::from).collect()
    };
    let inverted = tone(440.0).iter().map(|sample| -sample).collect();
    desk.put_channels("cancel.wav", 2, &stereo(tone(440.0), inverted));
    let run = desk.run("pitch cancel.wav --json").success();
    assert!(cents(f0_hz(&json_lines(&run)[0]), 440.0) < 0.1);
    assert!(stderr(&run).starts_with("warning: cancel.wav: the channels cancel"));
    desk.run("--quiet pitch cancel.wav").success().stderr("");

    desk.put_channels("two.wav", 2, &stereo(tone(440.0), tone(311.0)));
    assert!(
        cents(f0_hz(&json_lines(&desk.run("--channel 2 pitch two.wav --json"))[0]), 311.0) < 0.1
    );
    assert!(stderr(&desk.run("pitch two.wav --channel 3").code(1)).contains("two.wav"));
}

#[test]
fn notes_are_named_by_another_a4() {
    let desk = Desk::new();
    let run = desk.put_sound("a.wav", &tone(415.0)).run("pitch a.wav --a4 415 --notes").success();
    assert_eq!(stdout(&run).matches(" Hz, A4 +0 cents").count(), 2, "{}", stdout(&run));
    assert!(stderr(&desk.run("pitch a.wav --a4 44").code(2)).contains("between 220 and 880"));
}

#[test]
fn notes_are_written_as_midi_and_drawn() {
    let (desk, rest) = (Desk::new(), vec![0.0; 8820]);
    let soft: Vec<f32> = tone(311.0).iter().map(|sample| 0.25 * sample).collect();
    desk.put_sound("<a>.wav", &[tone(415.0), rest, soft].concat());
    desk.run("pitch <a>.wav --a4 415 --midi a.mid --plot a.svg").success().stderr("");
    let song = io::read_midi(desk.path("a.mid")).unwrap();
    let (events, times): (Vec<_>, Vec<_>) =
        song.cues.iter().map(|cue| (cue.event, cue.time_secs)).unzip();
    let velocity = |event: Event| match event.action {
        Action::NoteOn { velocity, .. } => velocity,
        _ => 0.0,
    };
    assert_abs_diff_eq!(velocity(events[2]), 0.5, epsilon = 0.02);
    assert_eq!(
        events,
        [
            Event::note_on(69.0, 1.0),
            Event::note_off(69.0),
            Event::note_on(64.0, velocity(events[2])),
            Event::note_off(64.0)
        ]
    );
    assert_abs_diff_eq!(times[..], [0.0, 1.0, 1.2, 2.2][..], epsilon = 0.025);
    let svg = String::from_utf8(desk.bytes("a.svg")).unwrap();
    assert!(svg.contains("2 notes") && svg.contains("&lt;a&gt;.wav"));

    desk.run("pitch <a>.wav --midi a.mid --gate -20").success();
    assert_eq!(io::read_midi(desk.path("a.mid")).unwrap().cues.len(), 2);
    let none = desk.run("pitch <a>.wav --midi a.mid --plot a.png --shortest 2").success();
    assert!(stderr(&none).contains("no notes were found"));
    desk.put_sound("silent.wav", &[0.0]).run("pitch silent.wav --plot a.png").success();
}

#[test]
fn a_midi_file_replaces_no_recording() {
    let desk = Desk::new();
    desk.put_sound("a.wav", &tone(220.0)).put_sound("b.wav", &tone(330.0));
    let before = desk.bytes("a.wav");
    assert!(stderr(&desk.run("pitch --midi a.wav b.wav").code(2)).contains(".mid"));
    assert!(stderr(&desk.run("pitch a.wav b.wav --midi a.mid").code(2)).contains("one recording"));
    desk.run("pitch a.wav --gate -20").code(2);
    assert_eq!(desk.bytes("a.wav"), before);
}

#[test]
fn a_channel_that_is_half_a_period_late_does_not_raise_the_pitch() {
    let (desk, left) = (Desk::new(), tone(98.0));
    let pairs =
        |delay: usize| Vec::from_iter(left[delay..].iter().zip(&left).flat_map(|(&a, &b)| [a, b]));
    let run =
        desk.put_channels("a.wav", 2, &pairs(225)).run("pitch a.wav --track --json").success();
    let found = &json_lines(&run)[0];
    assert!(cents(f0_hz(found), 98.0) < 1.0 && cents(f0_hz(&found["track"][50]), 98.0) < 3.0);
    assert!(stderr(&run).contains("the channels cancel"));
    desk.put_channels("a.wav", 2, &pairs(20)).run("pitch a.wav").success().stderr("");
}
