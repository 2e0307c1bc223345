//! A tuner that follows a live stream, with `timbre-f0` as its only dependency.
//!
//! Run it with `cargo run --release -p timbre-f0 --example tuner`.

use std::f64::consts::TAU;

use timbre_f0::{Error, Frame, NoteName, Options, Tracker};

const RATE_HZ: f64 = 48_000.0;
const BLOCK: usize = 256;

fn main() -> Result<(), Error> {
    // The higher the lowest pitch, the shorter the latency. A guitar goes down to 82 Hz.
    let options = Options::default().low_latency(true).min_f0_hz(80.0).hop_secs(0.1);
    let mut tracker = Tracker::new(RATE_HZ, &options)?;
    println!("latency: {:.0} ms", 1e3 * tracker.latency_samples() as f64 / RATE_HZ);
    for block in string_being_tuned().chunks(BLOCK) {
        tracker.process(block, show)?;
    }
    tracker.finish(show);
    Ok(())
}

/// In an audio callback, this would pass the frame to another thread.
fn show(frame: Frame) {
    let Some(f0_hz) = frame.f0_hz else { return };
    let Some(note) = NoteName::nearest(f0_hz) else { return };
    println!(
        "{:.1} s  {f0_hz:6.2} Hz  {note} {:+3.0} cents",
        frame.time_secs,
        note.cents_to(f0_hz)
    );
}

/// Stands in for a microphone: a guitar's A string, rising from 108 to 110 Hz in a second.
fn string_being_tuned() -> Vec<f32> {
    let wave = |secs: f64| -> f64 {
        let turns = 108.0 * secs + secs * secs;
        (1..=8).map(f64::from).map(|k| 0.3 / k * (TAU * k * turns).sin()).sum()
    };
    (0..RATE_HZ as u32).map(|n| wave(f64::from(n) / RATE_HZ) as f32).collect()
}
