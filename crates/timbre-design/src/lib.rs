//! Impact and friction models, sonic landscapes and parameter search.

pub mod landscape;
