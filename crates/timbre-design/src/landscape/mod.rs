//! The sonic landscape.
