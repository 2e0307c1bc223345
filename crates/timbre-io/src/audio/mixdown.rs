//! Mixing or selecting channels while a sound is decoded, so that only the wanted ones are stored.

use timbre_core::{Error, ErrorKind, check};

use super::AudioChannels;
use super::notches::Notches;
use crate::warning::ordinal;
use crate::{Warning, format_error};

/// The channels count as cancelling if their mean has less than this share of its expected energy.
/// Two channels of equal strength reach it at a correlation of −0.75.
const CANCELLED_SHARE: f64 = 0.25;

/// Separate channels are interleaved in blocks of this many samples.
const BLOCK: usize = 4096;

/// What is wanted of a file's channels.
#[derive(Clone, Copy)]
pub(crate) enum Wanted {
    Mean,
    Channel(usize),
    All,
}

/// Checks a file's declared length against the limit, before a small file decodes to hours of
/// sound.
pub(super) fn check_declared(len: u64) -> Result<(), Error> {
    check::length(len.try_into().unwrap_or(usize::MAX))
}

/// The sound so far.
pub(crate) struct Mixdown {
    audio: AudioChannels,
    channels: usize,
    source: Source,
    notches: Notches,
}

enum Source {
    /// The channels from this one on.
    From(usize),
    Mean {
        channel_energies: Vec<f64>,
        energy: f64,
    },
}

impl Mixdown {
    /// Starts a sound that keeps what is `wanted` of `channels`.
    pub(super) fn new(sample_rate_hz: u32, channels: usize, wanted: Wanted) -> Result<Self, Error> {
        let sample_rate_hz = f64::from(sample_rate_hz);
        // Here a wrong rate is the fault of the file, not of an option.
        check::sample_rate(sample_rate_hz).map_err(|error| format_error(error.to_string()))?;
        check::channels(channels)?;
        if channels == 0 {
            return Err(format_error("the file has 0 channels"));
        }
        let (source, kept) = match wanted {
            Wanted::Channel(index) if index >= channels => {
                let message = format!("no {} channel: the file has {channels}", ordinal(index));
                return Err(Error::new(ErrorKind::InvalidOption, message));
            }
            Wanted::Channel(index) => (Source::From(index), 1),
            Wanted::All => (Source::From(0), channels),
            Wanted::Mean => {
                (Source::Mean { channel_energies: vec![0.0; channels], energy: 0.0 }, 1)
            }
        };
        let audio = AudioChannels {
            channels: vec![Vec::new(); kept],
            sample_rate_hz,
            warnings: Vec::new(),
        };
        Ok(Self { audio, channels, source, notches: Notches::default() })
    }

    /// Makes room for `len` more samples of each channel, if the limit on length allows.
    pub(super) fn reserve(&mut self, len: usize) -> Result<(), Error> {
        check::channel_lengths(self.audio.channels.len(), self.len().saturating_add(len))?;
        self.audio.channels.iter_mut().for_each(|samples| samples.reserve(len));
        Ok(())
    }

    /// Appends a block of interleaved samples.
    pub(super) fn push(&mut self, interleaved: &[f32]) -> Result<(), Error> {
        let instants = interleaved.chunks_exact(self.channels);
        self.reserve(instants.len())?;
        if self.channels == 2 && matches!(self.source, Source::Mean { .. }) {
            self.notches.push(interleaved.as_chunks().0);
        }
        let kept = &mut self.audio.channels;
        match &mut self.source {
            _ if self.channels == 1 => kept[0].extend_from_slice(interleaved),
            Source::From(first) => {
                for (index, samples) in (*first..).zip(kept) {
                    samples.extend(instants.clone().map(|instant| instant[index]));
                }
            }
            Source::Mean { channel_energies, energy } => kept[0].extend(instants.map(|instant| {
                let mut sum = 0.0;
                for (&sample, channel_energy) in instant.iter().zip(&mut *channel_energies) {
                    sum += f64::from(sample);
                    *channel_energy += f64::from(sample).powi(2);
                }
                let mean = sum / instant.len() as f64;
                *energy += mean * mean;
                mean as f32
            })),
        }
        Ok(())
    }

    /// Appends separate channels. One that is shorter than the first is padded with silence.
    pub(super) fn push_channels(&mut self, channels: &[&[f32]]) -> Result<(), Error> {
        let len = channels[0].len();
        let instant =
            |at: usize| channels.iter().map(move |own| own.get(at).copied().unwrap_or(0.0));
        (0..len).step_by(BLOCK).try_for_each(|start| {
            self.push(&(start..len.min(start + BLOCK)).flat_map(instant).collect::<Vec<_>>())
        })
    }

    /// Drops the first `delay` samples and keeps at most `len` of the rest. Returns whether there
    /// were that many.
    pub(super) fn trim(&mut self, delay: u64, len: Option<u64>) -> bool {
        for samples in &mut self.audio.channels {
            samples.drain(..delay.min(samples.len() as u64) as usize);
            samples.truncate(len.unwrap_or(u64::MAX).min(samples.len() as u64) as usize);
        }
        len.is_none_or(|len| self.len() as u64 == len)
    }

    pub(super) fn drop_last(&mut self, len: u64) {
        self.trim(0, Some((self.len() as u64).saturating_sub(len)));
    }

    /// Adds a warning, unless it has been given already.
    pub(super) fn warn(&mut self, warning: Warning) {
        if !self.audio.warnings.contains(&warning) {
            self.audio.warnings.push(warning);
        }
    }

    /// Warns that the file is incomplete, giving the length that has been read.
    pub(super) fn warn_truncated(&mut self) {
        let read_secs = self.len() as f64 / self.audio.sample_rate_hz;
        self.warn(Warning::Truncated { read_secs });
    }

    /// The index of the strongest channel, if the mean has lost most of the sound or many of its
    /// partials. A tie goes to the first.
    pub(super) fn strongest_if_cancelling(&self) -> Option<usize> {
        let Source::Mean { channel_energies, energy } = &self.source else { return None };
        // The energy that the mean of uncorrelated channels would have. Comparing with that keeps a
        // silent channel from looking like cancellation.
        let expected = channel_energies.iter().sum::<f64>() / (self.channels as f64).powi(2);
        let strongest = channel_energies.iter().enumerate().min_by(|a, b| b.1.total_cmp(a.1))?;
        (*energy < CANCELLED_SHARE * expected || self.notches.spoil_the_mean())
            .then_some(strongest.0)
    }

    pub(super) fn into_audio(self) -> AudioChannels {
        self.audio
    }

    fn len(&self) -> usize {
        self.audio.channels[0].len()
    }
}
