//! Pictures of models. Each model's module builds a [`Figure`](figure::Figure), and a [`Format`]
//! draws it.

mod canvas;
mod figure;
mod format;
mod palette;
pub(crate) mod partials;
mod render;
mod ruler;

pub(crate) use format::Format;
