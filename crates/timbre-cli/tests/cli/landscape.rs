//! The commands: landscape.
