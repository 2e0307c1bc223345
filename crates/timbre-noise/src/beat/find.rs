//! Telling whether a track beats, and taking the beat out of it.

use std::f64::consts::TAU;

use timbre_kernels::fft::{RealFft, fast_len};

use super::Swing;
use super::fit::{Means, Sums};
use crate::Track;

/// A slower beat is left to a partial's drift and movement.
const MIN_RATE_HZ: f64 = 1.5;

/// Two sinusoids that are further apart are two partials.
const MAX_CENTS: f64 = 100.0;

/// A beat needs this many cycles and this depth m, and must explain this share of the variance of
/// the power.
const MIN_SWINGS: f64 = 3.0;
const MIN_DEPTH: f64 = 0.2;
const MIN_EXPLAINED: f64 = 0.6;

/// The most that the power may swing at twice the beat's rate, as a share of the beat's depth.
const MAX_DOUBLE: f64 = 0.1;

const STEPS: usize = 5;

/// Finds the beat of each track that has one, and takes it out of the track.
pub fn take_out(tracks: &mut [Track], rate_hz: f64) -> Vec<Option<Swing>> {
    let Some(frames) = tracks.first().map(|track| track.amplitudes.len()) else { return vec![] };
    let mut fft = RealFft::new(fast_len(2 * frames));
    let found: Vec<_> = tracks.iter().map(|track| find(track, rate_hz, &mut fft)).collect();
    // Each harmonic of two reeds beats at its own rate. Several at one rate are a tremolo.
    let is_alone = |own: &Swing| {
        let alike = |other: &&Swing| ((other.offset_hz / own.offset_hz).abs() - 1.0).abs() < 0.02;
        found.iter().flatten().filter(alike).count() <= 2
    };
    let swings: Vec<_> = found.iter().map(|swing| swing.filter(is_alone)).collect();
    for (track, swing) in tracks.iter_mut().zip(&swings) {
        swing.iter().for_each(|swing| smooth(track, *swing, rate_hz));
    }
    swings
}

fn find(track: &Track, rate_hz: f64, fft: &mut RealFft) -> Option<Swing> {
    let beat_hz = strongest_rate_hz(track, rate_hz, fft)?;
    let mut means = Means::of(track, rate_hz / beat_hz);
    let mut swing = Swing { offset_hz: beat_hz, depth: 0.0, phase_rad: 0.0 };
    let mut sums = Sums::of(track, &means, swing, rate_hz);
    if sums.explained() < 0.5 * MIN_EXPLAINED {
        return None;
    }
    for step in 0..STEPS {
        swing = sums.better(swing);
        // A mean over not quite one beat still oscillates, and makes the beat seem shallower. So
        // the means are taken again at the refined rate.
        if step == 2 && swing.offset_hz > 0.0 {
            means = Means::of(track, rate_hz / swing.offset_hz);
        }
        sums = Sums::of(track, &means, swing, rate_hz);
    }
    let Swing { offset_hz: beat_hz, depth, phase_rad } = swing;
    let cents = 1200.0 * (1.0 + beat_hz * sums.total / sums.centre_hz).log2();
    let is_regular =
        sums.explained() >= MIN_EXPLAINED && sums.length_secs() * beat_hz >= MIN_SWINGS;

    // In a beat the power follows a pure sine, and the frequency swings with it by a known amount.
    // A tremolo or a vibrato fails one of these tests.
    let is_pure = sums.double_depth() < MAX_DOUBLE * depth;
    let found = 2.0 * sums.pitch / sums.total / beat_hz;
    let (side, depth) = (found.re.signum(), depth.min(1.0));
    let expected = 0.5 * depth * (1.0 - depth * depth).sqrt();
    let agrees = (side * found - expected).norm() < 0.5 * expected + 0.2 * depth.powi(4);
    (depth >= MIN_DEPTH && is_regular && is_pure && agrees && (0.0..=MAX_CENTS).contains(&cents))
        .then_some(Swing { offset_hz: side * beat_hz, depth, phase_rad: side * phase_rad })
}

/// The strongest rate in the spectrum of the amplitude's slope, if one stands out.
fn strongest_rate_hz(track: &Track, rate_hz: f64, fft: &mut RealFft) -> Option<f64> {
    let (bin_hz, peak) = (rate_hz / fft.size() as f64, timbre_kernels::peak(&track.amplitudes));
    let spectrum = fft.transform(|input| {
        input.fill(0.0);
        let scale = peak.max(1e-30).recip();
        input.iter_mut().zip(&track.amplitudes).for_each(|(value, a)| *value = scale * a);
    });
    // The spectrum of an attack or release falls as 1/rate, so each bin is scaled by its rate.
    let lowest = ((MIN_RATE_HZ / bin_hz) as usize).max(1);
    let bins = spectrum.iter().enumerate().take(spectrum.len() / 2).skip(lowest - 1);
    let powers: Vec<f32> = bins.map(|(i, bin)| bin.norm_sqr() * (i * i) as f32).collect();
    let best =
        (1..powers.len().saturating_sub(1)).max_by(|&a, &b| powers[a].total_cmp(&powers[b]))?;
    let mean = powers.iter().sum::<f32>() / powers.len() as f32;
    let [before, top, after] = [best - 1, best, best + 1].map(|i| f64::from(powers[i]).sqrt());
    let shift = 0.5 * (before - after) / (before - 2.0 * top + after);
    (powers[best] > 12.0 * mean && shift.abs() <= 0.5)
        .then_some(((lowest - 1 + best) as f64 + shift) * bin_hz)
}

/// Removes the beat, leaving the summed power and the mean frequency of the two sinusoids.
fn smooth(track: &mut Track, swing: Swing, rate_hz: f64) {
    // Where the two nearly cancel, a frame is unreliable, so the moving mean is used instead.
    const DOUBT: f64 = 0.5;
    let Means { powers, mut mean_powers, mean_hz } =
        Means::of(track, rate_hz / swing.offset_hz.abs());
    // A moving mean smears power to before the attack and past the release, so it is capped there.
    let mut cap = |frames: &mut dyn Iterator<Item = usize>| {
        frames.fold(0.0, |most: f64, n| {
            mean_powers[n] = mean_powers[n].min(most.max(powers[n]));
            most.max(powers[n])
        })
    };
    cap(&mut (0..powers.len()));
    cap(&mut (0..powers.len()).rev());
    for (n, (power, mean)) in powers.iter().zip(mean_powers).enumerate() {
        let turns = swing.offset_hz * n as f64 / rate_hz;
        let factor = 1.0 + swing.depth * (TAU * turns + swing.phase_rad).cos();
        let power = (power * factor + DOUBT * mean) / (factor * factor + DOUBT);
        (track.amplitudes[n], track.frequencies_hz[n]) = (power.sqrt() as f32, mean_hz[n] as f32);
    }
}
