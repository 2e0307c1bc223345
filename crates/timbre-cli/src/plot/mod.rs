//! Pictures of models. Each model's module builds a [`Figure`], and a [`Format`]
//! draws it.

mod canvas;
pub(crate) mod components;
pub(crate) mod design;
pub(crate) mod envelopes;
mod figure;
mod format;
mod frame;
pub(crate) mod instrument;
mod key;
pub(crate) mod landscape;
pub(crate) mod mosaic;
mod palette;
pub(crate) mod partials;
mod pen;
mod render;
mod ruler;
mod selection;
pub(crate) mod sheet;
pub(crate) mod spikes;
mod trace;

pub(crate) use figure::Figure;
pub(crate) use format::Format;
