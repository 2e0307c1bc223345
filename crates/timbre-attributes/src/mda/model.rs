//! The values of an MDA.

use timbre_core::{Error, Model, Sealed, check};
use timbre_noise::{Beat, Expression, MAX_DRIFT_POINTS, Movement};
use timbre_specenv::SpectralEnvelope;

use super::trims;
use crate::hla::model::{MAX_HARMONICS, MAX_TRIM_DB};
use crate::series::MAX_INHARMONICITY;
use crate::{ResidualTrends, Trend};

/// Minimum Description Attributes: one pitched note as at most 180 numbers.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Mda {
    /// The length of the sound. Synthesis extends it if the first partial's release would end
    /// later.
    pub duration_secs: f64,
    /// The sample rate of the recording, where it is known. An MDA plays at any rate.
    pub sample_rate_hz: Option<f64>,
    /// The fundamental f₀ in fₖ = k·f₀·√(1 + βk²), from 1 Hz to 1 MHz.
    pub f0_hz: f64,
    /// The inharmonicity β in that formula, from 0 to 0.1.
    pub inharmonicity: f64,
    /// The number of harmonics, from 1 to 1000.
    pub partial_count: u32,
    /// The spectrum: the amplitude of each harmonic's envelope.
    pub spectrum: SpectralEnvelope,
    /// The shapes of the harmonics' envelopes.
    pub envelope: EnvelopeTrends,
    /// The slow movement of the harmonics' levels, point by point; see
    /// [`HlaPartial::drift_db`](crate::HlaPartial::drift_db).
    pub drift_db: Vec<Trend>,
    /// Vibrato, tremolo and the drift of the pitch.
    pub expression: Expression,
    /// The factor on the tremolo's depth for each partial. A negative one puts it in antiphase.
    pub tremolo_share: Trend,
    /// The noise on the harmonics' amplitudes.
    pub shimmer: NoiseTrends,
    /// The noise on the harmonics' frequencies.
    pub jitter: NoiseTrends,
    /// The noise below the fundamental, if there is any.
    pub knock: Option<Knock>,
    /// Shared curves that describe how levels move. The harmonics, the knock and the residual each
    /// follow a weighted sum of them.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Movement::is_empty"))]
    pub movement: Movement,
    /// For each of those curves, the weights of a few harmonics, spread as the `trims_db` are.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub movement_db: Vec<Vec<f64>>,
    /// The noise between and above the harmonics.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub residual: Option<ResidualTrends>,
    /// The [trims](crate::HlaPartial::trim_db) of up to 256 harmonics, interpolated linearly for
    /// the rest. The chosen harmonics run from the first to the last, spaced by a roughly constant
    /// ratio and at least 1 apart.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub trims_db: Vec<f64>,
    /// The beat of the fundamental. Harmonic k beats in the same way, k times as fast.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub beat: Option<Beat>,
    /// How far the partials lay from all these trends. JSON may leave it out if it is all 0.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "ErrorTerm::is_zero"))]
    pub error: ErrorTerm,
}

/// The [`Envelope`](crate::Envelope) of every partial. Levels are scaled so that each partial's
/// highest is 1. A form is the curvature of a segment, and these are those of
/// [`Curve::Exponential`](crate::Curve::Exponential).
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct EnvelopeTrends {
    /// The time before the attack.
    pub start_secs: Trend,
    /// The length of the attack.
    pub attack_secs: Trend,
    /// The length of the sustain or decay.
    pub sustain_secs: Trend,
    /// The length of the release.
    pub release_secs: Trend,
    /// The level at the start of the attack.
    pub start_of_attack_db: Trend,
    /// The level at the end of the attack.
    pub end_of_attack_db: Trend,
    /// The level at the start of the release.
    pub start_of_release_db: Trend,
    /// The level at the end of the release.
    pub end_of_release_db: Trend,
    /// The form before the attack.
    pub start_form: Trend,
    /// The form of the attack.
    pub attack_form: Trend,
    /// The form of the sustain or decay.
    pub sustain_form: Trend,
    /// The form of the release.
    pub release_form: Trend,
    /// The form after the release.
    pub end_form: Trend,
}

