//! Choosing the length of the window.

use timbre_kernels::fft::RealFft;
use timbre_kernels::{fill_hann, peak};

use super::frames::{HOPS_PER_WINDOW, read_frame};
use crate::guide::Guide;

/// The fewest periods that keep harmonics apart (Jensen §4.2.2).
const PERIODS: f64 = 4.0;

/// The window lengths that are tried. The shortest suits a drum, and the longest a low chord.
const CANDIDATES_SECS: [f64; 3] = [0.024, 0.048, 0.096];

/// A window's length in samples: a whole number of hops.
pub(super) fn samples(secs: f64, rate_hz: f64) -> usize {
    ((secs * rate_hz / HOPS_PER_WINDOW as f64).round() as usize).max(4) * HOPS_PER_WINDOW
}

pub(super) fn pitched_secs(guide: &Guide) -> f64 {
    PERIODS / guide.note.as_ref().map_or_else(|| guide.contour.lowest_hz(), |note| note.f0_hz)
}

pub(crate) fn sparsest_secs(sound: &[f32], rate_hz: f64) -> f64 {
    let tried = CANDIDATES_SECS.map(|secs| (secs, spread(sound, samples(secs, rate_hz))));
    tried.into_iter().fold(tried[0], |best, next| if next.1 < best.1 { next } else { best }).0
}

/// The sum of a spectrogram's magnitudes, scaled so that every window length gives the same sum
/// of squares. It is least where the energy falls into the fewest peaks.
fn spread(sound: &[f32], len: usize) -> f64 {
    let (mut window, mut fft) = (vec![0.0; len], RealFft::new(timbre_kernels::fft::fast_len(len)));
    fill_hann(&mut window);
    let gain = peak(sound).max(f32::MIN_POSITIVE).recip();
    let (mut sum, mut squares, mut count) = (0.0, 0.0, 0.0);
    for centre in (0..sound.len()).step_by(len / 2) {
        let spectrum = fft.transform(|input| {
            let (frame, padding) = input.split_at_mut(len);
            read_frame(sound, centre, frame);
            frame
                .iter_mut()
                .zip(&window)
                .for_each(|(sample, weight)| *sample = *sample * gain * weight);
            padding.fill(0.0);
        });
        for power in spectrum.iter().map(|bin| bin.norm_sqr()) {
            (sum, squares) = (sum + f64::from(power.sqrt()), squares + f64::from(power));
        }
        count += spectrum.len() as f64;
    }
    sum / (squares * count).sqrt()
}
