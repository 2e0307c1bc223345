//! Independent components.

use proptest::prelude::*;
use timbre_bench::{mix, noise, sample};
use timbre_pca::{ErrorKind, Ica, IcaOptions, Matrix};

use crate::{assert_near, assert_refused, cancelling, cosine, noise_matrix};

/// A sine, a saw and spiky noise, and four mixtures of them.
fn mixed() -> ([Vec<f32>; 3], Matrix) {
    let sources = [
        sample(1.0, 4000.0, |t| (230.0 * t).sin()),
        sample(1.0, 4000.0, |t| (53.0 * t).fract() - 0.5),
        noise(4000, 1).iter().map(|value| 50.0 * value.powi(5)).collect(),
    ];
    let mixtures = [[1.0, 1.0], [0.5, -2.0], [-1.5, 0.3], [2.0, 1.2]]
        .map(|[saw, spikes]| mix(&mix(&sources[0], &sources[1], saw), &sources[2], spikes));
    (sources, Matrix::from_rows(&mixtures).unwrap().transposed())
}

#[test]
fn known_sources_are_recovered_from_any_seed() {
    let (sources, mixtures) = mixed();
    for seed in 0..8 {
        let options = IcaOptions::default().seed(seed);
        let ica = Ica::learn(&mixtures, &options).unwrap();
        assert!(ica.converged() && ica == Ica::learn(&mixtures, &options).unwrap());
        assert!(ica.explained_variance().len() == 3 && ica.explained_variance()[2] > 0.9999);
        let found = ica.project(&mixtures).unwrap().transposed();
        for source in &sources {
            assert!(found.rows().any(|row| cosine(row, source).abs() > 0.995), "seed {seed}");
        }
    }
}

#[test]
fn a_search_that_is_cut_short_says_so() {
    assert!(!Ica::learn(&mixed().1, &IcaOptions::default().max_iterations(1)).unwrap().converged());
}

#[test]
fn silence_has_no_sources() {
    let ica = Ica::learn(&Matrix::zeros(10, 4).unwrap(), &Default::default()).unwrap();
    assert_eq!(ica.components().row_count(), 0);
}

#[test]
fn mistakes_are_named() {
    let (matrix, options) = (noise_matrix(9, 3, 1), IcaOptions::default);
    for (options, name) in [
        (options().components(0), "components"),
        (options().max_iterations(0), "max_iterations"),
        (options().tolerance(f64::NAN), "tolerance"),
    ] {
        assert_refused(Ica::learn(&matrix, &options), ErrorKind::InvalidOption, name);
    }
    assert_refused(
        Ica::learn(&matrix, &options().progress(cancelling())),
        ErrorKind::Cancelled,
        "",
    );
}

proptest! {
    #![proptest_config(timbre_bench::seeded(48))]

    #[test]
    fn all_sources_give_the_observations_back(
        rows in 1usize..60, columns in 1usize..10, centred: bool, seed: u64,
    ) {
        let matrix = noise_matrix(rows, columns, seed);
        let ica = Ica::learn(&matrix, &IcaOptions::default().centered(centred).seed(seed)).unwrap();
        let again = ica.reconstruct(&ica.project(&matrix).unwrap()).unwrap();
        assert_near(again.values(), matrix.values(), 1e-3);
    }
}
