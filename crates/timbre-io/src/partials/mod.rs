//! Files of partials in and out.

mod fade;
mod sdif;
mod spear;
mod tracks;

use std::path::Path;

use timbre_core::{Error, Partials, check};

use crate::{file, text};

/// Reads partials from an SDIF or SPEAR text file. See [`decode_partials`] for the formats.
///
/// # Errors
/// [`Io`](timbre_core::ErrorKind::Io) if the file cannot be read,
/// [`TooLarge`](timbre_core::ErrorKind::TooLarge) if it passes 4 GiB, and those of
/// [`decode_partials`].
pub fn read_partials(path: impl AsRef<Path>) -> Result<Partials, Error> {
    file::read(path.as_ref(), decode_partials)
}

/// Decodes the bytes of an SDIF file (`1TRC`, `1HRM` or `RBEP`) or of SPEAR text in either layout.
///
/// SDIF from [`write_partials`] comes back exactly. In any other file, a partial that starts or
/// ends above zero amplitude gains a fade of 1 ms there, so that it does not click.
///
/// ```
/// let text = "par-text-partials-format
///     point-type time frequency amplitude
///     partials-data
///     0 3 0.0 1.0
///     0.0 220 0.0  0.1 220 0.5  1.0 220 0.0";
/// let sound = timbre_io::decode_partials(text.as_bytes())?;
/// assert_eq!(sound.partials()[0].mean_frequency_hz(), 220.0);
/// # Ok::<(), timbre_core::Error>(())
/// ```
///
/// # Errors
/// [`Format`](timbre_core::ErrorKind::Format) if the bytes are in neither format, are damaged, or
/// come from a newer version of this library.
/// [`InvalidModel`](timbre_core::ErrorKind::InvalidModel) if their values describe no sound, and
/// [`TooLarge`](timbre_core::ErrorKind::TooLarge) if they hold more than 2²⁴ partials.
pub fn decode_partials(bytes: &[u8]) -> Result<Partials, Error> {
    if bytes.starts_with(&sdif::SIGNATURE) { sdif::decode(bytes) } else { spear::decode(bytes) }
}

/// Whether `bytes` start as a file of partials does.
pub(crate) fn has_signature(bytes: &[u8]) -> bool {
    bytes.starts_with(&sdif::SIGNATURE) || text::opening(bytes).starts_with(spear::SIGNATURE)
}

/// Writes partials as SPEAR text if `path` ends in `.txt`, and otherwise as SDIF.
///
/// SDIF keeps everything. SPEAR text loses phases, harmonic numbers, the low band, the sample rate
/// and a fixed duration; it has not been tried against SPEAR itself.
///
/// # Errors
/// [`Io`](timbre_core::ErrorKind::Io) if the file cannot be written, and
/// [`TooLarge`](timbre_core::ErrorKind::TooLarge) for more than 2²⁴ partials, or an SDIF frame
/// that would pass 2 GiB.
pub fn write_partials(path: impl AsRef<Path>, partials: &Partials) -> Result<(), Error> {
    let path = path.as_ref();
    check::partials(partials.partials().len()).map_err(|error| error.at(path.display()))?;
    let encode = if file::has_extension(path, "txt") { spear::encode } else { sdif::encode };
    file::write(path, |out| encode(out, partials))
}
