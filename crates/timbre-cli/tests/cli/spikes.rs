//! The commands: spikes.
