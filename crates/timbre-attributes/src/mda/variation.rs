//! Another performance of a note, drawn at random from its error term (Jensen §8.5).
//!
//! The thesis draws each partial's error independently and without bound, and stray partials stick
//! out. Here an error is a smooth wave over the octaves, and its size is capped.

use std::f64::consts::{SQRT_2, TAU};

use timbre_core::Error;
use timbre_kernels::Random;

use crate::level::{Overview, from_db};
use crate::{ErrorTerm, Hla};

/// The largest standard deviations: of levels, of noise, of a form, and of a segment's length as a
/// share of that length.
const MAX_LEVEL_DB: f64 = 2.0;
const MAX_NOISE_DB: f64 = 1.5;
const MAX_FORM: f64 = 1.0;
const MAX_TIME_SHARE: f64 = 0.2;

/// The waves are between half this and this many octaves long.
const WAVE_OCTAVES: f64 = 12.0;

/// Varies the harmonics that an MDA gave.
pub(super) fn draw(hla: &mut Hla, error: &ErrorTerm, amount: f64, seed: u64) -> Result<(), Error> {
    let energy =
        |hla: &Hla| Overview::of(hla).map(|overview| overview.energies.iter().sum::<f64>());
    let before = energy(hla)?;
    // No partial's noise uses this stream.
    let mut random = Random::new(seed, u64::MAX);
    let waves: [[f64; 2]; 6] = std::array::from_fn(|_| [random.uniform(), 1.0 + random.uniform()]);
    let draws = |number: f64| {
        let x = number.log2() / WAVE_OCTAVES;
        waves.map(|[phase, pace]| amount * SQRT_2 * (TAU * (phase + pace * x)).cos())
    };
    for (partial, number) in hla.partials.iter_mut().zip(1u32..) {
        let [amplitude, attack, release, level, form, noise] = draws(number.into());
        let envelope = &mut partial.envelope;
        envelope.amplitude *= from_db(amplitude * error.amplitude_db.min(MAX_LEVEL_DB));
        let longer = |draw: f64, spread: f64, secs: f64| draw * spread.min(MAX_TIME_SHARE * secs);
        let [_, top, end, foot] = envelope.split_secs();
        envelope.end_of_attack.time_secs =
            (top + longer(attack, error.attack_secs, envelope.attack_secs())).min(end);
        envelope.end_of_release.time_secs = (foot
            + longer(release, error.release_secs, envelope.release_secs()))
        .min(envelope.duration_secs);
        let sustained =
            envelope.start_of_release.level * from_db(level * error.level_db.min(MAX_LEVEL_DB));
        envelope.start_of_release.level = sustained.min(1.0);
        envelope.forms.attack =
            (envelope.forms.attack + form * error.form.min(MAX_FORM)).clamp(-100.0, 100.0);
        for band in [&mut partial.shimmer.sustain, &mut partial.jitter.sustain] {
            band.strength =
                (band.strength * from_db(noise * error.noise_db.min(MAX_NOISE_DB))).min(1.0);
        }
    }
    let (f0_hz, noise_db) = (hla.partials[0].frequency_hz, error.noise_db.min(MAX_NOISE_DB));
    hla.residual.iter_mut().for_each(|own| own.filter(|hz| draws(hz / f0_hz)[5] * noise_db));
    let after = energy(hla)?;
    let gain = if after > 0.0 { (before / after).sqrt() } else { 1.0 };
    hla.partials.iter_mut().for_each(|partial| partial.envelope.amplitude *= gain);
    Ok(())
}
