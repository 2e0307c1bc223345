//! Audio files in and out.

mod caf;
mod codecs;
mod mixdown;
mod mp4;
mod pcm;
mod read;
mod wav_read;
mod wav_write;

pub use read::{Audio, ReadOptions, decode_audio, is_audio_path, read_audio};
pub(crate) use wav_read::check_wav_length;
pub use wav_write::{Encoding, WavOptions, write_wav};
