//! Changing a note's noise: the amount between its partials, and its shimmer and jitter.

use timbre_kernels::{energy, to_gains, weighted_mean};
use timbre_noise::{Noise, Residual, ResidualBand};

use crate::hla::model::MAX_TRIM_DB;
use crate::level::{Overview, to_db};
use crate::{Hla, HlaPartial};

/// Below this level a residual holds only analysis error, which is not worth amplifying.
const MIN_BREATH_DB: f64 = -75.0;

/// The lowest noise level that is reported.
pub(super) const SILENT_DB: f64 = -120.0;

/// The energy of a checked note's residual relative to that of the partials that carry the note.
pub(crate) fn level_db(hla: &Hla, overview: &Overview) -> Option<f64> {
    let (sheet, carries) = (hla.residual_db()?, hla.carries());
    let tones = hla.partials.iter().zip(&overview.tracks).filter(|(partial, _)| carries(partial));
    let tones: f64 = tones.map(|(_, track)| energy(&track.amplitudes)).sum();
    let band = |(_, line): (usize, timbre_noise::Line<'_>)| {
        let mut amplitudes = line.frames(overview.grid.frames, overview.grid.rate_hz);
        to_gains(&mut amplitudes);
        energy(&amplitudes)
    };
    let noise: f64 = sheet.sounding().map(band).sum();
    (tones > 0.0).then(|| to_db((noise / tones).sqrt()).max(SILENT_DB))
}

/// Brings the residual to `wanted_db`. Knock and rumble fall with it, but do not rise.
pub(super) fn set_level(hla: &mut Hla, overview: &Overview, wanted_db: f64) {
    let own_db = level_db(hla, overview);
    let fall_db = own_db.map_or(0.0, |own_db| (wanted_db - own_db).min(0.0));
    for band in hla.partials.iter_mut().filter(|partial| partial.is_noise()) {
        band.trim_db = (band.trim_db + fall_db).max(-MAX_TRIM_DB);
    }
    if own_db.is_none_or(|own_db| own_db < MIN_BREATH_DB.min(wanted_db)) {
        hla.residual = Some(breath(hla));
    }
    let gain_db = level_db(hla, overview).map_or(0.0, |own_db| wanted_db - own_db);
    hla.residual.iter_mut().for_each(|residual| residual.filter(|_| gain_db));
}

/// Noise that is flat over the three octaves above the lowest partial, and then falls away.
fn breath(hla: &Hla) -> Residual {
    let carries = hla.carries();
    let carriers = hla.partials.iter().filter(|partial| carries(partial));
    let lowest_hz = carriers.map(|partial| partial.frequency_hz).fold(f64::MAX, f64::min);
    let lowest_hz = lowest_hz.clamp(100.0, 2000.0);
    let points = [(0.5 * lowest_hz, -46.0), (lowest_hz, -40.0), (8.0 * lowest_hz, -40.0)];
    let top = (20_000.0, -40.0 + to_db(points[2].0 / 20_000.0));
    Residual::new(
        points.into_iter().chain([top]).map(|(hz, db)| ResidualBand::new(hz, db)).collect(),
    )
}

/// The partials' mean strength in the sustain, weighted by power.
pub(super) fn mean_strength(hla: &Hla, of: fn(&HlaPartial) -> &Noise) -> Option<f64> {
    let carries = hla.carries();
    let noise = |p: &HlaPartial| (of(p).sustain.strength, p.envelope.amplitude.powi(2));
    weighted_mean(hla.partials.iter().filter(|partial| carries(partial)).map(noise))
}

/// Scales the mean shimmer `from` one strength `to` another. Lowering it also scales down the
/// movement, which holds the recorded shimmer that is not played as random noise.
pub(super) fn set_shimmer(hla: &mut Hla, from: Option<f64>, to: f64) {
    set_strength(hla, |partial| &mut partial.shimmer, from, to);
    let (carries, share) = (hla.carries(), from.map_or(1.0, |from| (to / from).min(1.0)));
    let carriers = hla.partials.iter_mut().filter(|partial| carries(partial));
    carriers.flat_map(|partial| &mut partial.movement_db).for_each(|db| *db *= share);
}

/// Scales a mean strength `from` one value `to` another. Any increase is played as random noise.
pub(super) fn set_strength(
    hla: &mut Hla,
    of: fn(&mut HlaPartial) -> &mut Noise,
    from: Option<f64>,
    to: f64,
) {
    let (carries, from) = (hla.carries(), from.filter(|&from| from > 0.0));
    let kept = from.map_or(0.0, |from| (from / to).min(1.0));
    for noise in hla.partials.iter_mut().filter(|partial| carries(partial)).map(of) {
        for band in noise.bands_mut() {
            band.strength = from.map_or(to, |from| band.strength / from * to).min(1.0);
        }
        noise.drawn = (1.0 - (1.0 - noise.drawn.powi(2)) * kept * kept).sqrt();
    }
}
