//! Clustering, scaling and scattering.

use std::ops::ControlFlow;

use approx::abs_diff_eq;
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use timbre_bench::seeded;
use timbre_core::{Matrix, Model};

use super::{landscape, refused};
use crate::ErrorKind::{Cancelled, InvalidModel, InvalidOption};
use crate::landscape::mesh::apart;
use crate::landscape::{Landmark, Options, arrange, scatter};
use crate::{Parameter, Patch, Progress};

fn matrix(count: usize, distance: impl Fn(usize, usize) -> f64) -> Matrix {
    let values = (0..count * count).map(|at| distance(at / count, at % count) as f32);
    Matrix::new(count, count, values.collect()).unwrap()
}

fn candidates(count: usize) -> Vec<Landmark> {
    landscape(vec![([0.0; 2], 0.0); count]).landmarks
}

/// The index of each candidate that is kept, and its position.
fn arranged(distances: &Matrix, count: usize) -> (Vec<usize>, Vec<[f64; 2]>) {
    let options = Options::default().count(count);
    let landscape = arrange(&candidates(distances.row_count()), distances, &options).unwrap();
    landscape.check().unwrap();
    landscape
        .landmarks
        .iter()
        .map(|mark| (mark.name.parse::<usize>().unwrap(), mark.position))
        .unzip()
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn points_of_a_plane_come_back_to_scale(points in btree_set([0u8..9, 0..9], 2..15), power in -20..20) {
        let points: Vec<_> = points.into_iter().map(|point| point.map(f64::from)).collect();
        let true_distance = |i: usize, j: usize| apart(points[i], points[j]);
        let distances = matrix(points.len(), |i, j| 10f64.powi(power) * true_distance(i, j));
        let ((_, found), last) = (arranged(&distances, 99), points.len() - 1);
        let scale = true_distance(0, last) / apart(found[0], found[last]);
        for (i, j) in (0..=last).flat_map(|i| (0..i).map(move |j| (i, j))) {
            prop_assert!(abs_diff_eq!(scale * apart(found[i], found[j]), true_distance(i, j), epsilon = 0.04));
        }
    }

    #[test]
    fn no_swap_improves_the_clusters(points in vec([0.0..1.0f64, 0.0..1.0], 6..25), count in 1usize..6) {
        let distances = matrix(points.len(), |i, j| apart(points[i], points[j]));
        let total = |chosen: &[usize]| -> f32 {
            distances.rows().map(|row| chosen.iter().map(|&i| row[i]).fold(9.0, f32::min)).sum()
        };
        let (chosen, _) = arranged(&distances, count);
        prop_assert_eq!(chosen.len(), count);
        for (place, newcomer) in (0..count).flat_map(|i| (0..points.len()).map(move |j| (i, j))) {
            let mut swapped = chosen.clone();
            swapped[place] = newcomer;
            prop_assert!(total(&swapped) > total(&chosen) - 1e-4);
        }
    }
}

#[test]
fn each_cluster_gives_its_middle_and_a_line_stays_a_line() {
    let line: [f64; 9] = [0.0, 1.0, 2.0, 50.0, 51.0, 52.0, 100.0, 101.0, 102.0];
    let found = arranged(&matrix(9, |i, j| (line[i] - line[j]).abs()), 3);
    assert_eq!(found, (vec![1, 4, 7], vec![[-1.0, 0.0], [0.0, 0.0], [1.0, 0.0]]));
}

#[test]
fn equal_sounds_are_kept_once_and_all_others_lie_apart() {
    assert_eq!(arranged(&matrix(4, |_, _| 0.0), 4), (vec![0], vec![[0.0; 2]]));
    assert_eq!(arranged(&matrix(6, |i, j| f64::from(i % 2 != j % 2)), 6).0, [0, 1]);
    let all_alike = |i, j| f64::from(i != j);
    assert_eq!(arranged(&matrix(20, all_alike), 20).0.len(), 20);
    let near_twins = |i: usize, j: usize| all_alike(i / 2, j / 2) + 1e-9 * all_alike(i, j);
    assert_eq!(arranged(&matrix(6, near_twins), 6).0.len(), 6);
}

#[test]
fn variations_fill_their_range_evenly_and_follow_the_seed() {
    let patch = Patch::preset("wood").unwrap();
    let ranges = [(Parameter::FrequencyHz, 50.0..=3200.0), (Parameter::Exponent, 1.0..=2.0)];
    let vary = |seed| scatter(&patch, &ranges, 3, seed).unwrap();
    let mut hz: Vec<_> = vary(0).iter().map(|each| each.resonator.frequency_hz.round()).collect();
    hz.sort_by(f64::total_cmp);
    assert_eq!(hz, [100.0, 400.0, 1600.0]);
    assert!(vary(0) == vary(0) && (1..4).any(|seed| vary(seed) != vary(0)));
}

#[test]
fn mistakes_are_named() {
    let (two, options) = (candidates(2), Options::default);
    let good = matrix(2, |i, j| f64::from(i != j));
    refused(arrange(&two, &good, &options().count(0)), InvalidOption, "count");
    refused(arrange(&[], &good, &options()), InvalidModel, "no landmarks");
    refused(arrange(&two[..1], &good, &options()), InvalidModel, "2 by 2");
    refused(
        arrange(&two, &matrix(2, |_, _| f64::NAN), &options()),
        InvalidModel,
        "distances[0][0]",
    );
    refused(
        arrange(&two, &matrix(2, |i, j| f64::from(i < j)), &options()),
        InvalidModel,
        "symmetric",
    );
    let stop = Progress::new(|_| ControlFlow::Break(()));
    refused(arrange(&two, &good, &options().progress(stop)), Cancelled, "cancelled");

    let wood = Patch::preset("wood").unwrap();
    refused(scatter(&wood, &[], usize::MAX, 0), InvalidOption, "count");
    refused(scatter(&wood, &[(Parameter::Gain, 2.0..=1.0)], 2, 0), InvalidOption, "highest gain");
    refused(scatter(&wood, &[(Parameter::Roughness, 0.0..=1.0)], 2, 0), InvalidOption, "friction");
}
