//! How a sound is analysed.

use timbre_core::{Error, Progress, check};

use crate::PitchOptions;

/// The hop of the pitch track: about ten points to a cycle of vibrato. The filters measure whatever
/// that leaves out.
const PITCH_HOP_SECS: f64 = 0.015;

/// The ways of finding partials.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// LTF analysis for a note or a melody, and FFT peak tracking for any other sound.
    #[default]
    Auto,
    /// FFT peak tracking (Jensen §4.2) for every sound. It separates close sinusoids better than
    /// LTF analysis, but blurs attacks and loses noise.
    Fft,
    /// FFT peak tracking as for a sound with no pitch, even if it has one. It suits bells and bars,
    /// whose partials lie on no series.
    Inharmonic,
}

/// What LTF analysis assumes of each partial under its window.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// A constant amplitude and phase.
    Zero,
    /// An amplitude and phase that move, so that a changing partial leaks less into the next.
    #[default]
    One,
}

/// Options for [`analyze`](crate::analyze). The defaults suit resynthesis.
#[derive(Debug, Clone)]
pub struct Options {
    pub(crate) method: Method,
    pub(crate) order: Order,
    pub(crate) sigma_periods: f64,
    pub(crate) remove_rebounds: bool,
    pub(crate) constant_as_silence: bool,
    pub(crate) fft_window_secs: Option<f64>,
    pub(crate) floor_db: f64,
    pub(crate) max_frequency_hz: f64,
    pub(crate) pitch: PitchOptions,
    pub(crate) note_hz: Option<f64>,
    pub(crate) progress: Progress,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            order: Order::default(),
            sigma_periods: 0.38,
            remove_rebounds: false,
            constant_as_silence: false,
            fft_window_secs: None,
            floor_db: -96.0,
            max_frequency_hz: 22_050.0,
            pitch: PitchOptions::default(),
            note_hz: None,
            progress: Progress::default(),
        }
    }
}

impl Options {
    /// The way of finding partials; by default [`Method::Auto`].
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The order of the LTF filters; by default [`Order::One`].
    #[must_use]
    pub fn order(self, order: Order) -> Self {
        Self { order, ..self }
    }

    /// The length of the Gaussian LTF window, as its standard deviation in periods of the pitch,
    /// from 0.3 to 2; by default 0.38. A longer window gives smoother partials and keeps less of
    /// the noise.
    #[must_use]
    pub fn sigma_periods(self, sigma_periods: f64) -> Self {
        Self { sigma_periods, ..self }
    }

    /// Cuts the rebounds: those side lobes of each LTF filter through which louder sound would
    /// reach a weak partial (Jensen §4.3.3); by default off. It steadies measurements, but harms
    /// resynthesis.
    #[must_use]
    pub fn remove_rebounds(self, remove_rebounds: bool) -> Self {
        Self { remove_rebounds, ..self }
    }

    /// Treats a sound whose samples are all equal as silence, which is how some recorders write it.
    /// By default this is off, and the low band plays the constant back as a DC offset.
    #[must_use]
    pub fn constant_as_silence(self, constant_as_silence: bool) -> Self {
        Self { constant_as_silence, ..self }
    }

    /// Makes FFT peak tracking one pass with a Hann window of this length, from 2 ms to 2 s. By
    /// default a pitched sound gets a Hamming window of four periods, and any other the length that
    /// gives the sparsest spectra, followed by a pass for its attacks.
    #[must_use]
    pub fn fft_window_secs(self, fft_window_secs: f64) -> Self {
        Self { fft_window_secs: Some(fft_window_secs), ..self }
    }

    /// Leaves out what lies below this level, relative to the sound's peak: from −140 dB to 0 dB,
    /// and by default −96 dB.
    #[must_use]
    pub fn floor_db(self, floor_db: f64) -> Self {
        Self { floor_db, ..self }
    }

    /// Leaves out partials above this frequency, from 20 Hz; by default 22.05 kHz.
    #[must_use]
    pub fn max_frequency_hz(self, max_frequency_hz: f64) -> Self {
        Self { max_frequency_hz, ..self }
    }

    /// Where to look for the pitch: its range, or a hint. Its hop and progress are not used.
    #[must_use]
    pub fn pitch(self, pitch: PitchOptions) -> Self {
        Self { pitch, ..self }
    }

    /// Treats the sound as one steady note at this pitch, from 8 Hz to 20 kHz, and skips pitch
    /// detection. It is for a note that has no clear pitch of its own, such as that of a string
    /// section.
    #[must_use]
    pub fn note_hz(self, note_hz: f64) -> Self {
        Self { note_hz: Some(note_hz), ..self }
    }

    /// Watches or cancels the analysis.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        self.pitch_options().check()?;
        check::option("sigma_periods", self.sigma_periods, 0.3..=2.0)?;
        self.note_hz.iter().try_for_each(|&hz| check::option("note_hz", hz, 8.0..=2e4))?;
        check::option("floor_db", self.floor_db, -140.0..=0.0)?;
        check::option("max_frequency_hz", self.max_frequency_hz, 20.0..=1e6)?;
        self.fft_window_secs
            .map_or(Ok(()), |secs| check::option("fft_window_secs", secs, 0.002..=2.0))
    }

    /// The options with which the pitch is looked for.
    #[doc(hidden)]
    pub fn pitch_options(&self) -> PitchOptions {
        self.pitch.clone().hop_secs(PITCH_HOP_SECS)
    }
}
