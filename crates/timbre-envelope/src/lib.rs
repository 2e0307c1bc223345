//! An amplitude curve to five segments, and back (Jensen, 1999, chapter 5).
//!
//! ```text
//!          end of attack ●‾‾‾‾‾‾‾‾‾‾‾‾● start of release
//!                       ╱               ╲
//!     start of attack  ●                 ●  end of release
//!   0 ────────────────╯                   ╰────────────── duration
//!         start       attack  sustain  release     end
//! ```
//!
//! [`analyze`] finds the four split points and the form of each segment, and [`synthesize`] draws
//! the curve again. In a plucked or struck note the sustain is the decay, and the release is the
//! damping. [`sharpen`] undoes the blur of an analysis window.
//!
//! A curve is a slice of linear amplitudes at a steady frame rate, with frame `n` at `n / rate`.
//!
//! ```
//! // 40 ms up, a slow decay, and a damper at 0.8 s.
//! let level = |t: f32| (t / 0.04).min(1.0) * (-t).exp() * (-30.0 * (t - 0.8).max(0.0)).exp();
//! let curve: Vec<f32> = (0..=1200).map(|n| level(n as f32 / 1000.0)).collect();
//!
//! let envelope = timbre_envelope::analyze(&curve, 1000.0, &Default::default())?;
//! assert!((envelope.attack_secs() - 0.04).abs() < 0.003);
//! assert!((envelope.start_of_release.time_secs - 0.8).abs() < 0.003);
//!
//! let again = timbre_envelope::synthesize(&envelope, 1000.0)?;
//! assert!(curve.iter().zip(&again).all(|(a, b)| (a - b).abs() < 0.01));
//! # Ok::<(), timbre_envelope::Error>(())
//! ```

mod analyze;
mod bins;
mod curve;
mod envelope;
mod fit;
mod percent;
mod sharpen;
mod slope;

#[doc(hidden)]
pub use analyze::analyze_near;
pub use analyze::{Method, Options, analyze};
pub use curve::Curve;
pub use envelope::{Envelope, Forms, SplitPoint, synthesize};
pub use sharpen::sharpen;
pub use timbre_core::{Error, ErrorKind};
