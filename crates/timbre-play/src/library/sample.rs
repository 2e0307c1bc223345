//! One file of a library, on its way to being a note of an instrument.

use std::path::Path;

use timbre_attributes::{hla, ida};
use timbre_core::{Error, ErrorKind, Partials, Zone};
use timbre_f0::{Pitch, hz_to_midi, midi_to_hz};
use timbre_ltf::{self as ltf, Method};

use super::excerpt::Excerpt;
use super::peaks::Peaks;
use super::recordings::check_length;
use super::{Recording, names, sustain};
use crate::{Options, is_phrase};

/// The releases of a sustained note, a plucked one and a bell, for when neither the zone nor the
/// sound gives one.
const HELD_RELEASE_SECS: f64 = 0.15;
const DAMPED_RELEASE_SECS: f64 = 0.4;
const RINGING_RELEASE_SECS: f64 = 2.0;

const FADE_OUT_SECS: f64 = 0.02;

/// A recording is thinned with the first of these error levels that makes it smaller than its
/// 16-bit WAV file.
const ERRORS_DB: [f64; 6] = [-45.0, -35.0, -28.0, -22.0, -16.0, -8.0];

/// What the other fields of a recording take in a file.
const FIELD_BYTES: usize = 200;

/// What is known of one file of a library. It does not hold the audio.
///
/// Make one for each file, [`settle`](super::settle()) them together, and then take each one's
/// [`note`](Self::note) or [`recording`](Self::recording).
#[derive(Debug, Clone)]
pub struct Sample {
    pub(super) zone: Zone,
    /// The pitches that its zone or its name suggest.
    pub(super) claims: Vec<f64>,
    pub(super) found: Option<Pitch>,
    pub(super) peaks: Peaks,
    pub(super) settled: Settled,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Settled {
    pub(super) pitch: Option<f64>,
    pub(super) harmonic: bool,
    pub(super) loudness: Option<f64>,
}

impl Sample {
    /// Looks for the pitch of `samples`. If the `zone` gives no pitch, a note name or a MIDI number
    /// in the file name of `path` may suggest one. A word such as `rel` in the name of the file or
    /// its folder marks a key-off noise. The file is not opened.
    ///
    /// # Errors
    /// Those of [`analyze`](crate::analyze), and [`TooShort`](ErrorKind::TooShort) if the zone
    /// starts after the end.
    pub fn new(
        samples: &[f32],
        sample_rate_hz: f64,
        zone: &Zone,
        path: &Path,
        options: &Options,
    ) -> Result<Self, Error> {
        let (sound, mut zone) = (Excerpt::of(samples, sample_rate_hz, zone)?.samples, zone.clone());
        zone.key_off |= zone.pitch.is_none() && names::is_key_off(path);
        let found = timbre_f0::analyze(&sound, sample_rate_hz, &options.partials.pitch_options())?;
        let pitch = found.as_ref().map(|pitch| hz_to_midi(pitch.f0_hz));
        Ok(Self {
            claims: zone.pitch.map_or_else(|| names::pitches(path), |pitch| vec![pitch]),
            peaks: Peaks::of(&sound, sample_rate_hz)?,
            settled: Settled { pitch, harmonic: true, loudness: None },
            found,
            zone,
        })
    }

    /// Its pitch as a MIDI note number, if it has one.
    pub fn pitch(&self) -> Option<f64> {
        self.settled.pitch
    }

    /// Whether it is the noise of letting go of a key.
    pub fn is_key_off(&self) -> bool {
        self.zone.key_off
    }

    /// Analyses the same `samples` again, as a note for [`ida::analyze`] with the zone's labels.
    ///
    /// # Errors
    /// Those of [`new`](Self::new) and [`ida::Note::new`]; [`NoPitch`](ErrorKind::NoPitch) also for
    /// a key-off noise and a phrase.
    pub fn note(
        &self,
        samples: &[f32],
        sample_rate_hz: f64,
        options: &Options,
    ) -> Result<ida::Note, Error> {
        if self.zone.key_off {
            return Err(no_note(
                "it is a key-off noise, which is used only when the recordings are kept",
            ));
        }
        let mut excerpt = Excerpt::of(samples, sample_rate_hz, &self.zone)?;
        excerpt.release(self.zone.release_secs.unwrap_or(HELD_RELEASE_SECS));
        if !self.settled.harmonic {
            excerpt.trim();
        }
        let first = options.clone().progress(options.progress.stage(0.0, 0.5));
        let partials = self.partials(&excerpt.samples, sample_rate_hz, 1.0, &first)?;
        let hla = hla::analyze(
            &partials,
            &hla::Options::default().progress(options.progress.stage(0.5, 1.0)),
        )?;
        let note = match self.settled.pitch.filter(|_| !self.settled.harmonic) {
            Some(pitch) => ida::Note::inharmonic(&hla, midi_to_hz(pitch))?,
            None => ida::Note::recorded(&hla, &excerpt.samples, sample_rate_hz)?,
        };
        let note = self.settled.loudness.into_iter().fold(note, ida::Note::loudness);
        Ok(self.zone.class.iter().fold(note, |note, class| note.class(class)))
    }

