//! The part of a note that survives any reasonable recording, and the measurements made on it.

use timbre_core::{Error, ErrorKind, Model};
use timbre_kernels::{energy, weighted_mean};

use super::loudness::Loudness;
use crate::edit::noise;
use crate::level::{Overview, from_db, to_db, total_amplitudes};
use crate::{Envelope, Hla, HlaPartial, Mda, SpectralEnvelope, mda, series};

/// Codecs and low sample rates remove what lies higher.
const CEILING_HZ: f64 = 10_000.0;

/// A harmonic below this share of the strongest is mostly the noise of the recording.
const FAINT: f64 = 1e-3;

/// Anything below this frequency is the rumble of a room.
const RUMBLE_HZ: f64 = 60.0;

/// The amplitude of a residual is about this share of the RMS shimmer measured in the same note.
const SHIMMER_IN_GAPS: f64 = 0.3;

/// The clear harmonics of a pitched note, scaled so that the strongest is 1.
pub(super) struct Note {
    hla: Hla,
    overview: Overview,
    /// Each partial's size: the square root of its share of the energy.
    sizes: Vec<f64>,
    /// The same sizes, indexed by harmonic number.
    harmonic_sizes: Vec<f64>,
    pub(super) mda: Mda,
    pub(super) spectrum: SpectralEnvelope,
    pub(super) loudness: Loudness,
    /// The amplitude of the sound below the fundamental.
    pub(super) knock: f64,
}

impl Note {
    pub(super) fn of(whole: &Hla) -> Result<Self, Error> {
        whole.check()?;
        let (hla, strongest) = clear_harmonics(whole);
        let mda = mda::trends(&hla).map_err(|error| match error.kind() {
            ErrorKind::NoPitch => Error::new(ErrorKind::NoPitch, "the sound has no pitch"),
            _ => error,
        })?;
        let overview = Overview::of(&hla)?;
        let total: f64 = overview.energies.iter().sum();
        let sizes: Vec<f64> = overview.energies.iter().map(|e| (e / total).sqrt()).collect();
        let harmonic_sizes = series::by_number(&hla, |i| sizes[i]);
        let smooth = timbre_specenv::Options::default().max_formants(0);
        let amplitudes = total_amplitudes(&overview.tracks, overview.grid);
        let knock = (whole.partials.iter())
            .filter(|p| p.harmonic.is_none() && (RUMBLE_HZ..mda.f0_hz).contains(&p.frequency_hz))
            .fold(0.0, |sum: f64, partial| sum.hypot(partial.envelope.amplitude));
        Ok(Self {
            spectrum: timbre_specenv::analyze(&harmonic_sizes, &smooth)?,
            loudness: Loudness::new(&amplitudes, overview.grid.rate_hz),
            knock: knock / strongest,
            hla,
            overview,
            sizes,
            harmonic_sizes,
            mda,
        })
    }

    /// Each partial, with its size to the `power` as its weight.
    fn weighted(&self, power: f64) -> impl Iterator<Item = (&HlaPartial, f64)> + Clone {
        self.hla.partials.iter().zip(self.sizes.iter().map(move |size| size.powf(power)))
    }

    /// The mean of a value over the partials, each weighted by its size to the `power`.
    pub(super) fn mean(&self, power: f64, value: impl Fn(&HlaPartial) -> f64) -> f64 {
        weighted_mean(self.weighted(power).map(|(partial, weight)| (value(partial), weight)))
            .unwrap_or(0.0)
    }

    /// The mean of a value over the partials' envelopes, weighted by size.
    pub(super) fn envelope_mean(&self, value: impl Fn(&Envelope) -> f64) -> f64 {
        self.mean(1.0, |partial| value(&partial.envelope))
    }

    /// The mean of a value over the partials above the fundamental, weighted by size.
    pub(super) fn overtone_mean(&self, value: impl Fn(&HlaPartial) -> f64) -> f64 {
        let overtones = self.weighted(1.0).filter(|(partial, _)| partial.harmonic != Some(1));
        weighted_mean(overtones.map(|(partial, weight)| (value(partial), weight))).unwrap_or(0.0)
    }

    /// The size of a harmonic, from number 1.
    pub(super) fn size(&self, number: usize) -> f64 {
        self.harmonic_sizes.get(number - 1).copied().unwrap_or(0.0)
    }

    /// The size of the harmonics in a triangular band, an octave to each side of `centre_hz`.
    pub(super) fn band(&self, centre_hz: f64) -> f64 {
        let share = |hz: f64| (1.0 - (hz / centre_hz).log2().abs()).max(0.0);
        self.mean(2.0, |partial| share(partial.frequency_hz)).sqrt()
    }

