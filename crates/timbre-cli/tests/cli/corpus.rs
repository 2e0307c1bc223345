//! Real recordings, found through `TIMBRE_CORPUS`. With `--nocapture` these print their figures.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;
use timbre_bench::{cents, corpus, quantile, signal_to_error_db};
use timbre_models::{f0, io};

use crate::{Desk, f0_hz, json_lines, number, rms_db};

/// Each file of a set, with its published pitch.
fn notes(set: &str) -> (Vec<PathBuf>, Vec<f64>) {
    let table = fs::read_to_string(corpus("notes.csv")).unwrap();
    let rows =
        table.lines().map(|line| line.split(',').collect::<Vec<_>>()).filter(|row| row[1] == set);
    rows.map(|row| (corpus(row[0]), f0::midi_to_hz(row[3].parse().unwrap()))).unzip()
}

fn files_in(folder: &str) -> Vec<PathBuf> {
    fs::read_dir(corpus(folder)).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn pitches(files: &[PathBuf]) -> Vec<Value> {
    let lines = json_lines(&Desk::new().command("pitch --json").args(files).assert().success());
    assert_eq!(lines.len(), files.len());
    lines
}

/// Each recording with its copy from `resynth` at `level`. The files' stems must differ.
fn resynthesize(desk: &Desk, level: &str, files: &[PathBuf]) -> Vec<[PathBuf; 2]> {
    desk.command(&format!("resynth --level {level} --out-dir .")).args(files).assert().success();
    let copy = |file: &Path| desk.path("").join(file.with_extension("wav").file_name().unwrap());
    files.iter().map(|file| [file.clone(), copy(file)]).collect()
}

/// Reading refuses a sample that is not finite.
fn samples(pair: &[PathBuf; 2]) -> [Vec<f32>; 2] {
    pair.each_ref().map(|path| io::read_audio(path, &Default::default()).unwrap().samples)
}

/// The median and the worst tenth of the signal-to-error ratios.
fn resynthesis_db(name: &str, files: &[PathBuf]) -> [f64; 2] {
    let desk = Desk::new();
    let pairs = resynthesize(&desk, "partials", files);
    let ratios: Vec<f64> =
        pairs.iter().map(samples).map(|[sound, copy]| signal_to_error_db(&sound, &copy)).collect();
    let figures = [0.5, 0.1].map(|share| quantile(&ratios, share));
    println!("{name}: {figures:.1?} dB");
    figures
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn notes_have_their_published_pitch() {
    for set in ["notes", "vibrato"] {
        let (files, published_hz) = notes(set);
        let right = pitches(&files)
            .iter()
            .zip(published_hz)
            .filter(|(p, hz)| cents(f0_hz(p), *hz) < 50.0)
            .count();
        println!("{set}: {right} of {} within 50 cents", files.len());
        assert!(right as f64 >= 0.995 * files.len() as f64);
    }
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn a_piano_is_stiff_and_a_flute_is_not() {
    let [piano, flute] = ["five/piano", "five/flute"].map(|folder| {
        let values: Vec<_> = pitches(&files_in(folder))
            .iter()
            .map(|p| p["inharmonicity"].as_f64().unwrap())
            .collect();
        quantile(&values, 0.5)
    });
    assert!((1e-4..1e-3).contains(&piano) && flute < 1e-5, "piano {piano}, flute {flute}");
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn one_note_has_one_pitch_however_it_was_saved() {
    let plain_hz = f0_hz(&pitches(&[corpus("files/same-note/plain.wav")])[0]);
    for found in pitches(&files_in("files/same-note")) {
        assert!(cents(f0_hz(&found), plain_hz) < 3.0, "{found}");
    }
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn one_note_has_one_brightness_in_every_format_that_keeps_its_spectrum() {
    // Two rates cut off the upper harmonics, and eight bits bury them in noise.
    let lossy = ["22k.wav", "mulaw-8k.wav", "u8.wav"];
    let brightness = |file: &Path| {
        let run = Desk::new().command("describe --json").arg(file).assert().success();
        number(&json_lines(&run)[0], "brightness")
    };
    let plain = brightness(&corpus("files/same-note/plain.wav"));
    for file in files_in("files/same-note") {
        let is_lossy = lossy.iter().any(|name| file.ends_with(name));
        assert!(is_lossy || (brightness(&file) / plain - 1.0).abs() < 0.05, "{file:?}");
    }
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn textures_have_no_pitch_and_still_come_back() {
    let files = ["rain.wav", "loop_amen_full.flac", "ambi_choir.flac"]
        .map(|name| corpus("sounds").join(name));
    assert!(pitches(&files).iter().all(|found| found["f0_hz"].is_null()));
    assert!(resynthesis_db("textures", &files)[1] >= 15.0);
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn notes_come_back() {
    for set in ["notes", "vibrato"] {
        let [median, worst_tenth] = resynthesis_db(set, &notes(set).0);
        assert!(median >= 30.0 && worst_tenth >= 18.0);
    }
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn melodies_come_back() {
    let mut files = files_in("phrases");
    files.extend(["sounds/sax-phrase.wav", "sounds/singing-female.wav"].map(corpus));
    assert!(resynthesis_db("melodies", &files)[0] >= 20.0);
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn partials_from_loris_play_as_their_recording() {
    let desk = Desk::new();
    desk.command("synth -o out.wav").arg(corpus("files/sdif/loris-rbep.sdif")).assert().success();
    let plain = io::read_audio(corpus("files/same-note/plain.wav"), &Default::default()).unwrap();
    let mut played = desk.audio("out.wav").samples;
    played.resize(plain.samples.len(), 0.0);
    let db = signal_to_error_db(&plain.samples, &played);
    println!("Loris's partials: {db:.1} dB");
    assert!(db >= 30.0);
}

/// The share of the `errors`, one for each of `files`, that lie within `limit`.
fn share_within(name: &str, files: &[PathBuf], errors: &[f64], limit: f64) -> f64 {
    let misses: Vec<_> = files.iter().zip(errors).filter(|(_, error)| **error > limit).collect();
    let (within, median) = (files.len() - misses.len(), quantile(errors, 0.5));
    println!("{name}: {within} of {} within {limit}, median {median:.2}", files.len());
    for (file, error) in misses {
        println!("  {}: {error:.1}", file.file_name().unwrap().display());
    }
    within as f64 / files.len() as f64
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn timbre_models_keep_pitch_and_level() {
    let files = notes("notes").0;
    let recorded = pitches(&files);
    let shares = ["hla", "mda"].map(|level| {
        let desk = Desk::new();
        let pairs = resynthesize(&desk, level, &files);
        let played = pitches(&pairs.iter().map(|[_, copy]| copy.clone()).collect::<Vec<_>>());
        let detunings: Vec<_> =
            recorded.iter().zip(&played).map(|(a, b)| cents(f0_hz(a), f0_hz(b))).collect();
        let gains: Vec<_> =
            pairs.iter().map(samples).map(|[a, b]| (rms_db(&a) - rms_db(&b)).abs()).collect();
        [("cents", detunings, 10.0), ("dB", gains, 1.5)].map(|(unit, errors, limit)| {
            share_within(&format!("{level}, {unit}"), &files, &errors, limit)
        })
    });
    assert!(shares.as_flattened().iter().all(|&share| share >= 0.95), "{shares:?}");
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn timbre_models_play_the_other_notes_too() {
    for set in ["five", "vibrato"] {
        for level in ["hla", "mda"] {
            let desk = Desk::new();
            for pair in resynthesize(&desk, level, &notes(set).0) {
                let [sound, copy] = samples(&pair);
                assert!(copy.len() == sound.len() && rms_db(&copy).is_finite(), "{pair:?}");
            }
        }
    }
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn timbre_models_tell_a_piano_from_a_flute_by_its_stiffness() {
    let desk = Desk::new();
    let stiffness = |file: &PathBuf| {
        desk.command("analyze --level hla -o hla").arg(file).assert().success();
        desk.run("analyze hla --level mda -o mda").success();
        ["hla", "mda"].map(|model| number(&desk.describe(model), "inharmonicity"))
    };
    let found = ["five/piano", "five/flute"]
        .map(|folder| files_in(folder).iter().map(stiffness).collect::<Vec<_>>());
    for (i, level) in ["hla", "mda"].into_iter().enumerate() {
        let [piano, flute] = found
            .each_ref()
            .map(|notes| quantile(&notes.iter().map(|both| both[i]).collect::<Vec<_>>(), 0.5));
        println!("{level}: median inharmonicity of piano {piano:.2e}, of flute {flute:.2e}");
        assert!(piano > 0.0 && piano >= 10.0 * flute);
    }
}
