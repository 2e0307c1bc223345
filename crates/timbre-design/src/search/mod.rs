//! Minimising a costly function, the objective, in few evaluations (Adiloğlu et al., 2010, §4).
//! This is Bayesian optimisation: a Gaussian process predicts the function's value (the loss) at
//! untried points, and how uncertain each prediction is.
//!
//! In `d` dimensions, the first `2·d + 4` points are spread evenly along every axis (a Latin
//! hypercube). After that, a process is fitted to the losses so far. With its mean `μ` and variance
//! `C` at a point, and the lowest loss `η`, the next point is the one with the least expected loss:
//!
//! ```text
//! Λ = η + (μ − η)·Φ(η; μ, C) − C·N(η; μ, C)
//! ```
//!
//! `Φ` and `N` are the normal distribution function and density. The process's variance, its noise
//! and a length scale for each dimension are chosen to maximise the marginal likelihood, under a
//! weak prior. The covariance is Matérn's of order 5/2, as the paper's squared exponential is too
//! smooth for a distance between sounds. Past 256 trials, the process is fitted to the 128 nearest
//! to the best trial and an even selection of the rest.
//!
//! ```
//! use timbre_design::search::{self, Options, Search};
//!
//! let bowl = |x: &[f64]| (x[0] - 0.3).powi(2) + (x[1] / 100.0 - 4.4).powi(2);
//! let (bounds, options) = ([-1.0..=1.0, 100.0..=900.0], Options::default().evaluations(30));
//! let history = search::minimize(&bounds, bowl, &options)?;
//! assert!((history.best().unwrap().point[1] - 440.0).abs() < 2.0);
//!
//! // The same, step by step.
//! let mut search = Search::new(&bounds, &options)?;
//! for _ in 0..30 {
//!     let point = search.ask();
//!     search.tell(&point, bowl(&point))?;
//! }
//! assert_eq!(search.history(), &history);
//! # Ok::<(), timbre_design::Error>(())
//! ```

mod criterion;
mod descent;
mod history;
mod likelihood;
mod matern;
mod options;
mod process;
mod space;
mod stepwise;

use std::ops::RangeInclusive;

use timbre_core::Error;

pub use history::{History, Trial};
pub use options::Options;
pub(crate) use space::Space;
pub use stepwise::Search;

/// Searches within `bounds` for the point where `objective` is least.
///
/// # Errors
///
/// Those of [`Search::new`] and [`Search::tell`],
/// [`InvalidOption`](crate::ErrorKind::InvalidOption) for a number of evaluations outside its
/// range, and [`Cancelled`](crate::ErrorKind::Cancelled).
pub fn minimize(
    bounds: &[RangeInclusive<f64>],
    mut objective: impl FnMut(&[f64]) -> f64,
    options: &Options,
) -> Result<History, Error> {
    options.check()?;
    let mut search = Search::new(bounds, options)?;
    for done in 1..=options.evaluations {
        let point = search.ask();
        search.tell(&point, objective(&point))?;
        options.progress.report(done, options.evaluations)?;
    }
    Ok(search.history().clone())
}
