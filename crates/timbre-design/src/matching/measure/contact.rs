//! Whether a sound was struck or rubbed.
//!
//! A struck sound starts at its loudest and dies away, or does so again and again. A rubbed one
//! swells, holds its level, or slips many times in a row.

use timbre_kernels::bands::Onset;
use timbre_kernels::{peak, quantile};

use super::Heard;
use crate::{Contact, Friction, Impact};

// Loudness here is a share of the sound's greatest loudness, on a scale where half is 10 dB down.

/// A blow rises from `FOOT` to `CREST` within `ATTACK_SECS`. The rise is looked for in the
/// `SWELL_SECS` before the crest.
const FOOT: f32 = 0.2;
const CREST: f32 = 0.75;
const ATTACK_SECS: f64 = 0.04;
const SWELL_SECS: f64 = 0.15;

/// No more than this share of a struck sound comes before its first strong blow.
const MOST_BEFORE: f32 = 0.3;

/// A struck sound is within 10 dB of its loudest for less than this share of its audible time.
const MOST_HELD: f64 = 0.72;

/// This many loud rises that follow one another this quickly are slips.
const SLIPS: usize = 5;
const SLIP_GAP_SECS: f64 = 0.07;

/// This many strong blows, over `HIT_GAP_SECS` apart, mark a recording of several separate hits.
const HITS: usize = 4;
const HIT_GAP_SECS: f64 = 0.15;

pub(super) fn choose(heard: &Heard<'_>) -> Contact {
    let (cells, top) = (&heard.loudness.cells, peak(&heard.loudness.cells));
    let cells_of = |keep: &dyn Fn(&Onset) -> bool| -> Vec<usize> {
        heard.loudness.onsets.iter().filter(|onset| keep(onset)).map(|onset| onset.cell).collect()
    };
    let blows = cells_of(&|onset| onset.share > 0.3 && onset.rise > 0.25 * top);
    let loud = cells_of(&|onset| onset.share > 0.2 && cells[onset.cell] > 0.55 * top);
    let gaps = |cells: &[usize]| -> Vec<f64> {
        cells.windows(2).map(|pair| (pair[1] - pair[0]) as f64 * heard.powers.cell_secs).collect()
    };
    let slips = gaps(&loud).into_iter().filter(|&gap| gap < SLIP_GAP_SECS).count();
    let hits = 1 + gaps(&blows).into_iter().filter(|&gap| gap > HIT_GAP_SECS).count();
    let above = |share: f32| cells.iter().filter(|&&cell| cell > share * top).count() as f64;

    let dies_away = above(0.5) < MOST_HELD * above(0.1);
    let is_take = hits >= HITS && hits > slips;
    match dies_away && (is_take || slips < SLIPS && starts_at_once(heard, blows.first())) {
        true => Contact::Impact(Impact::default()),
        false => Contact::Friction(Friction::default()),
    }
}

fn starts_at_once(heard: &Heard<'_>, first_blow: Option<&usize>) -> bool {
    let (cells, top) = (&heard.loudness.cells, peak(&heard.loudness.cells));
    let background = (quantile(cells.iter().map(|&cell| cell.into()), 0.05) as f32).min(0.3 * top);
    let levels: Vec<f32> =
        cells.iter().map(|cell| ((cell - background) / (top - background)).max(0.0)).collect();
    let crest = levels.iter().position(|&level| level >= CREST).unwrap_or(0);
    let swell = &levels[crest.saturating_sub(heard.powers.cells_in(SWELL_SECS))..crest];
    let sum = |levels: &[f32]| levels.iter().sum::<f32>();
    swell.iter().filter(|&&level| level > FOOT).count() < heard.powers.cells_in(ATTACK_SECS)
        && first_blow.is_some_and(|&blow| sum(&levels[..blow]) < MOST_BEFORE * sum(&levels))
}