    /// The brightness between two times, divided by that of the whole note.
    pub(super) fn relative_brightness(&self, from_secs: f64, to_secs: f64) -> f64 {
        let frames = self.loudness.frames(from_secs, to_secs);
        let numbers = self.hla.partials.iter().filter_map(|partial| partial.harmonic);
        let sizes = (self.overview.tracks.iter())
            .map(|track| energy(&track.amplitudes[frames.clone()]).sqrt());
        weighted_mean(numbers.map(f64::from).zip(sizes)).unwrap_or(0.0).max(1.0)
            / self.spectrum.brightness
    }

    /// The amplitude of the noise between the harmonics, relative to the harmonics. A note with no
    /// residual has that noise in its shimmer.
    pub(super) fn breath(&self) -> f64 {
        let shimmer =
            || SHIMMER_IN_GAPS * self.mean(2.0, |p| p.shimmer.sustain.strength.powi(2)).sqrt();
        noise::level_db(&self.hla, &self.overview).map_or_else(shimmer, from_db)
    }

    pub(super) fn vibrato_cents(&self) -> f64 {
        self.hla.expression.vibrato.as_ref().map_or(0.0, |vibrato| vibrato.depth_cents)
    }

    pub(super) fn tremolo_db(&self) -> f64 {
        self.hla.expression.tremolo.as_ref().map_or(0.0, |tremolo| tremolo.depth_db)
    }

    /// The RMS of the pitch's slow movement in the sustain.
    pub(super) fn wander_cents(&self) -> f64 {
        sustain_deviation(&self.hla.expression.drift_cents)
    }

    /// How far the pitch of the attack lies above that of the sustain.
    pub(super) fn scoop_cents(&self) -> f64 {
        let drift = &self.hla.expression.drift_cents;
        // At the first point there is hardly a sound yet.
        let attack = drift.get(1..drift.len() / 5);
        attack.map_or(0.0, |attack| average(attack) - average(in_sustain(drift)))
    }

    /// The RMS of the part of tremolo and drift that the partials do not share. A body's
    /// resonances, or strings that beat, move each partial in its own way; breath moves them all.
    pub(super) fn disunity_db(&self) -> f64 {
        let variance = |value: &dyn Fn(&HlaPartial) -> f64| {
            let centre = self.mean(0.5, value);
            self.mean(0.5, |partial| (value(partial) - centre).powi(2))
        };
        let swing = variance(&|p| p.tremolo.depth * p.tremolo.phase_rad.cos())
            + variance(&|p| p.tremolo.depth * p.tremolo.phase_rad.sin());
        let drift_db = |partial: &HlaPartial, point: usize| {
            let drift = in_sustain(&partial.drift_db);
            drift.get(point).map_or(0.0, |db| db - average(drift))
        };
        let points = self.hla.partials.iter().map(|p| in_sustain(&p.drift_db).len()).max();
        let drift = (0..points.unwrap_or(0)).map(|i| (variance(&|p| drift_db(p, i)), 1.0));
        (0.5 * swing * self.tremolo_db().powi(2) + weighted_mean(drift).unwrap_or(0.0)).sqrt()
    }
}

/// The note with only its clear harmonics, normalised, and the amplitude that they were divided by.
fn clear_harmonics(whole: &Hla) -> (Hla, f64) {
    let mut hla = whole.clone();
    hla.partials.retain(|p| p.harmonic.is_some_and(|k| k == 1 || p.frequency_hz < CEILING_HZ));
    let strongest = hla.partials.iter().map(|p| p.envelope.amplitude).fold(0.0, f64::max);
    hla.partials.retain(|partial| partial.envelope.amplitude > FAINT * strongest);
    hla.partials.iter_mut().for_each(|partial| partial.envelope.amplitude /= strongest);
    hla.residual.iter_mut().for_each(|own| own.bands.retain(|band| band.frequency_hz < CEILING_HZ));
    (hla, strongest)
}

/// How fast a partial falls in its sustain. The added constants keep a short sustain from giving a
/// steep rate.
pub(super) fn decay_db_per_sec(envelope: &Envelope) -> f64 {
    let fall = (envelope.end_of_attack.level + 0.01) / (envelope.start_of_release.level + 0.01);
    to_db(fall) / (envelope.sustain_secs() + 0.1)
}

/// The standard deviation of the points of a drift that lie in the sustain.
pub(super) fn sustain_deviation(drift: &[f64]) -> f64 {
    let (points, centre) = (in_sustain(drift), average(in_sustain(drift)));
    weighted_mean(points.iter().map(|point| ((point - centre).powi(2), 1.0))).unwrap_or(0.0).sqrt()
}

/// The middle half of a drift, which is clear of both attack and release.
fn in_sustain(drift: &[f64]) -> &[f64] {
    &drift[drift.len() / 4..drift.len() - drift.len() / 4]
}

fn average(values: &[f64]) -> f64 {
    weighted_mean(values.iter().map(|&value| (value, 1.0))).unwrap_or(0.0)
}
