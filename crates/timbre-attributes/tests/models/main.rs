//! The timbre models, on notes whose attributes are known.

mod clean;
mod edits;
mod hla;
mod mda;
mod stored;

use timbre_attributes::{
    Band, Envelope, Hla, HlaPartial, Noise, Partials, SplitPoint, Summary, hla as hla_level,
};
use timbre_bench::RATE;

/// Harmonics at 0.2/k, with an attack of 50 ms from 0.1 s and a release of 0.2 s.
fn note(f0_hz: f64, count: u32, sustain_secs: f64) -> Hla {
    let end_secs = 0.15 + sustain_secs;
    let points = [(0.1, 0.0), (0.15, 1.0), (end_secs, 0.7), (end_secs + 0.2, 0.0)];
    let partial = |number: u32| {
        let (k, points) =
            (f64::from(number), points.map(|(secs, level)| SplitPoint::new(secs, level)));
        let mut partial =
            HlaPartial::new(k * f0_hz, Envelope::new(0.2 / k, points, end_secs + 0.3));
        (partial.harmonic, partial.phase_rad) = (Some(number), k * k);
        partial
    };
    Hla::new((1..=count).map(partial).collect())
}

fn steady_noise(strength: f64, bandwidth_hz: f64, correlation: f64) -> Noise {
    Noise::new([Band::new(strength, bandwidth_hz); 5], correlation)
}

fn partials(model: &Hla) -> Partials {
    hla_level::synthesize(model, &Default::default()).unwrap()
}

fn play(model: &Hla) -> Vec<f32> {
    timbre_ltf::synthesize(&partials(model), RATE, &Default::default()).unwrap()
}

fn analyzed(sound: &[f32]) -> Hla {
    let partials = timbre_ltf::analyze(sound, RATE, &Default::default()).unwrap();
    hla_level::analyze(&partials, &Default::default()).unwrap()
}

/// The attributes that a model has once it is played and analysed again.
fn through_audio(model: &Hla) -> Summary {
    analyzed(&play(model)).summary().unwrap()
}

fn within(found: f64, expected: f64, share: f64) -> bool {
    (found / expected - 1.0).abs() <= share
}

fn level_db(sound: &[f32]) -> f64 {
    10.0 * (sound.iter().map(|&v| f64::from(v).powi(2)).sum::<f64>() / sound.len() as f64).log10()
}
