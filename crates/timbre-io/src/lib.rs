#![doc = include_str!("../README.md")]

mod audio;
mod bytes;
mod content;
mod file;
mod midi;
mod model;
mod output;
mod partials;
mod sfz;
mod size;
mod text;
mod warning;

pub use audio::{
    Audio, AudioChannels, Encoding, ReadOptions, Wav, WavOptions, decode_audio,
    decode_audio_channels, encode_wav, encode_wav_channels, mix_down, output_rate_hz,
};
pub use content::{Content, identify};
pub use file::{
    is_audio_path, list_folder, read_audio, read_audio_channels, read_file, read_midi, read_model,
    read_partials, write_audio, write_audio_channels, write_file, write_model, write_partials,
    write_wav, write_wav_channels,
};
pub use midi::{MidiOptions, MidiReader, decode_midi, decode_midi_parts, encode_midi};
pub use model::{decode_model, encode_model};
pub use partials::{decode_partials, encode_sdif, encode_spear};
pub use sfz::{Region, decode_sfz, decode_sfz_among, encode_sfz, read_sfz};
pub use timbre_core::{Error, ErrorKind, Limits, LowBand, Model, Partial, Partials, Song, Zone};
pub use warning::Warning;

/// The error for a file that is damaged or not supported.
fn format_error(message: impl Into<std::borrow::Cow<'static, str>>) -> Error {
    Error::new(ErrorKind::Format, message)
}
