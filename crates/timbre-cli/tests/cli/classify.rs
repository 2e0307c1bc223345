//! `timbre classify`.

use serde_json::{Value, json};
use timbre_bench::figures::assert_published;
use timbre_bench::{RATE, corpus, noise};

use crate::{Desk, json_lines, note, number, stderr, stdout};

/// The harmonics of [`note`], dying away.
fn plucked(f0_hz: f64) -> Vec<f32> {
    let decay = |n: i32| (-8.0 * f64::from(n) / RATE).exp() as f32;
    (0..).zip(note(f0_hz)).map(|(n, sample)| sample * decay(n)).collect()
}

/// Three notes in each of `notes/held` and `notes/pincé`.
fn with_classes() -> Desk {
    let desk = Desk::new();
    for f0_hz in [220.0, 262.0, 330.0] {
        desk.put_sound(&format!("notes/held/{f0_hz}.wav"), &note(f0_hz));
        desk.put_sound(&format!("notes/pincé/{f0_hz}.wav"), &plucked(f0_hz));
    }
    desk
}

#[test]
fn a_trained_classifier_names_new_notes_and_models() {
    let desk = with_classes();
    desk.run("classify train notes -o classes.json").success();
    desk.put_sound("a.wav", &plucked(294.0)).put_sound("b.wav", &note(247.0));
    desk.put_sound("hiss.wav", &noise(22_050, 1));
    desk.run("analyze b.wav --level hla -o b.json").success();

    let run = desk.run("classify predict classes.json a.wav b.json hiss.wav --json").success();
    let lines = json_lines(&run);
    assert_eq!([&lines[0]["class"], &lines[1]["class"]], ["pincé", "held"]);
    assert!(number(&lines[0], "confidence") > 0.9);
    assert_eq!(lines[0]["confidence"], lines[0]["probabilities"]["pincé"]);
    assert_eq!(
        lines[2],
        json!({"file": "hiss.wav", "class": null, "confidence": null, "probabilities": null})
    );

    let run = desk.run("classify predict classes.json missing.wav b.wav hiss.wav").code(1);
    assert_eq!(stdout(&run), "b.wav: held (confidence 1.00)\nhiss.wav: no pitch\n");
}

#[test]
fn evaluating_goes_on_past_unpitched_and_broken_files() {
    let desk = with_classes();
    desk.put_sound("notes/held/silence.wav", &[0.0; 4410]);
    let run = desk.run("classify evaluate notes").success();
    assert!(stdout(&run).contains("  .  3  |  2 pincé\n\n6 of 6 correct"), "{}", stdout(&run));
    assert!(stderr(&run).contains("silence.wav: the sound has no pitch"));
    assert!(stderr(&run).contains("\"held\" has only 3 notes"));

    desk.put("notes/held/broken.wav", b"RIFF");
    let run = desk.run("classify evaluate notes --json --quiet").code(1);
    let expected = json!({
        "file": "notes",
        "correct": 6,
        "total": 6,
        "classes": ["held", "pincé"],
        "confusion": [[3, 0], [0, 3]],
    });
    assert_eq!(json_lines(&run), [expected]);
    assert!(stderr(&run).contains("broken.wav") && !stderr(&run).contains("warning"));
}

#[test]
fn mistakes_get_a_reason_and_write_nothing() {
    let desk = with_classes();
    desk.put("empty/readme.txt", b"")
        .run("analyze notes/held/220.wav --level hla -o hla")
        .success();
    let mistakes = [
        ("train empty -o out", 1, "holds no audio files"),
        ("train missing -o out", 1, "missing"),
        ("train notes/held -o out", 1, "at least two classes, and all are of \"held\""),
        ("train notes/held/220.wav -o out", 1, "not a folder"),
        ("train notes -o notes/held/220.wav", 1, "would replace an input"),
        ("train notes -o out.wav", 2, "not audio"),
        ("predict hla notes", 1, "classifier"),
    ];
    for (line, code, reason) in mistakes {
        let message = stderr(&desk.run(&format!("classify {line}")).code(code));
        assert!(message.contains(reason), "{line}: {message}");
    }
    assert_eq!(desk.names(""), ["empty", "hla", "notes"]);
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn five_instruments_are_told_apart() {
    let run = Desk::new().command("classify evaluate --json").arg(corpus("five")).assert();
    let found: Value = json_lines(&run.success()).remove(0);
    println!("five: {found}");
    assert_eq!(found["total"], 150);
    assert_published("`classify evaluate` | {} of 150", &[number(&found, "correct")], 1.0);
}
