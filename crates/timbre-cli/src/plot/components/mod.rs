//! Learnt bases with the variance that they explain, modes, and the timbre map.

pub(crate) mod envelopes;
pub(crate) mod impacts;
pub(crate) mod map;
pub(crate) mod modes;
mod panels;
