//! Benchmarks: mosaic.

fn main() {}
