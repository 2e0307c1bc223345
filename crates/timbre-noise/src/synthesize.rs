//! From outlines and their irregularity to partials.

use std::array::from_fn;

use timbre_core::{Error, Progress};
use timbre_kernels::Random;

use crate::expression::pitch_factors;
use crate::frames::{check_outlines, times_secs};
use crate::segments::Splits;
use crate::{Irregularity, Outline, Track, Tremolo, Vibrato, wave};

/// Options for [`synthesize`].
#[derive(Debug, Clone, Default)]
pub struct SynthOptions {
    seed: u64,
    progress: Progress,
}

impl SynthOptions {
    /// The seed of the noise; by default 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Watches or cancels the synthesis.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }
}

/// The inverse of [`analyze`](crate::analyze): one track for each outline, with its drift, vibrato
/// and tremolo, and a new draw of its noise. The frame rate need not be that of the analysis.
///
/// # Errors
/// [`InvalidModel`](crate::ErrorKind::InvalidModel), naming the field, for a value out of range or
/// unless there is an outline for each partial; those of [`analyze`](crate::analyze) for the
/// outlines and the rate.
pub fn synthesize(
    irregularity: &Irregularity,
    outlines: &[Outline],
    frame_rate_hz: f64,
    options: &SynthOptions,
) -> Result<Vec<Track>, Error> {
    let Irregularity { expression, partials } = irregularity;
    expression.check().map_err(|error| error.within("expression"))?;
    for (k, partial) in partials.iter().enumerate() {
        partial.check().map_err(|error| error.within(format!("partials[{k}]")))?;
    }
    let frames = check_outlines(outlines, partials.len(), frame_rate_hz)?;
    let Some(first) = outlines.first() else { return Ok(Vec::new()) };

    let times_secs = times_secs(frames, frame_rate_hz);
    let vibrato = expression.vibrato.as_ref().map(Vibrato::wave);
    let splits = Splits(first.split_secs);
    let pitch =
        pitch_factors(vibrato.as_ref(), &expression.drift_cents, splits, times_secs.clone());
    let tremolo = expression.tremolo.as_ref().map(Tremolo::wave);
    let tremolo = wave::sampled(tremolo.as_ref(), times_secs.clone());
    let (mut shared, mut common) = (Random::new(options.seed, 0), None);

    let mut tracks = Vec::with_capacity(partials.len());
    for (partial, outline) in partials.iter().zip(outlines) {
        let mut track = Track::new(
            partial.slow_amplitudes(outline, &tremolo, frame_rate_hz),
            pitch.iter().map(|factor| (partial.frequency_hz * factor) as f32).collect(),
        );
        if partial.shimmer.is_heard() || partial.jitter.is_heard() {
            let mixes = Splits(outline.split_secs).mixes(frames, frame_rate_hz);
            let mut own = Random::new(options.seed, 1 + tracks.len() as u64);
            let common: &[Vec<f32>; 2] = common
                .get_or_insert_with(|| from_fn(|_| (0..frames).map(|_| shared.normal()).collect()));
            let noises = [&partial.shimmer, &partial.jitter].into_iter().zip(common);
            let columns = [&mut track.amplitudes, &mut track.frequencies_hz];
            for ((noise, common), column) in noises.zip(columns) {
                let values = noise.draw(&mixes, frame_rate_hz, common, &mut own);
                column.iter_mut().zip(values).for_each(|(slow, fast)| *slow *= (1.0 + fast).abs());
            }
        }
        tracks.push(track);
        options.progress.report(tracks.len(), partials.len())?;
    }
    Ok(tracks)
}
