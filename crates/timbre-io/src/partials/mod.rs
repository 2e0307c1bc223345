//! Files of partials in and out.

mod fade;
pub(crate) mod sdif;
pub(crate) mod spear;
mod tracks;

use timbre_core::{Error, Partials, check};

use crate::{output, text};

/// Decodes the bytes of an SDIF file (`1TRC`, `1HRM` or `RBEP`) or of SPEAR text in either layout.
///
/// SDIF from [`encode_sdif`] comes back exactly. In any other file, a partial that starts or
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

/// Encodes partials as an SDIF file in memory. It keeps everything.
///
/// # Errors
/// [`TooLarge`](timbre_core::ErrorKind::TooLarge) for more than 2²⁴ partials, or a frame that would
/// pass 2 GiB.
pub fn encode_sdif(partials: &Partials) -> Result<Vec<u8>, Error> {
    check::partials(partials.partials().len())?;
    output::collect(|out| sdif::encode(out, partials))
}

/// Encodes partials as the bytes of SPEAR text.
///
/// That loses phases, harmonic numbers, the low band, the sample rate and a fixed duration. What
/// this writes has not been tried in SPEAR itself, though files that SPEAR wrote are read
/// correctly.
///
/// # Errors
/// [`TooLarge`](timbre_core::ErrorKind::TooLarge) for more than 2²⁴ partials.
pub fn encode_spear(partials: &Partials) -> Result<Vec<u8>, Error> {
    check::partials(partials.partials().len())?;
    output::collect(|out| spear::encode(out, partials))
}
