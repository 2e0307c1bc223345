//! All that sets a note's partials apart from their outlines.

use timbre_core::{Error, check};
use timbre_kernels::fft::Complex64;

use crate::expression::MAX_DB;
use crate::segments::Splits;
use crate::{Expression, Noise, Outline, contour};

/// All that sets a note's partials apart from their [`Outline`]s.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Irregularity {
    /// What all partials share.
    pub expression: Expression,
    /// What each does alone, in the order of the outlines.
    pub partials: Vec<Fluctuation>,
}

/// How one partial moves around its outline and its centre frequency.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Fluctuation {
    /// The mean frequency, once vibrato and drift are taken out.
    pub frequency_hz: f64,
    /// The slow movement of its level, as up to 256 points joined by straight lines. The first
    /// fifth of them cover the attack, the last fifth the release, and the rest the sustain.
    pub drift_db: Vec<f64>,
    /// Its part in the note's tremolo.
    pub tremolo: TremoloShare,
    /// The noise on its amplitude.
    pub shimmer: Noise,
    /// The noise on its frequency.
    pub jitter: Noise,
}

/// One partial's part in a [`Tremolo`](crate::Tremolo). As a vibrato sweeps partials through an
/// instrument's resonances, some swell while others fade.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct TremoloShare {
    /// The factor on the tremolo's depth, from 0 to 100.
    pub depth: f64,
    /// The partial's phase lead over the tremolo.
    pub phase_rad: f64,
    /// The depth factor for a swing at twice the tremolo's rate, which a partial has when it
    /// crosses a resonance both on its way up and on its way down.
    pub double_depth: f64,
    /// The phase of that swing.
    pub double_phase_rad: f64,
}

impl Irregularity {
    /// A note with this expression and these partials.
    pub fn new(expression: Expression, partials: Vec<Fluctuation>) -> Self {
        Self { expression, partials }
    }
}

impl TremoloShare {
    /// The share with this depth and phase.
    pub fn new(depth: f64, phase_rad: f64) -> Self {
        Self { depth, phase_rad, double_depth: 0.0, double_phase_rad: 0.0 }
    }

    /// Returns a function that gives this partial's tremolo from one frame of a
    /// [sampled](crate::wave::sampled) wave.
    pub(crate) fn mixer(self) -> impl Fn(&[f64; 4]) -> f64 {
        let single = Complex64::from_polar(self.depth, self.phase_rad);
        let double = Complex64::from_polar(self.double_depth, self.double_phase_rad);
        move |parts| {
            single.re * parts[0]
                + single.im * parts[1]
                + double.re * parts[2]
                + double.im * parts[3]
        }
    }
}

impl Default for TremoloShare {
    /// Follows the tremolo exactly: depth 1, in phase.
    fn default() -> Self {
        Self::new(1.0, 0.0)
    }
}

impl Fluctuation {
    /// A partial with no drift or noise of its own.
    pub fn new(frequency_hz: f64) -> Self {
        let (shimmer, jitter) = Default::default();
        Self {
            frequency_hz,
            drift_db: Vec::new(),
            tremolo: TremoloShare::default(),
            shimmer,
            jitter,
        }
    }

    /// Checks the fields after an edit, as every function that takes them also does.
    ///
    /// # Errors
    /// [`InvalidModel`](crate::ErrorKind::InvalidModel), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::field("frequency_hz", self.frequency_hz, 0.0..=1e6)?;
        contour::check("drift_db", &self.drift_db, MAX_DB)?;
        check::field("tremolo.depth", self.tremolo.depth, 0.0..=100.0)?;
        check::field("tremolo.phase_rad", self.tremolo.phase_rad, -1e6..=1e6)?;
        check::field("tremolo.double_depth", self.tremolo.double_depth, 0.0..=100.0)?;
        check::field("tremolo.double_phase_rad", self.tremolo.double_phase_rad, -1e6..=1e6)?;
        self.shimmer.check().map_err(|error| error.within("shimmer"))?;
        self.jitter.check().map_err(|error| error.within("jitter"))
    }

    /// The outline's amplitudes with drift and any `tremolo` applied, but no noise.
    pub(crate) fn slow_amplitudes(
        &self,
        outline: &Outline,
        tremolo: &[[f64; 4]],
        rate_hz: f64,
    ) -> Vec<f32> {
        let mut amplitudes =
            Splits(outline.split_secs).drift(&self.drift_db, outline.amplitudes.len(), rate_hz);
        let mix = self.tremolo.mixer();
        amplitudes.iter_mut().zip(tremolo).for_each(|(db, swing)| *db += mix(swing) as f32);
        amplitudes.iter_mut().for_each(|db| *db = db.min(MAX_DB as f32));
        timbre_kernels::to_gains(&mut amplitudes);
        amplitudes.iter_mut().zip(&outline.amplitudes).for_each(|(gain, plain)| *gain *= plain);
        amplitudes
    }
}
