//! SDIF (Sound Description Interchange Format): a series of timed frames that hold typed matrices.

mod frames;
mod names;
mod read;
mod write;

pub(super) use frames::SIGNATURE;
pub(super) use read::decode;
pub(crate) use write::encode;

/// The type of a frame or matrix.
type Kind = [u8; 4];

/// Text: a table of names and values.
const NAMES: Kind = *b"1NVT";
/// Text: declarations of the types that are not standard.
const TYPES: Kind = *b"1TYP";
/// Index, frequency, amplitude and phase.
const TRACKS: Kind = *b"1TRC";
/// As [`TRACKS`], with the harmonic number for the index.
const HARMONICS: Kind = *b"1HRM";
/// Loris's: as [`TRACKS`], then the share of noise and an offset from the frame's time.
const BREAKPOINTS: Kind = *b"RBEP";
/// Loris's: index and label.
const LABELS: Kind = *b"RBEL";
/// Ours: time and value.
const LOW_BAND: Kind = *b"XLOW";
