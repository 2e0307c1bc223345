//! Real recordings, found through `TIMBRE_CORPUS`. With `--nocapture` these print their figures.

use std::f64::consts::TAU;
use std::fs;
use std::path::{Path, PathBuf};

use approx::assert_abs_diff_eq;
use serde_json::Value;
use timbre_bench::figures::{assert_published, percentile, published};
use timbre_bench::{cents, corpus, mix, noise, quantile, series, signal_to_error_db, sines};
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

/// The samples of both files. Reading also checks that every sample is finite.
fn samples(pair: &[PathBuf; 2]) -> [Vec<f32>; 2] {
    pair.each_ref().map(|path| io::read_audio(path, &Default::default()).unwrap().samples)
}

/// Checks the median and 10th percentile of the signal-to-error ratios against the figures
/// published for `set`.
#[track_caller]
fn assert_resynthesis(set: &str, files: &[PathBuf]) {
    let desk = Desk::new();
    let pairs = resynthesize(&desk, "partials", files);
    let ratios: Vec<f64> =
        pairs.iter().map(samples).map(|[sound, copy]| signal_to_error_db(&sound, &copy)).collect();
    let figures = [0.5, 0.1].map(|share| percentile(&ratios, share));
    assert_published(&format!("| {set} | timbre | {{}} / {{}} |"), &figures, 0.2);
    if set == "Notes" {
        assert_published("between the partials: {} dB", &[quantile(&ratios, 0.0)], 0.7);
    }
}

