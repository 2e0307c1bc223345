//! Drawing and erasing.

use timbre_bench::{noise, signal_to_error_db};
use timbre_nmf::{Activations, Brush, Cell, ErrorKind, Options, Restrictions, analyze};

use crate::{HOP, RATE, SYNTHESES, corpus_of, fit, leaders, play, play_by, rms_db, scale};

#[test]
fn a_stroke_covers_what_its_brush_does() {
    let corpus = corpus_of(&[noise(7 * HOP, 1)]);
    let mut sketch = Activations::new(&corpus, 4 * HOP, 0.1).unwrap();
    sketch.draw(Cell::new(4, 7), Cell::new(0, 3), &Brush::default().size(2)).unwrap();
    sketch.draw(Cell::new(1, 0), Cell::new(1, 4), &Brush::default().strength(0.3)).unwrap();
    sketch.erase(Cell::new(2, 5), Cell::new(2, 5), &Brush::default()).unwrap();
    sketch
        .erase(Cell::new(4, 7), Cell::new(4, 7), &Brush::default().size(3).strength(0.5))
        .unwrap();
    let row = |frame: &Vec<timbre_nmf::Activation>| {
        let mut cells = [b'.'; 8];
        frame.iter().for_each(|each| cells[each.template] = b'0' + (9.0 * each.weight) as u8);
        String::from_utf8_lossy(&cells).into_owned()
    };
    let picture: Vec<_> = sketch.frames.iter().map(row).collect();
    assert_eq!(picture, ["...99...", "222229..", "....9.9.", ".....944", "......44"]);

    let before = sketch.clone();
    let error = sketch.draw(Cell::new(0, 0), Cell::new(5, 0), &Brush::default()).unwrap_err();
    assert!(error.kind() == ErrorKind::InvalidOption && sketch == before);
}

#[test]
fn a_drawn_pattern_survives_a_second_factorisation() {
    // A letter N and a bar, on a corpus whose frames are all unlike.
    let corpus = corpus_of(&[noise(80 * HOP, 1)]);
    let mut sketch = Activations::new(&corpus, 100 * HOP, 0.1).unwrap();
    for [a, b] in
        [[(0, 5), (40, 45)], [(10, 60), (25, 75)], [(45, 70), (75, 40)], [(80, 9), (100, 9)]]
    {
        sketch
            .draw(Cell::new(a.0, a.1), Cell::new(b.0, b.1), &Brush::default().strength(0.5))
            .unwrap();
    }
    let options = Options::default().restrictions(Restrictions::none()).iterations(40);
    for synthesis in SYNTHESES {
        let found =
            analyze(&corpus, &play_by(synthesis, &corpus, &sketch), RATE, &options).unwrap();
        let drawn = sketch.frames.iter().zip(leaders(&found)).filter(|(all, _)| !all.is_empty());
        let hits: Vec<bool> = drawn
            .map(|(all, leader)| {
                all.iter().any(|each| each.template.abs_diff(leader.unwrap()) <= 1)
            })
            .collect();
        let kept = hits.iter().filter(|&&hit| hit).count();
        assert!(10 * kept >= 9 * hits.len(), "{synthesis:?}: {kept} of {}", hits.len());
    }
}

#[test]
fn erasing_silences_one_part_and_leaves_the_rest() {
    let corpus = scale();
    let mut sketch = fit(&corpus, &crate::melody(RATE));
    let before = play(&corpus, &sketch);
    let top = corpus.template_count() - 1;
    sketch.erase(Cell::new(100, 0), Cell::new(100, top), &Brush::default().size(31)).unwrap();
    let after = play(&corpus, &sketch);
    assert_eq!(rms_db(&after[88 * HOP..112 * HOP]), f64::NEG_INFINITY);
    assert!(signal_to_error_db(&before[..60 * HOP], &after[..60 * HOP]) > 40.0);
}

#[test]
fn a_wide_brush_is_no_louder_than_the_level() {
    let corpus = corpus_of(&[noise(80 * HOP, 1)]);
    let mut sketch = Activations::new(&corpus, 40 * HOP, 0.1).unwrap();
    sketch.draw(Cell::new(0, 20), Cell::new(40, 60), &Brush::default().size(20)).unwrap();
    assert!((rms_db(&play(&corpus, &sketch)) + 20.0).abs() < 0.3);
}
