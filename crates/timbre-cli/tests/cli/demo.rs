//! `timbre demo`.

use approx::assert_abs_diff_eq;
use timbre_bench::signal_to_error_db;

use crate::{Desk, number, rms_db, stdout};

#[test]
fn the_demo_writes_what_its_page_shows() {
    let desk = Desk::new();
    desk.run("demo --out-dir .").success();
    let page = String::from_utf8(desk.bytes("index.html")).unwrap();
    let mut linked: Vec<_> =
        page.split("href=\"").skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
    linked.push("index.html");
    linked.sort();
    assert_eq!(linked, desk.names(""));

    let note = desk.audio("note.wav").samples;
    assert!(signal_to_error_db(&note, &desk.audio("partials.wav").samples) > 40.0);
    let sizes =
        [("partials", "sdif"), ("hla", "json"), ("mda", "json")].map(|(level, extension)| {
            assert!(page.contains(&format!("<img src=\"{level}.png\"")));
            assert!(page.contains(&format!("controls src=\"{level}.wav\"")));
            assert_abs_diff_eq!(
                rms_db(&desk.audio(&format!("{level}.wav")).samples),
                rms_db(&note),
                epsilon = 1.0
            );
            let size = desk.bytes(&format!("{level}.{extension}")).len();
            assert!(page.replace(',', "").contains(&format!("numbers in {size} bytes")));
            size
        });
    assert!(sizes[0] > sizes[1] && sizes[1] > sizes[2]);

    let [dark, plain, bright] = ["edit-dark.wav", "mda.wav", "edit-bright.wav"]
        .map(|file| number(&desk.describe(file), "brightness"));
    assert!(1.5 * dark < plain && 1.5 * plain < bright, "{dark} {plain} {bright}");

    let pitches_hz = ["morph-25.wav", "morph-50.wav", "morph-75.wav"]
        .map(|file| number(&desk.describe(file), "f0_hz"));
    assert!(225.0 < pitches_hz[0] && pitches_hz.is_sorted() && pitches_hz[2] < 325.0);
    let melody = stdout(&desk.run("pitch melody.wav --notes").success());
    assert!(["A3", "C#4", "E4", "A4"].iter().all(|name| melody.contains(name)), "{melody}");

    let [piece, slow] = ["piece.wav", "piece-slow.wav"].map(|file| desk.audio(file).samples);
    assert_eq!(slow.len(), 2 * piece.len());
    assert_abs_diff_eq!(rms_db(&slow), rms_db(&piece), epsilon = 0.5);

    desk.run("synth mda.json --variation 1 --seed 2 -o again.wav").success();
    assert!(desk.bytes("again.wav") == desk.bytes("variation-2.wav"));
}
