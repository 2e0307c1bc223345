//! Where a long sound is cut, and how each piece is to be analysed.

use std::ops::Range;

use timbre_core::{Error, Progress};
use timbre_kernels::Level;

use crate::Options;
use crate::analyze::find_guide;
use crate::guide::Guide;
use crate::job::Plan;

/// The partials of this much noise, the worst case, take about 150 MB while they are found.
const PIECE_SECS: f64 = 20.0;

/// A cut moves by up to this much, to the quietest place.
const SEARCH_SECS: f64 = 1.0;

/// A piece is analysed with this much of its neighbours, or with a whole window if that is longer.
const MARGIN_SECS: f64 = 0.5;

pub(super) struct Piece {
    /// The samples that it replaces, and those that it is analysed with.
    pub(super) own: Range<usize>,
    pub(super) seen: Range<usize>,
}

/// Cuts a sound into pieces. Each fades in over the first `fade` samples of its `own` range.
pub(super) fn cut(samples: &[f32], rate_hz: f64, fade: usize, options: &Options) -> Vec<Piece> {
    let margin_secs = options.fft_window_secs.unwrap_or(0.0).max(MARGIN_SECS);
    let [longest, search, margin] =
        [PIECE_SECS, SEARCH_SECS, margin_secs].map(|secs| (secs * rate_hz) as usize);
    let (len, count) = (samples.len(), samples.len().div_ceil(longest));
    let quietest = |number: usize| {
        let even = (len as f64 * number as f64 / count as f64) as usize;
        let levels = (even - search..even + search)
            .step_by(fade)
            .map(|at| (at, Level::of(&samples[at - fade..at + 2 * fade]).rms));
        levels.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(even, |(at, _)| at)
    };
    let cuts: Vec<usize> = [0].into_iter().chain((1..count).map(quietest)).chain([len]).collect();
    let piece = |ends: &[usize]| Piece {
        own: ends[0]..ends[1],
        seen: ends[0].saturating_sub(margin)..len.min(ends[1] + fade + margin),
    };
    cuts.windows(2).map(piece).collect()
}

/// Plans the analysis of each piece. All get the method that suits most of the sound: LTF analysis
/// and FFT peak tracking keep different shares of the noise, so a change between them would stand
/// out.
pub(super) fn plan(
    pieces: &[Piece],
    samples: &[f32],
    rate_hz: f64,
    options: &Options,
    progress: &Progress,
) -> Result<Vec<Plan>, Error> {
    let (mut guides, mut lead) = (Vec::new(), 0.0);
    for piece in pieces {
        let sound = &samples[piece.seen.clone()];
        let guide = find_guide(sound, rate_hz, options, piece.stage(progress, samples.len()))?;
        lead += f64::from(Level::of(sound).rms) * if guide.is_some() { 1.0 } else { -1.0 };
        guides.push(guide);
    }
    let first_hz = guides.iter().flatten().next().map(|guide| guide.contour.hz_at(0.0));
    let Some(mut last_hz) = first_hz.filter(|_| lead >= 0.0) else {
        return Ok(vec![Plan::unpitched(samples, rate_hz, options); pieces.len()]);
    };
    let pitched = |(piece, guide): (&Piece, Option<Guide>)| {
        let sound = &samples[piece.seen.clone()];
        let guide = match guide {
            None => Guide::tracked(sound, rate_hz, &options.pitch_options())?,
            found => found,
        };
        let guide = guide.unwrap_or_else(|| Guide::steady(last_hz));
        last_hz = guide.contour.hz_at(sound.len() as f64 / rate_hz);
        Ok(Plan::Pitched(guide))
    };
    pieces.iter().zip(guides).map(pitched).collect()
}

impl Piece {
    /// Its share of the `progress` through `len` samples.
    pub(super) fn stage(&self, progress: &Progress, len: usize) -> Progress {
        progress.stage(self.own.start as f64 / len as f64, self.own.end as f64 / len as f64)
    }
}
