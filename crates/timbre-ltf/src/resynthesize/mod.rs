//! To partials and straight back, a piece at a time.

mod handover;
mod pieces;

use timbre_core::{Error, Partial, check};

use crate::analyze::{PITCH_SHARE, Whole, measure};
use crate::{Options, SynthOptions, synthesize};
use handover::Handover;

/// One piece fades into the next over this time.
const FADE_SECS: f64 = 0.02;

/// The share of a piece's time that its analysis takes.
const ANALYSIS_SHARE: f64 = 0.5;

/// Analyses `samples` into partials and overwrites them with the resynthesis, in memory that does
/// not grow with the length.
///
/// Up to 20 s, it gives what [`analyze`](crate::analyze) and then [`synthesize`] give. A longer
/// sound is worked through in overlapping pieces of at most about that length. They meet at quiet
/// places, and free-running oscillators keep their phase across each join. Each piece finds its own
/// pitch, but all get the method that suits most of the sound. Progress is reported to the callback
/// in `options`, not the one in `synth_options`.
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
/// Those of [`analyze`](crate::analyze). If it is cancelled, the pieces that were done stay
/// replaced.
pub fn resynthesize(
    samples: &mut [f32],
    sample_rate_hz: f64,
    options: &Options,
    synth_options: &SynthOptions,
) -> Result<(), Error> {
    options.check()?;
    check::sound(samples, sample_rate_hz)?;
    let (whole, fade) = (Whole::of(samples), (FADE_SECS * sample_rate_hz) as usize);
    let pieces = pieces::cut(samples, sample_rate_hz, fade, options);
    let planning = options.progress.stage(0.0, PITCH_SHARE);
    let plans = pieces::plan(&pieces, samples, sample_rate_hz, options, &planning)?;

    let (mut recorded, mut fading, mut handover) = (Vec::new(), Vec::new(), Handover::default());
    let mut recorded_start = 0;
    for (piece, plan) in pieces.iter().zip(plans) {
        // What lies before the cut is kept from the last piece, as `samples` no longer holds it.
        recorded.drain(..piece.seen.start - recorded_start);
        recorded_start = piece.seen.start;
        recorded.extend_from_slice(&samples[recorded_start + recorded.len()..piece.seen.end]);
        let [from, to] = [piece.own.start, piece.own.end].map(|at| at - recorded_start);

        let progress = piece.stage(&options.progress.stage(PITCH_SHARE, 1.0), samples.len());
        let analysis = progress.stage(0.0, ANALYSIS_SHARE);
        let mut partials = measure(&recorded, sample_rate_hz, options, &whole, &plan, analysis)?;
        if synth_options.runs_free(partials.partials()) {
            let [from_secs, to_secs] = [from, to].map(|at| (at + fade / 2) as f64 / sample_rate_hz);
            partials.partials_mut().iter_mut().for_each(Partial::free_run);
            handover.apply(partials.partials_mut(), from_secs)?;
            handover = Handover::at(partials.partials(), to_secs);
        }
        let synthesis = SynthOptions::default().progress(progress.stage(ANALYSIS_SHARE, 1.0));
        let sound = synthesize(&partials, sample_rate_hz, &synthesis)?;

        let own = &mut samples[piece.own.clone()];
        own.copy_from_slice(&sound[from..to]);
        for (n, (sample, before)) in own.iter_mut().zip(&fading).enumerate() {
            *sample = before + (*sample - before) * (n as f32 + 0.5) / fade as f32;
        }
        fading = sound[to..].iter().copied().take(fade).collect();
    }
    Ok(())
}
