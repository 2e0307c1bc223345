//! Changes, morphs and phrases, measured in the sound that they give.

mod audio;
mod changes;
mod editable;
mod morphs;
mod noise;
mod phrases;

use timbre_attributes::{Band, Envelope, HlaPartial, Noise, SplitPoint, Summary, hla, mda};
use timbre_bench::RATE;
use timbre_play::{Editable, Hla, Mda, Partials};

/// Harmonics with these amplitudes and one envelope, which ends 0.1 s before the sound does.
fn note(f0_hz: f64, amplitudes: impl Iterator<Item = f64>, points: [(f64, f64); 4]) -> Hla {
    let partial = |(amplitude, number): (f64, u32)| {
        let splits = points.map(|(secs, level)| SplitPoint::new(secs, level));
        let mut partial = HlaPartial::new(
            f64::from(number) * f0_hz,
            Envelope::new(amplitude, splits, points[3].0 + 0.1),
        );
        (partial.harmonic, partial.phase_rad) = (Some(number), f64::from(number * number));
        partial
    };
    Hla::new(amplitudes.zip(1..).map(partial).collect())
}

/// Bright and breathy, with a slow attack and a level sustain.
fn blown(f0_hz: f64) -> Hla {
    let amplitudes = (1..=16).map(|k| 0.05 * (-(f64::from(k - 4) / 5.0).powi(2)).exp());
    let mut model = note(f0_hz, amplitudes, [(0.05, 0.0), (0.15, 1.0), (1.2, 0.9), (1.4, 0.0)]);
    model
        .partials
        .iter_mut()
        .for_each(|partial| partial.shimmer = Noise::new([Band::new(0.02, 40.0); 5], 0.0));
    model
}

/// Dull and stiff, with a sharp attack and a fall of 20 dB a second.
fn struck(f0_hz: f64) -> Hla {
    let amplitudes = (1..=10).map(|k| 0.4 / f64::from(k * k));
    let mut model = note(f0_hz, amplitudes, [(0.0, 0.0), (0.01, 1.0), (1.01, 0.1), (1.1, 0.0)]);
    for (partial, k) in model.partials.iter_mut().zip(1..) {
        partial.envelope.forms.sustain = 0.1f64.ln();
        partial.frequency_hz *= (1.0 + 4e-4 * f64::from(k * k)).sqrt();
    }
    model
}

trait Plays: timbre_play::Sound {
    fn like(model: &Hla) -> Self;
    fn play(&self) -> Vec<f32>;
}

impl Plays for Partials {
    fn like(model: &Hla) -> Self {
        recorded(&model.play())
    }
    fn play(&self) -> Vec<f32> {
        timbre_ltf::synthesize(self, RATE, &Default::default()).unwrap()
    }
}

impl Plays for Editable {
    fn like(model: &Hla) -> Self {
        Partials::like(model).into()
    }
    fn play(&self) -> Vec<f32> {
        Partials::play(self)
    }
}

impl Plays for Hla {
    fn like(model: &Hla) -> Self {
        model.clone()
    }
    fn play(&self) -> Vec<f32> {
        hla::synthesize(self, &Default::default()).unwrap().play()
    }
}

impl Plays for Mda {
    fn like(model: &Hla) -> Self {
        mda::analyze(model, &Default::default()).unwrap()
    }
    fn play(&self) -> Vec<f32> {
        mda::synthesize(self, &Default::default()).unwrap().play()
    }
}

/// Makes a test of a generic function for each type of sound.
macro_rules! at_every_level {
    ($($check:ident),*) => {$(
        mod $check {
            #[test]
            fn partials() {
                super::$check::<timbre_play::Partials>();
            }
            #[test]
            fn editable() {
                super::$check::<timbre_play::Editable>();
            }
            #[test]
            fn hla() {
                super::$check::<timbre_play::Hla>();
            }
            #[test]
            fn mda() {
                super::$check::<timbre_play::Mda>();
            }
        }
    )*};
}
use at_every_level;

fn recorded(sound: &[f32]) -> Partials {
    timbre_ltf::analyze(sound, RATE, &Default::default()).unwrap()
}

fn analyzed(sound: &impl Plays) -> Hla {
    hla::analyze(&recorded(&sound.play()), &Default::default()).unwrap()
}

fn measured(sound: &impl Plays) -> Summary {
    analyzed(sound).summary().unwrap()
}

fn within(found: f64, expected: f64, share: f64) -> bool {
    (found / expected - 1.0).abs() <= share
}

/// The level of the tenth of a second around `secs`.
fn level_db(sound: &[f32], secs: f64) -> f64 {
    let part = &sound[((secs - 0.05) * RATE) as usize..][..4410];
    10.0 * (part.iter().map(|&v| f64::from(v).powi(2)).sum::<f64>() / 4410.0).log10()
}

/// The tracked pitch nearest to each of `times_secs`.
fn pitches_hz<const N: usize>(sound: &[f32], times_secs: [f64; N]) -> [f64; N] {
    let frames = timbre_f0::track(sound, RATE, &Default::default()).unwrap();
    times_secs.map(|secs| {
        frames[frames.partition_point(|frame| frame.time_secs < secs - 0.005)].f0_hz.unwrap()
    })
}
