//! The spectrum of one window, in decibels, and its peaks.

use std::f32::consts::LOG10_E;
use std::panic::{RefUnwindSafe, UnwindSafe};

use timbre_kernels::fft::{PowerFft, fast_len};
use timbre_kernels::{Level, fill_hann, ln};

use super::layer::{higher, lower};
use super::octave::Octaves;

/// Levels stop this far below the highest bin. Anything lower is only leakage and rounding.
pub(super) const RANGE_DB: f32 = 80.0;

/// A peak is set against the mean of this many bins on each side.
const AROUND: usize = 12;

/// From this bin up a harmonic is looked for among four bins, and not two.
const WIDE_BIN: usize = 80;

#[derive(Debug, Clone)]
pub(super) struct Spectrum {
    stage: usize,
    window: Vec<f32>,
    fft: PowerFft,
    pub(super) bins_per_hz: f32,
    /// The level of a sine in each bin, where full scale is 0. The last bin stands for all higher
    /// frequencies.
    pub(super) db: Vec<f32>,
    pub(super) top_db: f32,
    /// Where the parabola through each bin and its neighbours has its top, within half a bin.
    pub(super) hz: Vec<f32>,
    /// How far each bin rises above those around it, or 0 if it is no peak.
    pub(super) rises_db: Vec<f32>,
    /// The running sums of the levels less the top, carried on for `AROUND` bins at both ends.
    sums: Vec<f32>,
}

// An FFT plan never changes, though its type does not say so. These keep `Tracker` unwind-safe,
// which is part of its public API.
impl UnwindSafe for Spectrum {}
impl RefUnwindSafe for Spectrum {}

impl Spectrum {
    /// A spectrum of `secs` of sound, up to `top_hz` or the Nyquist frequency of its `stage`.
    pub(super) fn new(stage: usize, sample_rate_hz: f64, secs: f64, top_hz: f64) -> Self {
        let rate_hz = sample_rate_hz / f64::from(1 << stage);
        let mut window = vec![0.0; 2 * (0.5 * secs * rate_hz) as usize - 1];
        fill_hann(&mut window);
        let size = fast_len(window.len());
        let bins_per_hz = size as f64 / rate_hz;
        let bins = ((top_hz * bins_per_hz) as usize + 2).min(size / 2 + 1);
        let [db, hz, rises_db, sums] = [0, 0, 0, 2 * AROUND + 1].map(|more| vec![0.0; bins + more]);
        Self {
            stage,
            window,
            fft: PowerFft::new(size),
            bins_per_hz: bins_per_hz as f32,
            db,
            top_db: 0.0,
            hz,
            rises_db,
            sums,
        }
    }

    /// The stage that it reads, and how far each way.
    pub(super) fn reach(&self) -> (usize, usize) {
        (self.stage, self.window.len() / 2)
    }

    /// Inlined, so that it is vectorised along with its caller.
    #[inline(always)]
    pub(super) fn measure(&mut self, octaves: &Octaves, centre: u64) {
        let sound = octaves.window(self.stage, centre, self.window.len() / 2);
        // At unit level, squares neither overflow nor vanish.
        let Level { mean, rms, .. } = Level::of(sound);
        let gain = if rms > f32::MIN_POSITIVE { rms.recip() } else { 0.0 };
        let last = self.db.len() - 1;
        self.fft.transform(
            sound,
            &self.window,
            |sample| (sample - mean) * gain,
            &mut self.db[..last],
        );
        self.db[last] = 0.0;
        // Positive floats sort as their bits do, and an integer maximum vectorises.
        let top = self.db.iter().fold(1e-10f32.to_bits(), |top, power| top.max(power.to_bits()));
        let (top, unit) = (f32::from_bits(top), 2.0 * ln(2.0 * rms));
        let least = top * 10f32.powf(-0.1 * RANGE_DB);
        for value in &mut self.db {
            *value = 10.0 * LOG10_E * (unit + ln(*value + least));
        }
        self.top_db = 10.0 * LOG10_E * (unit + ln(top));
        self.find_peaks();
    }

    #[inline(always)]
    fn find_peaks(&mut self) {
        let (len, mut sum) = (self.db.len(), 0.0);
        for (total, db) in self.sums[AROUND + 1..].iter_mut().zip(&self.db) {
            sum += db - self.top_db;
            *total = sum;
        }
        self.sums[len + AROUND..].fill(sum);
        let (db, sums, bin_hz) =
            (&self.db[..len], &self.sums[..len + 2 * AROUND + 1], self.bins_per_hz.recip());
        let (hz, rises_db) = (&mut self.hz[..len], &mut self.rises_db[..len]);
        for bin in 1..len - 1 {
            let (before, at, after, place) = (db[bin - 1], db[bin], db[bin + 1], bin as i32 as f32);
            let bend = higher(2.0 * at - before - after, (after - before).abs() + 1e-3);
            hz[bin] = (place + 0.5 * (after - before) / bend) * bin_hz;
            let count = lower(place + 1.0, AROUND as f32 + 1.0) + AROUND as f32;
            let rise_db = at - self.top_db - (sums[bin + 2 * AROUND + 1] - sums[bin]) / count;
            // The mean of the last bins is too high, which only keeps them from voting.
            rises_db[bin] = if (at > before) & (at >= after) { rise_db } else { 0.0 };
        }
    }

    /// The bin at or below a frequency, which always has one above it.
    #[inline(always)]
    pub(super) fn bin(&self, hz: f32) -> usize {
        ((hz * self.bins_per_hz) as i32 as usize).min(self.db.len() - 2)
    }

    /// The level at a frequency, from the bins on both sides.
    #[inline(always)]
    pub(super) fn db_at(&self, hz: f32) -> f32 {
        let bin = self.bin(hz);
        0.5 * (self.db[bin] + self.db[bin + 1])
    }

    /// The highest bin near a frequency.
    #[inline(always)]
    pub(super) fn crest(&self, hz: f32) -> usize {
        let (bin, last) = ((hz * self.bins_per_hz) as i32 as usize, self.db.len() - 1);
        if bin + 2 > last {
            return last;
        }
        let best =
            |a: usize, b: usize| std::hint::select_unpredictable(self.db[b] > self.db[a], b, a);
        if bin < WIDE_BIN {
            best(bin.max(1), bin + 1)
        } else {
            best(best(bin - 1, bin), best(bin + 1, bin + 2))
        }
    }

    /// The mean level of the bins from one frequency to another, less the top.
    pub(super) fn mean_db(&self, [from_hz, to_hz]: [f32; 2]) -> f32 {
        let (from, to) = (self.bin(from_hz), self.bin(to_hz));
        if to > from {
            (self.sums[AROUND + to] - self.sums[AROUND + from]) / (to - from) as f32
        } else {
            -RANGE_DB
        }
    }
}
