//! Adding up the waveforms of templates.
//!
//! The Fourier transform is linear, so the inverse STFT of a sum of spectra is this same sum under
//! the window's square. It needs no transform, and no spectra in memory.

use timbre_core::{Error, Progress};

use crate::threads::map_chunks;
use crate::{Activations, Corpus};

/// Samples that one thread takes at a time.
const BLOCK: usize = 1 << 14;

/// Overlap-adds the frames, under the window raised to this `power`. A weight of 1 has an RMS of 1.
pub(super) fn add(
    corpus: &Corpus,
    activations: &Activations,
    power: i32,
    progress: &Progress,
) -> Result<Vec<f32>, Error> {
    let (grid, taper) = (&corpus.grid, corpus.grid.taper(power));
    let (hop, half) = (grid.hop(), grid.window() / 2);
    let mut sound = vec![0.0; activations.sample_count];
    map_chunks(&mut sound, BLOCK, progress, |block, out| {
        let (start, end) = (block * BLOCK, block * BLOCK + out.len());
        let mut cover = vec![0.0; out.len()];
        let frames = activations.frames.iter().enumerate();
        let near = frames.take((end + half).div_ceil(hop)).skip(start.saturating_sub(half) / hop);
        for (frame, active) in near {
            let [span, within] = grid.overlap(frame, start..end);
            let mut grain = vec![0.0; span.len()];
            for each in active {
                let Some((take, at)) = corpus.locate(each.template) else { continue };
                let (samples, level) = (&take.sound.samples, take.sound.levels[at]);
                let [source, held] = grid.overlap(at, 0..samples.len());
                let (first, gain) = (held.start.max(within.start), each.weight / level);
                if level > 0.0 && first < held.end.min(within.end) {
                    let source = &samples[source][first - held.start..];
                    let terms = grain[first - within.start..].iter_mut().zip(source);
                    terms.for_each(|(sum, sample)| *sum += gain * sample);
                }
            }
            let sums = out.iter_mut().zip(&mut cover).skip(span.start.saturating_sub(start));
            for ((sum, cover), (sample, weight)) in sums.zip(grain.iter().zip(&taper[within])) {
                *sum += weight * sample;
                *cover += weight;
            }
        }
        out.iter_mut().zip(cover).for_each(|(sum, cover)| *sum /= cover);
    })?;
    Ok(sound)
}
