//! The strongest spectral peaks of a sound, used to check a pitch that its name or zone claims.

use timbre_core::Error;
use timbre_f0::{PeakFinder, PeakOptions, Pitch};
use timbre_kernels::{sort_by_key, weighted_mean};

/// The peaks are measured in a window of this length, which starts a little before the loudest
/// sample.
const WINDOW_SECS: f64 = 0.5;
const MIN_WINDOW: usize = 64;

const COUNT: usize = 32;

/// A peak belongs to a harmonic if it lies within both these shares: of its own frequency, and of
/// the fundamental. The players of a section are about that far apart in pitch.
const WIDTH: [f64; 2] = [0.015, 0.2];

/// The frequency and amplitude of each peak, the strongest first.
#[derive(Debug, Clone, Default)]
pub(super) struct Peaks(Vec<[f64; 2]>);

impl Peaks {
    pub(super) fn of(samples: &[f32], rate_hz: f64) -> Result<Self, Error> {
        let (len, peak) =
            (samples.len().min((WINDOW_SECS * rate_hz) as usize), timbre_kernels::peak(samples));
        if len < MIN_WINDOW {
            return Ok(Self::default());
        }
        let loudest = samples.iter().position(|sample| sample.abs() == peak).unwrap_or(0);
        let start = loudest.saturating_sub(len / 4).min(samples.len() - len);
        let mut finder = PeakFinder::new(rate_hz, len, &PeakOptions::default().floor_db(-50.0))?;
        let found = finder.find(&samples[start..][..len])?.iter();
        let mut peaks: Vec<[f64; 2]> =
            found.map(|p| [p.frequency_hz, p.amplitude.into()]).collect();
        sort_by_key(&mut peaks, |[_, amplitude]| -amplitude);
        peaks.truncate(COUNT);
        Ok(Self(peaks))
    }

    /// The share of the peaks' amplitude that lies on the harmonics of `pitch`. Peaks below the
    /// fundamental are knock, and do not count.
    pub(super) fn harmonic_share(&self, pitch: &Pitch) -> f64 {
        let counting = self.0.iter().filter(|[hz, _]| *hz > 0.9 * pitch.f0_hz);
        let is_on = |hz: f64| f64::from(number(pitch, hz).is_some());
        weighted_mean(counting.map(|&[hz, amplitude]| (is_on(hz), amplitude))).unwrap_or(0.0)
    }

    /// The pitch, within half a semitone of `f0_hz`, whose harmonics hold the largest share of the
    /// peaks.
    pub(super) fn best_near(&self, f0_hz: f64) -> Pitch {
        let tries = (-5..=5).map(|step| Pitch::new(f0_hz * (f64::from(step) / 120.0).exp2(), 0.0));
        let best = tries.max_by(|a, b| self.harmonic_share(a).total_cmp(&self.harmonic_share(b)));
        let best = best.unwrap_or(Pitch::new(f0_hz, 0.0));
        let own =
            |&[hz, amplitude]: &[f64; 2]| Some((hz / f64::from(number(&best, hz)?), amplitude));
        Pitch::new(weighted_mean(self.0.iter().filter_map(own)).unwrap_or(f0_hz), 0.0)
    }

    /// How strongly the peaks suggest a pitch of `f0_hz`, from 0 to nearly 3. A bar has its
    /// fundamental, and a bell only partials near 2, 3 and 4 times its pitch.
    pub(super) fn support(&self, f0_hz: f64) -> f64 {
        let strongest = self.0.first().map_or(1.0, |[_, amplitude]| *amplitude);
        let near = |k: f64| self.0.iter().find(|[hz, _]| (hz / (k * f0_hz) - 1.0).abs() < 0.03);
        let vote =
            |k: f64| near(k).map_or(0.0, |[_, amplitude]| (amplitude / strongest / k).sqrt());
        [1.0, 2.0, 3.0, 4.0].map(vote).iter().sum()
    }
}

fn number(pitch: &Pitch, hz: f64) -> Option<u32> {
    let highest = (hz / pitch.f0_hz).round().min(1000.0) as u32;
    let width_hz = (WIDTH[0] * hz).min(WIDTH[1] * pitch.f0_hz);
    (1..=highest).rev().find(|&k| (pitch.series_hz(k) - hz).abs() < width_hz)
}
