//! Griffin-Lim, block by block.
//!
//! An iteration carries a change only one window further. So a block with a margin of
//! `iterations + 1` windows on each side comes out just as it would within the whole sound.

use timbre_core::{Error, Matrix, Progress};

use crate::features::Extractor;
use crate::threads::{map_chunks, thread_count};
use crate::{Activations, Corpus, Feature};

/// The length of a block, in margins.
const BLOCK_MARGINS: usize = 16;

/// A sound with the magnitudes that `activations` call for, whose phases start as those of `start`.
pub(super) fn recover(
    start: &[f32],
    corpus: &Corpus,
    activations: &Activations,
    iterations: usize,
    progress: &Progress,
) -> Result<Vec<f32>, Error> {
    let extractor = Extractor::new(Feature::Stft, corpus)?;
    let templates = extractor.measure(&corpus.sounds(), &progress.stage(0.0, 0.1))?;
    let (margin, hop) = (margin_samples(corpus, iterations), corpus.hop_samples());
    let len = margin.saturating_mul(BLOCK_MARGINS);
    let block = |number: usize, out: &mut [f32]| {
        let (first, mut stft) = ((number * len).saturating_sub(margin), corpus.grid.stft.clone());
        let phases =
            stft.analyze(&start[first..start.len().min(number * len + out.len() + margin)])?;
        let mut magnitudes = Matrix::zeros(phases.frame_count(), phases.bin_count())?;
        for (sums, active) in magnitudes.rows_mut().zip(&activations.frames[first / hop..]) {
            for each in active {
                let bins = sums.iter_mut().zip(&templates[each.template]);
                bins.for_each(|(sum, magnitude)| *sum += each.weight * magnitude);
            }
        }
        // Progress is reported after each block, or after each iteration if there is only one
        // block.
        let own = if len < start.len() { Progress::default() } else { progress.stage(0.1, 1.0) };
        let sound = stft.recover_phase(&magnitudes, phases, iterations, &own)?;
        out.copy_from_slice(&sound[number * len - first..][..out.len()]);
        Ok(())
    };
    let mut sound = vec![0.0; start.len()];
    let outcomes = map_chunks(&mut sound, len, &progress.stage(0.1, 1.0), block)?;
    outcomes.into_iter().collect::<Result<(), Error>>().map(|()| sound)
}

/// The most `f32` that [`recover`] holds at once.
pub(super) fn values_held(corpus: &Corpus, activations: &Activations, iterations: usize) -> f64 {
    let (len, bins) = (activations.sample_count as f64, corpus.grid.stft.bin_count() as f64);
    let margin = margin_samples(corpus, iterations) as f64;
    let busy = (len / (BLOCK_MARGINS as f64 * margin)).ceil().min(thread_count() as f64);
    let in_hand = busy * len.min((BLOCK_MARGINS + 2) as f64 * margin);
    // Magnitudes and two complex spectra for each frame, and a sound with its weights.
    let per_sample = 5.0 * bins / corpus.hop_samples() as f64 + 2.0;
    corpus.template_count() as f64 * bins + len + in_hand * per_sample
}

/// The margin on each side of a block, which is a whole number of hops.
fn margin_samples(corpus: &Corpus, iterations: usize) -> usize {
    corpus.window_samples().next_multiple_of(corpus.hop_samples()).saturating_mul(iterations + 1)
}
