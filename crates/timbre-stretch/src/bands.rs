//! Judging what each band holds: steady tones, moving tones or noise.
//!
//! The measure is a band's fullness, a kind of spectral flatness: `(Σ|X|)² / (n·Σ|X|²)` over its n
//! bins. Noise gives π/4 with any window. A steady tone gives less as the window gets longer, and a
//! moving tone does not.

use std::ops::RangeInclusive;

use crate::layer::Layer;
use crate::ramp::ramp;

const BAND_HZ: f32 = 260.0;

/// The long window is used in this many bands. Higher up, tones are seldom steady enough for it.
const LONG_BANDS: usize = 10;

/// The long window's spectrum reaches one band higher, to cover every peak that it helps to
/// process.
pub(crate) const LONG_TOP_HZ: f32 = (LONG_BANDS + 1) as f32 * BAND_HZ;

/// The long window takes over as a band's fullness in the short window, divided by that in the long
/// one, crosses this range.
const STEADY: RangeInclusive<f32> = 1.15..=1.35;

/// A band counts more and more as noise as its fullness crosses this range.
const NOISY: RangeInclusive<f32> = 0.62..=0.74;

/// A running mean of each band's fullness, in both windows.
#[derive(Debug, Clone)]
pub(crate) struct Bands {
    short: Vec<f32>,
    long: [f32; LONG_BANDS],
    /// The long window's share of each band, and 0 for the one above them.
    steadiness: [f32; LONG_BANDS + 1],
    magnitudes: Vec<f32>,
}

impl Bands {
    pub(crate) fn new(short: &Layer, long: &Layer) -> Self {
        let top_hz = short.powers.len() as f32 * short.peaks.bin_hz;
        Self {
            short: vec![1.0; (top_hz / BAND_HZ).ceil() as usize],
            long: [1.0; LONG_BANDS],
            steadiness: [0.0; LONG_BANDS + 1],
            magnitudes: vec![0.0; short.powers.len().max(long.powers.len())],
        }
    }

    pub(crate) fn reset(&mut self) {
        self.short.fill(1.0);
        self.long.fill(1.0);
    }

    /// Adds a frame to the running means with this `weight`. The high bands are skipped unless
    /// their `noisiness` will be needed.
    pub(crate) fn update(&mut self, short: &Layer, long: &Layer, weight: f32, noisiness: bool) {
        let count = self.short.len().min(if noisiness { usize::MAX } else { LONG_BANDS });
        for (layer, bands) in [(short, &mut self.short[..count]), (long, &mut self.long[..])] {
            let edge = |band: usize| {
                ((band as f32 * BAND_HZ / layer.peaks.bin_hz + 0.5) as usize)
                    .min(layer.powers.len())
            };
            let powers = &layer.powers[..edge(bands.len())];
            self.magnitudes.iter_mut().zip(powers).for_each(|(m, power)| *m = power.sqrt());
            for (band, fullness) in bands.iter_mut().enumerate() {
                let bins = edge(band)..edge(band + 1);
                let power = bins.len() as f32 * layer.powers[bins.clone()].iter().sum::<f32>();
                let sum: f32 = self.magnitudes[bins].iter().sum();
                if power > 0.0 {
                    *fullness += weight * (sum * sum / power - *fullness);
                }
            }
        }
        for (steadiness, (short, long)) in
            self.steadiness.iter_mut().zip(self.short.iter().zip(self.long))
        {
            *steadiness = ramp(short / long, STEADY);
        }
    }

    /// Whether the long window has a share of any band.
    pub(crate) fn any_steady(&self) -> bool {
        self.steadiness.iter().any(|&share| share > 0.0)
    }

    /// The long window's share at `hz`. It is interpolated between bands, as the two windows put a
    /// peak at slightly different frequencies.
    pub(crate) fn steadiness(&self, hz: f32) -> f32 {
        let position = (hz / BAND_HZ - 0.5).max(0.0);
        let band = position as usize;
        match self.steadiness.get(band..band + 2) {
            Some(&[below, above]) => below + (above - below) * (position - band as f32),
            _ => 0.0,
        }
    }

    /// How far the sound at `hz` is noise, from 0 to 1.
    pub(crate) fn noisiness(&self, hz: f32) -> f32 {
        ramp(self.short[((hz / BAND_HZ) as usize).min(self.short.len() - 1)], NOISY)
    }
}
