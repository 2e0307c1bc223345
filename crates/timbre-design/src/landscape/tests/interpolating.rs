//! Parameters at, between and beyond landmarks.

use approx::{abs_diff_eq, assert_abs_diff_eq};
use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use timbre_bench::seeded;
use timbre_core::Model;

use super::{landscape, preset, refused};
use crate::ErrorKind::{InvalidModel, InvalidOption};
use crate::landscape::{Interpolator, Landmark, Landscape};

fn value_at(landscape: &Landscape, position: [f64; 2]) -> f64 {
    Interpolator::new(landscape).unwrap().parameters_at(position).unwrap()["p"]
}

proptest! {
    #![proptest_config(seeded(200))]

    /// A coarse grid of tenths is full of points that are almost on a line or a circle.
    #[test]
    fn values_are_exact_at_landmarks_and_bounded_and_continuous_elsewhere(
        points in btree_map([0u8..6, 0..6], 0.001..1e6f64, 1..12),
        probes in vec([-3i8..14, -3..14], 20),
        logarithmic: bool,
    ) {
        let tenths = points.iter().map(|(cell, &p)| (cell.map(|n| 0.1 * f64::from(n)), p));
        let mut landscape = landscape(tenths);
        landscape.logarithmic.extend(logarithmic.then(|| "p".to_owned()));
        for landmark in &landscape.landmarks {
            prop_assert_eq!(value_at(&landscape, landmark.position), landmark.parameters["p"]);
        }
        for [x, y] in probes.into_iter().map(|cell| cell.map(|n| 0.05 * f64::from(n))) {
            let value = value_at(&landscape, [x, y]);
            prop_assert!(points.values().any(|&p| p <= value) && points.values().any(|&p| p >= value));
            for nearby in [[x + 1e-10, y - 1e-10], [x - 1e-10, y]] {
                prop_assert!(abs_diff_eq!(value_at(&landscape, nearby), value, epsilon = 1.0));
            }
        }
    }

    #[test]
    fn a_plane_is_reproduced(inner in vec([0.0..1.0f64, 0.0..1.0], 0..20), at in [0.0..1.0f64, 0.0..1.0]) {
        let plane = |[x, y]: [f64; 2]| 3.0 * x - 7.0 * y + 1.0;
        let points = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]].into_iter().chain(inner);
        let found = value_at(&landscape(points.map(|point| (point, plane(point)))), at);
        prop_assert!(abs_diff_eq!(found, plane(at), epsilon = 1e-9));
    }
}

#[test]
fn a_flat_rhombus_is_cut_along_its_short_diagonal() {
    let rhombus = [([-2.0, 0.0], 0.0), ([2.0, 0.0], 0.0), ([0.0, 1.0], 4.0), ([0.0, -1.0], 2.0)];
    let edges = [[0, 2], [0, 3], [1, 2], [1, 3], [2, 3]];
    assert_eq!(Interpolator::new(&landscape(rhombus)).unwrap().edges(), edges);
    assert_eq!(value_at(&landscape(rhombus), [0.0, 0.0]), 3.0);
}

#[test]
fn outside_the_hull_its_nearest_point_counts() {
    let triangle = landscape([([0.0, 0.0], 1.0), ([4.0, 0.0], 5.0), ([0.0, 4.0], 9.0)]);
    for (position, value) in [([1.0, -7.0], 2.0), ([-3.0, -3.0], 1.0), ([9.0, 9.0], 7.0)] {
        assert_eq!(value_at(&triangle, position), value);
    }
    assert_eq!(value_at(&landscape([([1.0, 1.0], 6.0)]), [1e9, -1e-300]), 6.0);
}

#[test]
fn the_rim_is_found_from_the_furthest_position() {
    let line = landscape([0.0, 1.0, 2.0, 3.0].map(|x| ([x, 0.3], x * x)));
    for (x, value) in [(0.5, 0.5), (1.5, 2.5), (2.5, 6.5)] {
        assert_eq!([1e9, -1e9].map(|y| value_at(&line, [x, y])), [value; 2]);
    }
}

#[test]
fn the_smallest_and_largest_coordinates_are_triangulated() {
    for size in [2e-43, 1e-20, 1e9] {
        let corners = [([1e-300, 0.0], 0.0), ([size, -0.0], 4.0), ([0.0, size], 8.0)];
        assert_abs_diff_eq!(value_at(&landscape(corners), [0.25 * size; 2]), 3.0, epsilon = 1e-12);
    }
}

