//! From a target to activations.

use timbre_core::{Error, ErrorKind, check};
use timbre_kernels::peak;

use crate::features::Extractor;
use crate::solver::{Frames, Solver, Templates};
use crate::sound::{Sound, checked_len};
use crate::{Activation, Activations, Corpus, Options};

/// Finds the activations that rebuild a target from a corpus. The target is resampled if its rate
/// differs from that of the corpus.
///
/// Unlike the paper, this scales the features of every template and every frame to the same sum
/// before it [factorises](crate::activate), so that the restrictions rank templates by what they
/// contribute and not by how quiet they are. Each frame then gets the target's level back. Silent
/// frames have no activations, and silent templates are never used.
///
/// # Errors
///
/// - [`ErrorKind::TooShort`] if the corpus or the target is empty.
/// - [`ErrorKind::NonFiniteInput`] if a sample is not finite.
/// - [`ErrorKind::TooLarge`] if the job would pass the memory limit. The message gives its size.
/// - [`ErrorKind::InvalidOption`] and [`ErrorKind::Cancelled`].
pub fn analyze(
    corpus: &Corpus,
    samples: &[f32],
    sample_rate_hz: f64,
    options: &Options,
) -> Result<Activations, Error> {
    let solver = Solver::for_mosaic(options)?;
    let extractor = Extractor::new(options.feature, corpus)?;
    let kept = size_of::<Activation>() / 4 * solver.most_active(corpus.template_count());
    let target = admit(corpus, samples, sample_rate_hz, &solver, [extractor.width(), kept])?;

    let stage = |from, to| options.progress.stage(from, to);
    let compared =
        |sounds: &[_], stage| extractor.compared(sounds, options.exponent as f32, &stage);
    let mut templates = Templates::new(compared(&corpus.sounds(), stage(0.0, 0.03))?);
    let mut frames = Frames::new(compared(&[&target], stage(0.03, 0.06))?);
    let sums = templates.equalise();
    frames.equalise();
    let sounds: Vec<_> = corpus.takes.iter().map(|take| take.templates.clone()).collect();
    let (shares, costs) = solver.activate(&templates, &sounds, &frames, &stage(0.06, 1.0))?;

    let loudest = peak(&target.levels);
    let weigh = |(shares, &level): (&[f32], &f32)| {
        if level > 0.0 { weights(shares, &sums, level / loudest) } else { Vec::new() }
    };
    let frames = shares.rows().zip(&target.levels).map(weigh).collect();
    Ok(Activations { frames, costs, ..Activations::like(corpus, &target)? })
}

/// Checks a job before anything large is allocated, and prepares its target. For each frame there
/// are `width` features, and the caller keeps `kept` values.
pub(crate) fn admit(
    corpus: &Corpus,
    samples: &[f32],
    sample_rate_hz: f64,
    solver: &Solver<'_>,
    [width, kept]: [usize; 2],
) -> Result<Sound, Error> {
    check::sound(samples, sample_rate_hz)?;
    if corpus.takes.is_empty() {
        return Err(Error::new(ErrorKind::TooShort, "the corpus is empty; add a sound to it"));
    }
    let ratio = corpus.sample_rate_hz() / sample_rate_hz;
    let len = checked_len(samples.len(), ratio)?;
    let frames = corpus.grid.stft.frame_count(len);
    let sounds = corpus.sample_count() + samples.len() + len;
    let other_values = sounds as f64 + frames as f64 * kept as f64;
    solver.check_size([frames, corpus.template_count(), width], other_values)?;
    Ok(Sound::target(samples, ratio, &corpus.grid))
}

/// Turns each template's share of a frame's features into weights whose combined RMS is `level`.
/// `sums` holds the sum of each template's features at an RMS of 1.
fn weights(shares: &[f32], sums: &[f32], level: f32) -> Vec<Activation> {
    let largest = peak(shares);
    let active = shares.iter().zip(sums).enumerate().filter(|(_, (share, _))| **share > 0.0);
    let mut found: Vec<_> =
        active.map(|(at, (share, sum))| Activation::new(at, share / largest / sum)).collect();
    let together = found.iter().map(|each| each.weight.powi(2)).sum::<f32>().sqrt();
    found.iter_mut().for_each(|each| each.weight *= level / together);
    found.shrink_to_fit();
    found
}
