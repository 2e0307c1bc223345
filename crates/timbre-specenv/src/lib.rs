//! Partial amplitudes to brightness, tristimulus, odd, irregularity and formants, and back.

mod analyze;
mod curve;
mod edit;
mod envelope;
mod formant;
mod formant_fit;
mod give_way;
mod irregularity;
mod options;
mod root;
mod shares;
mod spectrum;
mod synthesize;

pub use analyze::{analyze, krimphoff_irregularity_db};
pub use edit::Attribute;
pub use envelope::SpectralEnvelope;
pub use formant::Formant;
pub use options::Options;
pub use synthesize::{Spectrum, synthesize};
pub use timbre_core::{Error, ErrorKind};
