//! `timbre envelopes`, `timbre impacts`, and their plots.

use std::f64::consts::TAU;

use serde_json::Value;
use timbre_bench::{RATE, cents, noise, sample, signal_to_error_db};

use crate::{Desk, f0_hz, json_lines, note, number, rms_db, stderr, stdout};

/// A desk with three notes in `notes/`, of which `notes/b/pluck.wav` grows duller as it dies.
fn notes() -> Desk {
    let pluck = sample(0.6, RATE, |t| {
        let harmonic = |k: f64| 0.3 / k * (-3.0 * k * t).exp() * (TAU * 330.0 * k * t).sin();
        (1..=6).map(f64::from).map(harmonic).sum::<f64>() * (t / 0.01).min(1.0)
    });
    let desk = Desk::new();
    desk.put_sound("notes/a/low.wav", &note(220.0)).put_sound("notes/a/high.wav", &note(440.0));
    desk.put_sound("notes/b/pluck.wav", &pluck);
    desk
}

/// A desk with four hits in `hits/`, of unlike lengths and lead-ins.
fn hits() -> Desk {
    let desk = Desk::new();
    for index in 0..4u8 {
        let k = f64::from(index);
        let mode = |t: f64, hz: f64| (-(30.0 + 5.0 * k) * t).exp() * (TAU * hz * t).sin();
        let hit =
            sample(0.2 + 0.02 * k, RATE, |t| 0.4 * mode(t, 500.0) + 0.1 * k * mode(t, 1900.0));
        desk.put_sound(
            &format!("hits/{index}.wav"),
            &[vec![0.0; 999 * usize::from(index)], hit].concat(),
        );
    }
    desk
}

fn shares(summary: &Value) -> Vec<f64> {
    serde_json::from_value(summary["explained_variance"].clone()).unwrap()
}

fn drawn(desk: &Desk, name: &str) -> String {
    desk.run(&format!("plot {name} -o plot.svg")).success();
    String::from_utf8(desk.bytes("plot.svg")).unwrap()
}

#[test]
fn a_note_is_rebuilt_edited_and_blended_on_learnt_bases() {
    let desk = notes();
    let summary = &json_lines(&desk.run("envelopes learn notes -o b.json --json").success())[0];
    assert!(summary["count"] == 3 && shares(summary).is_sorted() && shares(summary)[1] > 0.96);
    assert!(drawn(&desk, "b.json").contains("basis 4"));

    let apply = |flags: &str| {
        let line = format!("envelopes apply b.json notes/b/pluck.wav {flags} -o out.wav --json");
        let note = json_lines(&desk.run(&line).success())[0]["note"].clone();
        (note["harmonics"][0]["weights"].clone(), desk.audio("out.wav").samples)
    };
    let pluck = desk.audio("notes/b/pluck.wav").samples;
    let [(one, rough), (four, close)] = ["--components 1", "--components 4"].map(apply);
    assert_eq!([&one, &four].map(|weights| weights.as_array().unwrap().len()), [1, 4]);
    assert!(signal_to_error_db(&pluck, &close) > signal_to_error_db(&pluck, &rough) + 6.0);

    let [free, held] = ["--shift 2=3", "--shift 2=3 --hold"].map(apply);
    assert!(held.0[1].as_f64() < free.0[1].as_f64() && rms_db(&held.1) < rms_db(&free.1));
    apply("--toward notes/a/low.wav");
    assert!(cents(f0_hz(&desk.describe("out.wav")), (330.0f64 * 220.0).sqrt()) < 5.0);

    desk.run("envelopes apply b.json notes/b/pluck.wav --shift 60=1 -o x.wav").code(1);
    desk.run("envelopes apply b.json notes/b/pluck.wav -o notes/b/pluck.wav").code(1);
    for len in [1, 7, 100] {
        desk.put_sound("short.wav", &noise(len, 1));
        desk.run("envelopes apply b.json short.wav -o out.wav").success();
        assert_eq!(desk.audio("out.wav").samples.len(), len);
    }
}

#[test]
fn new_hits_depend_on_the_seed_and_not_on_the_threads() {
    let desk = hits();
    for (jobs, seed) in [(1, 0), (8, 0), (8, 1)] {
        let run = desk.run(&format!("impacts learn hits -o {jobs}.json --jobs {jobs} --json"));
        assert!(shares(&json_lines(&run.success())[0])[5] > 0.96);
        let sample = format!("impacts sample {jobs}.json --count 3 --out-dir {jobs}-{seed}");
        desk.run(&format!("{sample} --jobs {jobs} --seed {seed}")).success();
    }
    assert_eq!(desk.names("1-0"), ["hit-001.wav", "hit-002.wav", "hit-003.wav"]);
    let [one, eight, other] =
        ["1-0", "8-0", "8-1"].map(|f| desk.bytes(&format!("{f}/hit-003.wav")));
    assert!(one == eight && one != other && desk.bytes("1.json") == desk.bytes("8.json"));
    assert!(drawn(&desk, "1.json").contains("Spectral bases"));
    desk.run("impacts sample 1.json --variation 3 --out-dir x").code(2);
}

