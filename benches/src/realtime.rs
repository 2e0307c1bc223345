//! Timing a callback, block by block.
//!
//! Each case plays the same blocks several times. The single worst time ("worst of all") mostly
//! comes from the operating system. So "slowest" takes each block's best time over the runs, and
//! gives the largest of those.

use std::time::Instant;

/// How often each case is played.
pub const RUNS: usize = 5;

/// Names the columns that [`report`] prints.
pub fn print_heading() {
    println!("{:<24}{:>8}{:>10}{:>14}", "share of real time", "mean", "slowest", "worst of all");
}

/// Prints the shares of real time that `render` takes for `blocks` of `block_secs` each.
pub fn report<P>(
    name: &str,
    block_secs: f64,
    blocks: usize,
    player: &mut P,
    reset: impl Fn(&mut P),
    mut render: impl FnMut(&mut P, usize),
) {
    let (mut best, mut worst, mut means) = (vec![f64::INFINITY; blocks], 0f64, [0.0; RUNS]);
    for mean in &mut means {
        reset(player);
        for (block, best) in best.iter_mut().enumerate() {
            let start = Instant::now();
            render(player, block);
            let percent = 100.0 * start.elapsed().as_secs_f64() / block_secs;
            (*best, worst) = (best.min(percent), worst.max(percent));
            *mean += percent / blocks as f64;
        }
    }
    let (mean, slowest) = (crate::quantile(&means, 0.5), crate::quantile(&best, 1.0));
    println!("{name:<24}{mean:>7.1}%{slowest:>9.1}%{worst:>13.1}%");
}
