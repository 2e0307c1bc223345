//! Reading and changing the attributes of a whole note.

mod attribute;
mod decay;
mod expression;
pub(crate) mod noise;
mod spectrum;
mod timing;

pub use attribute::Attribute;
use timbre_core::{Error, ErrorKind, Model, check};
use timbre_envelope::Envelope;
use timbre_specenv::SpectralEnvelope;

use crate::level::{Overview, from_db, to_db, total_amplitudes};
use crate::{Hla, HlaPartial, series};

/// The attributes of a whole note, as [`Hla::summary`] measures them.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The fundamental, or `None` for a sound with no pitch.
    pub f0_hz: Option<f64>,
    /// β in fₖ = k·f₀·√(1 + βk²), or `None` for a sound with no pitch.
    pub inharmonicity: Option<f64>,
    /// The attributes of the harmonics' amplitudes, or `None` for a sound with no pitch.
    pub spectrum: Option<SpectralEnvelope>,
    /// A second measure of how irregular those amplitudes are, from Krimphoff et al. (1994).
    pub irregularity_db: Option<f64>,
    /// The envelope of all harmonics together, or of all partials if there is no pitch, or `None`
    /// for silence.
    pub envelope: Option<Envelope>,
    /// The partials' mean shimmer in the sustain, weighted by power, or `None` for silence.
    pub shimmer: Option<f64>,
    /// The partials' mean jitter, measured in the same way.
    pub jitter: Option<f64>,
    /// The energy of the [residual](Hla::residual) relative to that of the partials, or `None` if
    /// there is none.
    pub noise_db: Option<f64>,
    /// The slope of the level over the first 40 dB after the attack, until the note is damped, or
    /// `None` if there is no such time.
    pub decay_db_per_sec: Option<f64>,
    /// The HLA's vibrato, tremolo and pitch drift, unchanged.
    pub expression: crate::Expression,
}

impl Summary {
    /// The value of an attribute, or `None` if the note does not have it.
    pub fn get(&self, attribute: Attribute) -> Option<f64> {
        let (spectrum, envelope) = (self.spectrum.as_ref(), self.envelope.as_ref());
        let (vibrato, tremolo) =
            (self.expression.vibrato.as_ref(), self.expression.tremolo.as_ref());
        Some(match attribute {
            Attribute::F0Hz => self.f0_hz?,
            Attribute::Inharmonicity => self.inharmonicity?,
            Attribute::LevelDb => to_db(envelope?.amplitude),
            Attribute::Brightness => spectrum?.brightness,
            Attribute::Tristimulus1 => spectrum?.tristimulus1,
            Attribute::Tristimulus2 => spectrum?.tristimulus2,
            Attribute::Odd => spectrum?.odd,
            Attribute::Irregularity => spectrum?.irregularity,
            Attribute::AttackSecs => envelope?.attack_secs(),
            Attribute::SustainSecs => envelope?.sustain_secs(),
            Attribute::ReleaseSecs => envelope?.release_secs(),
            Attribute::Shimmer => self.shimmer?,
            Attribute::Jitter => self.jitter?,
            Attribute::VibratoRateHz => vibrato?.rate_hz,
            Attribute::VibratoDepthCents => vibrato?.depth_cents,
            Attribute::VibratoDelaySecs => vibrato?.delay_secs,
            Attribute::TremoloRateHz => tremolo?.rate_hz,
            Attribute::TremoloDepthDb => tremolo?.depth_db,
            Attribute::TremoloDelaySecs => tremolo?.delay_secs,
            Attribute::NoiseDb => self.noise_db?,
            Attribute::DecayDbPerSec => self.decay_db_per_sec?,
        })
    }
}

impl Hla {
    /// Measures the attributes of the note as a whole.
    ///
    /// # Errors
    /// [`InvalidModel`](ErrorKind::InvalidModel), naming the field, for a value out of range.
    pub fn summary(&self) -> Result<Summary, Error> {
        self.measure().map(|(summary, _)| summary)
    }

