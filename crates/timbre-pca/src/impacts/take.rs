//! Finding the hits in a take, which is one recording of many hits.

use timbre_core::{Error, check};
use timbre_kernels::bands::{Loudness, Onset, Powers};
use timbre_kernels::{quantile, sort_by_key};

use crate::onset::normalized;

/// At a hit, at least this share of the loudness is new, as after a rise of 8 dB in all bands.
const LEAST_SHARE: f32 = 0.33;

/// A hit is at least `ABOVE_BACKGROUND` times as loud as the background, which is the `BACKGROUND`
/// quantile of the take's loudness.
const ABOVE_BACKGROUND: f32 = 1.5;
const BACKGROUND: f64 = 0.2;

/// That threshold is this many times higher at the very start, where the background itself begins
/// with a click.
const AT_START: f32 = 1.5;
const START_SECS: f64 = 0.005;

/// A hit's rise in loudness is at least this share of the largest rise, which is −35 dB.
const FAINTEST: f32 = 0.09;

/// A rise of less than `ECHO` times an earlier one (−13 dB) counts as its rattle or echo, unless it
/// comes at least `ECHO_SECS` later.
const ECHO: f32 = 0.4;
const ECHO_SECS: f64 = 0.3;

/// A hit starts at an earlier, weaker rise, such as the heel before the toe, if that lies within
/// `HERALD_SECS` and is at least `HERALD` times the hit's main rise.
const HERALD_SECS: f64 = 0.09;
const HERALD: f32 = 0.4;

/// If a take has only two hits, they must lie this many times `min_gap_secs` apart. If they are
/// closer, they are more likely one footstep.
const PAIR_GAPS: f64 = 2.5;

/// The options of [`find_onsets`].
#[derive(Debug, Clone)]
pub struct OnsetOptions {
    min_gap_secs: f64,
}

impl Default for OnsetOptions {
    fn default() -> Self {
        Self { min_gap_secs: 0.14 }
    }
}

impl OnsetOptions {
    /// Jumps in loudness that are closer together than this belong to one hit, as the heel and the
    /// toe of a footstep do. From 0.02 to 20 s; the default is 0.14 s.
    #[must_use]
    pub fn min_gap_secs(self, min_gap_secs: f64) -> Self {
        Self { min_gap_secs }
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("min_gap_secs", self.min_gap_secs, 0.02..=20.0)
    }
}

/// The times at which hits start in a take, in seconds, for
/// [`Recording::split`](super::Recording::split).
///
/// A hit is a rise of about 8 dB within a few milliseconds, no more than 35 dB below the strongest.
/// A much weaker one soon after a hit is taken for its rattle. If only two are found, they count as
/// one hit unless they lie 2.5 times `min_gap_secs` apart.
///
/// # Errors
///
/// [`InvalidOption`](crate::ErrorKind::InvalidOption) for an option or a rate out of range, and
/// other kinds if the sound is empty or a sample is not finite.
pub fn find_onsets(
    sound: &[f32],
    sample_rate_hz: f64,
    options: &OnsetOptions,
) -> Result<Vec<f64>, Error> {
    options.check()?;
    check::sound(sound, sample_rate_hz)?;
    let Some(sound) = normalized(sound) else { return Ok(Vec::new()) };
    let powers = Powers::measure(&sound.samples, sample_rate_hz);
    let Loudness { cells, onsets: mut rises } = Loudness::of(&powers);
    let least =
        ABOVE_BACKGROUND * quantile(cells.iter().map(|&cell| cell.into()), BACKGROUND) as f32;
    let least =
        |cell: usize| if cell < powers.cells_in(START_SECS) { AT_START * least } else { least };
    rises.retain(|onset| onset.share >= LEAST_SHARE && cells[onset.cell] > least(onset.cell));
    let faintest = FAINTEST * rises.iter().map(|onset| onset.rise).fold(0.0, f32::max);
    rises.retain(|onset| onset.rise >= faintest);

    let gap = powers.cells_in(options.min_gap_secs);
    let herald = powers.cells_in(HERALD_SECS.min(0.6 * options.min_gap_secs));
    let (mut times, mut earliest) = (Vec::new(), 0);
    for hit in strongest(&rises, powers.cell_count(), gap, powers.cells_in(ECHO_SECS)) {
        let from = hit.cell.saturating_sub(herald).max(earliest);
        let near = &rises[rises.partition_point(|other| other.cell < from)..];
        let start = near.iter().find(|other| other.rise >= HERALD * hit.rise).unwrap_or(&hit).cell;
        times.push(start as f64 * powers.cell_secs);
        earliest = start + gap;
    }
    if matches!(times[..], [first, second] if second - first < PAIR_GAPS * options.min_gap_secs) {
        times.pop();
    }
    Ok(times)
}

/// The rises that are neither near a stronger one nor its echo, in time order.
fn strongest(rises: &[Onset], cell_count: usize, gap: usize, echo: usize) -> Vec<Onset> {
    let mut ranked = rises.to_vec();
    sort_by_key(&mut ranked, |onset| -f64::from(onset.rise));
    // The threshold that a rise must exceed in each cell.
    let mut bars = vec![0.0f32; cell_count];
    ranked.retain(|onset| {
        let stands = onset.rise > bars[onset.cell];
        if stands {
            let tail = bars[onset.cell..].iter_mut().take(echo);
            tail.for_each(|bar| *bar = bar.max(ECHO * onset.rise));
            bars[onset.cell.saturating_sub(gap)..cell_count.min(onset.cell + gap)].fill(f32::MAX);
        }
        stands
    });
    sort_by_key(&mut ranked, |onset| onset.cell as f64);
    ranked
}
