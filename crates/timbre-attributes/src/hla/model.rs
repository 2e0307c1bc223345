//! The values of an HLA.

use timbre_core::{Error, Model, Sealed, check};
use timbre_envelope::Envelope;
use timbre_noise::{Beat, Expression, Fluctuation, Movement, Noise, Residual, TremoloShare};

/// Enough for the lowest note of a piano.
pub const MAX_HARMONICS: u32 = 1000;

/// The harmonics, and room for the bands below the fundamental.
pub const MAX_PARTIALS: usize = 1024;

/// A partial whose frequency wanders by more than this share counts as noise.
const NOISY_JITTER: f64 = 0.015;

/// Pure noise has a shimmer of 0.52.
const NOISY_SHIMMER: f64 = 0.4;

pub(crate) const MAX_TRIM_DB: f64 = 100.0;

/// High Level Attributes: one note as at most ninety numbers for each partial, however long it is.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Hla {
    /// The length of the sound. It cuts off any envelope that is longer.
    pub duration_secs: f64,
    /// The sample rate of the recording, where it is known. An HLA plays at any rate.
    pub sample_rate_hz: Option<f64>,
    /// The moment at which the partials have their [phases](HlaPartial::phase_rad).
    pub phase_secs: f64,
    /// Vibrato, tremolo and the drift of the pitch.
    pub expression: Expression,
    /// At most 1024. Analysis puts the harmonics first, in order.
    pub partials: Vec<HlaPartial>,
    /// Shared curves that describe how the partials' levels move, in finer detail than their drift.
    /// Each partial follows a weighted sum of them.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Movement::is_empty"))]
    pub movement: Movement,
    /// The noise between the partials. Analysis gives one to every sound with a pitch.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub residual: Option<Residual>,
}

/// One partial of an [`Hla`].
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct HlaPartial {
    /// Its harmonic number, from 1 to 1000. `None` for a spurious partial (one outside the harmonic
    /// series), a band of knock or noise, and every partial of a sound with no pitch.
    pub harmonic: Option<u32>,
    /// Its mean frequency.
    pub frequency_hz: f64,
    /// Its phase at [`Hla::phase_secs`]. Together the phases give a low note its waveform.
    pub phase_rad: f64,
    /// Its amplitude over time. The amplitudes of all the envelopes make the spectral envelope.
    pub envelope: Envelope,
    /// The slow movement of its level around the envelope; see [`Fluctuation::drift_db`].
    pub drift_db: Vec<f64>,
    /// How strongly, and in what phase, it follows the note's tremolo.
    pub tremolo: TremoloShare,
    /// The noise on its amplitude.
    pub shimmer: Noise,
    /// The noise on its frequency.
    pub jitter: Noise,
    /// A gain that is applied to its envelope when it is played, within ±100 dB. The envelope
    /// includes the noise around a harmonic, but the [residual](Hla::residual) plays that noise, so
    /// the trim of a weak harmonic is below 0.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "crate::numbers::is_zero"))]
    pub trim_db: f64,
    /// Its weight on each of the curves of [`Hla::movement`].
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub movement_db: Vec<f64>,
    /// A second sinusoid that beats with it.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub beat: Option<Beat>,
}

impl Hla {
    /// A note with no expression, which lasts as long as its longest envelope.
    pub fn new(partials: Vec<HlaPartial>) -> Self {
        Self {
            duration_secs: partials.iter().map(|p| p.envelope.duration_secs).fold(0.0, f64::max),
            sample_rate_hz: None,
            phase_secs: 0.0,
            expression: Expression::default(),
            partials,
            movement: Movement::default(),
            residual: None,
        }
    }

    /// The first partial with this harmonic number.
    pub fn harmonic(&self, number: u32) -> Option<&HlaPartial> {
        self.partials.iter().find(|partial| partial.harmonic == Some(number))
    }
}

impl Sealed for Hla {}

impl Model for Hla {
    const KIND: &'static str = "hla";
    const VERSION: u32 = 2;

    fn check(&self) -> Result<(), Error> {
        check::secs("duration_secs", self.duration_secs)?;
        check::stored_sample_rate(self.sample_rate_hz)?;
        check::secs("phase_secs", self.phase_secs)?;
        self.expression.check().map_err(|error| error.within("expression"))?;
        self.movement.check().map_err(|error| error.within("movement"))?;
        self.residual.iter().try_for_each(Residual::check).map_err(|e| e.within("residual"))?;
        check::count("partials", self.partials.len(), MAX_PARTIALS)?;
        let check = |(k, partial): (usize, &HlaPartial)| {
            partial.check().map_err(|error| error.within(format!("partials[{k}]")))
        };
        self.partials.iter().enumerate().try_for_each(check)
    }
}

impl HlaPartial {
    /// A partial with no harmonic number, drift or noise.
    pub fn new(frequency_hz: f64, envelope: Envelope) -> Self {
        Self::from_parts(envelope, Fluctuation::new(frequency_hz))
    }

    pub(crate) fn from_parts(envelope: Envelope, fluctuation: Fluctuation) -> Self {
        let Fluctuation { frequency_hz, drift_db, tremolo, shimmer, jitter, .. } = fluctuation;
        Self {
            harmonic: None,
            frequency_hz,
            phase_rad: 0.0,
            envelope,
            drift_db,
            tremolo,
            shimmer,
            jitter,
            trim_db: 0.0,
            movement_db: Vec::new(),
            beat: None,
        }
    }

    /// Whether it is a band of noise, like those below a fundamental, and not a tone.
    #[doc(hidden)]
    pub fn is_noise(&self) -> bool {
        self.harmonic.is_none() && self.jitter.drawn * self.jitter.sustain.strength >= NOISY_JITTER
    }

    /// Whether it is neither a band of noise, nor a harmonic that holds nothing but noise.
    pub(crate) fn is_tone(&self) -> bool {
        !self.is_noise() && self.shimmer.sustain.strength <= NOISY_SHIMMER
    }

    pub(crate) fn fluctuation(&self) -> Fluctuation {
        let mut fluctuation = Fluctuation::new(self.frequency_hz);
        fluctuation.drift_db.clone_from(&self.drift_db);
        (fluctuation.tremolo, fluctuation.shimmer, fluctuation.jitter) =
            (self.tremolo, self.shimmer, self.jitter);
        fluctuation
    }

    pub(crate) fn without_noise(&self) -> Fluctuation {
        let mut fluctuation = self.fluctuation();
        (fluctuation.shimmer, fluctuation.jitter) = Default::default();
        fluctuation
    }

    fn check(&self) -> Result<(), Error> {
        check::field("harmonic", self.harmonic.unwrap_or(1).into(), 1.0..=MAX_HARMONICS.into())?;
        check::field("phase_rad", self.phase_rad, -1e6..=1e6)?;
        self.envelope.check().map_err(|error| error.within("envelope"))?;
        check::field("trim_db", self.trim_db, -MAX_TRIM_DB..=MAX_TRIM_DB)?;
        Movement::check_weights("movement_db", &self.movement_db)?;
        self.beat.iter().try_for_each(Beat::check).map_err(|error| error.within("beat"))?;
        self.fluctuation().check()
    }
}
