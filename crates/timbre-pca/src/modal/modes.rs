//! The values of the modal model, and their sound.

use timbre_core::{Error, Model, Progress, Sealed, check};

use super::Player;

const MAX_MODES: usize = 1024;

/// Samples between reports of progress.
const BLOCK: usize = 1 << 12;

/// A hit as a sum of decaying sinusoids.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Modes {
    /// The length of the sound. A mode that is still ringing then is cut off.
    pub duration_secs: f64,
    /// The sample rate of the recording, where it is known. Modes play at any rate.
    pub sample_rate_hz: Option<f64>,
    /// When every mode starts.
    #[cfg_attr(feature = "serde", serde(default))]
    pub onset_secs: f64,
    /// At most 1024. Analysis lists them in the order in which it found them, roughly from the
    /// strongest down.
    pub modes: Vec<Mode>,
}

/// One decaying sinusoid.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Mode {
    /// Its frequency.
    pub frequency_hz: f64,
    /// Its linear amplitude at the onset; 1 is full scale.
    pub amplitude: f64,
    /// The decay rate δ, which is 0 or more. The mode falls by 60 dB in 6.91 / δ seconds.
    pub decay_per_sec: f64,
    /// The phase of a sine, at the onset.
    #[cfg_attr(feature = "serde", serde(default))]
    pub phase_rad: f64,
}

impl Modes {
    /// Modes that start at once.
    pub fn new(modes: Vec<Mode>, duration_secs: f64) -> Self {
        Self { duration_secs, sample_rate_hz: None, onset_secs: 0.0, modes }
    }
}

impl Mode {
    /// A mode with a phase of 0.
    pub fn new(frequency_hz: f64, amplitude: f64, decay_per_sec: f64) -> Self {
        Self { frequency_hz, amplitude, decay_per_sec, phase_rad: 0.0 }
    }

    fn check(&self) -> Result<(), Error> {
        check::field("frequency_hz", self.frequency_hz, 0.0..=1e9)?;
        check::amplitude("amplitude", self.amplitude)?;
        check::field("decay_per_sec", self.decay_per_sec, 0.0..=1e9)?;
        check::field("phase_rad", self.phase_rad, -1e9..=1e9)
    }
}

impl Sealed for Modes {}

impl Model for Modes {
    const KIND: &'static str = "modes";
    const VERSION: u32 = 1;

    fn check(&self) -> Result<(), Error> {
        check::secs("duration_secs", self.duration_secs)?;
        check::stored_sample_rate(self.sample_rate_hz)?;
        check::secs("onset_secs", self.onset_secs)?;
        check::count("modes", self.modes.len(), MAX_MODES)?;
        let mut modes = self.modes.iter().enumerate();
        modes.try_for_each(|(n, mode)| mode.check().map_err(|e| e.within(format!("modes[{n}]"))))
    }
}

/// The options of [`synthesize`].
#[derive(Debug, Clone, Default)]
pub struct SynthOptions {
    progress: Progress,
}

impl SynthOptions {
    /// Reports progress, and allows the work to be cancelled.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress }
    }
}

/// Plays the modes, from the sample nearest to their onset. Modes at or above half the sample rate
/// are left out.
///
/// # Errors
///
/// [`InvalidModel`](crate::ErrorKind::InvalidModel) if a value is out of range,
/// [`InvalidOption`](crate::ErrorKind::InvalidOption) if the rate is,
/// [`TooLarge`](crate::ErrorKind::TooLarge) past 2²⁸ samples, and
/// [`Cancelled`](crate::ErrorKind::Cancelled).
pub fn synthesize(
    hit: &Modes,
    sample_rate_hz: f64,
    options: &SynthOptions,
) -> Result<Vec<f32>, Error> {
    let mut player = Player::new(hit, sample_rate_hz)?;
    let len = player.remaining_samples();
    check::length(len)?;
    let mut sound = vec![0.0; len];
    for (done, block) in sound.chunks_mut(BLOCK).enumerate() {
        options.progress.report(done * BLOCK, len)?;
        player.render_into(block);
    }
    options.progress.report(1, 1)?;
    Ok(sound)
}
