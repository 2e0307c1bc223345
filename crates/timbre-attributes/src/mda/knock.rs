//! The bands below the fundamental, as one spectrum with one decay.

use std::f64::consts::LN_10;

use timbre_envelope::{Envelope, SplitPoint};
use timbre_kernels::energy;

use timbre_noise::Track;

use super::trend::{Degree, Sample};
use crate::grid::Grid;
use crate::hla::low_band::{self, LOWEST_HZ};
use crate::level::{Overview, from_db, to_db};
use crate::{Hla, HlaPartial, Knock, Mda, Trend};

/// Bands further below the note than this are taken to lie here.
const FAINT_DB: f64 = -90.0;

/// `first` is the envelope of the MDA's first partial.
pub(super) fn analyze(
    hla: &Hla,
    overview: &Overview,
    mda: &Mda,
    first: &Envelope,
) -> Option<Knock> {
    let centres_hz: Vec<f64> = low_band::centres_hz(mda.f0_hz).collect();
    // Spurious partials below the fundamental count towards the band that they lie in.
    let band = |partial: &HlaPartial| {
        let place = low_band::place(partial.frequency_hz);
        (partial.harmonic.is_none() && place < centres_hz.len()).then_some(place)
    };
    let mut energies = vec![0.0; centres_hz.len()];
    for (partial, energy) in hla.partials.iter().zip(&overview.energies) {
        band(partial).into_iter().for_each(|band| energies[band] += energy);
    }
    let total: f64 = energies.iter().sum();
    if total == 0.0 {
        return None;
    }
    let bands =
        overview.tracks.iter().zip(&hla.partials).filter(|(_, partial)| band(partial).is_some());
    let decay_db_per_sec = decay_db_per_sec(bands.map(|(track, _)| track), overview.grid, first);

    let unit = overview.grid.outline(&envelope(mda.spectrum.amplitude, decay_db_per_sec, first));
    let unit_energy = Some(energy(&unit.amplitudes)).filter(|&energy| energy > 0.0)?;
    let samples = centres_hz.iter().zip(&energies).map(|(hz, energy)| {
        let value = to_db((energy / unit_energy).sqrt()).clamp(FAINT_DB, -FAINT_DB);
        Sample { number: hz / LOWEST_HZ, value, weight: from_db(0.5 * value) }
    });
    let mut level_db = Trend::fit(Degree::Parabola, samples);
    let fitted: f64 = centres_hz.iter().map(|hz| from_db(2.0 * level_db.at(hz / LOWEST_HZ))).sum();
    level_db.first += to_db((total / unit_energy / fitted).sqrt()).clamp(-20.0, 20.0);
    Some(Knock { level_db, decay_db_per_sec })
}

/// The decay that has its energy as early in the sustain as the `bands` have. The higher ones count
/// for more: they are heard better, and their filters blur less.
fn decay_db_per_sec<'a>(
    bands: impl Iterator<Item = &'a Track>,
    grid: Grid,
    first: &Envelope,
) -> f64 {
    let (mut moment, mut total) = (0.0, 0.0);
    for band in bands {
        for (secs, &amplitude) in grid.times_secs().zip(&band.amplitudes) {
            let since_secs =
                (secs - first.end_of_attack.time_secs).clamp(0.0, first.sustain_secs());
            let weight = f64::from(amplitude).powi(2) * f64::from(band.frequencies_hz[0]);
            (moment, total) = (moment + since_secs * weight, total + weight);
        }
    }
    // Exact for a steady level, and in the limit of a fast decay.
    let nepers_per_sec = total / moment - 2.0 / first.sustain_secs();
    if nepers_per_sec > 0.0 { (10.0 / LN_10 * nepers_per_sec).min(Knock::MAX_DECAY) } else { 0.0 }
}

pub(super) fn synthesize(
    knock: &Knock,
    mda: &Mda,
    first: &Envelope,
) -> impl Iterator<Item = HlaPartial> {
    low_band::centres_hz(mda.f0_hz).map(|hz| {
        let amplitude =
            mda.spectrum.amplitude * from_db(knock.level_db.at(hz / LOWEST_HZ).min(-FAINT_DB));
        let envelope = envelope(amplitude, knock.decay_db_per_sec, first);
        HlaPartial { jitter: low_band::jitter(hz), ..HlaPartial::new(hz, envelope) }
    })
}

/// The attack of the `first` partial, then the decay, which fades out with its release.
fn envelope(amplitude: f64, decay_db_per_sec: f64, first: &Envelope) -> Envelope {
    let fall_db = decay_db_per_sec * first.sustain_secs();
    let (times, levels) = (first.split_secs(), [0.0, 1.0, from_db(-fall_db), 0.0]);
    let points = std::array::from_fn(|i| SplitPoint::new(times[i], levels[i]));
    let mut envelope = Envelope::new(amplitude, points, first.duration_secs);
    envelope.forms.sustain = (-fall_db * LN_10 / 20.0).max(-100.0);
    envelope
}
