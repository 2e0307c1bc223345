//! Training, predicting and leaving one out.

use std::ops::ControlFlow;

use approx::abs_diff_eq;
use proptest::prelude::*;
use timbre_attributes::classify::{Classifier, Options};
use timbre_attributes::{ErrorKind, Progress};
use timbre_bench::seeded;

use crate::measured;

#[test]
fn a_class_follows_its_notes_across_the_registers() {
    // Over all pitches the two classes have the same spectra.
    let mut notes = Vec::new();
    for step in [1.0, 1.05, 1.1, 1.15] {
        for (name, low_even, high_even) in [("opening", 0.05, 1.0), ("closing", 1.0, 0.05)] {
            notes.push((name, measured(55.0 * step, low_even * step, 0.05)));
            notes.push((name, measured(440.0 * step, high_even * step, 0.05)));
        }
    }
    let classifier = Classifier::train(notes).unwrap();
    let hollow_at = |f0_hz| classifier.predict(&measured(f0_hz, 0.06, 0.05)).unwrap().class;
    assert_eq!([60.0, 470.0].map(hollow_at), ["opening", "closing"]);
}

#[test]
fn classes_of_the_same_notes_are_equally_likely() {
    let same = measured(220.0, 1.0, 0.05);
    let classifier = Classifier::train(["b", "a", "b", "a"].map(|name| (name, same.clone())));
    let prediction = classifier.unwrap().predict(&same).unwrap();
    assert_eq!((prediction.class.as_str(), prediction.probabilities), ("a", vec![0.5, 0.5]));
}

#[test]
fn one_note_of_each_class_is_enough_to_predict_but_not_to_evaluate() {
    let notes = [("full", measured(220.0, 1.0, 0.05)), ("hollow", measured(220.0, 0.05, 0.05))];
    let classifier = Classifier::train(notes).unwrap();
    assert_eq!(classifier.predict(&measured(240.0, 0.06, 0.05)).unwrap().class, "hollow");
    assert_eq!(classifier.evaluate(&Options::default()).unwrap().confusion, [[0, 1], [1, 0]]);

    let cancelling = Options::default().progress(Progress::new(|_| ControlFlow::Break(())));
    assert_eq!(classifier.evaluate(&cancelling).unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn fewer_than_two_classes_are_refused() {
    for (count, reason) in [(0, "there are none"), (3, "all are of \"oboe\"")] {
        let error = Classifier::train(vec![("oboe", measured(220.0, 1.0, 0.05)); count]);
        assert!(error.unwrap_err().to_string().contains(reason));
    }
}

proptest! {
    #![proptest_config(seeded(20))]

    /// The classes are drawn at random, so a note that leaked into its own fold would show.
    #[test]
    fn evaluating_equals_training_anew_without_each_note(
        drawn in prop::collection::vec((60.0..2000.0, 0.01..1.0, 0.01..0.3), 6..16),
    ) {
        let notes: Vec<_> = (drawn.iter().zip((0..3).cycle()))
            .map(|(&(f0_hz, even, secs), class)| (class.to_string(), measured(f0_hz, even, secs)))
            .collect();
        let mut confusion = vec![vec![0; 3]; 3];
        for i in 0..notes.len() {
            let mut others = notes.clone();
            let (_, left_out) = others.remove(i);
            let prediction = Classifier::train(others).unwrap().predict(&left_out).unwrap();
            prop_assert!(abs_diff_eq!(prediction.probabilities.iter().sum::<f64>(), 1.0, epsilon = 1e-12));
            confusion[i % 3][prediction.class.parse::<usize>().unwrap()] += 1;
        }
        let evaluation = Classifier::train(notes).unwrap().evaluate(&Options::default()).unwrap();
        prop_assert_eq!(evaluation.total(), drawn.len());
        prop_assert_eq!(evaluation.confusion, confusion);
    }
}
