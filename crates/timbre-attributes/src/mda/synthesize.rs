//! From an MDA to an HLA (Jensen §8.7).

use std::f64::consts::{PI, TAU};

use timbre_core::{Error, Model, check};
use timbre_envelope::{Envelope, Forms, SplitPoint};
use timbre_f0::Pitch;
use timbre_kernels::Random;
use timbre_noise::{Band, Noise, TremoloShare};

use super::model::SILENT_DB;
use super::{knock, trims, variation};
use crate::level::from_db;
use crate::{EnvelopeTrends, Hla, HlaPartial, Mda, NoiseTrends};

/// The shimmer of a partial that is all noise.
const MAX_SHIMMER: f64 = 0.6;

/// Jitter takes a partial no further than this share of the way to its neighbour.
const MAX_JITTER_HARMONICS: f64 = 0.5;

/// Options for [`synthesize`].
#[derive(Debug, Clone, Default)]
pub struct SynthOptions {
    variation: f64,
    seed: u64,
}

impl SynthOptions {
    /// How much of the [`ErrorTerm`](crate::ErrorTerm) is added as random variation, from 0, the
    /// default, to 2. At 1 the result is like another performance of the note.
    ///
    /// Neighbouring partials vary together, frequencies do not vary, and every change is bounded,
    /// so no partial sticks out. The note keeps its level.
    #[must_use]
    pub fn variation(self, variation: f64) -> Self {
        Self { variation, ..self }
    }

    /// The seed of the variation; by default 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("variation", self.variation, 0.0..=2.0)
    }
}

/// The inverse of [`analyze`](super::analyze): the HLA that an MDA describes.
///
/// If no spectrum has the MDA's attributes, the nearest one is used; `timbre_specenv::synthesize`
/// tells whether that is so.
///
/// # Errors
/// [`InvalidModel`](crate::ErrorKind::InvalidModel), naming the field, for a value out of range;
/// [`InvalidOption`](crate::ErrorKind::InvalidOption) for a variation out of range.
pub fn synthesize(mda: &Mda, options: &SynthOptions) -> Result<Hla, Error> {
    mda.check()?;
    options.check()?;
    let amplitudes =
        timbre_specenv::synthesize(&mda.spectrum, mda.partial_count as usize)?.amplitudes;
    let mut hla = with_amplitudes(mda, &amplitudes);
    if options.variation > 0.0 {
        variation::draw(&mut hla, &mda.error, options.variation, options.seed)?;
    }
    let bands =
        mda.knock.iter().flat_map(|knock| knock::synthesize(knock, mda, &hla.partials[0].envelope));
    let bands: Vec<_> = bands.collect();
    hla.partials.extend(bands);
    Ok(hla)
}

/// The harmonics of a checked MDA, with these amplitudes.
pub(super) fn with_amplitudes(mda: &Mda, amplitudes: &[f64]) -> Hla {
    let needed_secs: f64 = mda.envelope.lengths().iter().map(|length| length.first).sum();
    let duration_secs = mda.duration_secs.max(needed_secs).min(1e9);
    let series = Pitch::new(mda.f0_hz, mda.inharmonicity);
    // Equal phases would pile the partials up into pulses that buzz and clip.
    let mut phases = Random::new(0, 0);
    let partial = |(number, &amplitude): (u32, &f64)| {
        let k = f64::from(number);
        let share = mda.tremolo_share.at(k);
        HlaPartial {
            harmonic: Some(number),
            phase_rad: TAU * (phases.uniform() - 0.5),
            drift_db: mda.drift_db.iter().map(|point| point.at(k).clamp(-40.0, 40.0)).collect(),
            tremolo: TremoloShare::new(share.abs().min(10.0), if share < 0.0 { PI } else { 0.0 }),
            shimmer: noise(&mda.shimmer, k, mda.f0_hz, MAX_SHIMMER),
            jitter: noise(&mda.jitter, k, mda.f0_hz, MAX_JITTER_HARMONICS / k),
            beat: mda.beat.map(|beat| beat.of_harmonic(number)),
            ..HlaPartial::new(
                series.series_hz(number).min(1e6),
                envelope(&mda.envelope, k, amplitude, duration_secs),
            )
        }
    };
    let mut harmonics: Vec<HlaPartial> = (1..).zip(amplitudes).map(partial).collect();
    trims::apply(mda, &mut harmonics);
    Hla {
        duration_secs,
        sample_rate_hz: mda.sample_rate_hz,
        expression: mda.expression.clone(),
        movement: mda.movement.clone(),
        residual: mda.residual.as_ref().map(|residual| residual.synthesize(&mda.movement)),
        ..Hla::new(harmonics)
    }
}

fn envelope(trends: &EnvelopeTrends, k: f64, amplitude: f64, duration_secs: f64) -> Envelope {
    let levels_db = trends.levels_db().map(|level| level.at(k));
    let top_db = levels_db.into_iter().fold(f64::MIN, f64::max);
    let (lengths, mut sum_secs, mut time_secs) = (trends.lengths(), 0.0, 0.0);
    let points = std::array::from_fn(|i| {
        sum_secs += lengths[i].at(k);
        time_secs = sum_secs.clamp(time_secs, duration_secs);
        SplitPoint::new(time_secs, linear(levels_db[i] - top_db))
    });
    let mut envelope = Envelope::new(amplitude, points, duration_secs);
    envelope.forms = Forms::new(trends.forms().map(|form| form.at(k).clamp(-100.0, 100.0)));
    envelope
}

fn noise(trends: &NoiseTrends, k: f64, f0_hz: f64, limit: f64) -> Noise {
    let band =
        |strength_db: f64, hz: f64| Band::new(linear(strength_db).min(limit), hz.clamp(1.0, 1e6));
    let [background, attack, release] = [trends.background_db, trends.attack_db, trends.release_db]
        .map(|db| band(db.at(k), 0.5 * f0_hz));
    let sustain = band(trends.sustain_db.at(k), trends.bandwidth_hz.at(k).max(0.05 * f0_hz));
    let correlation = if k == 1.0 { 1.0 } else { trends.correlation.at(k).clamp(0.0, 1.0) };
    let mut noise = Noise::new([background, attack, sustain, release, background], correlation);
    noise.drawn = trends.drawn;
    noise
}

fn linear(db: f64) -> f64 {
    if db > SILENT_DB { from_db(db) } else { 0.0 }
}
