//! `timbre plot --view envelopes` and `--view hla`.

use approx::abs_diff_eq;
use roxmltree::{Document, Node};
use timbre_bench::{RATE, noise, sines};

use crate::plots::texts;
use crate::{Desk, LEVELS};

fn coordinate(node: Node<'_, '_>, name: &str) -> f64 {
    node.attribute(name).unwrap().parse().unwrap()
}

/// The x coordinate of the first tick with this label.
fn tick_x(document: &Document<'_>, label: &str) -> f64 {
    let is_tick = |node: &Node<'_, '_>| node.text().is_some_and(|text| text.trim() == label);
    coordinate(document.descendants().find(is_tick).unwrap(), "x")
}

/// The centres of the round markers, in the order of drawing.
fn discs(document: &Document<'_>) -> Vec<[f64; 2]> {
    let circles = document.descendants().filter(|node| node.has_tag_name("circle"));
    circles.map(|node| ["cx", "cy"].map(|name| coordinate(node, name))).collect()
}

fn count(svg: &str, start: &str) -> usize {
    texts(svg).iter().filter(|text| text.starts_with(start)).count()
}

#[test]
fn the_view_follows_the_model_unless_one_is_chosen() {
    let desk = Desk::with_models();
    for (level, default) in LEVELS.into_iter().zip(["partials", "hla", "hla"]) {
        assert!(desk.svg(level) == desk.svg(&format!("{level} --view {default}")));
        for (view, caption, panels) in [
            ("partials", "Partials: ", 1),
            ("envelopes", "Harmonic ", 6),
            ("hla", "Partial number", 10),
        ] {
            assert_eq!(count(&desk.svg(&format!("{level} --view {view}")), caption), panels);
        }
    }
}

#[test]
fn split_points_are_marked_at_their_times() {
    let svg = Desk::with_models().svg("note.wav --view envelopes");
    let document = Document::parse(&svg).unwrap();
    let [start, end] = ["0.0", "1.0"].map(|label| tick_x(&document, label));
    for ([x, _], secs) in discs(&document).into_iter().zip([0.1, 0.15, 0.7, 0.9]) {
        assert!(
            abs_diff_eq!((x - start) / (end - start), secs, epsilon = 0.015),
            "{x} for {secs} s"
        );
    }
    assert_eq!(discs(&document).len(), 6 * 5, "four in each panel, and one in its key");
}

#[test]
fn the_sheet_has_two_columns_and_shows_the_spectrum() {
    let svg = Desk::with_models().svg("hla");
    let document = Document::parse(&svg).unwrap();
    let left = [
        "Spectral envelope",
        "Frequency divided by partial number",
        "Split times",
        "Split levels",
        "Curve forms",
    ];
    let right = [
        "Shimmer strength",
        "Jitter strength",
        "Shimmer bandwidth",
        "Jitter bandwidth",
        "Correlation of the noise",
    ];
    for (left, right) in left.into_iter().zip(right) {
        assert!(tick_x(&document, left) < 1400.0 && tick_x(&document, right) > 1400.0);
    }
    // At amplitudes of 1/k, each octave is as far down as the last.
    let spectrum = discs(&document);
    let falls = [1, 2, 4].map(|k| spectrum[2 * k - 1][1] - spectrum[k - 1][1]);
    assert!(falls.iter().all(|fall| *fall > 10.0 && (fall - falls[0]).abs() <= 2.0), "{falls:?}");
    assert_eq!(spectrum[4][0], tick_x(&document, "5"));
}

#[test]
fn a_sound_with_no_pitch_shows_its_strongest_partials() {
    let desk = Desk::new();
    desk.put_sound("in.wav", &sines(0.5, RATE, &[(9100.0, 0.3), (5300.0, 0.2), (7700.0, 0.1)]));
    desk.run("analyze in.wav --method fft --max-f0 30 -o a").success();
    let captions = texts(&desk.svg("a --view envelopes"));
    let place = |hz| captions.iter().position(|text| *text == format!("{hz} Hz")).unwrap();
    assert!(place(5300) < place(7700) && place(7700) < place(9100));
    assert_eq!(count(&desk.svg("a --view hla"), "Strongest partials"), 10);
}

#[test]
fn next_to_nothing_is_drawn() {
    let desk = Desk::new();
    for sound in [vec![0.0; 4410], noise(1, 1), noise(7, 1), noise(100, 1), noise(4410, 1)] {
        desk.put_sound("a", &sound);
        for view in ["envelopes", "hla"] {
            let svg = desk.svg(&format!("a --view {view}"));
            assert!(!svg.contains("NaN") && !svg.contains("inf"));
            assert!(sound[0] != 0.0 || svg.contains("none to show"));
            assert_eq!(desk.png(&format!("a --view {view}"))[0].len(), 1400);
        }
    }
}
