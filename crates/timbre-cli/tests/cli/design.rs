//! `timbre design render` and `match`, and their plots.

use approx::assert_abs_diff_eq;
use serde_json::json;
use timbre_bench::{RATE, amplitude_at, tone};

use crate::{Desk, json_lines, number, rms_db, stderr, stdout};

/// A desk with a short blow on wood at 700 Hz, as `knock.wav` and `knock.json`.
fn knock() -> Desk {
    let desk = Desk::new();
    desk.run("design render wood --set frequency_hz=700 -o knock.wav --save-patch knock.json")
        .success();
    desk
}

/// The words of a picture, which must be well-formed.
fn words(desk: &Desk, name: &str) -> String {
    let text = String::from_utf8(desk.bytes(name)).unwrap();
    let document = roxmltree::Document::parse(&text).unwrap();
    document.descendants().filter(|node| node.is_text()).filter_map(|node| node.text()).collect()
}

#[test]
fn a_saved_patch_holds_the_settings_and_plays_the_same() {
    let desk = knock();
    let level = |hz| amplitude_at(&desk.audio("knock.wav").samples, RATE, hz);
    assert!(level(700.0) > 100.0 * level(520.0));
    desk.run("design render knock.json -o again.wav").success();
    assert!(desk.bytes("again.wav") == desk.bytes("knock.wav"));

    desk.run("design render squeak --duration 0.25 --sample-rate 48000 -o short.wav").success();
    let short = desk.audio("short.wav");
    assert_eq!((short.samples.len(), short.sample_rate_hz), (12_000, 48_000.0));
}

#[test]
fn a_match_has_the_pitch_the_level_and_the_length_of_the_recording() {
    let desk = knock();
    let run = desk.run("design match knock.wav --evaluations 30 -o found.json --json").success();
    let (summary, found) = (json_lines(&run).remove(0), desk.json("found.json"));
    assert!(summary["contact"] == "impact" && summary["evaluations"] == 30);
    assert_eq!(summary["parameters"]["decay_secs"], found["resonator"]["decay_secs"]);
    assert_abs_diff_eq!(number(&found["resonator"], "frequency_hz"), 700.0, epsilon = 2.0);
    desk.run("design render found.json -o found.wav").success();
    let [recording, played] = ["knock.wav", "found.wav"].map(|name| desk.audio(name).samples);
    assert!(played.len() == recording.len());
    assert_abs_diff_eq!(rms_db(&played), rms_db(&recording), epsilon = 0.1);
}

#[test]
fn a_match_from_a_preset_varies_only_what_is_named() {
    let desk = knock();
    let line = "design match knock.wav --from wood --vary frequency_hz --evaluations 40 -o w.json";
    let run = desk.run(&format!("{line} --keep-gesture")).success();
    assert!(stdout(&run).contains("distance of 0.0"), "{}", stdout(&run));
    let (found, hidden) = (desk.json("w.json"), desk.json("knock.json"));
    assert_abs_diff_eq!(number(&found["resonator"], "frequency_hz"), 700.0, epsilon = 0.5);
    assert!(["contact", "exciter", "gesture"].iter().all(|key| found[key] == hidden[key]));

    desk.run("design match knock.wav --from squeak --evaluations 1 -o s.json").success();
    assert_eq!(desk.json("s.json")["gesture"].as_array().unwrap().len(), 13);
}

#[test]
fn the_seed_and_not_the_threads_decides_a_match() {
    let desk = knock();
    let [first, again, other] = ["1 --jobs 1", "1 --jobs 8", "2"].map(|rest| {
        let outputs = "-o p.json --save-search s.json";
        let line = format!("design match knock.wav --contact friction --evaluations 8 {outputs}");
        desk.run(&format!("{line} --seed {rest}")).success();
        [desk.bytes("p.json"), desk.bytes("s.json")]
    });
    assert!(first == again && first != other);
    assert!(desk.json("p.json")["contact"]["friction"].is_object());
}

#[test]
fn a_level_out_of_reach_gets_a_warning() {
    let desk = Desk::new();
    let faint: Vec<f32> = tone(440.0)[..2000].iter().map(|sample| 1e-9 * sample).collect();
    let run =
        desk.put_sound("faint.wav", &faint).run("design match faint.wav --evaluations 1 -o p");
    assert!(stderr(&run.success()).contains("gain is at its limit"));
}

