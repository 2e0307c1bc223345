//! Principal and independent component analysis (PCA, FastICA) and the models of hits, on one
//! thread.
//!
//! With the arguments `solve pca|ica FILE ROWS COMPONENTS` it serves `peers/components.py`: it
//! learns from the raw `f32` matrix in the file, writes the components over it, and prints the
//! shortest time in seconds.

use std::f64::consts::TAU;
use std::time::{Duration, Instant};

use criterion::Criterion;
use timbre_bench::{RATE, mix, noise, sample};
use timbre_models::Matrix;
use timbre_models::pca::impacts::{ImpactModel, Recording};
use timbre_models::pca::{Ica, IcaOptions, Pca, PcaOptions, modal};

/// As in the peer script.
const ICA_TOLERANCE: f64 = 1e-5;
const TIMING: Duration = Duration::from_millis(500);

fn main() {
    match &std::env::args().collect::<Vec<_>>()[1..] {
        [verb, method, file, rows, count, ..] if verb == "solve" => {
            solve(method, file, rows.parse().unwrap(), count.parse().unwrap());
        }
        _ => benchmarks(),
    }
}

fn benchmarks() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let matrix = Matrix::new(20_000, 16, noise(320_000, 1)).unwrap();
    for method in ["pca", "ica"] {
        let name = format!("{method} of 20000 by 16");
        criterion.bench_function(&name, |b| b.iter(|| components(method, &matrix, 16)));
    }

    let mut group = criterion.benchmark_group("hits of a second");
    let trim = |seed| Recording::trim(&hit(seed), RATE).unwrap().unwrap();
    let recordings: Vec<Recording> = (0..100).map(trim).collect();
    let learn = |count| ImpactModel::learn(&recordings[..count], &Default::default()).unwrap();
    for count in [10, 100] {
        group.bench_function(format!("learn from {count}"), |b| b.iter(|| learn(count)));
    }
    let (model, sound) = (learn(10), hit(0));
    let new = model.sample(1, &Default::default()).unwrap().remove(0);
    group.bench_function("synthesize", |b| {
        b.iter(|| model.synthesize(&new, RATE, &Default::default()));
    });
    group.bench_function("fit 32 modes", |b| {
        b.iter(|| modal::analyze(&sound, RATE, &Default::default()));
    });
    group.finish();
    criterion.final_summary();
}

/// Twelve modes of random strengths, over a little noise.
fn hit(seed: u64) -> Vec<f32> {
    let strengths = noise(12, seed);
    let mode = |t: f64, (k, strength): (f64, &f32)| {
        0.1 * (1.0 + f64::from(*strength)) * (-4.0 * k * t).exp() * (TAU * 110.0 * k * k * t).sin()
    };
    let modes =
        sample(1.0, RATE, |t| (1..).map(f64::from).zip(&strengths).map(|m| mode(t, m)).sum());
    mix(&modes, &noise(modes.len(), seed), 0.002)
}

fn components(method: &str, matrix: &Matrix, count: usize) -> Matrix {
    if method == "ica" {
        let options = IcaOptions::default().components(count).tolerance(ICA_TOLERANCE);
        return Ica::learn(matrix, &options).unwrap().components().clone();
    }
    Pca::learn(matrix, &PcaOptions::default().components(count)).unwrap().components().clone()
}

fn solve(method: &str, file: &str, rows: usize, count: usize) {
    let bytes = std::fs::read(file).unwrap();
    let values: Vec<f32> = bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
    let matrix = Matrix::new(rows, values.len() / rows, values).unwrap();
    let (start, mut shortest, mut found) = (Instant::now(), Duration::MAX, Matrix::default());
    while start.elapsed() < TIMING {
        let run = Instant::now();
        found = components(method, &matrix, count);
        shortest = shortest.min(run.elapsed());
    }
    let bytes: Vec<u8> = found.values().iter().flat_map(|value| value.to_le_bytes()).collect();
    std::fs::write(file, bytes).unwrap();
    println!("{}", shortest.as_secs_f64());
}
