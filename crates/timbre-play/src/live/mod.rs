//! A polyphonic synthesiser for an audio callback, over any instrument or note model.
//!
//! [`Synth::new`] does all the allocating. From then on [`Synth::send`] takes [`Event`]s at sample
//! offsets and [`Synth::render_into`] fills the caller's buffer, with the same samples at any block
//! size. [`Synth::render_song`] plays a whole [`Song`], such as `timbre-io` reads from a MIDI file.
//!
//! A plug-in makes a [`Prepared`] instrument once, shares it between synthesisers, and
//! [swaps](Synth::swap) it while they play. Every [`Control`] can move at any time without a click.
//!
//! This table describes a note of an IDA, an HLA or an MDA. The documentation of
//! [`Recordings`](crate::library::Recordings) says how their notes differ.
//!
//! | | A note |
//! |---|---|
//! | Start | At the model's attack, with no lead-in, and with noise of its own |
//! | Held | Follows the model up to its release. Then a sustain stays as it is, and a decay goes on at its own rate |
//! | Let go | Takes the model's release, from whatever level it has reached |
//! | Pitch | Harmonics follow the key, while other partials and the residual (the noise between them) stay. A sound with no pitch is transposed as a whole, and plays as recorded at middle C |
//! | Velocity | Chooses an IDA's loudness. An HLA or MDA is scaled by its square, and plays as recorded at velocity 1 |
//! | High partials | Fade out in the last 2% below the Nyquist frequency |
//!
//! Voices are summed with no limiter, so a chord can pass full scale.
//!
//! ```
//! use timbre_attributes::{EnvelopeTrends, Mda, SpectralEnvelope};
//! use timbre_play::live::{Event, Options, Synth};
//!
//! let spectrum = SpectralEnvelope::new(0.2, 4.0, 0.3, 0.4, 0.3, 0.2);
//! let organ = Mda::new(220.0, 20, spectrum, EnvelopeTrends::new(0.01, 1.0, 0.2));
//! let mut synth = Synth::new(&organ, 48_000.0, &Options::default())?;
//!
//! // In the callback: A4, from sample 100 of the next block on.
//! let mut block = [0.0; 512];
//! synth.send(100, Event::note_on(69.0, 0.8))?;
//! synth.render_into(&mut block);
//! assert!(block[..100].iter().all(|&sample| sample == 0.0));
//! assert!(block[100..].iter().any(|sample| sample.abs() > 0.01));
//! # Ok::<(), timbre_play::Error>(())
//! ```

mod bank;
mod channel;
mod controls;
mod keys;
mod lanes;
mod options;
mod pool;
mod prepared;
mod rack;
mod song;
mod source;
mod synth;
mod table;
mod tape;
mod tilt;
mod voice;

pub use options::Options;
pub use prepared::Prepared;
pub use source::Source;
pub use synth::Synth;
pub use timbre_core::{Action, Control, Cue, Event, Song};