    /// Analyses the same `samples` again, as a recording that is tuned to its nearest key. A
    /// sustained note gets a loop if its zone has none. The recording takes fewer bytes than the
    /// samples do as 16-bit audio, unless there are under a few hundred of them.
    ///
    /// # Errors
    /// Those of [`new`](Self::new) and [`Recording::new`]; [`NoPitch`](ErrorKind::NoPitch) for a
    /// sound with no pitch, a phrase and silence.
    pub fn recording(
        &self,
        samples: &[f32],
        sample_rate_hz: f64,
        options: &Options,
    ) -> Result<Recording, Error> {
        let mut excerpt = Excerpt::of(samples, sample_rate_hz, &self.zone)?;
        check_length(excerpt.samples.len() as f64 / sample_rate_hz)?;
        excerpt.trim();
        let (looped, release_secs) = self.sustain(&excerpt);
        match &looped {
            Some(looped) => excerpt.samples.truncate(looped.end + excerpt.count(FADE_OUT_SECS)),
            None => excerpt.fade_out(FADE_OUT_SECS),
        }
        // Reading the samples at another rate tunes them, just as a sampler does.
        let pitch = self.settled.pitch.unwrap_or_default().clamp(0.0, 127.0);
        let ratio = ((pitch.round() - pitch) / 12.0).exp2();
        let ratio = if timbre_core::check::sample_rate(ratio * sample_rate_hz).is_ok() {
            ratio
        } else {
            1.0
        };
        let partials = self.partials(&excerpt.samples, sample_rate_hz, ratio, options)?;
        if partials.partials().is_empty() {
            return Err(no_note("the sound is silent"));
        }
        let pitch = if ratio == 1.0 { pitch } else { pitch.round() };
        let mut recording = Recording::new(&partials, pitch)?;
        for error_db in ERRORS_DB {
            if recording.bytes() + FIELD_BYTES > 2 * samples.len() {
                recording = Recording::new(&ltf::thin(&partials, error_db)?, pitch)?;
            }
        }
        let secs = |sample: usize| sample as f64 / (ratio * sample_rate_hz);
        recording.loop_secs = looped.map(|looped| [secs(looped.start), secs(looped.end)]);
        recording.release_secs = self.zone.release_secs.unwrap_or(release_secs).max(0.005);
        (recording.key_off, recording.loudness) =
            (self.zone.key_off, self.settled.loudness.unwrap_or(1.0));
        Ok(recording)
    }

    /// The loop, and the release that suits the sound.
    fn sustain(&self, excerpt: &Excerpt) -> (Option<std::ops::Range<usize>>, f64) {
        let Excerpt { samples, rate_hz, looped } = excerpt;
        if looped.is_some() {
            return (looped.clone(), HELD_RELEASE_SECS);
        }
        match if self.zone.key_off { None } else { sustain::find(samples, *rate_hz) } {
            Some(held) => {
                let looped = sustain::best_loop(samples, held.samples, *rate_hz);
                (Some(looped), held.release_secs.unwrap_or(HELD_RELEASE_SECS))
            }
            None if self.settled.harmonic => (None, DAMPED_RELEASE_SECS),
            None => (None, RINGING_RELEASE_SECS),
        }
    }

    /// The partials of `samples` that are played faster by `ratio`.
    fn partials(
        &self,
        samples: &[f32],
        rate_hz: f64,
        ratio: f64,
        options: &Options,
    ) -> Result<Partials, Error> {
        let pitch = self.settled.pitch.ok_or(no_note("the sound has no pitch"))?;
        let is_noise = self.zone.key_off && self.claims.is_empty();
        let step = options.partials.clone();
        let step = match (
            self.settled.harmonic && !is_noise,
            self.found.is_some() && !self.zone.key_off,
        ) {
            (false, _) => step.method(Method::Inharmonic),
            (true, false) => step.note_hz(ratio * midi_to_hz(pitch)),
            (true, true) => step,
        };
        let partials = crate::analyze(samples, ratio * rate_hz, &options.clone().partials(step))?;
        if self.claims.is_empty() && is_phrase(&partials)? {
            return Err(no_note("it is a phrase, and not one note"));
        }
        Ok(partials)
    }
}

fn no_note(reason: &'static str) -> Error {
    Error::new(ErrorKind::NoPitch, reason)
}
