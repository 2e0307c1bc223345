//! One module for each command.

pub(crate) mod analyze;
pub(crate) mod classify;
pub(crate) mod demo;
pub(crate) mod describe;
pub(crate) mod design;
pub(crate) mod edit;
pub(crate) mod envelopes;
pub(crate) mod impacts;
pub(crate) mod instrument;
pub(crate) mod morph;
pub(crate) mod mosaic;
pub(crate) mod pitch;
pub(crate) mod plot;
pub(crate) mod resynth;
pub(crate) mod spikes;
pub(crate) mod studio;
pub(crate) mod synth;
