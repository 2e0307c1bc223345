//! The commands: mosaic.
