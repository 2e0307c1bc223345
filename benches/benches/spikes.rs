//! Spike codes and their distances, on one thread.

use std::f64::consts::TAU;
use std::hint::black_box;

use criterion::Criterion;
use timbre_bench::{RATE, mix, moving, noise, sample, vibrato};
use timbre_models::spike::{Analyzer, Code, Options, analyze, distance, synthesize};

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let sounds =
        [("knock", knock(180.0)), ("voice", voice(1.0)), ("noise", noise(RATE as usize, 1))];

    let mut group = criterion.benchmark_group("256 spikes of a second");
    group.bench_function("plan", |b| b.iter(|| Analyzer::new(RATE, &Options::default())));
    for (name, sound) in &sounds {
        group.bench_function(*name, |b| b.iter(|| encode(black_box(sound), 256)));
    }
    let [knock_code, voice_code] = [0, 1].map(|index| encode(&sounds[index].1, 256));
    group.bench_function("synthesize", |b| {
        b.iter(|| synthesize(&voice_code, RATE, &Default::default()));
    });
    for (name, other) in [("alike", encode(&knock(190.0), 256)), ("unlike", voice_code)] {
        group.bench_function(format!("distance, {name}"), |b| {
            b.iter(|| distance(&knock_code, &other, &Default::default()));
        });
    }
    group.finish();

    let mut group = criterion.benchmark_group("250 spikes for each second");
    for secs in [6u8, 60] {
        let sound = voice(secs.into());
        group.bench_function(format!("{secs} s"), |b| {
            b.iter(|| encode(&sound, 250 * usize::from(secs)));
        });
    }
    group.finish();
    criterion.final_summary();
}

fn encode(sound: &[f32], count: usize) -> Code {
    analyze(sound, RATE, &Options::default().count(count)).unwrap()
}

/// Five modes of a bar, the higher of which die sooner.
fn knock(hz: f64) -> Vec<f32> {
    let mode = |t: f64, ratio: f64| (-12.0 * ratio * t).exp() * (TAU * hz * ratio * t).sin();
    sample(1.0, RATE, |t| [1.0, 2.76, 5.4, 8.93, 13.3].map(|r| 0.2 * mode(t, r)).iter().sum())
}

fn voice(secs: f64) -> Vec<f32> {
    mix(&moving(secs, 20, vibrato(220.0, 50.0)), &noise((secs * RATE) as usize, 1), 0.02)
}
