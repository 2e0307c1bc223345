//! The bands below the fundamental, as one spectrum with one decay.

use std::f64::consts::LN_10;

use timbre_envelope::{Envelope, SplitPoint};
use timbre_kernels::energy;

use timbre_noise::{Track, resample_drift};

use super::trend::{Degree, Sample};
use crate::grid::Grid;
use crate::hla::low_band::{self, LOWEST_HZ};
use crate::level::{Overview, from_db, to_db, total_amplitudes};
use crate::{Hla, HlaPartial, Knock, Mda, Trend};

/// The floor on a band's level, relative to the note.
const FAINT_DB: f64 = -90.0;

/// A background sets in early and stops late, but not so suddenly that it clicks.
const BACKGROUND_FORM: f64 = 8.0;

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
    let bands = bands.map(|(track, _)| track);
    let mut knock =
        Knock::new(Trend::default(), decay_db_per_sec(bands.clone(), overview.grid, first));
    knock.background = background(&total_amplitudes(bands, overview.grid));

    let unit = overview.grid.outline(&envelope(mda.spectrum.amplitude, &knock, first));
    let unit_energy = Some(energy(&unit.amplitudes)).filter(|&energy| energy > 0.0)?;
    let samples = centres_hz.iter().zip(&energies).map(|(hz, energy)| {
        let value = to_db((energy / unit_energy).sqrt()).clamp(FAINT_DB, -FAINT_DB);
        Sample { number: hz / LOWEST_HZ, value, weight: from_db(0.5 * value) }
    });
    let mut level_db = Trend::fit(Degree::Parabola, samples);
    let fitted: f64 = centres_hz.iter().map(|hz| from_db(2.0 * level_db.at(hz / LOWEST_HZ))).sum();
    level_db.first += to_db((total / unit_energy / fitted).sqrt()).clamp(-20.0, 20.0);
    Some(Knock { level_db, ..knock })
}

/// The share of their peak that the `amplitudes` stay above for most of the time.
fn background(amplitudes: &[f32]) -> f64 {
    let mut sorted: Vec<f64> = amplitudes.iter().map(|&amplitude| amplitude.into()).collect();
    timbre_kernels::sort(&mut sorted);
    let [usual, highest] = [0.4, 0.98].map(|share| sorted[(share * sorted.len() as f64) as usize]);
    // Steady noise has peaks of about half as much again.
    (1.5 * usual / highest).min(1.0)
}

/// The rate of the exponential decay whose energy is centred as early in the sustain as that of the
/// `bands`. Higher bands count for more: they are more audible, and their filters smear less in
/// time.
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
    let trims_db = resample_drift(&knock.trims_db, low_band::centres_hz(mda.f0_hz).count());
    low_band::centres_hz(mda.f0_hz).zip(trims_db).map(|(hz, trim_db)| {
        let amplitude =
            mda.spectrum.amplitude * from_db(knock.level_db.at(hz / LOWEST_HZ).min(-FAINT_DB));
        let envelope = envelope(amplitude, knock, first);
        HlaPartial {
            jitter: low_band::jitter(hz),
            trim_db,
            movement_db: knock.movement_db.clone(),
            ..HlaPartial::new(hz, envelope)
        }
    })
}

/// The attack of the `first` partial, then the decay, which fades out with its release.
fn envelope(amplitude: f64, knock: &Knock, first: &Envelope) -> Envelope {
    let fall_db = knock.decay_db_per_sec * first.sustain_secs();
    let (times, levels) = (first.split_secs(), [0.0, 1.0, from_db(-fall_db), 0.0]);
    let points = std::array::from_fn(|i| {
        SplitPoint::new(
            times[i],
            (knock.background + (1.0 - knock.background) * levels[i]).min(1.0),
        )
    });
    let mut envelope = Envelope::new(amplitude, points, first.duration_secs);
    envelope.forms.sustain = (-fall_db * LN_10 / 20.0).max(-100.0);
    if knock.background > 0.0 {
        (envelope.forms.start, envelope.forms.end) = (-BACKGROUND_FORM, BACKGROUND_FORM);
    }
    envelope
}
