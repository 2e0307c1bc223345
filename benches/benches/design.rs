//! Physical models, searches and matches, on one thread.
//!
//! With `--gap PROBLEM SEED` it prints how far above the optimum one search ends and the seconds
//! that it took, and with `--recovery` the errors in finding hidden parameters of friction.

#[path = "../../crates/timbre-design/tests/design/problems.rs"]
mod problems;

use std::hint::black_box;
use std::time::Instant;

use criterion::Criterion;
use problems::{PROBLEMS, recovery_figures};
use timbre_bench::RATE;
use timbre_models::design::{self, Patch, matching};

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["--gap", name, seed, ..] => print_gap(name, seed.parse().expect("the seed is a number")),
        ["--recovery", ..] => print_recovery(),
        _ => time(),
    }
}

fn print_gap(name: &str, seed: u64) {
    let problem = PROBLEMS.iter().find(|problem| problem.name == name).expect("a problem's name");
    let start = Instant::now();
    let gap = problem.gap(seed);
    println!("{gap} {}", start.elapsed().as_secs_f64());
}

fn print_recovery() {
    for count in [3, 6] {
        let [median, worst] = recovery_figures(count);
        println!("{count} parameters: median {median:.1}, worst {worst:.1} of 128");
    }
}

fn time() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let second = |name| {
        let mut patch = Patch::preset(name).unwrap();
        patch.stretch_to(1.0).unwrap();
        move || design::synthesize(black_box(&patch), RATE, &Default::default()).unwrap()
    };
    for name in ["metal", "squeak", "scrape"] {
        criterion.bench_function(&format!("render a second/{name}"), |b| b.iter(second(name)));
    }
    for problem in &PROBLEMS {
        criterion
            .bench_function(&format!("search/{}", problem.name), |b| b.iter(|| problem.gap(0)));
    }
    for name in ["metal", "scrape"] {
        let sound = second(name)();
        criterion.bench_function(&format!("match a second/{name}"), |b| {
            b.iter(|| matching::analyze(&sound, RATE, &Default::default()).unwrap());
        });
    }
    criterion.final_summary();
}
