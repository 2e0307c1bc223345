//! `timbre spikes`.

use approx::assert_abs_diff_eq;
use serde_json::json;
use timbre_bench::{RATE, signal_to_error_db, tone};
use timbre_models::io;
use timbre_models::spike::{Code, synthesize};

use crate::{Desk, json_lines, number, stderr, stdout};

/// A desk with short tones: `low.wav`, `near.wav` a semitone above it, and `high.wav`.
fn tones() -> Desk {
    let desk = Desk::new();
    for (name, hz) in [("low.wav", 220.0), ("near.wav", 233.0), ("high.wav", 1760.0)] {
        desk.put_sound(name, &tone(hz)[..4000]);
    }
    desk
}

#[test]
fn a_code_has_the_ratio_that_is_asked_for_and_reported() {
    let desk = tones();
    let run = desk.run("spikes encode low.wav --snr 20 -o low.json --json").success();
    let (summary, code) = (&json_lines(&run)[0], io::read_model(desk.path("low.json")));
    let code: Code = code.unwrap();
    assert!(summary["count"] == code.spikes.len() && number(summary, "snr_db").floor() == 20.0);
    let played = synthesize(&code, RATE, &Default::default()).unwrap();
    assert!(signal_to_error_db(&desk.audio("low.wav").samples, &played) >= 20.0);

    let run = desk.run("spikes encode low.wav --snr 20 --count 3 -o low.json").success();
    assert!(stdout(&run).contains("3 spikes") && stderr(&run).contains("short of 20 dB"));
}

#[test]
fn a_plot_has_a_mark_for_each_spike() {
    let desk = tones();
    let discs = [10, 30].map(|count| {
        desk.run(&format!("spikes encode low.wav --count {count} -o c.json --plot a.svg"))
            .success();
        desk.run("plot c.json -o b.svg").success();
        let [over, alone] =
            ["a.svg", "b.svg"].map(|name| String::from_utf8(desk.bytes(name)).unwrap());
        assert!(over.contains("recording") && !alone.contains("recording"));
        alone.matches("<circle").count()
    });
    assert_eq!(discs[1] - discs[0], 20);
}

#[test]
fn recordings_and_codes_give_the_same_distances() {
    let desk = tones();
    desk.run("spikes encode low.wav --count 40 -o low.json").success();
    let run = |files: &str| {
        json_lines(&desk.run(&format!("spikes distance {files} --count 40 --json")).success())
    };
    let pair = run("low.json high.wav").remove(0);
    assert_eq!(pair["distance"], run("high.wav low.wav")[0]["distance"]);
    assert_eq!(pair["partners"].as_array().unwrap().len(), 40);
    assert_eq!(stdout(&desk.run("spikes distance low.json low.wav --count 40")), "0.000000\n");

    let rows = run("--matrix .");
    assert_eq!([&rows[1]["nearest"], &rows[2]["nearest"]], [&rows[2]["file"], &rows[1]["file"]]);
    assert_abs_diff_eq!(
        rows[0]["distances"][1].as_f64().unwrap(),
        number(&pair, "distance"),
        epsilon = 1e-7
    );
}

#[test]
fn silence_and_the_shortest_sounds_have_codes() {
    let desk = Desk::new();
    for samples in [&[0.0; 100][..], &[0.5], &tone(440.0)[..7]] {
        desk.put_sound("in.wav", samples);
        let run = desk.run("spikes encode in.wav -o c.json --plot c.svg --json").success();
        assert_eq!(json_lines(&run)[0]["snr_db"].is_null(), samples.len() != 7);
        assert_eq!(stdout(&desk.run("spikes distance in.wav c.json").success()), "0.000000\n");
    }
}

#[test]
fn mistakes_are_named() {
    let desk = tones();
    desk.put_sound("nan.wav", &[0.0, f32::NAN]).run("spikes encode low.wav -o c.json").success();
    desk.edit("c.json", "/spikes/2/frequency_hz", json!(0));
    for (line, exit, cause) in [
        ("encode low.wav --count 0 -o x.json", 2, "count"),
        ("encode low.wav -o x.wav", 2, "not audio"),
        ("encode low.wav -o x.svg --plot ./x.svg", 2, "different names"),
        ("encode low.wav -o low.wav", 1, "replace an input"),
        ("encode low.wav --min-frequency 30000 --max-frequency 40000 -o x.json", 1, "half"),
        ("encode nan.wav -o x.json", 1, "sample 1"),
        ("distance low.wav", 2, "--matrix"),
        ("distance low.wav high.wav --time-weight 0.9", 2, "time_weight"),
        ("distance low.wav edited", 1, "spikes[2].frequency_hz"),
    ] {
        let run = desk.run(&format!("spikes {line}")).code(exit);
        assert!(stderr(&run).contains(cause) && stdout(&run).is_empty(), "{}", stderr(&run));
    }
    assert_eq!(
        json_lines(&desk.run("spikes distance --matrix . --count 5 --json").code(1)).len(),
        3
    );
}
