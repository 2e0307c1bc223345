//! The `timbre` program, run as a user would run it.

mod batches;
mod cases;
mod classify;
mod components;
mod corpus;
mod demo;
mod describe;
mod design;
mod edit_command;
mod edits;
mod instrument_build;
mod instrument_play;
mod landscape;
mod levels;
mod libraries;
#[cfg(target_os = "linux")]
mod limits;
mod midi;
mod mistakes;
mod model_plots;
mod morph;
mod mosaic;
mod phrases;
mod pitch;
mod plots;
mod round_trips;
mod spikes;
mod stored;
mod studio;

use std::fs;
use std::path::PathBuf;

use assert_cmd::assert::Assert;
use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;
use tempfile::TempDir;
use timbre_bench::{RATE, tone};
use timbre_models::io::{self, Audio};

const LEVELS: [&str; 3] = ["partials", "hla", "mda"];

/// A folder to run the program in.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn put(&self, name: &str, bytes: &[u8]) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
        self
    }

    /// A float WAV at 44.1 kHz, built by hand so that it can hold what no writer of ours would.
    fn put_channels(&self, name: &str, channels: u32, samples: &[f32]) -> &Self {
        let size = 4 * samples.len() as u32;
        let [riff, wave, fmt, data] =
            [b"RIFF", b"WAVE", b"fmt ", b"data"].map(|id| u32::from_le_bytes(*id));
        let format =
            [16, 3 | channels << 16, 44_100, 176_400 * channels, (4 * channels) | 32 << 16];
        let words = [riff, 36 + size, wave, fmt].into_iter().chain(format).chain([data, size]);
        let words = words.chain(samples.iter().map(|sample| sample.to_bits()));
        self.put(name, &words.flat_map(u32::to_le_bytes).collect::<Vec<_>>())
    }

    fn put_sound(&self, name: &str, samples: &[f32]) -> &Self {
        self.put_channels(name, 1, samples)
    }

    fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn json(&self, name: &str) -> Value {
        serde_json::from_slice(&self.bytes(name)).unwrap()
    }

    /// A desk with [`note`] as `note.wav`, and its models `partials`, `hla` and `mda`.
    fn with_models() -> Self {
        let desk = Self::new();
        desk.put_sound("note.wav", &note(220.0));
        for level in LEVELS {
            desk.run(&format!("analyze note.wav --level {level} -o {level}")).success();
        }
        desk
    }

    /// Copies a JSON model to `edited`, with `value` at `pointer`, whose last key may be new.
    fn edit(&self, name: &str, pointer: &str, value: Value) -> &Self {
        let (mut model, (parent, key)) = (self.json(name), pointer.rsplit_once('/').unwrap());
        model.pointer_mut(parent).unwrap()[key] = value;
        self.put("edited", model.to_string().as_bytes())
    }

    fn describe(&self, name: &str) -> Value {
        json_lines(&self.run(&format!("describe {name} --json")).success()).remove(0)
    }

    fn audio(&self, name: &str) -> Audio {
        io::read_audio(self.path(name), &Default::default()).unwrap()
    }

    fn names(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Runs `timbre` with the words of `line`.
    fn run(&self, line: &str) -> Assert {
        self.command(line).assert()
    }

    fn command(&self, line: &str) -> assert_cmd::Command {
        let mut command = cargo_bin_cmd!("timbre");
        command.current_dir(self.0.path()).args(line.split(' '));
        command
    }
}

fn stdout(run: &Assert) -> String {
    String::from_utf8(run.get_output().stdout.clone()).unwrap()
}

fn stderr(run: &Assert) -> String {
    String::from_utf8(run.get_output().stderr.clone()).unwrap()
}

fn json_lines(run: &Assert) -> Vec<Value> {
    stdout(run).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn f0_hz(object: &Value) -> f64 {
    object["f0_hz"].as_f64().unwrap_or(0.0)
}

fn number(object: &Value, key: &str) -> f64 {
    object[key].as_f64().unwrap_or_else(|| panic!("no {key} in {object}"))
}

fn rms_db(samples: &[f32]) -> f64 {
    let energy: f64 = samples.iter().map(|&sample| f64::from(sample).powi(2)).sum();
    10.0 * (energy / samples.len() as f64).log10()
}

/// Ten harmonics that rise from 0.1 to 0.15 s and fall from 0.7 to 0.9 s.
fn note(f0_hz: f64) -> Vec<f32> {
    let level = |secs: f64| ((secs - 0.1) / 0.05).min((0.9 - secs) / 0.2).clamp(0.0, 1.0) as f32;
    (0..).zip(tone(f0_hz)).map(|(n, sample)| sample * level(f64::from(n) / RATE)).collect()
}
