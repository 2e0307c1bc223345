//! Audio files in and out.

mod caf;
mod codecs;
mod mixdown;
mod mp4;
mod pcm;
mod rate;
mod read;
mod sound;
mod wav_read;
mod wav_write;

pub use rate::output_rate_hz;
pub use read::{ReadOptions, decode_audio};
pub use sound::Audio;
pub(crate) use wav_read::check_wav_length;
pub(crate) use wav_write::WavEncoder;
pub use wav_write::{Encoding, Wav, WavOptions, encode_wav};
