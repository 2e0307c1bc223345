//! Benchmarks: spikes.

fn main() {}
