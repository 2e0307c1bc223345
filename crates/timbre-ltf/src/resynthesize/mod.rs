//! To partials and straight back, a piece at a time.

mod handover;

use timbre_core::{Error, Partial, check};
use timbre_kernels::Level;

use crate::analyze::{Whole, analyze_part};
use crate::{Options, SynthOptions, synthesize};
use handover::Handover;

/// The partials of this much noise, the worst case, take about 150 MB while they are found.
const PIECE_SECS: f64 = 20.0;

/// A cut moves by up to this much, to the quietest place.
const SEARCH_SECS: f64 = 1.0;

/// One piece fades into the next over this time.
const FADE_SECS: f64 = 0.02;

/// A piece is analysed with this much of its neighbours, or with a whole window if that is longer.
const MARGIN_SECS: f64 = 0.5;

/// Replaces `samples` by the sound of their partials, in memory that does not grow with the length.
///
/// Up to 20 s, it gives what [`analyze`](crate::analyze) and then [`synthesize`] give. A longer sound
/// is worked through in overlapping pieces of at most about that length. They meet at quiet places,
/// where free-running phases are handed on. Each piece finds its own pitch, so speech may be followed
/// by a drum. The progress is that of `options`.
///
/// ```
/// let tone = |n: usize| (0.2 * n as f64).sin() as f32;
/// let mut sound: Vec<f32> = (0..240_000).map(tone).collect();
/// timbre_ltf::resynthesize(&mut sound, 8000.0, &Default::default(), &Default::default())?;
/// assert!((100..239_900).all(|n| (sound[n] - tone(n)).abs() < 0.001));
/// # Ok::<(), timbre_ltf::Error>(())
/// ```
///
/// # Errors
/// Those of [`analyze`](crate::analyze). If it is cancelled, the pieces that were done stay replaced.
pub fn resynthesize(
    samples: &mut [f32],
    sample_rate_hz: f64,
    options: &Options,
    synth_options: &SynthOptions,
) -> Result<(), Error> {
    options.check()?;
    check::sound(samples, sample_rate_hz)?;
    let len_of = |secs: f64| (secs * sample_rate_hz) as usize;
    let margin = len_of(options.fft_window_secs.unwrap_or(0.0).max(MARGIN_SECS));
    let (whole, len, fade) = (Whole::of(samples), samples.len(), len_of(FADE_SECS));

    // The piece starts with the recording before its cut, which `samples` no longer holds.
    let (mut piece, mut start) = (Vec::new(), 0);
    let (mut fading, mut handover) = (Vec::new(), Handover::default());
    for end in cuts(samples, len_of(PIECE_SECS), len_of(SEARCH_SECS), fade) {
        let (from, to) = (piece.len(), piece.len() + end - start);
        piece.extend_from_slice(&samples[start..len.min(end + fade + margin)]);
        let progress = options.progress.stage(start as f64 / len as f64, end as f64 / len as f64);

        let analysis = options.clone().progress(progress.stage(0.0, 0.6));
        let mut partials = analyze_part(&piece, sample_rate_hz, &analysis, &whole)?;
        if synth_options.runs_free(partials.partials()) {
            let [from_secs, to_secs] = [from, to].map(|at| (at + fade / 2) as f64 / sample_rate_hz);
            partials.partials_mut().iter_mut().for_each(Partial::free_run);
            handover.apply(partials.partials_mut(), from_secs)?;
            handover = Handover::at(partials.partials(), to_secs);
        }
        let synthesis = SynthOptions::default().progress(progress.stage(0.6, 1.0));
        let sound = synthesize(&partials, sample_rate_hz, &synthesis)?;

        samples[start..end].copy_from_slice(&sound[from..to]);
        for (n, (sample, before)) in samples[start..].iter_mut().zip(&fading).enumerate() {
            *sample = before + (*sample - before) * (n as f32 + 0.5) / fade as f32;
        }
        fading = sound[to..].iter().copied().take(fade).collect();
        piece.truncate(to);
        piece.drain(..to.saturating_sub(margin));
        start = end;
    }
    Ok(())
}

/// The end of each piece: the start of the quietest `fade` within `search` of an even division.
fn cuts(samples: &[f32], piece: usize, search: usize, fade: usize) -> Vec<usize> {
    let count = samples.len().div_ceil(piece);
    let quietest = |number: usize| {
        let even = samples.len() / count * number;
        let levels = (even - search..even + search)
            .step_by(fade)
            .map(|at| (at, Level::of(&samples[at - fade..at + 2 * fade]).rms));
        levels.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(even, |(at, _)| at)
    };
    (1..count).map(quietest).chain([samples.len()]).collect()
}
