//! The level and the brightness that go with a loudness.

use timbre_core::{Error, ErrorKind};
use timbre_kernels::energy;
use timbre_noise::drift_at;

use super::average::{mean, neighbours};
use super::modes::is_inharmonic;
use crate::level::{Overview, from_db, total_amplitudes};
use crate::{Hla, HlaPartial, SplitPoint};

/// The level of the loudest note. The peak of its waveform is about twice that.
const FULL_LEVEL: f64 = 0.15;

/// The square root of the softest note's share of that level, which gives a range of 33 dB.
const SOFTEST: f64 = 0.15;

/// The time over which the ear sums a sound's power.
const WINDOW_SECS: f64 = 0.1;

/// Partials below this share of the strongest barely affect the level, and are skipped.
const WEAK: f64 = 0.02;

/// The rise of [`brilliance`] per unit of loudness: the rate assumed outside the recorded layers,
/// and the least allowed between two layers.
const USUAL_GROWTH: f64 = 1.0;
const LEAST_GROWTH: f64 = 0.5;

/// The steepest tilt, as a power of the harmonic number: 18 dB an octave.
const MAX_TILT: f64 = 3.0;

/// The level for a loudness from 0 to 1: General MIDI's square law, offset so that 0 is not silent.
pub(super) fn level(loudness: f64) -> f64 {
    FULL_LEVEL * (SOFTEST + (1.0 - SOFTEST) * loudness).powi(2)
}

/// Scales a note so that √Σa² is `level` over its loudest tenth of a second, and returns what it
/// was before.
pub(super) fn set_level(hla: &mut Hla, level: f64) -> Result<f64, Error> {
    let strongest = hla.partials.iter().map(|p| p.envelope.amplitude).fold(0.0, f64::max);
    let strong = hla.partials.iter().filter(|p| p.envelope.amplitude >= WEAK * strongest);
    let overview = Overview::of(&Hla::new(strong.cloned().collect()))?;
    let curve = total_amplitudes(&overview.tracks, overview.grid);
    let window = ((WINDOW_SECS * overview.grid.rate_hz) as usize).clamp(1, curve.len());
    let loudest = curve.windows(window).step_by(window.div_ceil(8)).map(energy).fold(0.0, f64::max);
    let found = (loudest / window as f64).sqrt();
    if found == 0.0 {
        return Err(Error::new(ErrorKind::InvalidModel, "the note's envelopes make no sound"));
    }
    hla.partials.iter_mut().for_each(|partial| partial.envelope.amplitude *= level / found);
    Ok(found)
}

/// Brilliance is ln(brightness − 1). Unlike brightness, it still has room to fall in the highest
/// notes, which are nearly sines.
pub(super) fn brilliance(hla: &Hla) -> f64 {
    tilted_brilliance(&peaks(hla), 0.0)
}

/// The brilliance at `loudness`, from the brilliance `measured` in each layer, whose loudnesses are
/// the rising `places`. It always rises, even at a pitch where the soft recording happened to be
/// the brighter.
pub(super) fn brilliance_at(loudness: f64, places: &[f64], measured: &[f64]) -> f64 {
    let mut rising = measured.to_vec();
    for i in 1..rising.len() {
        rising[i] = rising[i].max(rising[i - 1] + LEAST_GROWTH * (places[i] - places[i - 1]));
    }
    let lift = mean(rising.iter().zip(measured).map(|(new, old)| new - old));
    let beyond = loudness - loudness.clamp(places[0], places[places.len() - 1]);
    let between: f64 = neighbours(places, loudness).iter().map(|&(i, w)| w * rising[i]).sum();
    between - lift + USUAL_GROWTH * beyond
}

/// Tilts the harmonics by as many decibels an octave as give this brilliance.
pub(super) fn set_brilliance(hla: &mut Hla, brilliance: f64) {
    let (peaks, mut low, mut high) = (peaks(hla), -MAX_TILT, MAX_TILT);
    for _ in 0..20 {
        let tilt = 0.5 * (low + high);
        *(if tilted_brilliance(&peaks, tilt) < brilliance { &mut low } else { &mut high }) = tilt;
    }
    for (number, partial) in numbers(hla).into_iter().zip(&mut hla.partials) {
        partial.envelope.amplitude *= number.map_or(1.0, |number| number.powf(low));
    }
}

/// The number of each harmonic. In an inharmonic note, the strongest partial and all below it count
/// as the first.
fn numbers(hla: &Hla) -> Vec<Option<f64>> {
    let strongest =
        hla.partials.iter().max_by(|a, b| a.envelope.amplitude.total_cmp(&b.envelope.amplitude));
    let first_hz =
        strongest.filter(|_| is_inharmonic(hla)).map(|partial| partial.frequency_hz.max(1.0));
    let number = |p: &HlaPartial| {
        p.harmonic.map(f64::from).or(first_hz.map(|hz| (p.frequency_hz / hz).max(1.0)))
    };
    hla.partials.iter().map(number).collect()
}

/// The number of each harmonic, and its amplitude at the higher end of its sustain.
fn peaks(hla: &Hla) -> Vec<[f64; 2]> {
    let peak = |HlaPartial { envelope, drift_db, .. }: &HlaPartial| {
        let level = |point: SplitPoint| {
            point.level * from_db(drift_at(drift_db, envelope.split_secs(), point.time_secs))
        };
        envelope.amplitude * level(envelope.end_of_attack).max(level(envelope.start_of_release))
    };
    let numbered = numbers(hla).into_iter().zip(&hla.partials);
    numbered.filter_map(|(number, partial)| Some([number?, peak(partial)])).collect()
}

fn tilted_brilliance(peaks: &[[f64; 2]], tilt: f64) -> f64 {
    let (mut moment, mut total) = (0.0, f64::MIN_POSITIVE);
    for &[number, peak] in peaks {
        let amplitude = peak * number.powf(tilt);
        (moment, total) = (moment + (number - 1.0) * amplitude, total + amplitude);
    }
    // The floor keeps faint noise above a near sine from counting as brilliance.
    (moment / total + 0.01).ln()
}
