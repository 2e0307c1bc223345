//! The studio's size limits. `docs/limits.md` lists them.

use timbre_models::Limits;

/// One drop of files, or any other request.
pub(crate) const REQUEST_BYTES: usize = 512_000_000;

/// All the dropped files together. Files named on the command line stay on the disk.
pub(crate) const HELD_BYTES: usize = 2_000_000_000;

/// The sounds and models that are held at once, and the files in one drop or folder.
pub(crate) const FILES: usize = 4096;

/// The Sound page takes this much from the start of a recording. It is also the longest note or hit
/// that other pages accept.
pub(crate) const SOUND_SECS: f64 = 60.0;

/// The corpus of a mosaic, counting each shifted copy.
pub(crate) const CORPUS_SECS: f64 = 900.0;

pub(crate) const MOSAIC_BYTES: u64 = 2_000_000_000;

/// The most hits that a model learns from.
pub(crate) const HITS: usize = 256;

/// The longest side of a picture.
pub(crate) const PIXELS: usize = 4096;

pub(crate) const CONNECTIONS: usize = 64;

/// The limits that the library applies in the studio. They allow a recording of 11 minutes at 48
/// kHz.
pub(crate) fn of_library() -> Limits {
    let limits = Limits::default().max_samples(1 << 25).max_matrix_values(1 << 28);
    limits.max_file_bytes(REQUEST_BYTES as u64)
}
