//! The only code that touches the file system.

#[cfg(unix)]
mod descriptor;
mod folder;
mod formats;
mod read;
mod sounds;
mod temporary;
mod write;

use std::path::Path;

pub use folder::list_folder;
pub use formats::{read_midi, read_model, read_partials, write_model, write_partials};
pub use read::read_file;
pub use sounds::{
    is_audio_path, read_audio, read_audio_channels, write_audio, write_audio_channels, write_wav,
    write_wav_channels,
};
pub use write::write_file;

/// Whether `path` ends in `.extension`, in any case.
fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}
