//! The real-time synthesiser, measured on notes with known answers.

mod built;
mod controls;
mod expression;
mod fidelity;
mod kept;
mod notes;
mod real_time;
mod recorded;
mod sources;
mod swaps;

use approx::abs_diff_eq;
use timbre_attributes::{Band, Envelope, Hla, HlaPartial, Noise, SplitPoint, hla};
use timbre_bench::amplitude_at;
use timbre_play::library::{Recording, Recordings};
use timbre_play::live::{Control, Cue, Event, Options, Song, Source, Synth};

const RATE: f64 = 48_000.0;

/// A lead-in of 0.1 s, an attack of 0.05 s, a level sustain up to 1 s and a release of 0.2 s.
const ORGAN: [(f64, f64); 4] = [(0.1, 0.0), (0.15, 1.0), (1.0, 1.0), (1.2, 0.0)];

fn envelope(amplitude: f64, points: [(f64, f64); 4]) -> Envelope {
    Envelope::new(amplitude, points.map(|(secs, level)| SplitPoint::new(secs, level)), points[3].0)
}

/// Harmonics of A3 at 0.2/k.
fn harmonics(count: u32, points: [(f64, f64); 4]) -> Hla {
    let partial = |number: u32| {
        let k = f64::from(number);
        let mut partial = HlaPartial::new(220.0 * k, envelope(0.2 / k, points));
        (partial.harmonic, partial.phase_rad) = (Some(number), k * k);
        partial
    };
    Hla::new((1..=count).map(partial).collect())
}

/// The partials of `hla`, kept as a recording at A3 with a loop.
fn kept(hla: &Hla) -> Recordings {
    let mut hla = hla.clone();
    hla.partials
        .iter_mut()
        .flat_map(|p| p.envelope.split_points_mut())
        .for_each(|p| p.time_secs -= 0.1);
    let mut recording =
        Recording::new(&hla::synthesize(&hla, &Default::default()).unwrap(), 57.0).unwrap();
    recording.loop_secs = Some([0.3, 0.8]);
    Recordings::new(vec![recording])
}

fn noisy(mut hla: Hla) -> Hla {
    for partial in &mut hla.partials {
        partial.shimmer = Noise::new([Band::new(0.1, 60.0); 5], 0.4);
        partial.jitter = Noise::new([Band::new(0.002, 150.0); 5], 0.2);
    }
    hla
}

fn synth<'a>(source: impl Into<Source<'a>>) -> Synth {
    Synth::new(source, RATE, &Options::default()).unwrap()
}

/// Plays `cues`, and lets go after `secs`.
fn play(synth: &mut Synth, secs: f64, cues: &[(f64, Event)]) -> Vec<f32> {
    let mut song = Song::new(cues.iter().map(|&(secs, event)| Cue::new(secs, event)).collect());
    song.duration_secs = secs;
    synth.render_song(&song).unwrap()
}

fn held<'a>(source: impl Into<Source<'a>>, pitch: f64, secs: f64) -> Vec<f32> {
    play(&mut synth(source), secs, &[(0.0, on(pitch))])
}

fn on(pitch: f64) -> Event {
    Event::note_on(pitch, 1.0)
}

fn hz(pitch: f64) -> f64 {
    440.0 * ((pitch - 69.0) / 12.0).exp2()
}

fn cut(sound: &[f32], from_secs: f64, to_secs: f64) -> &[f32] {
    &sound[(from_secs * RATE).round() as usize..(to_secs * RATE).round() as usize]
}

/// The amplitude at `hz` over the 0.1 s around `secs`.
fn level(sound: &[f32], secs: f64, hz: f64) -> f64 {
    amplitude_at(cut(sound, secs - 0.05, secs + 0.05), RATE, hz)
}

fn peak(sound: &[f32]) -> f64 {
    sound.iter().map(|sample| f64::from(sample.abs())).fold(0.0, f64::max)
}

fn rms(sound: &[f32]) -> f64 {
    (sound.iter().map(|&s| f64::from(s).powi(2)).sum::<f64>() / sound.len() as f64).sqrt()
}

fn db(a: f64, b: f64) -> f64 {
    20.0 * (a / b).log10()
}

/// The frequency of each period of a sine, from its rising zero crossings.
fn frequencies_hz(sound: &[f32]) -> Vec<f64> {
    let rising = sound.windows(2).enumerate().filter(|(_, w)| w[0] < 0.0 && w[1] >= 0.0);
    let zeros: Vec<f64> = rising.map(|(n, w)| n as f64 + f64::from(w[0] / (w[0] - w[1]))).collect();
    zeros.windows(2).map(|pair| RATE / (pair[1] - pair[0])).collect()
}

fn mean_hz(sound: &[f32]) -> f64 {
    let frequencies = frequencies_hz(sound);
    frequencies.len() as f64 / frequencies.iter().map(|hz| hz.recip()).sum::<f64>()
}

/// The largest step from one sample to the next, which a click raises.
fn steepest(sound: &[f32]) -> f64 {
    sound.windows(2).map(|pair| f64::from((pair[1] - pair[0]).abs())).fold(0.0, f64::max)
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        abs_diff_eq!(found, expected, epsilon = tolerance),
        "{found} is not {expected} ± {tolerance}"
    );
}
