//! Pitch, analysis and synthesis, on one thread. Throughput is in samples.

use std::f64::consts::TAU;
use std::hint::black_box;

use criterion::{Criterion, Throughput};
use timbre_bench::{RATE, mix, moving, noise, series, sines, vibrato};
use timbre_models::{Partial, Partials, f0, ltf};

const SECS: f64 = 2.0;

fn main() {
    let mut criterion = Criterion::default().sample_size(30).configure_from_args();
    // A recording has noise in every band. Without it, the analysis could skip the empty ones.
    let hiss = noise((SECS * RATE) as usize, 1);
    let sounds = [
        ("bass", moving(SECS, 60, vibrato(55.0, 20.0))),
        ("middle", moving(SECS, 30, vibrato(262.0, 20.0))),
        ("treble", moving(SECS, 8, vibrato(1760.0, 20.0))),
        ("piano", sines(SECS, RATE, &series(262.0, 4e-4, 30))),
        ("bell", sines(SECS, RATE, &[(440.0, 0.2), (1213.0, 0.2), (2378.0, 0.2), (3931.0, 0.2)])),
    ];
    for (name, sound) in sounds {
        whole_jobs(&mut criterion, name, &mix(&sound, &hiss, 0.002));
    }
    oscillators(&mut criterion);
    criterion.final_summary();
}

fn whole_jobs(criterion: &mut Criterion, name: &str, sound: &[f32]) {
    let partials = ltf::analyze(sound, RATE, &Default::default()).unwrap();
    let mut group = criterion.benchmark_group(name);
    group.throughput(Throughput::Elements(sound.len() as u64));
    group.bench_function("pitch", |b| b.iter(|| f0::analyze(sound, RATE, &Default::default())));
    group.bench_function("track", |b| b.iter(|| f0::track(sound, RATE, &Default::default())));
    group.bench_function("analyze", |b| b.iter(|| ltf::analyze(sound, RATE, &Default::default())));
    group.bench_function("synthesize", |b| {
        b.iter(|| ltf::synthesize(&partials, RATE, &Default::default()));
    });
}

/// A hundred gliding partials with a point every 5 ms, rendered by the oscillator bank and by a
/// plain loop.
fn oscillators(criterion: &mut Criterion) {
    let times: Vec<f64> = (0..=200).map(|i| 0.005 * f64::from(i)).collect();
    let partial = |(hz, level): (f64, f64)| {
        let frequencies = times.iter().map(|&t| vibrato(hz, 20.0)(t)).collect();
        let amplitudes = times.iter().map(|t| (level * (1.0 - t)) as f32).collect();
        Partial::new(times.clone(), frequencies, amplitudes).unwrap()
    };
    let partials = Partials::new(series(110.0, 0.0, 100).into_iter().map(partial).collect());
    let mut group = criterion.benchmark_group("oscillators");
    group.throughput(Throughput::Elements(100 * RATE as u64));
    group.bench_function("bank", |b| {
        b.iter(|| ltf::synthesize(&partials, RATE, &Default::default()))
    });
    group.bench_function("sin_loop", |b| b.iter(|| sin_loop(black_box(&partials))));
}

/// Straight lines for frequency and amplitude, a wrapped phase, and one `sin` for each sample.
fn sin_loop(partials: &Partials) -> Vec<f32> {
    let mut sound = vec![0.0; RATE as usize];
    for partial in partials.partials() {
        let (hz, levels) = (partial.frequencies_hz(), partial.amplitudes());
        let mut phase = 0.0;
        for (i, secs) in partial.times_secs().windows(2).enumerate() {
            let segment = &mut sound[(secs[0] * RATE) as usize..(secs[1] * RATE) as usize];
            let step = (segment.len() as f64).recip();
            for (n, sample) in segment.iter_mut().enumerate() {
                let u = n as f64 * step;
                *sample +=
                    (levels[i] + (levels[i + 1] - levels[i]) * u as f32) * f64::sin(phase) as f32;
                phase += TAU / RATE * (hz[i] + (hz[i + 1] - hz[i]) * u);
                if phase > TAU {
                    phase -= TAU;
                }
            }
        }
    }
    sound
}
