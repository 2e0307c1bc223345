//! Timbre models, played: changed, morphed, joined into phrases, and as real-time voices
//! (Jensen, 1999, chapter 10).
//!
//! | To | Call | On |
//! |---|---|---|
//! | Change pitch, loudness or length | [`transpose`], [`amplify`], [`stretch`] | any [`Sound`] |
//! | Add or remove harmonics | [`with_harmonics`] | any [`Sound`] |
//! | Add a vibrato or tremolo | [`with_vibrato`], [`with_tremolo`] | any [`Sound`] |
//! | Find a sound between others | [`morph`](fn@morph), [`blend`] | any [`Sound`] |
//! | Give a recording the attributes of another | [`reshape`] | [`Partials`] |
//! | Make chords and melodies | [`superpose`], [`legato`] | [`Partials`] |
//! | Play from an audio callback or a MIDI file | [`live`] | an IDA, HLA or MDA |
//!
//! Everything outside [`live`] allocates, and returns a new sound.
//!
//! ```
//! use timbre_attributes::{EnvelopeTrends, Mda, SpectralEnvelope};
//! use timbre_play::{Amounts, Spectrum, f0_hz, morph, stretch, transpose};
//!
//! let spectrum = SpectralEnvelope::new(0.2, 4.0, 0.3, 0.4, 0.3, 0.2);
//! let a3 = Mda::new(220.0, 20, spectrum, EnvelopeTrends::new(0.05, 1.0, 0.2));
//! let long_a4 = stretch(&transpose(&a3, 2.0, Spectrum::KeepsFormants)?, 3.25)?;
//!
//! // Halfway in everything but pitch.
//! let between = morph(&a3, &long_a4, &Amounts::all(0.5).pitch(0.0))?;
//! assert!((f0_hz(&between)?.unwrap() - 220.0).abs() < 0.01);
//! assert!((between.duration_secs - 2.25).abs() < 1e-6);
//! # Ok::<(), timbre_play::Error>(())
//! ```

mod decay;
mod duration;
mod harmonics;
pub mod live;
mod modify;
mod morph;
mod phrase;
mod recorded;
mod sound;

pub use harmonics::Spectrum;
pub use modify::{amplify, f0_hz, stretch, transpose, with_harmonics, with_tremolo, with_vibrato};
pub use morph::{Amounts, blend, morph, reshape};
pub use phrase::{legato, superpose};
pub use sound::Sound;
pub use timbre_attributes::{Hla, Mda, Tremolo, Vibrato};
pub use timbre_core::{Error, ErrorKind, Partials};
