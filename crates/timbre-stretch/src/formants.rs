//! Keeping the resonances of a sound in place while its harmonics move.

use std::ops::RangeInclusive;

use timbre_kernels::dot;

use crate::layer::Layer;
use crate::peaks::{Peak, Peaks};

/// The spacing of harmonics is sought in this range, from the spectrum below [`HARMONIC_TOP_HZ`].
const SPACING_HZ: RangeInclusive<f32> = 70.0..=1200.0;
const HARMONIC_TOP_HZ: f32 = 5000.0;

/// A spectrum whose normalised autocorrelation stays below this has no harmonics, and its outline
/// is traced with the fixed spacing that follows.
const LEAST_REPETITION: f32 = 0.35;
const UNPITCHED_SPACING_HZ: f32 = 300.0;

/// A peak is not a harmonic if a stronger one lies within this fraction of the harmonic spacing.
const SHADOW: f32 = 0.65;

/// The outline falls by at most 24 dB from one harmonic to the next, here as a log of amplitudes. A
/// missing harmonic would otherwise leave a notch that silences any harmonic shifted into it.
const STEEPEST_FALL: f32 = 2.76;

/// 60 dB. A peak that needs more gain is only the recording's quantisation noise.
const MAX_GAIN: f32 = 1000.0;

#[derive(Debug, Clone, Copy)]
struct Corner {
    hz: f32,
    log_amplitude: f32,
}

/// The outline of a frame's spectrum (its spectral envelope): straight lines through the tops of
/// its harmonics.
#[derive(Debug, Clone)]
pub(crate) struct Formants {
    corners: Vec<Corner>,
    ripple: Vec<f32>,
}

impl Formants {
    pub(crate) fn new(layer: &Layer) -> Self {
        let bins = layer.powers.len();
        let harmonic_bins = bins.min((HARMONIC_TOP_HZ / layer.peaks.bin_hz) as usize);
        Self { corners: Vec::with_capacity(bins), ripple: vec![0.0; harmonic_bins] }
    }

    /// Gives each peak the level that the outline has at `ratio` times its frequency, where it will
    /// be heard. The frame keeps its power.
    pub(crate) fn keep(&mut self, short: &mut Layer, long: &mut Layer, ratio: f32) {
        let spacing_hz = self.spacing_hz(short);
        self.trace(&short.peaks.list, spacing_hz);
        let gain = |peak: &Peak| (self.at(ratio * peak.hz) - self.at(peak.hz)).exp().min(MAX_GAIN);
        let (mut before, mut after) = (f64::MIN_POSITIVE, f64::MIN_POSITIVE);
        for peak in &short.peaks.list {
            before += f64::from(peak.power);
            after += f64::from(peak.power) * f64::from(gain(peak)).powi(2);
        }
        let level = ((before / after).sqrt() as f32).min(MAX_GAIN);
        for Peaks { list, .. } in [&mut short.peaks, &mut long.peaks] {
            list.iter_mut().for_each(|peak| peak.gain *= level * gain(peak));
        }
    }

    /// The spacing of the harmonics: the lag at which the spectrum's autocorrelation peaks.
    fn spacing_hz(&mut self, layer: &Layer) -> f32 {
        self.ripple.iter_mut().zip(&layer.powers).for_each(|(value, power)| *value = power.sqrt());
        let (ripple, bin_hz) = (&self.ripple, layer.peaks.bin_hz);
        let likeness = |lag: usize| ripple.get(lag..).map_or(0.0, |shifted| dot(shifted, ripple));
        let lags = (SPACING_HZ.start() / bin_hz) as usize..=(SPACING_HZ.end() / bin_hz) as usize;
        let (mut most, mut spacing_hz) = (LEAST_REPETITION * likeness(0), UNPITCHED_SPACING_HZ);
        let [mut below, mut here] = [lags.start() - 1, *lags.start()].map(likeness);
        for lag in lags {
            let above = likeness(lag + 1);
            if here > most && here > below && here >= above {
                (most, spacing_hz) = (here, lag as f32 * bin_hz);
            }
            (below, here) = (here, above);
        }
        spacing_hz
    }

    fn trace(&mut self, peaks: &[Peak], spacing_hz: f32) {
        let shadow_hz = SHADOW * spacing_hz;
        self.corners.clear();
        for (i, peak) in peaks.iter().enumerate() {
            let near = |other: &&Peak| (other.hz - peak.hz).abs() < shadow_hz;
            let (below, above) = (peaks[..i].iter().rev(), peaks[i + 1..].iter());
            let mut neighbours = below.take_while(near).chain(above.take_while(near));
            if peak.hz > shadow_hz
                && peak.power > 0.0
                && neighbours.all(|other| other.power < peak.power)
            {
                self.corners.push(Corner { hz: peak.hz, log_amplitude: peak.power.ln() / 2.0 });
            }
        }
        let pairs = (1..self.corners.len()).map(|i| (i - 1, i));
        for (from, to) in pairs.clone().chain(pairs.rev().map(|(low, high)| (high, low))) {
            let (from, to) = (self.corners[from], &mut self.corners[to]);
            let fall = STEEPEST_FALL * (to.hz - from.hz).abs() / spacing_hz;
            to.log_amplitude = to.log_amplitude.max(from.log_amplitude - fall);
        }
    }

    /// The log of the outline's amplitude. It is level beyond its ends.
    fn at(&self, hz: f32) -> f32 {
        let (below, above) = self.corners.split_at(self.corners.partition_point(|c| c.hz < hz));
        match (below.last(), above.first()) {
            (Some(low), Some(high)) => {
                let along = (hz - low.hz) / (high.hz - low.hz);
                low.log_amplitude + along * (high.log_amplitude - low.log_amplitude)
            }
            (low, high) => low.or(high).map_or(0.0, |end| end.log_amplitude),
        }
    }
}