/// Degraded copies of a note (transposed, dull, thin, and in three kinds of noise), each with the
/// factor to apply to its sample rate.
fn spoilt(sound: &[f32], turns: f64, rate_hz: f64) -> Vec<(Vec<f32>, f64)> {
    let lowpass = |sound: &[f32], turns: f64| -> Vec<f32> {
        let share = 1.0 - (-TAU * turns).exp() as f32;
        sound
            .iter()
            .scan(0.0, |low, sample| {
                *low += share * (sample - *low);
                Some(*low)
            })
            .collect()
    };
    let loudest_db = sound.chunks(4096).map(rms_db).fold(f64::MIN, f64::max);
    let noisy = |noise: Vec<f32>, snr_db: f64| {
        mix(sound, &noise, 10f64.powf((loudest_db - rms_db(&noise) - snr_db) / 20.0) as f32)
    };
    let hiss = noise(sound.len(), 1);
    let copies = [
        lowpass(&lowpass(sound, turns), turns),
        mix(sound, &lowpass(sound, 2.0 * turns), -1.0),
        noisy(lowpass(&lowpass(&hiss, 0.003), 0.003), 0.0),
        noisy(hiss, 0.0),
        noisy(sines(sound.len() as f64 / rate_hz, rate_hz, &series(50.0, 0.0, 8)), 10.0),
    ];
    copies
        .map(|copy| (copy, 1.0))
        .into_iter()
        .chain([0.79, 0.89, 1.12].map(|by| (sound.to_vec(), by)))
        .collect()
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn the_top_octave_of_every_instrument_keeps_its_pitch_when_spoilt() {
    let ((files, published_hz), mut results) = (notes("notes"), Vec::new());
    for (file, &hz) in files.iter().zip(&published_hz) {
        if files
            .iter()
            .zip(&published_hz)
            .all(|(other, &top)| other.parent() != file.parent() || top < 2.01 * hz)
        {
            let io::Audio { samples, sample_rate_hz, .. } =
                io::read_audio(file, &Default::default()).unwrap();
            for (copy, by) in spoilt(&samples, hz / sample_rate_hz, sample_rate_hz) {
                let found = f0::analyze(&copy, by * sample_rate_hz, &Default::default()).unwrap();
                results.push(found.is_some_and(|pitch| cents(pitch.f0_hz, by * hz) < 50.0));
            }
        }
    }
    let counts =
        [results.iter().filter(|&&right| right).count(), results.len()].map(|count| count as f64);
    assert_published("hum at 10 dB: {} of {} such copies", &counts, 1.0);
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn every_pair_of_reeds_has_a_pitch() {
    let table = fs::read_to_string(corpus("libraries/accordion/keys.csv")).unwrap();
    let files = table
        .lines()
        .skip(1)
        .map(|row| corpus("libraries/accordion").join(row.split(',').next().unwrap()));
    assert!(pitches(&files.collect::<Vec<_>>()).iter().all(|found| found["f0_hz"].is_number()));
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
        let percent = 100.0 * right as f64 / files.len() as f64;
        assert_published("real time | |---|---|---| | timbre | {}%", &[percent], 0.05);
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
    let found = pitches(&files_in("files/same-note"));
    let errors: Vec<f64> = found.iter().map(|pitch| cents(f0_hz(pitch), plain_hz)).collect();
    assert_published("plain 16-bit WAV within {} cents", &[quantile(&errors, 1.0)], 0.15);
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
    let percent = |file: &Path| 100.0 * (brightness(file) / plain - 1.0);
    let mut files = files_in("files/same-note");
    files.retain(|file| !lossy.iter().any(|name| file.ends_with(name)));
    let errors: Vec<f64> = files.iter().map(|file| percent(file).abs()).collect();
    assert_published("the brightness within {}%", &[quantile(&errors, 1.0)], 0.15);
    let moves = lossy.map(|name| percent(&corpus("files/same-note").join(name)));
    assert_published("brightness moves by {}, {} and {}%", &moves, 1.0);
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn textures_have_no_pitch_and_still_come_back() {
    let files = ["rain.wav", "loop_amen_full.flac", "ambi_choir.flac"]
        .map(|name| corpus("sounds").join(name));
    assert!(pitches(&files).iter().all(|found| found["f0_hz"].is_null()));
    assert_resynthesis("Textures", &files);
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn notes_come_back() {
    assert_resynthesis("Notes", &notes("notes").0);
    assert_resynthesis("Vibrato", &notes("vibrato").0);
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn melodies_come_back() {
    let mut files = files_in("phrases");
    files.extend(["sounds/sax-phrase.wav", "sounds/singing-female.wav"].map(corpus));
    assert_resynthesis("Melodies", &files);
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
    assert_published("come within {} dB of the recording", &[db], 0.2);
}

/// How many of the `errors`, one for each of `files`, lie within `limit`. It prints the others.
fn count_within(name: &str, files: &[PathBuf], errors: &[f64], limit: f64) -> f64 {
    let (within, misses): (Vec<_>, Vec<_>) =
        files.iter().zip(errors).partition(|(_, error)| **error <= limit);
    for (file, error) in misses {
        println!("{name}, {}: {error:.1}", file.file_name().unwrap().display());
    }
    within.len() as f64
}

/// Counts the notes whose HLA and MDA keep their pitch and level, and checks the counts against the
/// figures published for `set`.
fn assert_pitch_and_level(set: &str) {
    let files = notes(&set.to_lowercase()).0;
    let recorded = pitches(&files);
    let [hla, mda] = ["hla", "mda"].map(|level| {
        let desk = Desk::new();
        let pairs = resynthesize(&desk, level, &files);
        let played = pitches(&pairs.iter().map(|[_, copy]| copy.clone()).collect::<Vec<_>>());
        let detunings: Vec<_> =
            recorded.iter().zip(&played).map(|(a, b)| cents(f0_hz(a), f0_hz(b))).collect();
        let gain_db = |[sound, copy]: [Vec<f32>; 2]| {
            assert_eq!(sound.len(), copy.len());
            (rms_db(&sound) - rms_db(&copy)).abs()
        };
        let gains: Vec<_> = pairs.iter().map(samples).map(gain_db).collect();
        [("cents", detunings, 10.0), ("dB", gains, 1.5)].map(|(unit, errors, limit)| {
            count_within(&format!("{level}, {unit}"), &files, &errors, limit)
        })
    });
    let row = |measure: &str| format!("| {set}: {measure}, of {} | {{}} | {{}} |", files.len());
    assert_published(&row("pitch kept within 10 cents"), &[hla[0], mda[0]], 1.0);
    assert_published(&row("RMS level kept within 1.5 dB"), &[hla[1], mda[1]], 1.0);
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn timbre_models_keep_pitch_and_level() {
    assert_pitch_and_level("Notes");
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn timbre_models_keep_those_of_five_instruments() {
    assert_pitch_and_level("Five");
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn timbre_models_keep_those_of_notes_with_vibrato() {
    assert_pitch_and_level("Vibrato");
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
    let figures = published("piano and flute | {} and {} | {} and {} |");
    for (i, figures) in figures.chunks(2).enumerate() {
        let [piano, flute] = found
            .each_ref()
            .map(|notes| quantile(&notes.iter().map(|both| both[i]).collect::<Vec<_>>(), 0.5));
        assert_abs_diff_eq!([piano, flute][..], figures, epsilon = 1e-5);
    }
}
