//! Choosing the length of the window.

use timbre_core::Error;
use timbre_kernels::fft::RealFft;
use timbre_kernels::{fill_hann, peak};

use super::{HOPS_PER_WINDOW, read_frame};
use crate::analyze::Job;
use crate::guide::Guide;

/// The fewest periods that keep harmonics apart (Jensen §4.2.2).
const PERIODS: f64 = 4.0;

/// From a drum to a low chord.
const CANDIDATES_SECS: [f64; 4] = [0.012, 0.024, 0.048, 0.096];

/// In samples: a whole number of hops.
pub(super) fn choose(job: &Job<'_>, guide: Option<&Guide>) -> Result<usize, Error> {
    let samples = |secs: f64| {
        ((secs * job.rate_hz / HOPS_PER_WINDOW as f64).round() as usize).max(2) * HOPS_PER_WINDOW
    };
    let pitched_secs = guide.map(|guide| {
        PERIODS / guide.note.as_ref().map_or(guide.contour.lowest_hz(), |note| note.f0_hz)
    });
    Ok(match job.options.fft_window_secs.or(pitched_secs) {
        Some(secs) => samples(secs),
        None => {
            let tried =
                CANDIDATES_SECS.map(|secs| (samples(secs), spread(job.samples, samples(secs))));
            tried.into_iter().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(len, _)| len)
        }
    })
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
