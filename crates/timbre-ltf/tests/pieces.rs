//! Long sounds, worked through in pieces.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use proptest::prelude::*;
use timbre_bench::{mix, noise, series, signal_to_error_db, sines};
use timbre_ltf::{
    ErrorKind, Method, Options, Phase, Progress, SynthOptions, analyze, resynthesize, synthesize,
};

/// Low, so that a minute is few samples.
const RATE_HZ: f64 = 4000.0;

fn again(sound: &[f32], options: &Options, phase: Phase) -> Vec<f32> {
    let mut copy = sound.to_vec();
    resynthesize(&mut copy, RATE_HZ, options, &SynthOptions::default().phase(phase)).unwrap();
    copy
}

fn whole(sound: &[f32], options: &Options, phase: Phase) -> Vec<f32> {
    let partials = analyze(sound, RATE_HZ, options).unwrap();
    synthesize(&partials, RATE_HZ, &SynthOptions::default().phase(phase)).unwrap()
}

/// The lowest signal-to-error ratio of any 20 ms, but for the sound's own ends.
fn worst_db(sound: &[f32], copy: &[f32]) -> f64 {
    let inner = 2000..sound.len() - 2000;
    let pairs = sound[inner.clone()].chunks_exact(80).zip(copy[inner].chunks_exact(80));
    pairs.map(|(a, b)| signal_to_error_db(a, b)).fold(f64::INFINITY, f64::min)
}

#[test]
fn a_short_sound_is_what_analysis_and_synthesis_give() {
    let sound = mix(&sines(3.0, RATE_HZ, &series(110.0, 0.0, 8)), &noise(12_000, 1), 0.01);
    for phase in [Phase::Exact, Phase::Free, Phase::Auto] {
        assert!(
            again(&sound, &Options::default(), phase) == whole(&sound, &Options::default(), phase)
        );
    }
}

proptest! {
    #![proptest_config(timbre_bench::seeded(6))]

    #[test]
    fn no_moment_is_worse_than_in_one_piece(
        secs in 20.01..45.0,
        f0_hz in 80.0..300.0,
        method in prop::sample::select(vec![Method::Auto, Method::Inharmonic]),
    ) {
        let (sound, options) = (sines(secs, RATE_HZ, &series(f0_hz, 0.0, 5)), Options::default().method(method));
        let [pieces, one] = [again, whole].map(|way| worst_db(&sound, &way(&sound, &options, Phase::Exact)));
        prop_assert!(pieces > (one - 3.0).min(60.0), "{pieces} against {one}");
    }
}

#[test]
fn free_running_phases_go_on_across_each_cut() {
    // A weak neighbour biases the measured frequency. So free phases drift from the recorded ones,
    // which each new piece starts from.
    let sound = sines(125.0, RATE_HZ, &[(201.3, 0.5), (232.0, 0.02), (640.0, 0.01)]);
    for options in
        [Options::default(), Options::default().method(Method::Inharmonic).fft_window_secs(0.02)]
    {
        let copy = again(&sound, &options, Phase::Free);
        let peaks = copy[2000..copy.len() - 2000].chunks_exact(24).map(timbre_kernels::peak);
        let lowest = peaks.fold(1.0, f32::min);
        assert!(lowest > 0.45, "{lowest}");
    }
}

#[test]
fn a_background_comes_back_alike_in_pieces_with_a_pitch_and_without() {
    let hiss: Vec<f32> = noise(240_000, 2).iter().map(|sample| 0.01 * sample).collect();
    let mut sound = hiss.clone();
    let note = sines(18.0, RATE_HZ, &series(150.0, 0.0, 4));
    sound.iter_mut().zip(note).for_each(|(sample, note)| *sample += note);
    let copy = again(&sound, &Options::default(), Phase::Exact);
    let one = whole(&sound, &Options::default(), Phase::Exact);
    for rest in [88_000..150_000, 170_000..238_000] {
        let [pieces, one] =
            [&copy, &one].map(|copy| signal_to_error_db(&hiss[rest.clone()], &copy[rest.clone()]));
        assert!((pieces - one).abs() < 0.5, "{pieces} against {one}");
    }
}

#[test]
fn the_floor_lies_below_the_loudest_piece_and_silence_stays_silent() {
    let mut sound = sines(70.0, RATE_HZ, &[(220.0, 0.5)]);
    sound[40_000..].iter_mut().for_each(|sample| *sample *= 1e-3);
    sound[200_000..].fill(0.0);
    let copy = again(&sound, &Options::default().floor_db(-40.0), Phase::Exact);
    assert!(
        timbre_kernels::peak(&copy[44_000..]) < 2e-4 && copy[204_000..].iter().all(|&x| x == 0.0)
    );
}

#[test]
fn progress_rises_to_the_end_and_can_cancel() {
    let mut sound = sines(45.0, RATE_HZ, &[(220.0, 0.5)]);
    let mut run = |limit: f64| {
        let seen = Arc::new(Mutex::new(Vec::new()));
        let log = Arc::clone(&seen);
        let options = Options::default().progress(Progress::new(move |done| {
            log.lock().unwrap().push(done);
            if done > limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        }));
        let result = resynthesize(&mut sound, RATE_HZ, &options, &Default::default());
        (result, seen.lock().unwrap().clone())
    };
    assert_eq!(run(0.5).0.unwrap_err().kind(), ErrorKind::Cancelled);
    assert!((run(2.0).1.last().unwrap() - 1.0).abs() < 1e-9);
}

#[test]
fn memory_does_not_grow_with_the_length() {
    let peak_bytes = |secs: usize| {
        let mut sound = noise(secs * RATE_HZ as usize, 5);
        let (options, synthesis) = Default::default();
        allocation_counter::measure(|| {
            resynthesize(&mut sound, RATE_HZ, &options, &synthesis).unwrap()
        })
        .bytes_max
    };
    let (short, long) = (peak_bytes(40), peak_bytes(160));
    assert!(long < short * 3 / 2, "{short} and {long}");
}
