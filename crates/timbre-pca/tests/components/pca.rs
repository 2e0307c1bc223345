//! Principal components.

use std::f64::consts::PI;

use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use timbre_pca::{ErrorKind, Matrix, Pca, PcaOptions};

use crate::{assert_near, assert_refused, cancelling, cosine, dot, noise_matrix, scaled};

/// Cosine `k` of `len` values. They are orthonormal, and from 1 on each has a mean of 0.
fn wave(k: usize, len: usize) -> Vec<f64> {
    let value = |n: usize| (PI * k as f64 * (n as f64 + 0.5) / len as f64).cos();
    (0..len).map(|n| value(n) * (2.0 / len as f64).sqrt()).collect()
}

/// A matrix centred on `offset` whose component k is cosine k + 1, with the singular value
/// `sizes[k]`.
fn with_spectrum(rows: usize, columns: usize, sizes: &[f64], offset: f64) -> Matrix {
    let mut values = vec![offset; rows * columns];
    for (k, size) in sizes.iter().enumerate() {
        let across = wave(k + 1, columns);
        for (row, down) in values.chunks_mut(columns).zip(wave(k + 1, rows)) {
            row.iter_mut().zip(&across).for_each(|(value, across)| *value += size * down * across);
        }
    }
    Matrix::new(rows, columns, values.into_iter().map(|value| value as f32).collect()).unwrap()
}

#[test]
fn known_components_are_found_in_tall_wide_and_large_matrices() {
    let sizes: Vec<f64> = (1..=40).map(|k| 100.0 / f64::from(k)).collect();
    let total: f64 = sizes.iter().map(|size| size * size).sum();
    for (rows, columns) in [(300, 50), (50, 300), (400, 450)] {
        let matrix = with_spectrum(rows, columns, &sizes, 3.0);
        let pca = Pca::learn(&matrix, &PcaOptions::default().components(8)).unwrap();
        assert_near(pca.mean(), &vec![3.0; columns], 1e-5);
        assert_eq!(pca.components().row_count(), 8);
        let mut explained = 0.0;
        for (k, found) in pca.components().rows().enumerate() {
            let known: Vec<f32> = wave(k + 1, columns).iter().map(|&v| v as f32).collect();
            assert_near(found, &scaled(&known, dot(found, &known).signum() as f32), 1e-5);
            explained += sizes[k].powi(2) / total;
            assert_abs_diff_eq!(pca.explained_variance()[k], explained, epsilon = 1e-5);
            assert_abs_diff_eq!(
                pca.variances()[k] * (rows - 1) as f64 / sizes[k].powi(2),
                1.0,
                epsilon = 1e-4
            );
        }
    }
}

#[test]
fn weak_components_are_resolved_and_rounding_is_not() {
    let matrix = with_spectrum(90, 30, &[1.0, 1e-2, 1e-4], 0.0);
    for count in [5, 30] {
        let pca = Pca::learn(&matrix, &PcaOptions::default().components(count)).unwrap();
        assert_eq!(pca.variances().len(), 3);
        assert_abs_diff_eq!(pca.variances()[2] * 89.0 / 1e-8, 1.0, epsilon = 1e-2);
        let known: Vec<f32> = wave(3, 30).iter().map(|&value| value as f32).collect();
        assert!(cosine(&pca.components()[2], &known).abs() > 0.9999);
    }
}

#[test]
fn copies_are_cut_to_their_rank() {
    let row = timbre_bench::noise(30, 1);
    let (copies, ten) =
        (Matrix::from_rows(&[&row; 10]).unwrap(), PcaOptions::default().components(10));
    let centred = Pca::learn(&copies, &ten).unwrap();
    assert_eq!(centred.components().row_count(), 0);
    assert_eq!(centred.reconstruct(&centred.project(&copies).unwrap()).unwrap(), copies);

    let uncentred = Pca::learn(&copies, &ten.centered(false)).unwrap();
    assert_eq!(uncentred.components().row_count(), 1);
    assert!(cosine(&uncentred.components()[0], &row).abs() > 0.999_999);
}

#[test]
fn standardizing_evens_out_the_columns() {
    let matrix = Matrix::from_rows(&[[1.0, 500.0, 7.0], [3.0, 100.0, 7.0]]).unwrap();
    assert_near(Pca::standardize(&matrix).unwrap().values(), &[-1., 1., 0., 1., -1., 0.], 1e-6);
}

#[test]
fn mistakes_are_named() {
    let (mut matrix, options) = (noise_matrix(5, 3, 1), PcaOptions::default());
    let learn = |matrix: &Matrix, options: PcaOptions| Pca::learn(matrix, &options);
    let pca = learn(&matrix, options.clone()).unwrap();
    assert_refused(pca.project(&noise_matrix(1, 4, 1)), ErrorKind::InvalidModel, "4 columns");
    assert_refused(pca.reconstruct(&noise_matrix(1, 4, 1)), ErrorKind::InvalidModel, "weights");
    assert_refused(learn(&matrix, options.clone().components(0)), ErrorKind::InvalidOption, "comp");
    assert_refused(
        learn(&matrix, options.clone().progress(cancelling())),
        ErrorKind::Cancelled,
        "",
    );
    assert_refused(learn(&Matrix::default(), options.clone()), ErrorKind::TooShort, "0 by 0");
    for (value, kind) in [
        (f32::NAN, ErrorKind::NonFiniteInput),
        (f32::INFINITY, ErrorKind::NonFiniteInput),
        (1e35, ErrorKind::TooLarge),
    ] {
        matrix[3][1] = value;
        assert_refused(learn(&matrix, options.clone()), kind, "[3][1]");
    }
}

proptest! {
    #![proptest_config(timbre_bench::seeded(64))]

    #[test]
    fn all_components_give_the_observations_back(
        rows in 1usize..40, columns in 1usize..40, centred: bool, decades in -25i32..25, seed: u64,
    ) {
        let gain = 10f32.powi(decades);
        let values = scaled(noise_matrix(rows, columns, seed).values(), gain);
        let matrix = Matrix::new(rows, columns, values).unwrap();
        let pca = Pca::learn(&matrix, &PcaOptions::default().centered(centred)).unwrap();
        let again = pca.reconstruct(&pca.project(&matrix).unwrap()).unwrap();
        assert_near(again.values(), matrix.values(), 1e-4 * gain);
        for (i, row) in pca.components().rows().enumerate() {
            assert!(row.iter().any(|value| row.iter().all(|other| *value >= other.abs())));
            for (j, other) in pca.components().rows().enumerate() {
                assert_abs_diff_eq!(dot(row, other), f64::from(u8::from(i == j)), epsilon = 1e-3);
            }
        }
    }
}
