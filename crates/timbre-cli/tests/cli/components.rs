//! The commands: components.
