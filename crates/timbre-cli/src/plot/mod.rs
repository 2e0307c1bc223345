//! Pictures of models. Each model's module builds a [`Figure`], and a [`Format`]
//! draws it.

pub(crate) mod components;
pub(crate) mod design;
pub(crate) mod envelopes;
pub(crate) mod instrument;
pub(crate) mod landscape;
pub(crate) mod mosaic;
pub(crate) mod partials;
pub(crate) mod pitch;
mod selection;
pub(crate) mod sheet;
pub(crate) mod spikes;
mod trace;

pub(crate) use timbre_plot::{Figure, Format};
