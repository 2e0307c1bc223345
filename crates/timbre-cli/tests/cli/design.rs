//! The commands: design.