    /// The summary, and the amplitudes of the harmonics that its spectrum was measured from.
    fn measure(&self) -> Result<(Summary, Option<Vec<f64>>), Error> {
        self.check()?;
        let overview = Overview::of(self)?;
        let (envelope, decay_db_per_sec) = self.course(&overview)?;
        let pitch = series::fit(self);
        let measured = pitch.as_ref().map(|_| spectrum::amplitudes(self, &overview));
        let amplitudes = measured.as_deref();
        let summary = Summary {
            f0_hz: pitch.as_ref().map(|pitch| pitch.f0_hz),
            inharmonicity: pitch.map(|pitch| pitch.inharmonicity),
            spectrum: amplitudes
                .map(|a| timbre_specenv::analyze(a, &Default::default()))
                .transpose()?,
            irregularity_db: amplitudes
                .map(timbre_specenv::krimphoff_irregularity_db)
                .transpose()?,
            envelope: Some(envelope).filter(|envelope| envelope.amplitude > 0.0),
            shimmer: noise::mean_strength(self, |partial| &partial.shimmer),
            jitter: noise::mean_strength(self, |partial| &partial.jitter),
            noise_db: noise::level_db(self, &overview),
            decay_db_per_sec,
            expression: self.expression.clone(),
        };
        Ok((summary, measured))
    }

    /// The pitch and the envelope of the [`summary`](Self::summary), for far less work.
    ///
    /// # Errors
    /// As for `summary`.
    #[doc(hidden)]
    pub fn pitch_and_envelope(&self) -> Result<(Option<f64>, Envelope), Error> {
        self.check()?;
        let carries = self.carries();
        let strongest = self.partials.iter().filter(|p| carries(p)).map(|p| p.envelope.amplitude);
        let weak = 0.01 * strongest.fold(0.0, f64::max);
        let strong = self.partials.iter().filter(|p| carries(p) && p.envelope.amplitude >= weak);
        let plain =
            Self { duration_secs: self.duration_secs, ..Self::new(strong.cloned().collect()) };
        Ok((series::fit(self).map(|pitch| pitch.f0_hz), plain.course(&Overview::of(&plain)?)?.0))
    }

    /// The envelope of the partials that carry the note, and its rate of decay.
    fn course(&self, overview: &Overview) -> Result<(Envelope, Option<f64>), Error> {
        let (carries, rate_hz) = (self.carries(), overview.grid.rate_hz);
        let tracks =
            overview.tracks.iter().zip(&self.partials).filter(|(_, partial)| carries(partial));
        let loudness = total_amplitudes(tracks.map(|(track, _)| track), overview.grid);
        let envelope = timbre_envelope::analyze(&loudness, rate_hz, &Default::default())?;
        let decay = decay::rate_db_per_sec(&envelope, &loudness, rate_hz);
        Ok((envelope, decay))
    }

