//! Files in and out.

mod audio;
mod files;
mod limits;
mod midi;
mod models;
mod partials;
mod sfz;
