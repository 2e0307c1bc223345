//! The only code that touches the file system.

#[cfg(unix)]
mod descriptor;
mod formats;
mod read;
mod temporary;
mod write;

pub use formats::{
    is_audio_path, read_audio, read_audio_channels, read_midi, read_model, read_partials,
    write_model, write_partials, write_wav, write_wav_channels,
};
pub use read::read_file;
pub use write::write_file;