#[test]
fn a_take_is_split_and_a_model_with_no_recordings_is_sampled_played_and_drawn() {
    let desk = hits();
    let take: Vec<_> =
        (0..4).map(|index| desk.audio(&format!("hits/{index}.wav")).samples).collect();
    desk.put_sound("take.wav", &take.join(&[0.0; 8820][..]));
    let run = desk.run("impacts learn take.wav hits/0.wav --no-recordings -o m.json").success();
    assert_eq!(
        (stdout(&run), stderr(&run)),
        ("m.json: 5 hits\n  take.wav: 4 hits\n".into(), String::new())
    );
    assert_eq!(desk.json("m.json")["format"], "timbre/compact-impacts");
    desk.run("impacts sample m.json --count 2 --out-dir new").success();
    desk.run("synth m.json -o first.wav").success();
    let [first, second] = [1, 2].map(|n| desk.bytes(&format!("new/hit-00{n}.wav")));
    assert!(first == desk.bytes("first.wav") && first != second);
    assert!(drawn(&desk, "m.json").contains("new hit 3"));

    let summary = |flags| {
        json_lines(&desk.run(&format!("impacts learn take.wav -o m.json --json {flags}")).success())
            .remove(0)
    };
    let second_secs = summary("--jobs 1")["takes"][0]["onsets_secs"][1].as_f64().unwrap();
    assert!((second_secs - (0.4 + 999.0 / RATE)).abs() < 0.004, "{second_secs}");
    assert!(summary("--no-split")["count"] == 1 && summary("--min-gap-secs 5")["count"] == 1);
}

#[test]
fn copies_are_cut_to_their_rank_with_a_warning() {
    let (desk, copies) = (hits(), ["hits/1.wav"; 10].join(" "));
    let run = desk.run(&format!("impacts learn {copies} --spectral-bases 10 -o m.json")).success();
    assert!(stderr(&run).contains("number of spectral bases is cut to 1"));
    assert!(stdout(&run).contains("10 hits"));
    desk.run("impacts sample m.json --count 1 --out-dir new").success();
    assert!(rms_db(&desk.audio("new/hit-001.wav").samples) > -30.0);
}

#[test]
fn bad_and_silent_files_are_named_and_the_rest_are_learnt() {
    let desk = hits();
    desk.put_sound("hits/nan.wav", &[0.0, f32::NAN]).put_sound("hits/zeros.wav", &[0.0; 500]);
    for len in [0, 1, 7, 100] {
        desk.put_sound(&format!("hits/short-{len}.wav"), &noise(len, 1));
    }
    for command in ["impacts", "envelopes"] {
        let said = stderr(&desk.run(&format!("{command} learn hits -o {command}.json")).code(1));
        assert!(["nan.wav", "zeros.wav", "short-0.wav"].iter().all(|n| said.contains(n)), "{said}");
        assert_eq!(desk.json(&format!("{command}.json"))["format"], format!("timbre/{command}"));
        let run = desk.run(&format!("{command} learn hits/zeros.wav -o none.json")).code(1);
        assert!(stderr(&run).contains("to learn from") && !desk.path("none.json").exists());
    }
}

#[test]
fn wrong_options_are_wrong_usage() {
    let desk = Desk::new();
    for line in [
        "envelopes learn a.wav -o b.json --components 0",
        "envelopes learn a.wav -o b.wav",
        "envelopes apply b.json a.wav -o o.wav --shift 0=1",
        "envelopes apply b.json a.wav -o o.wav --toward c.wav --amount 2",
        "impacts learn a.wav -o m.json --window-secs 5",
        "impacts learn a.wav -o m.json --min-gap-secs 0",
        "impacts learn a.wav -o m.json --no-recordings --scale power",
        "impacts sample m.json --count 0 --out-dir new",
        "impacts modes a.wav -o m.json --count 0",
        "plot . --view hla -o map.png",
    ] {
        desk.run(line).code(2);
    }
}

#[test]
fn the_modes_of_a_hit_are_stored_and_drawn() {
    let desk = hits();
    desk.run("impacts modes hits/2.wav --count 2 -o modes.json").success();
    let second = &desk.json("modes.json")["modes"][1];
    assert_eq!(
        ["frequency_hz", "decay_per_sec"].map(|key| number(second, key).round()),
        [1900.0, 40.0]
    );
    assert!(drawn(&desk, "modes.json").contains("2 in all"));
}

#[test]
fn a_folder_is_drawn_as_a_map_with_its_names_as_text() {
    let desk = notes();
    desk.put_sound("notes/x&y/note.wav", &note(300.0));
    let map = drawn(&desk, "notes");
    assert!(map.contains("Component 3") && map.contains("x&amp;y"));
    assert!(stderr(&desk.run("plot notes/b -o map.png").code(1)).contains("two different"));
}