/// The shimmer or jitter of every partial; see [`Noise`](crate::Noise). A strength of 0 dB is 1.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct NoiseTrends {
    /// The strength before the attack and after the release.
    pub background_db: Trend,
    /// The strength in the attack.
    pub attack_db: Trend,
    /// The strength in the sustain or decay.
    pub sustain_db: Trend,
    /// The strength in the release.
    pub release_db: Trend,
    /// The bandwidth in the sustain. In the other segments noise has a bandwidth of half the
    /// fundamental.
    pub bandwidth_hz: Trend,
    /// The correlation with the fundamental.
    pub correlation: Trend,
    /// The factor on every strength when it is played; see [`Noise::drawn`](crate::Noise::drawn).
    #[cfg_attr(feature = "serde", serde(default = "timbre_noise::whole"))]
    pub drawn: f64,
}

/// The noise below the fundamental: the knock of a hammer, the rush of breath, a room's rumble.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Knock {
    /// The level of each half-octave band relative to the spectrum's amplitude, as a trend over the
    /// octaves above 12.5 Hz.
    pub level_db: Trend,
    /// How fast it dies away after the attack, from 0 to 1000.
    pub decay_db_per_sec: f64,
    /// The share of its amplitude that is room noise, present from start to end; from 0 to 1.
    #[cfg_attr(feature = "serde", serde(default))]
    pub background: f64,
    /// The trims (gain corrections) of up to 256 of its bands, evenly spread from the lowest to the
    /// highest.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub trims_db: Vec<f64>,
    /// Its weight on each of the curves of [`Mda::movement`].
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub movement_db: Vec<f64>,
}

/// The standard deviations of the partials around their trends (Jensen §8.5), from which
/// [variations](crate::mda::SynthOptions::variation) of the note are drawn.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct ErrorTerm {
    /// Of the amplitudes.
    pub amplitude_db: f64,
    /// Of the attack's length.
    pub attack_secs: f64,
    /// Of the release's length.
    pub release_secs: f64,
    /// Of the level at the start of the release.
    pub level_db: f64,
    /// Of the attack's form.
    pub form: f64,
    /// Of the sustain's shimmer.
    pub noise_db: f64,
}

impl Mda {
    /// A note with no drift, expression or noise, that ends with its first partial's release.
    pub fn new(
        f0_hz: f64,
        partial_count: u32,
        spectrum: SpectralEnvelope,
        envelope: EnvelopeTrends,
    ) -> Self {
        Self {
            duration_secs: envelope.lengths().iter().map(|length| length.first).sum(),
            sample_rate_hz: None,
            f0_hz,
            inharmonicity: 0.0,
            partial_count,
            spectrum,
            envelope,
            drift_db: Vec::new(),
            expression: Expression::default(),
            tremolo_share: Trend::new(1.0, 0.0, 0.0),
            shimmer: NoiseTrends::default(),
            jitter: NoiseTrends::default(),
            knock: None,
            movement: Movement::default(),
            residual: None,
            movement_db: Vec::new(),
            trims_db: Vec::new(),
            beat: None,
            error: ErrorTerm::default(),
        }
    }
}

impl Sealed for Mda {}

impl Model for Mda {
    const KIND: &'static str = "mda";
    const VERSION: u32 = 2;

    fn check(&self) -> Result<(), Error> {
        check::secs("duration_secs", self.duration_secs)?;
        check::stored_sample_rate(self.sample_rate_hz)?;
        check::field("f0_hz", self.f0_hz, 1.0..=1e6)?;
        check::field("inharmonicity", self.inharmonicity, 0.0..=MAX_INHARMONICITY)?;
        check::field("partial_count", self.partial_count.into(), 1.0..=MAX_HARMONICS.into())?;
        self.spectrum.check().map_err(|error| error.within("spectrum"))?;
        self.envelope.check().map_err(|error| error.within("envelope"))?;
        check::count("drift_db", self.drift_db.len(), MAX_DRIFT_POINTS)?;
        for (i, point) in self.drift_db.iter().enumerate() {
            point.check(&format!("drift_db[{i}]"), ANY)?;
        }
        self.expression.check().map_err(|error| error.within("expression"))?;
        self.tremolo_share.check("tremolo_share", ANY)?;
        self.shimmer.check().map_err(|error| error.within("shimmer"))?;
        self.jitter.check().map_err(|error| error.within("jitter"))?;
        if let Some(knock) = &self.knock {
            knock.level_db.check("knock.level_db", ANY)?;
            check::field("knock.decay_db_per_sec", knock.decay_db_per_sec, 0.0..=Knock::MAX_DECAY)?;
            check::field("knock.background", knock.background, 0.0..=1.0)?;
            trims::check_points("knock.trims_db", &knock.trims_db, MAX_TRIM_DB)?;
            Movement::check_weights("knock.movement_db", &knock.movement_db)?;
        }
        self.movement.check().map_err(|error| error.within("movement"))?;
        self.residual
            .iter()
            .try_for_each(ResidualTrends::check)
            .map_err(|e| e.within("residual"))?;
        trims::check(self)?;
        self.beat.iter().try_for_each(Beat::check).map_err(|error| error.within("beat"))?;
        self.error.check().map_err(|error| error.within("error"))
    }
}

