//! The sonic landscape: a 2D map, like an XY pad, with known sounds as landmarks and blends of them
//! in between (Adiloğlu et al., 2010, §3).
//!
//! A [`Landmark`] is a position and named parameters: those of a [`Patch`](crate::Patch), or any
//! that an outside engine knows. An [`Interpolator`] gives the parameters at any other position.
//! Place the landmarks yourself, or let [`arrange`] choose and place them by how they sound.
//!
//! ```
//! use timbre_design::landscape::{Interpolator, Landmark, Landscape};
//!
//! let landscape = Landscape::new(vec![
//!     Landmark::new("dull", [0.0, 0.0]).with_parameter("cutoff", 200.0),
//!     Landmark::new("bright", [1.0, 0.0]).with_parameter("cutoff", 4000.0),
//!     Landmark::new("plain", [0.0, 1.0]).with_parameter("cutoff", 1000.0),
//! ]);
//! let between = Interpolator::new(&landscape)?.parameters_at([0.25, 0.25])?;
//! assert_eq!(between["cutoff"], 0.5 * 200.0 + 0.25 * 4000.0 + 0.25 * 1000.0);
//! # Ok::<(), timbre_design::Error>(())
//! ```

mod arrange;
mod audition;
mod blend;
mod interpolator;
mod medoids;
mod mesh;
mod model;
#[cfg(feature = "osc")]
mod osc;
mod scaling;
#[cfg(test)]
mod tests;

pub use arrange::{Options, arrange, scatter};
pub use audition::audition;
pub use interpolator::Interpolator;
pub use model::{Landmark, Landscape};
#[cfg(feature = "osc")]
pub use osc::OscSender;
