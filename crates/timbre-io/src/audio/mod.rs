//! Audio files in and out.

mod aiff;
mod caf;
mod codecs;
mod containers;
mod flac_read;
mod flac_write;
mod joined;
mod matroska;
mod mixdown;
mod mp3;
mod mp4;
mod notches;
mod ogg;
mod pcm;
mod quantiser;
mod rate;
mod read;
mod refused;
mod sound;
mod tags;
mod wav_chunks;
mod wav_read;
mod wav_write;
mod write_options;

pub(crate) use flac_write::FlacEncoder;
pub(crate) use mixdown::{Mixdown, Wanted};
pub(crate) use quantiser::highest_peak;
pub use rate::output_rate_hz;
pub use read::{ReadOptions, decode_audio, decode_audio_channels, mix_down};
pub(crate) use read::{decode, every_channel, mono};
pub use sound::{Audio, AudioChannels};
pub(crate) use wav_read::PlainWav;
pub(crate) use wav_write::WavEncoder;
pub use wav_write::{Wav, encode_wav, encode_wav_channels};
pub use write_options::{Encoding, WavOptions};
