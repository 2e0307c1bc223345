//! `timbre describe`.

use approx::abs_diff_eq;
use serde_json::Value;
use timbre_bench::{noise, tone};
use timbre_models::attributes::Attribute;

use crate::{Desk, LEVELS, json_lines, number, stderr, stdout};

fn keys(object: &Value) -> Vec<&str> {
    object.as_object().unwrap().keys().map(String::as_str).collect()
}

#[test]
fn a_note_and_its_models_have_the_attributes_it_was_made_with() {
    let desk = Desk::with_models();
    // Harmonic k has an amplitude of 1/k.
    let share = |numbers: &[u8]| numbers.iter().map(|&k| 1.0 / f64::from(k)).sum::<f64>() / 2.929;
    for file in LEVELS.into_iter().chain(["note.wav"]) {
        let found = desk.describe(file);
        assert!(
            found["file"] == file && found["note"] == "A3" && found["vibrato_rate_hz"].is_null()
        );
        for (key, value, tolerance) in [
            ("duration_secs", 1.0, 1e-9),
            ("f0_hz", 220.0, 0.1),
            ("cents", 0.0, 1.0),
            ("brightness", 10.0 * share(&[1]), 0.15),
            ("brightness_hz", 2200.0 * share(&[1]), 33.0),
            ("tristimulus1", share(&[1]), 0.01),
            ("tristimulus2", share(&[2, 3, 4]), 0.01),
            ("tristimulus3", share(&[5, 6, 7, 8, 9, 10]), 0.01),
            ("odd", share(&[3, 5, 7, 9]), 0.01),
            ("even", share(&[2, 4, 6, 8, 10]), 0.01),
            ("attack_secs", 0.05, 0.01),
            ("sustain_secs", 0.55, 0.02),
            ("release_secs", 0.2, 0.02),
        ] {
            assert!(
                abs_diff_eq!(number(&found, key), value, epsilon = tolerance),
                "{key} in {found}"
            );
        }
    }
}

#[test]
fn every_sound_has_the_same_keys_with_null_for_what_it_lacks() {
    let desk = Desk::new();
    desk.put_sound("in/a.wav", &tone(440.0)).put_sound("in/b.wav", &noise(9000, 1));
    desk.put_sound("in/c.wav", &[0.3; 9000]).put_sound("in/d.wav", &[0.0; 9000]);
    let lines = json_lines(&desk.run("describe in --json").success().stderr(""));
    let mut expected = vec!["file", "duration_secs", "f0_hz", "note", "cents"];
    expected.extend(Attribute::ALL.iter().map(|each| each.name()).filter(|&name| name != "f0_hz"));
    expected.extend(["tristimulus3", "even", "irregularity_db", "brightness_hz"]);
    expected.extend(["nyquist_amplitude", "partial_count"]);
    assert_eq!(lines.iter().map(keys).collect::<Vec<_>>(), vec![expected; 4]);

    assert_eq!(lines[0]["partial_count"], 10);
    assert!(lines[1]["brightness"].is_null() && lines[1]["level_db"].is_f64());
    for silent in &lines[2..] {
        let present: Vec<_> =
            keys(silent).into_iter().filter(|&key| !silent[key].is_null()).collect();
        assert_eq!(present, ["file", "duration_secs", "partial_count"]);
    }
}

#[test]
fn csv_holds_what_json_does_under_one_header() {
    let desk = Desk::new();
    desk.put_sound("a.wav", &tone(440.0)).put("b.wav", b"no audio").put_sound("c.wav", &[0.0; 99]);
    let run = desk.run("describe b.wav a.wav c.wav --csv").code(1);
    assert!(stderr(&run).starts_with("error: b.wav: "));
    let csv = stdout(&run);
    let rows: Vec<Vec<_>> = csv.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(rows.len(), 3);
    for row in &rows[1..] {
        let object = desk.describe(row[0]);
        assert_eq!(rows[0], keys(&object));
        let cell = |key: &&str| object[key].to_string().replace('"', "").replace("null", "");
        assert_eq!(*row, rows[0].iter().map(cell).collect::<Vec<_>>());
    }
}

// Other systems refuse such names.
#[cfg(unix)]
#[test]
fn a_file_name_is_one_cell_and_never_a_formula() {
    let desk = Desk::new();
    for (name, cell) in [
        ("a,b", "\"a,b\""),
        ("a \"b\"\nc", "\"a \"\"b\"\"\nc\""),
        ("=SUM(1,2)", "\"./=SUM(1,2)\""),
        ("+1", "./+1"),
        ("-1", "./-1"),
        ("@a", "./@a"),
        ("\ta", "./\ta"),
        ("\ra", "\"./\ra\""),
    ] {
        let run = desk.put_sound(name, &[0.0; 441]).command("describe --csv --").arg(name).assert();
        let csv = stdout(&run.success());
        assert!(csv.split_once('\n').unwrap().1.starts_with(&format!("{cell},0.01,")), "{csv}");
    }
}

#[test]
fn the_table_has_its_decimal_points_in_line() {
    let desk = Desk::new();
    let text = stdout(&desk.put_sound("a.wav", &tone(443.0)).run("describe a.wav a.wav").success());
    let (first, second) = text.split_once("\n\n").unwrap();
    assert_eq!(first, second.trim_end());
    let rows: Vec<Vec<_>> = first.lines().map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(rows[0], ["a.wav"]);
    assert_eq!(rows[2..5], [["f0_hz", "443.00"], ["note", "A4"], ["cents", "11.8"]]);
    let mut columns: Vec<_> = first.lines().skip(1).filter_map(|line| line.find('.')).collect();
    columns.dedup();
    assert_eq!(columns.len(), 1);
}