    /// Changes one attribute of the whole note, and disturbs the others as little as it can.
    ///
    /// Changing a length moves everything after it, so the sound's duration changes too. A vibrato
    /// or tremolo that the note lacks is added, at 5.5 Hz and 20 cents or 2 dB, and a missing
    /// residual is added as a smooth breath noise. An [`Mda`](crate::Mda) is changed through its
    /// fields, or through the HLA synthesised from it.
    ///
    /// # Errors
    /// [`InvalidOption`](ErrorKind::InvalidOption) for a value that the note cannot have;
    /// [`NoPitch`](ErrorKind::NoPitch) for an attribute of pitch or spectrum in a sound with no
    /// pitch; [`InvalidModel`](ErrorKind::InvalidModel) if the note is not valid or is silent.
    /// The note is then unchanged.
    pub fn set(&mut self, attribute: Attribute, value: f64) -> Result<(), Error> {
        check::option(attribute.name(), value, attribute.range())?;
        let (summary, amplitudes) = self.measure()?;
        let Some(envelope) = &summary.envelope else {
            let message = format!("the sound is silent, so it has no {attribute}");
            return Err(Error::new(ErrorKind::InvalidModel, message));
        };
        let no_pitch = || check::no_pitch(attribute.name());
        let pitch = summary.f0_hz.zip(summary.inharmonicity).ok_or_else(no_pitch);
        let mut edited = self.clone();
        let mut reshape = |shape| {
            spectrum::set(&mut edited, amplitudes.as_deref().ok_or_else(no_pitch)?, shape, value)
        };
        match attribute {
            Attribute::Brightness => reshape(timbre_specenv::Attribute::Brightness)?,
            Attribute::Tristimulus1 => reshape(timbre_specenv::Attribute::Tristimulus1)?,
            Attribute::Tristimulus2 => reshape(timbre_specenv::Attribute::Tristimulus2)?,
            Attribute::Odd => reshape(timbre_specenv::Attribute::Odd)?,
            Attribute::Irregularity => reshape(timbre_specenv::Attribute::Irregularity)?,
            Attribute::F0Hz => pitch.map(|old| edited.retune(old, (value, old.1)))?,
            Attribute::Inharmonicity => pitch.map(|old| edited.retune(old, (old.0, value)))?,
            Attribute::LevelDb => {
                let gain = from_db(value) / envelope.amplitude;
                edited.partials.iter_mut().for_each(|partial| partial.envelope.amplitude *= gain);
            }
            Attribute::AttackSecs => timing::set(&mut edited, envelope, 0, value),
            Attribute::SustainSecs => timing::set(&mut edited, envelope, 1, value),
            Attribute::ReleaseSecs => timing::set(&mut edited, envelope, 2, value),
            Attribute::Shimmer => noise::set_shimmer(&mut edited, summary.shimmer, value),
            Attribute::Jitter => {
                noise::set_strength(&mut edited, |p| &mut p.jitter, summary.jitter, value)
            }
            Attribute::VibratoRateHz => expression::vibrato(&mut edited).rate_hz = value,
            Attribute::VibratoDepthCents => expression::vibrato(&mut edited).depth_cents = value,
            Attribute::VibratoDelaySecs => expression::vibrato(&mut edited).delay_secs = value,
            Attribute::TremoloRateHz => expression::tremolo(&mut edited).rate_hz = value,
            Attribute::TremoloDepthDb => expression::tremolo(&mut edited).depth_db = value,
            Attribute::TremoloDelaySecs => expression::tremolo(&mut edited).delay_secs = value,
            Attribute::NoiseDb => noise::set_level(&mut edited, &Overview::of(self)?, value),
            Attribute::DecayDbPerSec => decay::set(&mut edited, value)?,
        }
        expression::keep_in_step(&self.expression, &mut edited.expression, attribute);
        edited.check().map_err(|error| {
            Error::new(ErrorKind::InvalidOption, format!("{attribute} cannot be {value}: {error}"))
        })?;
        *self = edited;
        Ok(())
    }

    /// Moves the harmonics from one fundamental and inharmonicity to another. Spurious partials and
    /// knock belong to the instrument, and keep their frequencies.
    fn retune(&mut self, from: (f64, f64), to: (f64, f64)) {
        let [from, to] = [from, to].map(|(f0_hz, beta)| timbre_f0::Pitch::new(f0_hz, beta));
        for partial in &mut self.partials {
            let ratio = partial.harmonic.map_or(1.0, |k| to.series_hz(k) / from.series_hz(k));
            partial.frequency_hz = (partial.frequency_hz * ratio).min(1e6);
        }
    }

    /// A test for the partials that carry the note: its harmonics, or all partials if it has none.
    #[doc(hidden)]
    pub fn carries(&self) -> impl Fn(&HlaPartial) -> bool + use<> {
        let pitched = self.partials.iter().any(|partial| partial.harmonic.is_some());
        move |partial| partial.harmonic.is_some() == pitched
    }
}
