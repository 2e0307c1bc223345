//! Bad files and bad flags get a message, and leave no output behind.

use serde_json::json;
use timbre_bench::tone;

use crate::{Desk, stderr};

#[test]
fn a_model_edited_into_nonsense_names_the_field() {
    let desk = Desk::with_models();
    for (model, pointer, value, named) in [
        ("hla", "/duration_secs", json!(-1), "duration_secs"),
        (
            "hla",
            "/partials/0/envelope/start_of_attack/time_secs",
            json!(-0.1),
            "partials[0].envelope.start_of_attack.time_secs",
        ),
        (
            "hla",
            "/partials/2/envelope/start_of_release/time_secs",
            json!(0.01),
            "partials[2].envelope.start_of_release.time_secs",
        ),
        ("hla", "/partials/1/shimer", json!(0), "shimer"),
        ("hla", "/version", json!(99), "version 99"),
        ("mda", "/envelope/attack_secs/first", json!(-0.1), "envelope.attack_secs"),
        ("mda", "/spectrum/brightness", json!("high"), "spectrum.brightness"),
        ("mda", "/spectrum/warmth", json!(1), "warmth"),
        ("mda", "/partial_count", json!(0), "partial_count"),
        ("mda", "/version", json!(99), "version 99"),
    ] {
        desk.edit(model, pointer, value);
        for command in ["synth -o out.wav", "describe", "analyze -o out.sdif", "plot -o out.svg"] {
            let message = stderr(&desk.run(&format!("{command} edited")).code(1).stdout(""));
            assert!(
                message.starts_with("error: edited: line 1") && message.contains(named),
                "{message}"
            );
        }
    }
    assert_eq!(desk.names(""), ["edited", "hla", "mda", "note.wav", "partials"]);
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
        ("resynth a.wav -o -", "for input only"),
        ("resynth a.wav a.wav -o b.wav", "--out-dir"),
        ("resynth a.wav -o b.wav --sigma-periods 9", "sigma_periods"),
        ("analyze a.wav -o b.wav", ".sdif"),
        ("analyze a.wav -o b.json", "--level hla"),
        ("analyze a.wav --level partials -o b.JSON", "--level hla"),
        ("analyze a.wav --level ida -o b.json", "mda"),
        ("analyze a.wav --level hla --formants 2 -o b.json", "--level mda"),
        ("resynth a.wav --level mda --formants 33 --out-dir b", "max_formants"),
        ("synth a.json -o b.wav --set warmth=1", "brightness, tristimulus1"),
        ("synth a.json -o b.wav --set brightness", "expected NAME=VALUE"),
        ("synth a.json -o b.wav --set brightness=0.5", "from 1 to 1000"),
        ("synth a.json -o b.wav --set odd=nan", "from 0 to 1"),
        ("synth a.json -o b.wav --set odd=", "from 0 to 1"),
        ("synth a.json -o b.wav --variation -1", "variation"),
        ("synth a.json -o b.wav --variation nan", "variation"),
        ("describe a.wav --json --csv", "--csv"),
        ("plot a.wav --view mda -o b.svg", "envelopes"),
        ("plot a.wav -o b.pdf", ".svg or .png"),
        ("plot a.wav -o svg", ".svg or .png"),
        ("synth a.sdif -o b.wav --sample-rate 1", "sample_rate_hz"),
    ] {
        assert!(stderr(&desk.run(line).code(2)).contains(cause), "{line}");
    }
    assert_eq!(desk.names(""), ["a.wav"]);
}
