//! The knock and rumble below a note's first partial, as half-octave bands of noise.

use std::f64::consts::FRAC_PI_2;

use timbre_core::LowBand;
use timbre_kernels::energy;
use timbre_kernels::fft::{Complex32, InverseFft, RealFft, fast_len};
use timbre_noise::{Band, Noise, Track};

use crate::grid::Grid;

/// The centre of the lowest band, which also takes all that lies below it.
pub(crate) const LOWEST_HZ: f64 = 12.5;

const BANDS_PER_OCTAVE: f64 = 2.0;

/// Up to 4.5 kHz, which is more than the highest notes need.
const MAX_BANDS: u8 = 18;

/// The bands reach this share of the way up to the fundamental.
const TOP: f64 = 0.7;

/// A band with less than this share of the sound's energy is left out.
const FAINT: f64 = 1e-8;

/// Zero padding, so that the narrowest band can ring without wrapping round the FFT.
const MARGIN_SECS: f64 = 0.3;

/// The centre of each band below `f0_hz`.
pub(crate) fn centres_hz(f0_hz: f64) -> impl Iterator<Item = f64> {
    let centre_hz = |band: u8| LOWEST_HZ * (f64::from(band) / BANDS_PER_OCTAVE).exp2();
    (0..MAX_BANDS).map(centre_hz).take_while(move |&hz| hz < TOP * f0_hz)
}

/// The band that a frequency lies in.
pub(crate) fn place(frequency_hz: f64) -> usize {
    (BANDS_PER_OCTAVE * (frequency_hz / LOWEST_HZ).log2()).round() as usize
}

/// The jitter that spreads a sinusoid over a band.
pub(crate) fn jitter(centre_hz: f64) -> Noise {
    Noise::new([Band::new(0.3 / BANDS_PER_OCTAVE, (0.3 * centre_hz).max(1.0)); 5], 0.0)
}

/// A track of steady frequency for each band that is not negligible compared with the
/// `note_energy`.
pub(super) fn tracks(low_band: &LowBand, grid: Grid, f0_hz: f64, note_energy: f64) -> Vec<Track> {
    let fine = grid.doubled();
    let size = fast_len(fine.frames + 1 + (MARGIN_SECS * fine.rate_hz) as usize);
    let bin_hz = fine.rate_hz / size as f64;
    let mut forward = RealFft::new(size);
    let spectrum = forward.transform(|input| resample(low_band, fine, input));
    // A band has no negative frequencies, so half as many values hold it.
    let mut inverse = InverseFft::new(size / 2);
    let track = |centre_hz: f64| {
        let mut values = vec![Complex32::ZERO; size / 2];
        let edge =
            |side: f64| (centre_hz * (side / BANDS_PER_OCTAVE).exp2() / bin_hz).ceil() as usize;
        let lowest = centre_hz == LOWEST_HZ;
        for bin in if lowest { 1 } else { edge(-1.0) }..edge(1.0).min(size / 2) {
            // The powers of neighbouring bands add up to 1.
            let bands_away = BANDS_PER_OCTAVE * (bin as f64 * bin_hz / centre_hz).log2();
            let bands_away = if lowest { bands_away.max(0.0) } else { bands_away };
            values[bin] =
                spectrum[bin] * (2.0 * (FRAC_PI_2 * bands_away).cos() / size as f64) as f32;
        }
        inverse.transform(&mut values);
        let amplitudes = values[..grid.frames].iter().map(|value| value.norm()).collect();
        Track::new(amplitudes, vec![centre_hz as f32; grid.frames])
    };
    centres_hz(f0_hz)
        .map(track)
        .filter(|track| energy(&track.amplitudes) > FAINT * note_energy)
        .collect()
}

/// Resamples the low band onto the frames, without its DC offset, and pads it with silence.
fn resample(low_band: &LowBand, grid: Grid, out: &mut [f32]) {
    let (times, values) = (low_band.times_secs(), low_band.values());
    let mean = low_band.offset();
    out.fill(0.0);
    let mut i = 0;
    for (sample, secs) in out.iter_mut().zip(grid.times_secs()) {
        while i + 1 < times.len() && times[i + 1] < secs {
            i += 1;
        }
        if i + 1 < times.len() && times[i] <= secs {
            let share = ((secs - times[i]) / (times[i + 1] - times[i])) as f32;
            *sample = values[i] + share * (values[i + 1] - values[i]) - mean;
        }
    }
}
