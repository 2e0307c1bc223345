//! The loops of a real-time voice, none of which allocates.
//!
//! Once a frame, `blend` reads a voice's tables and `Bank::aim` works out where each partial is
//! to be at the end of the frame, a group of partials at a time. [`Bank::add`] plays the way there.

mod bank;
mod blend;
mod frame;
mod sweeps;

pub use bank::Bank;
pub use blend::blend;
pub use frame::{Frame, Row, Traits};
pub use sweeps::{GROUP, Lanes};
