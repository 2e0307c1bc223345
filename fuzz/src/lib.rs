//! What the fuzz targets share.

mod dice;
pub mod play;

pub use dice::Dice;
use timbre_models::{Error, Limits};

/// Limits under which no input should take long, so that a slow or large run shows a missing check.
pub fn small_limits() -> Limits {
    Limits::default().max_samples(1 << 15).max_matrix_values(1 << 20)
}

/// The result of a call on finite values. The call may fail, but not because of a NaN that it
/// produced itself.
pub fn granted<T>(result: Result<T, Error>) -> Option<T> {
    result.inspect_err(|error| assert!(!error.to_string().contains("NaN"), "{error}")).ok()
}

/// Fails on a NaN or an infinity.
#[track_caller]
pub fn assert_finite<T: Copy + Into<f64>>(values: &[T]) {
    assert!(values.iter().all(|&value| value.into().is_finite()));
}
