//! From a sample library to an instrument, and from any instrument back to samples.
//!
//! [`build`](fn@build) makes the instrument in one call. You can also take its steps yourself, for
//! example to use many threads. Each file becomes a [`Sample`], and [`settle`](fn@settle) decides
//! the pitches and velocity layers of all of them together. The samples then give either the notes
//! of a small [IDA](timbre_attributes::ida) (Instrument Definition Attributes), or [`Recordings`],
//! which are far larger and more faithful. Both play in a [`Synth`](crate::live::Synth).
//!
//! A [`Zone`] says which keys and velocities play a file, and how. `timbre-io` reads zones from an
//! SFZ file (a text format for sample libraries), and writes those of an [`export`](fn@export) to
//! one.
//!
//! ```
//! use timbre_play::library::{Recordings, Sample, Zone, settle};
//! use timbre_play::live::{Song, Synth};
//!
//! // Half a second of A4, in a file whose name is an octave off.
//! let (rate, options) = (16_000.0, timbre_play::Options::default());
//! let sound: Vec<f32> = (0..8_000).map(|n| (0.172_788 * n as f32).sin()).collect();
//! let mut samples = [Sample::new(&sound, rate, &Zone::default(), "A3.wav".as_ref(), &options)?];
//! settle(&mut samples);
//! let organ = Recordings::new(vec![samples[0].recording(&sound, rate, &options)?]);
//! assert_eq!(organ.recordings[0].pitch, 69.0);
//!
//! // It holds another key for as long as it is down.
//! let long = Synth::new(&organ, rate, &Default::default())?.render_song(&Song::note(72.0, 1.0, 9.0))?;
//! assert!(long[140_000..141_000].iter().any(|&sample| sample > 0.9));
//! # Ok::<(), timbre_play::Error>(())
//! ```

mod build;
mod excerpt;
mod export;
mod instrument;
mod names;
mod pack;
mod peaks;
mod recordings;
mod sample;
mod settle;
mod sustain;

pub use build::{BuildOptions, Built, build};
pub use export::{ExportOptions, Exported, export};
pub use instrument::Instrument;
pub use recordings::{Recording, Recordings};
pub use sample::Sample;
pub use settle::settle;
pub(crate) use sustain::LOOP_FADE_SECS;
pub use timbre_core::Zone;