#[test]
fn landmarks_on_a_line_are_joined_in_order_even_if_rounding_bends_it() {
    for step in [[1.0, 0.0], [0.1, 0.3], [0.7, -0.1]] {
        let along = |n: f64| step.map(|step| 0.3 + n * step);
        let line = landscape([3.0, 0.0, 5.0, 1.0, 4.0, 2.0].map(|n| (along(n), n * n)));
        assert_eq!(Interpolator::new(&line).unwrap().edges().len(), 5);
        for (n, value) in [(-2.0, 0.0), (0.5, 0.5), (2.5, 6.5), (3.5, 12.5), (9.0, 25.0)] {
            for aside in [-1.0, 0.0, 1.0] {
                let position = [along(n)[0] - aside * step[1], along(n)[1] + aside * step[0]];
                assert_abs_diff_eq!(value_at(&line, position), value, epsilon = 1e-9);
            }
        }
    }
}

#[test]
fn a_logarithmic_parameter_takes_the_geometric_mean() {
    let mut octaves = landscape([([0.0, 0.0], 100.0), ([1.0, 0.0], 400.0)]);
    octaves.logarithmic.push("p".to_owned());
    assert_abs_diff_eq!(value_at(&octaves, [0.5, 0.0]), 200.0, epsilon = 1e-9);
}

#[test]
fn patches_are_blended_whole() {
    let marks = [("wood", [0.0, 0.0]), ("metal", [1.0, 0.0]), ("drum", [0.0, 1.0])];
    let marks = marks.map(|(name, position)| preset(name, position));
    let interpolator = Interpolator::new(&Landscape::new(marks.to_vec())).unwrap();
    for mark in &marks {
        assert_eq!(interpolator.patch_at(mark.position).ok(), mark.patch);
    }
    let [wood, metal, _] = marks.map(|mark| mark.patch.unwrap());
    let between = interpolator.patch_at([0.5, 0.0]).unwrap();
    between.check().unwrap();
    let hz = (wood.resonator.frequency_hz * metal.resonator.frequency_hz).sqrt();
    assert_abs_diff_eq!(between.resonator.frequency_hz, hz, epsilon = 1e-9);
    assert_abs_diff_eq!(
        between.duration_secs.powi(2),
        wood.duration_secs * metal.duration_secs,
        epsilon = 1e-9
    );
    let [faded, full] = [&between, &metal].map(|patch| patch.resonator.modes.last().unwrap());
    assert_eq!((faded.frequency_ratio, faded.gain), (full.frequency_ratio, 0.5 * full.gain));
    let named = interpolator.parameters_at([0.5, 0.0]).unwrap();
    assert!(between.parameters().all(|key| between.get(key) == Some(named[key.name()])));
}

#[test]
fn a_stretched_gesture_stays_in_range() {
    let mut marks = vec![preset("wood", [0.0, 0.0]), preset("metal", [1.0, 0.0])];
    marks[0].patch.as_mut().unwrap().gesture[0].time_secs = 1e9;
    let between = Interpolator::new(&Landscape::new(marks)).unwrap().patch_at([0.4, 0.0]).unwrap();
    between.check().unwrap();
}

#[test]
fn mistakes_are_named() {
    let plain = |position, value| Landmark::new("a", position).with_parameter("p", value);
    let (here, there) = ([0.0, 0.0], [1.0, 0.0]);
    for (landmarks, cause) in [
        (vec![], "no landmarks"),
        (vec![plain(here, 1.0); 1025], "1024"),
        (vec![plain(here, 1.0), plain([1e-300, -0.0], 2.0)], "both lie at"),
        (vec![plain([0.0, f64::NAN], 1.0)], "landmarks[0].position[1]"),
        (vec![plain(here, f64::INFINITY)], "parameters[\"p\"]"),
        (vec![plain(here, 1.0), plain(there, 1.0).with_parameter("q", 1.0)], "has \"q\""),
        (vec![preset("wood", here), preset("squeak", there)], "differ in kind"),
        (vec![preset("wood", here).with_parameter("gain", 1.0)], "in the patch already"),
        (vec![plain(here, 0.0)], "not positive"),
        (vec![preset("wood", here)], "does not list it"),
    ] {
        let landscape = Landscape { logarithmic: vec!["p".to_owned()], landmarks };
        refused(Interpolator::new(&landscape), InvalidModel, cause);
    }
    let interpolator = Interpolator::new(&landscape([(here, 1.0)])).unwrap();
    refused(interpolator.parameters_at([f64::NAN, 0.0]), InvalidOption, "x is NaN");
    refused(interpolator.patch_at(here), InvalidModel, "no patches");
}
