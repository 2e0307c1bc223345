//! Audio files in and out.

mod aiff;
mod caf;
mod codecs;
mod mixdown;
mod mp3;
mod mp4;
mod notches;
mod pcm;
mod rate;
mod read;
mod sound;
mod tags;
mod wav_read;
mod wav_write;

pub use rate::output_rate_hz;
pub use read::{ReadOptions, decode_audio, decode_audio_channels};
pub use sound::{Audio, AudioChannels};
pub(crate) use wav_read::check_wav_length;
pub(crate) use wav_write::WavEncoder;
pub use wav_write::{Encoding, Wav, WavOptions, encode_wav, encode_wav_channels};
