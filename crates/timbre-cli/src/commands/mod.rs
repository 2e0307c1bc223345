//! One module for each command.

pub(crate) mod analyze;
pub(crate) mod classify;
pub(crate) mod demo;
pub(crate) mod describe;
pub(crate) mod instrument;
pub(crate) mod morph;
pub(crate) mod pitch;
pub(crate) mod plot;
pub(crate) mod resynth;
pub(crate) mod synth;
