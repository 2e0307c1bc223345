//! From a file of any supported format to samples.

use std::panic;

use timbre_core::{Error, check};

use super::mixdown::{Mixdown, Wanted};
use super::{
    Audio, AudioChannels, aiff, caf, containers, flac_read, matroska, mp3, mp4, ogg, refused, tags,
    wav_chunks, wav_read,
};
use crate::{Warning, format_error, size};

/// How [`read_audio`](crate::read_audio) and [`decode_audio`] make a sound mono.
///
/// By default they take the mean of the channels. If the channels cancel, they take the strongest
/// one alone and give [`Warning::ChannelsCancel`]. That happens if the mean has less than a quarter
/// of the power that uncorrelated channels would give, or if partials that hold 40% of a stereo
/// sound's power vanish from the mean.
#[derive(Debug, Clone, Default)]
pub struct ReadOptions {
    channel: Option<usize>,
}

impl ReadOptions {
    /// Reads one channel alone, counted from 0.
    #[must_use]
    pub fn channel(mut self, index: usize) -> Self {
        self.channel = Some(index);
        self
    }
}

/// Decodes the bytes of a WAV, Wave64, AIFF, FLAC, MP3, Ogg, MP4, QuickTime, WebM, Matroska or CAF
/// file as mono samples. For a video it decodes the sound track. Opus always comes at 48 kHz.
///
/// Encoder delay and padding are trimmed where the file declares them. A file that is cut short
/// or partly damaged gives what can be read, with a [`Warning`].
///
/// # Errors
/// - [`Format`](timbre_core::ErrorKind::Format) if the bytes are not audio in a supported format,
///   at a rate from 1 kHz to 768 kHz.
/// - [`TooShort`](timbre_core::ErrorKind::TooShort) if there are no samples.
/// - [`TooLarge`](timbre_core::ErrorKind::TooLarge) if there are more than 2²⁸, or a compressed
///   file declares that many; if one exceeds ±10¹²; or if there are more than 1024 channels.
/// - [`NonFiniteInput`](timbre_core::ErrorKind::NonFiniteInput) if one is NaN or infinite.
/// - [`InvalidOption`](timbre_core::ErrorKind::InvalidOption) if the chosen channel is missing.
pub fn decode_audio(bytes: &[u8], options: &ReadOptions) -> Result<Audio, Error> {
    mono(options, |wanted| decode(bytes, wanted))
}

/// Like [`decode_audio`], but keeps every channel, or the one that `options` names.
///
/// # Errors
/// Those of [`decode_audio`], and [`TooLarge`](timbre_core::ErrorKind::TooLarge) for more than 2²⁹
/// samples in all.
pub fn decode_audio_channels(bytes: &[u8], options: &ReadOptions) -> Result<AudioChannels, Error> {
    every_channel(options, |wanted| decode(bytes, wanted))
}

/// Mixes `channels` to mono by the same rule as [`decode_audio`]; see [`ReadOptions`].
///
/// # Errors
/// [`InvalidOption`](timbre_core::ErrorKind::InvalidOption) if there are no channels or their lengths
/// differ, and those of [`decode_audio`] for the samples.
pub fn mix_down(
    channels: &[impl AsRef<[f32]>],
    sample_rate_hz: f64,
    options: &ReadOptions,
) -> Result<Audio, Error> {
    let channels: Vec<&[f32]> = channels.iter().map(AsRef::as_ref).collect();
    check::sound_channels(&channels, sample_rate_hz)?;
    let mixed = mono(options, |wanted| {
        let mut mixdown = Mixdown::new(sample_rate_hz.round() as u32, channels.len(), wanted)?;
        mixdown.push_channels(&channels).map(|()| mixdown)
    })?;
    Ok(Audio { sample_rate_hz, ..mixed })
}

/// Calls `decode` and makes the result mono, as the `options` say.
pub(crate) fn mono(
    options: &ReadOptions,
    decode: impl Fn(Wanted) -> Result<Mixdown, Error>,
) -> Result<Audio, Error> {
    let mut mixdown = decode(options.channel.map_or(Wanted::Mean, Wanted::Channel))?;
    if let Some(channel_index) = mixdown.strongest_if_cancelling() {
        // Decoding twice in this rare case saves storing every channel in the common one.
        drop(mixdown);
        mixdown = decode(Wanted::Channel(channel_index))?;
        mixdown.warn(Warning::ChannelsCancel { channel_index });
    }
    let AudioChannels { mut channels, sample_rate_hz, warnings } = checked(mixdown)?;
    Ok(Audio { samples: channels.swap_remove(0), sample_rate_hz, warnings })
}

pub(crate) fn every_channel(
    options: &ReadOptions,
    decode: impl Fn(Wanted) -> Result<Mixdown, Error>,
) -> Result<AudioChannels, Error> {
    checked(decode(options.channel.map_or(Wanted::All, Wanted::Channel))?)
}

fn checked(mixdown: Mixdown) -> Result<AudioChannels, Error> {
    let audio = mixdown.into_audio();
    audio.channels.iter().try_for_each(|samples| check::sound(samples, audio.sample_rate_hz))?;
    Ok(audio)
}

pub(crate) fn decode(bytes: &[u8], wanted: Wanted) -> Result<Mixdown, Error> {
    size::check_not_empty(bytes)?;
    // Some damaged files make a decoder panic. Catching that is safe, as nothing that the decoder
    // touched outlives this call. A host built with `panic = "abort"` loses this guard.
    panic::catch_unwind(|| decode_by_signature(tags::skip_leading(bytes), wanted))
        .unwrap_or_else(|_| Err(format_error("damaged audio: the decoder failed on it")))
}

fn decode_by_signature(bytes: &[u8], wanted: Wanted) -> Result<Mixdown, Error> {
    match bytes.first_chunk() {
        Some(id) if wav_chunks::SIGNATURES.contains(&id) => wav_read::decode(bytes, wanted),
        Some(b"caff") => caf::decode(bytes, wanted),
        Some(b"FORM") => aiff::decode(bytes, wanted),
        Some(b"fLaC") => flac_read::decode(bytes, wanted),
        Some(matroska::SIGNATURE) => matroska::decode(bytes, wanted),
        Some(ogg::SIGNATURE) => ogg::decode(bytes, wanted),
        _ if mp4::is_mp4(bytes) => mp4::decode(bytes, wanted),
        _ => {
            refused::check(bytes)?;
            if mp3::is_mp3(bytes) {
                mp3::decode(bytes, wanted)
            } else {
                containers::decode(bytes, wanted)
            }
        }
    }
}
