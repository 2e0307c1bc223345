//! Benchmarks: design.

fn main() {}
