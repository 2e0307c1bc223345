//! A detailed, editable model of one note: from partials to High Level Attributes (HLA) and back
//! (Jensen, 1999, chapter 6).

mod analyze;
mod channels;
pub(crate) mod low_band;
pub(crate) mod model;
mod movement;
mod played;
mod refine;
mod residual;
mod steady;
mod synthesize;

pub use analyze::{Options, analyze};
#[doc(hidden)]
pub use model::{MAX_HARMONICS, MAX_PARTIALS};
#[doc(hidden)]
pub use residual::partials as residual_partials;
#[doc(hidden)]
pub use synthesize::point_rate_hz;
pub use synthesize::{SynthOptions, synthesize};
