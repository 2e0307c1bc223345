//! Bad files and bad flags get a message, and leave no output behind.

use timbre_bench::tone;

use crate::{Desk, stderr};

#[test]
fn a_bad_recording_is_named_with_its_cause() {
    let desk = Desk::new();
    let mut poisoned = tone(440.0);
    (poisoned[1234], poisoned[2000]) = (f32::NAN, f32::INFINITY);
    desk.put_sound("nan.wav", &poisoned)
        .put_sound("none.wav", &[])
        .put("zero.wav", b"")
        .put("text.wav", b"hello, world");
    let before = desk.names("");
    for (name, cause) in [
        ("nan.wav", "1234"),
        ("none.wav", "shortest usable length"),
        ("zero.wav", "empty"),
        ("text.wav", "not"),
        ("missing.wav", "os error"),
    ] {
        for command in ["pitch", "analyze -o out.sdif", "resynth -o out.wav", "plot -o out.svg"] {
            let message = stderr(&desk.run(&format!("{command} {name}")).code(1).stdout(""));
            assert!(
                message.starts_with(&format!("error: {name}: ")) && message.contains(cause),
                "{message}"
            );
        }
        assert!(stderr(&desk.run(&format!("synth {name} -o out.wav")).code(1)).contains(name));
    }
    assert_eq!(desk.names(""), before);
}

#[test]
fn an_input_is_never_replaced() {
    let desk = Desk::new();
    desk.put_sound("a.wav", &tone(440.0)).run("analyze a.wav -o m").success();
    desk.put("m.svg", &desk.bytes("m"));
    let before = ["a.wav", "m", "m.svg"].map(|name| desk.bytes(name));
    for line in [
        "resynth a.wav -o ./a.wav",
        "resynth . --out-dir .",
        "analyze a.wav -o a.wav",
        "synth m -o m",
        "plot m.svg -o m.svg",
    ] {
        assert!(stderr(&desk.run(line).code(1)).contains("would replace an input"), "{line}");
    }
    assert!(before == ["a.wav", "m", "m.svg"].map(|name| desk.bytes(name)));
}

#[test]
fn an_empty_folder_is_an_error() {
    let desk = Desk::new();
    assert!(
        stderr(&desk.put("in/notes.txt", b"").run("pitch in").code(1)).contains("no audio files")
    );
}

#[test]
fn wrong_usage_exits_with_2() {
    let desk = Desk::new();
    desk.put_sound("a.wav", &tone(440.0));
    for (line, cause) in [
        ("pitch", "FILE"),
        ("pitch a.wav --jobs 0", "--jobs"),
        ("pitch a.wav --channel 0", "from 1"),
        ("pitch a.wav --hint H9", "note name"),
        ("pitch a.wav --min-f0 nan", "min_f0_hz"),
        ("pitch a.wav --min-f0 500 --max-f0 400", "max_f0_hz"),
        ("resynth a.wav", "--output"),
        ("resynth a.wav a.wav -o b.wav", "--out-dir"),
        ("resynth a.wav -o b.mp3", ".wav"),
        ("resynth a.wav -o b.wav --sigma-periods 9", "sigma_periods"),
        ("analyze a.wav -o b.wav", ".sdif"),
        ("plot a.wav -o b.pdf", ".svg or .png"),
        ("plot a.wav -o svg", ".svg or .png"),
        ("synth a.sdif -o b.wav --sample-rate 1", "sample_rate_hz"),
    ] {
        assert!(stderr(&desk.run(line).code(2)).contains(cause), "{line}");
    }
    assert_eq!(desk.names(""), ["a.wav"]);
}
