//! From a file of any supported format to samples.

use timbre_core::{Error, check};

use super::mixdown::{Mixdown, Wanted};
use super::{Audio, AudioChannels, aiff, caf, codecs, mp3, tags, wav_read};
use crate::{Warning, size};

/// Formats that are refused by name. Symphonia would search them for anything like an MP3 frame.
const UNSUPPORTED: [(&[u8], &str); 10] = [
    (b"\x1a\x45\xdf\xa3", "Matroska or WebM"),
    (b"\x30\x26\xb2\x75", "Windows Media"),
    (b"#!AMR", "AMR"),
    (b".snd", "Sun AU"),
    (b"FLV\x01", "Flash video"),
    (b"MAC ", "Monkey's Audio"),
    (b"MThd", "MIDI"),
    (b"SDIF", "SDIF"),
    (b"riff", "Wave64"),
    (b"wvpk", "WavPack"),
];

/// How [`read_audio`](crate::read_audio) and [`decode_audio`] make a sound mono.
///
/// By default they take the mean of the channels. If the channels largely cancel, leaving less
/// than a quarter of the power that unrelated ones would, or two of them cancel wholly in partials
/// that have 40% of their power, they take the strongest alone and give
/// [`Warning::ChannelsCancel`].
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

/// Decodes the bytes of a WAV, AIFF, FLAC, MP3, Ogg Vorbis, M4A or CAF file as mono samples.
///
/// Encoder delay and padding are trimmed where the file declares them. A file that is cut short
/// or partly damaged gives what can be read, with a [`Warning`].
///
/// # Errors
/// - [`Format`](timbre_core::ErrorKind::Format) if the bytes are not audio in a supported format,
///   at a rate from 1 to 768 kHz.
/// - [`TooShort`](timbre_core::ErrorKind::TooShort) if there are no samples.
/// - [`TooLarge`](timbre_core::ErrorKind::TooLarge) if there are more than 2²⁸, or a compressed
///   file declares that many; if one passes ±10¹²; or if there are more than 1024 channels.
/// - [`NonFiniteInput`](timbre_core::ErrorKind::NonFiniteInput) if one is NaN or infinite.
/// - [`InvalidOption`](timbre_core::ErrorKind::InvalidOption) if the chosen channel is missing.
pub fn decode_audio(bytes: &[u8], options: &ReadOptions) -> Result<Audio, Error> {
    let mut mixdown = decode(bytes, options.channel.map_or(Wanted::Mean, Wanted::Channel))?;
    if let Some(channel_index) = mixdown.strongest_if_cancelling() {
        // Decoding twice in this rare case saves keeping every channel in all the others.
        drop(mixdown);
        mixdown = decode(bytes, Wanted::Channel(channel_index))?;
        mixdown.warn(Warning::ChannelsCancel { channel_index });
    }
    let AudioChannels { mut channels, sample_rate_hz, warnings } = checked(mixdown)?;
    Ok(Audio { samples: channels.swap_remove(0), sample_rate_hz, warnings })
}

/// Like [`decode_audio`], but keeps every channel, or the one that `options` names.
///
/// # Errors
/// Those of [`decode_audio`], and [`TooLarge`](timbre_core::ErrorKind::TooLarge) for more than 2²⁹
/// samples in all.
pub fn decode_audio_channels(bytes: &[u8], options: &ReadOptions) -> Result<AudioChannels, Error> {
    checked(decode(bytes, options.channel.map_or(Wanted::All, Wanted::Channel))?)
}

fn checked(mixdown: Mixdown) -> Result<AudioChannels, Error> {
    let audio = mixdown.into_audio();
    audio.channels.iter().try_for_each(|samples| check::sound(samples, audio.sample_rate_hz))?;
    Ok(audio)
}

fn decode(bytes: &[u8], wanted: Wanted) -> Result<Mixdown, Error> {
    size::check_not_empty(bytes)?;
    let bytes = tags::skip_leading(bytes);
    if is_transport_stream(bytes) {
        return Err(codecs::unsupported("MPEG-TS"));
    }
    if let Some((_, name)) = UNSUPPORTED.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(codecs::unsupported(name));
    }
    match bytes.first_chunk() {
        Some(id) if wav_read::SIGNATURES.contains(&id) => wav_read::decode(bytes, wanted),
        Some(b"caff") => caf::decode(bytes, wanted),
        Some(b"FORM") => aiff::decode(bytes, wanted),
        // Symphonia takes the last frame to end where the file does.
        Some(b"fLaC") => codecs::decode(tags::drop_trailing(bytes), wanted),
        _ if mp3::is_mp3(bytes) => mp3::decode(bytes, wanted),
        _ => codecs::decode(bytes, wanted),
    }
}

/// It has no header, but each packet starts with the same byte.
fn is_transport_stream(bytes: &[u8]) -> bool {
    (0..4).all(|packet| bytes.get(188 * packet) == Some(&0x47))
}
