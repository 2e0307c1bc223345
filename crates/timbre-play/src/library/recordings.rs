//! The stored form of an instrument that keeps its recordings.

use std::fmt;

use timbre_core::{Error, ErrorKind, Model, Partials, Sealed, check};

use super::pack::{MAX_SECS, pack, unpack};

/// More than the largest pianos have.
const MAX_RECORDINGS: usize = 8192;

/// An instrument that keeps the partials and the noise of each recorded note, for a
/// [`Synth`](crate::live::Synth) to play.
///
/// | | A note |
/// |---|---|
/// | At a recorded key | Plays the recording. A repeated key plays the next take (round robin), with slight random changes of level, tuning and spectrum |
/// | Between keys and layers | Has the detail of the nearest recording, and a spectrum between those of its neighbours with the formants in place. Its timing and vibrato do not change with the pitch |
/// | Held | Goes round its loop for ever, or ends with its recording if it has none |
/// | Let go | Dies away, and triggers the nearest key-off noise (release sample) |
/// | Velocity | Chooses the layers. Its square scales the level, which at 1 is that of the loudest layer |
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Recordings {
    /// The highest sample rate of the recordings, where it is known. They play at any rate.
    pub sample_rate_hz: Option<f64>,
    /// Up to 8192, of which at least one is a note. Those with the same pitch and loudness are
    /// takes of one note, and play in turn.
    pub recordings: Vec<Recording>,
}

/// One note or key-off noise of [`Recordings`].
#[derive(Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Recording {
    /// The MIDI note at which it is played as it is, from 0 to 127.
    pub pitch: f64,
    /// The velocity of its layer, from 0 to 1. At that velocity no other layer is mixed in.
    pub loudness: f64,
    /// Whether it sounds when a key is let go.
    pub key_off: bool,
    /// The start and the end of what repeats while the key is held. The two need not match: the
    /// 80 ms before the end are crossfaded into those before the start.
    pub loop_secs: Option<[f64; 2]>,
    /// How long it takes to fall by 60 dB once the key is let go, from 5 ms to 100 s.
    pub release_secs: f64,
    partials: String,
}

impl Recordings {
    /// An instrument with these recordings.
    pub fn new(recordings: Vec<Recording>) -> Self {
        Self { sample_rate_hz: None, recordings }
    }
}

impl Recording {
    /// A note at full loudness with no loop. Its `partials` are packed at about one byte per point,
    /// with rounding errors that lie below their own noise.
    ///
    /// # Errors
    /// [`TooLarge`](ErrorKind::TooLarge) if they last over ten minutes.
    pub fn new(partials: &Partials, pitch: f64) -> Result<Self, Error> {
        check_length(partials.duration_secs())?;
        let partials = pack(partials);
        Ok(Self {
            pitch,
            loudness: 1.0,
            key_off: false,
            loop_secs: None,
            release_secs: 0.2,
            partials,
        })
    }

    /// Unpacks the partials that were given to [`new`](Self::new).
    ///
    /// # Errors
    /// [`InvalidModel`](ErrorKind::InvalidModel) if the stored text is damaged.
    pub fn partials(&self) -> Result<Partials, Error> {
        unpack(&self.partials)
    }

    /// The bytes that its partials take in a file.
    pub(super) fn bytes(&self) -> usize {
        self.partials.len()
    }

    fn check(&self) -> Result<(), Error> {
        check::field("pitch", self.pitch, 0.0..=127.0)?;
        check::field("loudness", self.loudness, 0.0..=1.0)?;
        if let Some([start, end]) = self.loop_secs {
            check::field("loop_secs[0]", start, 0.0..=MAX_SECS)?;
            check::field("loop_secs[1]", end, start + 0.01..=MAX_SECS)?;
        }
        check::field("release_secs", self.release_secs, 0.005..=100.0)
    }
}

pub(super) fn check_length(secs: f64) -> Result<(), Error> {
    let message = || format!("the recording lasts {secs:.0} s; the limit is {MAX_SECS} s");
    if secs <= MAX_SECS { Ok(()) } else { Err(Error::new(ErrorKind::TooLarge, message())) }
}

impl Sealed for Recordings {}

impl Model for Recordings {
    const KIND: &'static str = "recordings";
    const VERSION: u32 = 1;

    /// The packed partials are checked only when they are unpacked.
    fn check(&self) -> Result<(), Error> {
        check::stored_sample_rate(self.sample_rate_hz)?;
        check::count("recordings", self.recordings.len(), MAX_RECORDINGS)?;
        for (i, recording) in self.recordings.iter().enumerate() {
            recording.check().map_err(|error| error.within(format!("recordings[{i}]")))?;
        }
        if self.recordings.iter().all(|recording| recording.key_off) {
            return Err(Error::new(
                ErrorKind::InvalidModel,
                "recordings must include at least one note that is not a key-off noise",
            ));
        }
        Ok(())
    }
}

impl fmt::Debug for Recording {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Recording");
        fields.field("pitch", &self.pitch).field("loudness", &self.loudness).finish_non_exhaustive()
    }
}
