//! The Gaussian-process search.

use std::ops::RangeInclusive;

use proptest::prelude::*;
use timbre_bench::figures::published;
use timbre_bench::{quantile, seeded};
use timbre_design::ErrorKind::{Cancelled, InvalidOption, NonFiniteInput};
use timbre_design::search::{Options, Search, minimize};

use crate::problems::PROBLEMS;
use crate::{assert_refused, cancelling};

const SQUARE: [RangeInclusive<f64>; 2] = [0.0..=1.0, 0.0..=1.0];

fn bowl(x: &[f64]) -> f64 {
    (x[0] - 0.3).powi(2) + (x[1] - 0.8).powi(2)
}

fn budget(evaluations: usize) -> Options {
    Options::default().evaluations(evaluations)
}

/// Rounding can send a search along another path, so its gap to the optimum need only be within a
/// factor of 4 of the published figure.
#[test]
fn comes_as_close_to_the_standard_optima_as_is_published() {
    for (problem, row) in PROBLEMS.iter().zip(["Branin", "Hartmann-6"]) {
        let gaps = [0, 1, 2, 3, 4].map(|seed| problem.gap(seed));
        let figure = published(&format!("| {row}, {{_}} evaluations | {{}} |"))[0];
        assert!(
            (0.25..=4.0).contains(&(quantile(&gaps, 0.5) / figure)),
            "{}: {gaps:?}",
            problem.name
        );
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn the_scales_of_the_bounds_and_the_loss_do_not_matter(
        width in (-100..100).prop_map(|power| 10f64.powi(power)),
        height in (-290..300).prop_map(|power| 10f64.powi(power)),
        seed in any::<u64>(),
    ) {
        let (bounds, options) = ([0.0..=width, 0.0..=1.0], budget(25).seed(seed));
        let history = minimize(&bounds, |x| height * bowl(&[x[0] / width, x[1]]), &options)?;
        prop_assert!(history.trials.len() == 25 && history.best().unwrap().loss < 1e-4 * height);
        prop_assert!(history.trials.iter().all(|trial| bounds[0].contains(&trial.point[0])));
    }
}

#[test]
fn the_seed_chooses_the_trials() {
    let [first, again, other] =
        [1, 1, 2].map(|seed| minimize(&SQUARE, bowl, &budget(12).seed(seed)).unwrap());
    assert!(first == again && first != other);
}

#[test]
fn flat_and_stepped_objectives_are_searched_to_the_end() {
    let cliff = |x: &[f64]| f64::MAX.copysign(x[0] - 0.1);
    for (objective, least) in [((|_| 1.0) as fn(&[f64]) -> f64, 1.0), (cliff, f64::MIN)] {
        let history = minimize(&SQUARE, objective, &budget(40)).unwrap();
        assert_eq!((history.trials.len(), history.best().unwrap().loss), (40, least));
    }
}

#[test]
fn questions_in_batches_differ_and_still_find_the_least() {
    let mut search = Search::new(&SQUARE, &Options::default()).unwrap();
    for _ in 0..12 {
        let batch = [(); 3].map(|()| search.ask());
        assert!(batch[0] != batch[1] && batch[1] != batch[2] && batch[0] != batch[2]);
        batch.iter().rev().for_each(|point| search.tell(point, bowl(point)).unwrap());
    }
    assert!(search.history().best().unwrap().loss < 1e-3);
}

#[test]
fn many_earlier_trials_are_built_on_even_if_they_repeat() {
    let mut search = Search::new(&SQUARE, &Options::default()).unwrap();
    for point in (0..1000).map(|i| [i % 8, i / 8 % 8].map(|step| f64::from(step) / 7.0)) {
        search.tell(&point, bowl(&point)).unwrap();
    }
    assert!(bowl(&search.ask()) < 0.1 * search.history().best().unwrap().loss);
}

#[test]
fn an_objective_that_is_not_finite_is_refused_with_its_point() {
    for loss in [f64::NAN, f64::NEG_INFINITY] {
        let cause = format!("the objective is {loss} at [0.");
        assert_refused(minimize(&SQUARE, |_| loss, &budget(5)), NonFiniteInput, &cause);
    }
}

#[test]
fn bad_bounds_are_refused() {
    let refused = |bounds: &[_], cause| {
        assert_refused(minimize(bounds, |_| unreachable!(), &budget(5)), InvalidOption, cause);
    };
    refused(&[], "empty");
    refused(&vec![0.0..=1.0; 33], "number of bounds");
    for (low, high) in [(1.0, 1.0), (2.0, 1.0), (0.0, f64::NAN), (f64::MIN, f64::MAX)] {
        refused(&[0.0..=1.0, low..=high], "bounds[1]");
    }
}

#[test]
fn a_wrong_answer_leaves_the_search_as_it_was() {
    let mut search = Search::new(&SQUARE, &Options::default()).unwrap();
    let mut untouched = search.clone();
    assert_refused(search.tell(&[0.5], 1.0), InvalidOption, "coordinates");
    assert_refused(search.tell(&[0.5, 1.5], 1.0), InvalidOption, "point[1]");
    assert_refused(search.tell(&[0.5, 0.5], f64::NAN), NonFiniteInput, "NaN");
    assert!(search.history().trials.is_empty() && search.ask() == untouched.ask());
}

#[test]
fn a_search_has_a_budget_and_can_be_cancelled() {
    for evaluations in [0, 10_001] {
        assert_refused(minimize(&SQUARE, bowl, &budget(evaluations)), InvalidOption, "evaluations");
    }
    assert_refused(minimize(&SQUARE, bowl, &budget(5).progress(cancelling())), Cancelled, "");
}
