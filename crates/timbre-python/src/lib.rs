//! The private half of the Python package. `python/timbre_models` has the public names, their
//! defaults and their documentation, and passes this crate only contiguous arrays of `f32`.

mod arrays;
mod files;
mod instruments;
mod model;
mod notes;
mod samples;
mod textures;
mod work;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        arrays::{partial_arrays, partials_of, spike_arrays, spikes_of},
        files::{read, write},
        instruments::{build_instrument, key_of, play_midi, play_notes},
        model::{Model, decode, load},
        notes::{analyze, change, convert, describe, morph, synthesize},
        samples::{edit, mix_down, nearest_note, pitch, track},
        textures::{distance, learn_hits, mosaic, sample_hits, spikes},
        work::Error,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
