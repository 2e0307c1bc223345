//! Spectral envelopes that vary over time.

use std::ops::ControlFlow;

use timbre_specenv::{
    ErrorKind, Options, Partial, Partials, Progress, analyze_frames, synthesize_frames,
};

fn harmonic(number: u32, times_secs: Vec<f64>, amplitude: impl Fn(f64) -> f64) -> Partial {
    let frequencies_hz = times_secs.iter().map(|t| f64::from(number) * (200.0 + t)).collect();
    let amplitudes = times_secs.iter().map(|&t| amplitude(t) as f32).collect();
    let mut partial = Partial::new(times_secs, frequencies_hz, amplitudes).unwrap();
    partial.set_harmonic(Some(number));
    partial
}

/// Twenty harmonics that rise from silence and grow duller, and one unnumbered partial.
fn note() -> Partials {
    let times: Vec<f64> = (0..=100).map(|i| f64::from(i) / 100.0).collect();
    let partial = |k: u32| harmonic(k, times.clone(), |t| t * f64::from(k).powf(-1.0 - t));
    Partials::new((1..=20).map(partial).chain([harmonic(0, vec![0.0, 2.0], |_| 0.1)]).collect())
}

#[test]
fn a_changing_note_comes_back() {
    let (sound, options) = (note(), Options::default());
    let frames = analyze_frames(&sound, &options).unwrap();
    assert_eq!((frames.len(), frames[200].time_secs), (201, 1.0));
    assert!(frames[20].envelope.brightness > 2.0 * frames[200].envelope.brightness);

    let again = synthesize_frames(&frames, &sound, &options).unwrap();
    for (before, after) in sound.partials().iter().zip(again.partials()) {
        assert_eq!(before.frequencies_hz(), after.frequencies_hz());
        assert_eq!(before.phases_rad(), after.phases_rad());
        let mut pairs = before.amplitudes().iter().zip(after.amplitudes());
        assert!(pairs.all(|(a, b)| (a - b).abs() < 1e-4));
    }
}

#[test]
fn a_harmonic_is_silent_outside_its_points() {
    let partials = vec![harmonic(1, vec![0.0, 1.0], |_| 1.0), harmonic(3, vec![0.4, 0.6], |_| 1.0)];
    let frames = analyze_frames(&Partials::new(partials), &Options::default().hop_secs(0.5));
    let odd: Vec<f64> = frames.unwrap().iter().map(|frame| frame.envelope.odd).collect();
    assert_eq!(odd, [0.0, 0.5, 0.0]);
}

#[test]
fn a_sound_without_harmonics_passes_through() {
    let (sound, options) =
        (Partials::new(vec![harmonic(0, vec![0.0], |_| 1.0)]), Options::default());
    assert_eq!(analyze_frames(&sound, &options).unwrap(), []);
    assert_eq!(synthesize_frames(&[], &sound, &options).unwrap(), sound);
}

#[test]
fn bad_frames_are_named() {
    let (sound, options) = (note(), Options::default().hop_secs(0.25));
    let message =
        |frames: &[_]| synthesize_frames(frames, &sound, &options).unwrap_err().to_string();
    let mut frames = analyze_frames(&sound, &options).unwrap();
    frames[3].envelope.odd = -1.0;
    assert!(message(&frames).starts_with("frames[3]: odd"));
    frames[2].time_secs = frames[1].time_secs;
    assert!(message(&frames).starts_with("frames[2]: time_secs"));
    assert!(message(&[]).contains("empty"));
}

#[test]
fn too_much_work_is_refused_and_the_rest_can_be_cancelled() {
    for partial in [harmonic(1, vec![0.0, 1e8], |_| 1.0), harmonic(70_000, vec![0.0], |_| 1.0)] {
        let error = analyze_frames(&Partials::new(vec![partial]), &Options::default());
        assert_eq!(error.unwrap_err().kind(), ErrorKind::TooLarge);
    }
    let options = Options::default().progress(Progress::new(|_| ControlFlow::Break(())));
    assert_eq!(analyze_frames(&note(), &options).unwrap_err().kind(), ErrorKind::Cancelled);
}