/// The lower limit on the `first` value of a trend that may be negative.
pub(super) const ANY: f64 = -1e9;

/// The level that stands for silence, or for no noise.
pub(super) const SILENT_DB: f64 = -120.0;

impl EnvelopeTrends {
    /// The same straight lines for every partial, from silence up to a level sustain and back.
    pub fn new(attack_secs: f64, sustain_secs: f64, release_secs: f64) -> Self {
        let [attack_secs, sustain_secs, release_secs, silent] =
            [attack_secs, sustain_secs, release_secs, SILENT_DB].map(|v| Trend::new(v, 0.0, 0.0));
        let (start_of_attack_db, end_of_release_db) = (silent, silent);
        Self {
            attack_secs,
            sustain_secs,
            release_secs,
            start_of_attack_db,
            end_of_release_db,
            ..Self::default()
        }
    }

    pub(crate) fn lengths(&self) -> [Trend; 4] {
        [self.start_secs, self.attack_secs, self.sustain_secs, self.release_secs]
    }

    pub(super) fn levels_db(&self) -> [Trend; 4] {
        [
            self.start_of_attack_db,
            self.end_of_attack_db,
            self.start_of_release_db,
            self.end_of_release_db,
        ]
    }

    pub(super) fn forms(&self) -> [Trend; 5] {
        [self.start_form, self.attack_form, self.sustain_form, self.release_form, self.end_form]
    }

    fn check(&self) -> Result<(), Error> {
        let segments = ["start", "attack", "sustain", "release", "end"];
        for (name, length) in segments.iter().zip(self.lengths()) {
            length.check(&format!("{name}_secs"), 0.0)?;
        }
        let points = ["start_of_attack", "end_of_attack", "start_of_release", "end_of_release"];
        for (name, level) in points.iter().zip(self.levels_db()) {
            level.check(&format!("{name}_db"), ANY)?;
        }
        segments
            .iter()
            .zip(self.forms())
            .try_for_each(|(name, form)| form.check(&format!("{name}_form"), ANY))
    }
}

impl Default for NoiseTrends {
    /// No noise.
    fn default() -> Self {
        let silent = Trend::new(SILENT_DB, 0.0, 0.0);
        Self {
            background_db: silent,
            attack_db: silent,
            sustain_db: silent,
            release_db: silent,
            bandwidth_hz: Trend::new(100.0, 0.0, 0.0),
            correlation: Trend::default(),
            drawn: 1.0,
        }
    }
}

impl NoiseTrends {
    fn check(&self) -> Result<(), Error> {
        self.background_db.check("background_db", ANY)?;
        self.attack_db.check("attack_db", ANY)?;
        self.sustain_db.check("sustain_db", ANY)?;
        self.release_db.check("release_db", ANY)?;
        self.bandwidth_hz.check("bandwidth_hz", 0.0)?;
        self.correlation.check("correlation", ANY)?;
        check::field("drawn", self.drawn, 0.0..=1.0)
    }
}

impl Knock {
    pub(super) const MAX_DECAY: f64 = 1000.0;

    /// A knock with these levels and this decay.
    pub fn new(level_db: Trend, decay_db_per_sec: f64) -> Self {
        Self {
            level_db,
            decay_db_per_sec,
            background: 0.0,
            trims_db: Vec::new(),
            movement_db: Vec::new(),
        }
    }
}

impl ErrorTerm {
    #[cfg(feature = "serde")]
    fn is_zero(&self) -> bool {
        *self == Self::default()
    }
    fn check(&self) -> Result<(), Error> {
        let Self { amplitude_db, attack_secs, release_secs, level_db, form, noise_db } = *self;
        let names = ["amplitude_db", "attack_secs", "release_secs", "level_db", "form", "noise_db"];
        let values = [amplitude_db, attack_secs, release_secs, level_db, form, noise_db];
        names.iter().zip(values).try_for_each(|(name, value)| check::field(name, value, 0.0..=1e9))
    }
}
