//! Components and the models built on them, against known answers and plain references.

mod compact;
mod envelopes;
mod ica;
mod impacts;
mod live;
mod measures;
mod modal;
mod pca;
mod recordings;
#[cfg(feature = "serde")]
mod stored;
mod takes;

use std::fmt::Debug;
use std::ops::ControlFlow;

use timbre_pca::{Error, ErrorKind, Matrix, Progress};

fn noise_matrix(rows: usize, columns: usize, seed: u64) -> Matrix {
    Matrix::new(rows, columns, timbre_bench::noise(rows * columns, seed)).unwrap()
}

fn dot(a: &[f32], b: &[f32]) -> f64 {
    a.iter().zip(b).map(|(&a, &b)| f64::from(a) * f64::from(b)).sum()
}

fn cosine(a: &[f32], b: &[f32]) -> f64 {
    dot(a, b) / (dot(a, a) * dot(b, b)).sqrt()
}

fn scaled(values: &[f32], gain: f32) -> Vec<f32> {
    values.iter().map(|value| gain * value).collect()
}

fn cancelling() -> Progress {
    Progress::new(|_| ControlFlow::Break(()))
}

#[track_caller]
fn assert_near(a: &[f32], b: &[f32], tolerance: f32) {
    assert_eq!(a.len(), b.len());
    let far = a.iter().zip(b).find(|(a, b)| (*a - *b).abs() > tolerance || (*a + *b).is_nan());
    assert_eq!(far, None);
}

#[track_caller]
fn assert_refused<T: Debug>(result: Result<T, Error>, kind: ErrorKind, cause: &str) {
    let error = result.unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(cause), "{error:?}");
}

#[test]
fn models_cross_threads() {
    use timbre_pca::{Ica, Pca, envelopes, impacts, modal};
    fn shared<T: Send + Sync>() {}
    shared::<(Pca, Ica, envelopes::Bases, impacts::ImpactModel, modal::Modes)>();
    shared::<(impacts::CompactModel, impacts::Player, modal::Player)>();
}