#[test]
fn patches_matches_and_searches_are_drawn() {
    let desk = knock();
    desk.run("design match knock.wav --evaluations 9 -o p.json --save-search s.json --plot m.svg")
        .success();
    assert!(["recording", "9 trials"].iter().all(|word| words(&desk, "m.svg").contains(word)));
    let drawn = |name: &str| {
        desk.run(&format!("plot {name} -o out.svg")).success();
        words(&desk, "out.svg")
    };
    assert!(drawn("p.json").contains("Blows") && drawn("s.json").contains("stiffness"));
    desk.edit("p.json", "/gesture", json!([]));
    assert!(drawn("edited").contains("Mean spectrum"));
    desk.edit("s.json", "/trials", json!([]));
    assert!(drawn("edited").contains("0 trials"));
    desk.edit("s.json", "/names", json!(["<b>&", "\u{0}\u{ffff}"]));
    assert!(drawn("edited").contains("<b>&"));
    desk.edit("s.json", "/trials/0/loss", json!(-1e300));
    assert!(drawn("edited").contains("9 trials"));
    desk.edit("s.json", "/trials/0/loss", json!(f64::MAX));
    assert!(stderr(&desk.run("plot edited -o out.svg").code(1)).contains("cannot be drawn"));
}

#[test]
fn mistakes_are_named_and_write_nothing() {
    let desk = knock();
    desk.put_sound("silent.wav", &[0.0; 2000]).put_sound("nan.wav", &[0.0, f32::NAN]);
    for len in [0, 1, 7, 100] {
        desk.put_sound(&format!("{len}.wav"), &tone(440.0)[..len]);
    }
    desk.edit("knock.json", "/resonator/mass_kg", json!(0));
    let before = desk.names("");
    for (line, exit, cause) in [
        ("render gong -o x.wav", 2, "glass"),
        ("render gone.json -o x.wav", 1, "gone.json"),
        ("render edited -o x.wav", 1, "mass_kg"),
        ("render wood --set pitch=3 -o x.wav", 2, "frequency_hz"),
        ("render wood --set gain -o x.wav", 2, "NAME=NUMBER"),
        ("render wood --set gain=NaN -o x.wav", 2, "gain"),
        ("render wood --set roughness=1 -o x.wav", 2, "friction"),
        ("render wood --duration -1 -o x.wav", 2, "duration"),
        ("render wood --sample-rate 10 -o x.wav", 2, "sample_rate"),
        ("render wood --duration 3600 --sample-rate 192000 -o x.wav", 1, "limit"),
        ("render wood -o x --save-patch x", 2, "different names"),
        ("render knock.json -o x.wav --save-patch knock.json", 1, "replace an input"),
        ("match knock.wav -o x.wav", 2, "not audio"),
        ("match knock.wav -o x.json --save-search x.json", 2, "different names"),
        ("match knock.wav --from knock.json -o knock.json", 1, "replace an input"),
        ("match knock.wav --evaluations 0 -o x.json", 2, "evaluations"),
        ("match knock.wav --vary decay_secs -o x.json", 2, "--from"),
        ("match knock.wav --from wood --vary roughness -o x.json", 2, "friction"),
        ("match silent.wav -o x.json", 1, "silent"),
        ("match nan.wav -o x.json", 1, "sample 1"),
        ("match 0.wav -o x.json", 1, "shortest usable"),
        ("match 1.wav -o x.json", 1, "shortest usable length is 882"),
        ("match 7.wav -o x.json", 1, "shortest usable length is 882"),
        ("match 100.wav -o x.json", 1, "shortest usable length is 882"),
    ] {
        let run = desk.run(&format!("design {line}")).code(exit);
        assert!(stderr(&run).contains(cause) && stdout(&run).is_empty(), "{}", stderr(&run));
    }
    assert_eq!(desk.names(""), before);
}

#[test]
fn a_sound_past_full_scale_gets_one_warning_in_any_encoding() {
    let desk = Desk::new();
    for (flags, said) in
        [("--encoding float32", "past full scale"), ("--encoding int16", "scaled down")]
    {
        let warning = stderr(
            &desk.run(&format!("design render wood --set gain=9 -o loud.wav {flags}")).success(),
        );
        assert!(warning.contains(said) && warning.lines().count() == 1, "{warning}");
    }
    assert_eq!(stderr(&desk.run("design render wood -o fine.wav").success()), "");
}

#[test]
fn a_melody_is_matched_with_a_warning() {
    let desk = Desk::new();
    desk.put_sound("tune.wav", &[220.0, 330.0, 262.0].map(crate::note).concat());
    let run = desk.run("design match tune.wav --evaluations 1 -o p.json").success();
    assert!(stderr(&run).contains("no melody"));
}
