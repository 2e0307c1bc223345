//! Sample libraries in, and out again.

use serde_json::json;
use timbre_bench::{cents, corpus};
use timbre_models::f0::midi_to_hz;
use timbre_models::io;

use crate::{Desk, f0_hz, json_lines, note, rms_db, stderr, stdout};

const SFZ: &str = "<group> hivel=60 loop_start=13230 loop_end=22049
<region> sample=a.wav key=a3
<group> lovel=61
<region> sample=b.wav key=57
<region> sample=c.wav key=64
<region> sample=pedal.wav on_locc64=64
<group> trigger=release
<region> sample=c.wav key=64 offset=30000
";

fn library() -> Desk {
    let desk = Desk::new();
    for (name, key) in [("a", 57.0), ("b", 57.0), ("c", 64.0)] {
        desk.put_sound(&format!("lib/{name}.wav"), &note(midi_to_hz(key)));
    }
    desk.put("lib/lib.sfz", SFZ.as_bytes());
    desk
}

/// Checks the pitch of a key that is held for three seconds, and gives its level near the end.
fn held_db(desk: &Desk, key: f64) -> f64 {
    desk.run(&format!("instrument play model --note {} --duration 3 -o out.wav", midi_to_hz(key)))
        .success();
    let pitch = json_lines(&desk.run("pitch out.wav --json").success()).remove(0);
    assert!(cents(f0_hz(&pitch), midi_to_hz(key)) < 10.0, "{pitch}");
    rms_db(&desk.audio("out.wav").samples[120_000..130_000])
}

#[test]
fn an_sfz_or_its_folder_builds_either_kind_and_ends_with_a_summary() {
    let desk = library();
    let run = desk.run("instrument build lib/lib.sfz -o model").success();
    assert!(stdout(&run).starts_with("default, velocity 30: bands at A3\ndefault, velocity 94: bands at A3 E4\nUsed 3 of 5 files: 2 skipped"));
    assert!(stdout(&run).ends_with("\n3 notes from A3 to E4 in 2 layers\n"));
    assert!(
        stderr(&run).contains("c.wav: skipped, as it is a key-off noise")
            && held_db(&desk, 60.0) > -30.0
    );

    let run = desk.run("instrument build lib --keep-recordings -o model").success();
    assert!(
        stdout(&run).ends_with("in 2 layers, and 1 key-off noise\n")
            && held_db(&desk, 60.0) > -30.0
    );
    assert!(desk.bytes("model").len() < desk.bytes("lib/a.wav").len());
}

#[test]
fn a_missing_sample_is_named_with_its_line_and_no_input_is_replaced() {
    let desk = library();
    desk.put("lib/lib.sfz", SFZ.replace("b.wav", "gone.wav").as_bytes());
    let run = desk.run("instrument build lib/lib.sfz -o model").code(1);
    assert!(stderr(&run).contains("lib.sfz: line 4: the sample lib/gone.wav is not there"));
    assert!(desk.path("model").exists());
    assert!(
        stderr(&desk.run("instrument build lib -o lib/lib.sfz").code(1)).contains("would replace")
    );
}

#[test]
fn damaged_recordings_are_named() {
    let desk = library();
    desk.run("instrument build lib --keep-recordings -o model").success();
    let text = desk.json("model")["recordings"][1]["partials"].as_str().unwrap().to_owned();
    for (pointer, value, message) in [
        ("partials", json!(text[..text.len() / 2]), "recordings[1]: partials is damaged"),
        ("partials", json!("é"), "recordings[1]: partials is damaged"),
        ("loop_secs", json!([0.5, 0.1]), "recordings[1].loop_secs[1] is 0.1"),
    ] {
        desk.edit("model", &format!("/recordings/1/{pointer}"), value);
        assert!(
            stderr(&desk.run("instrument play edited --note A3 -o out.wav").code(1))
                .contains(message)
        );
    }
}

#[test]
fn an_exported_library_builds_the_instrument_again() {
    let desk = library();
    desk.run("instrument build lib --keep-recordings -o a=b.json").success();
    let run = desk.run("instrument export a=b.json --key-step 6 --out-dir out").success();
    assert_eq!(stdout(&run), "out/a-b.sfz: 6 samples, 6 looped\n");
    assert!(io::read_sfz(desk.path("out/a-b.sfz")).unwrap().iter().all(|region| !region.missing));
    desk.put("model", &desk.bytes("a=b.json"));
    let before_db = held_db(&desk, 60.0);
    desk.run("instrument build out --keep-recordings -o model").success();
    assert!((held_db(&desk, 60.0) - before_db).abs() < 1.0);
}

#[test]
fn thinned_partials_are_small_and_play_the_note() {
    let desk = Desk::with_models();
    desk.run("analyze note.wav --thin 30 -o thin").success();
    assert!(5 * desk.bytes("thin").len() < desk.bytes("partials").len());
    desk.run("synth thin -o out.wav").success();
    assert!(timbre_bench::signal_to_error_db(&note(220.0), &desk.audio("out.wav").samples) > 30.0);
    desk.run("analyze note.wav --thin 30 --level hla -o thin").code(2);
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn real_libraries_build_whole_from_their_names_alone() {
    let desk = Desk::new();
    for (folder, summary) in [
        ("bells/samples", "10 notes from C4 to A#5 in 1 layer\n"),
        ("accordion", "17 notes from B2 to G5 in 1 layer, and 17 key-off noises\n"),
    ] {
        let folder = corpus("libraries").join(folder);
        let files = walk(&folder);
        let run = desk
            .command("instrument build --keep-recordings --max-layers 1 -o model")
            .args(&files)
            .assert()
            .success();
        assert!(stdout(&run).ends_with(summary), "{}", stdout(&run));
        let samples = |file| io::read_audio(file, &Default::default()).unwrap().samples.len();
        assert!(desk.bytes("model").len() < 2 * files.iter().map(samples).sum::<usize>());
    }
    assert!(held_db(&desk, 61.0) > -35.0);
}

fn walk(path: &std::path::Path) -> Vec<std::path::PathBuf> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| walk(&entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(io::is_audio_path(path).then(|| path.to_owned())),
    }
}
