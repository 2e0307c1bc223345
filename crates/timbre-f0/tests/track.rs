//! Pitch tracks, and the notes cut from them.

use std::ops::ControlFlow;

use approx::abs_diff_eq;
use proptest::{collection::vec, num, prelude::*};
use timbre_bench::{RATE, cents, mix, moving, noise, series, sines, tone, vibrato};
use timbre_f0::{
    ErrorKind, Frame, Options, Progress, Tracker, hz_to_midi, midi_to_hz, notes, track,
};

fn frames(sound: &[f32]) -> Vec<Frame> {
    track(sound, RATE, &Options::default()).unwrap()
}

/// The first and last 0.1 s are left out, where windows reach past the sound.
#[track_caller]
fn assert_follows(frames: &[Frame], f0_hz: impl Fn(f64) -> f64, within_cents: f64) {
    for frame in &frames[10..frames.len() - 10] {
        let expected_hz = f0_hz(frame.time_secs);
        let error = cents(frame.f0_hz.unwrap_or(0.0), expected_hz);
        assert!(error < within_cents, "{frame:?} for {expected_hz} Hz");
    }
}

fn melody(sound: &[f32]) -> Vec<i32> {
    notes(&frames(sound)).iter().map(|note| hz_to_midi(note.f0_hz).round() as i32).collect()
}

#[test]
fn holds_every_piano_key() {
    for f0_hz in (21..=108).map(|midi| midi_to_hz(f64::from(midi))) {
        for count in [1, 10] {
            assert_follows(&frames(&sines(0.4, RATE, &series(f0_hz, 0.0, count))), |_| f0_hz, 3.0);
        }
    }
}

#[test]
fn follows_a_vibrato_and_a_glide() {
    for f0_hz in [110.0, 220.0, 880.0].map(|hz| vibrato(hz, 100.0)) {
        assert_follows(&frames(&moving(1.0, 20, f0_hz)), f0_hz, 5.0);
    }
    let glide = |t: f64| 100.0 * (2.0 * t).exp2();
    assert_follows(&frames(&moving(2.0, 10, glide)), glide, 5.0);
}

#[test]
fn one_track_at_any_rate() {
    for rate_hz in [8000.0, 22_050.0, 48_000.0, 96_000.0, 192_000.0] {
        let sound = sines(1.0, rate_hz, &series(440.0, 0.0, 8));
        let frames = track(&sound, rate_hz, &Options::default()).unwrap();
        assert_eq!(frames.len(), 100);
        assert_follows(&frames, |_| 440.0, 3.0);
    }
}

#[test]
fn is_not_misled_by_weak_odd_harmonics_hum_or_hiss() {
    let mut parts = series(164.81, 0.0, 10);
    parts.iter_mut().step_by(2).for_each(|part| part.1 *= 0.18);
    assert_follows(&frames(&sines(1.0, RATE, &parts[1..])), |_| 164.81, 3.0);

    let hum = mix(&sines(1.0, RATE, &[(50.0, 0.02)]), &noise(44_100, 1), 0.15);
    assert_follows(&frames(&mix(&tone(523.0), &hum, 1.0)), |_| 523.0, 10.0);
}

#[test]
fn silence_a_constant_and_noise_have_no_pitch() {
    for sound in [vec![0.0; 44_100], vec![0.3; 44_100], noise(44_100, 1)] {
        assert!(frames(&sound).iter().all(|frame| frame.f0_hz.is_none()));
    }
}

#[test]
fn a_legato_melody_is_cut_at_its_steps() {
    let keys = [60, 62, 63, 75, 74, 55, 56];
    let sound = moving(1.75, 8, |t| midi_to_hz(f64::from(keys[((t / 0.25) as usize).min(6)])));
    assert_eq!(melody(&sound), keys);
    for (note, i) in notes(&frames(&sound)).iter().zip(0..) {
        let start_secs = 0.25 * f64::from(i);
        assert!(abs_diff_eq!(note.start_secs, start_secs, epsilon = 0.025), "{note:?}");
        assert!(abs_diff_eq!(note.end_secs - start_secs, 0.25, epsilon = 0.025), "{note:?}");
    }
}

#[test]
fn a_vibrato_or_a_low_note_stays_one_note() {
    assert_eq!(melody(&moving(5.0, 8, vibrato(440.0, 100.0))), [69]);
    assert_eq!(melody(&sines(2.0, RATE, &series(27.5, 0.0, 40))), [21]);
}

#[test]
fn a_key_struck_again_is_a_new_note() {
    let decay = |(n, sample): (usize, &f32)| sample * (-8.0 * (n % 14_700) as f32 / 44_100.0).exp();
    assert_eq!(melody(&tone(440.0).iter().enumerate().map(decay).collect::<Vec<_>>()), [69; 3]);
}

#[test]
fn streaming_does_not_allocate_even_to_refuse_a_block() {
    let sound = moving(2.0, 8, vibrato(220.0, 50.0));
    let mut tracker = Tracker::new(RATE, &Options::default()).unwrap();
    let mut count = 0;
    let allocations = allocation_counter::measure(|| {
        for block in sound.chunks(128) {
            tracker.process(block, |_| count += 1).unwrap();
        }
        let refusal = tracker.process(&[f32::NAN], |_| count += 1).unwrap_err();
        assert_eq!(refusal.kind(), ErrorKind::NonFiniteInput);
        tracker.finish(|_| count += 1);
    });
    assert_eq!((allocations.count_total, count), (0, 200));
}

#[test]
fn a_track_can_be_cancelled() {
    let options = Options::default().progress(Progress::new(|_| ControlFlow::Break(())));
    assert_eq!(track(&tone(440.0), RATE, &options).unwrap_err().kind(), ErrorKind::Cancelled);
}

const _: () = {
    const fn shareable<T: Send + Sync>() {}
    shareable::<(Tracker, Options, timbre_f0::PeakFinder)>();
};

proptest! {
    #![proptest_config(timbre_bench::seeded(100))]

    #[test]
    fn any_blocks_give_the_same_frames_in_the_stated_time(
        block_len in 1usize..700,
        len in 1usize..30_000,
        log_rate in 3.0f64..5.5,
        log_hop in -3.0f64..-1.0,
        log_min in 1.0f64..4.0,
        span in 1.0f64..100.0,
    ) {
        let [rate_hz, hop_secs, min_hz] = [log_rate, log_hop, log_min].map(|log| 10f64.powf(log));
        let options = Options::default().hop_secs(hop_secs).min_f0_hz(min_hz);
        let options = options.max_f0_hz((min_hz * span).min(20_000.0));
        let sound = mix(&tone(300.0)[..len], &noise(len, 1), 0.05);

        let mut tracker = Tracker::new(rate_hz, &options).unwrap();
        tracker.process(&noise(5000, 2), drop).unwrap();
        tracker.reset();
        let (mut streamed, mut received) = (Vec::new(), 0);
        let hop = (hop_secs * rate_hz).round() as usize;
        for block in sound.chunks(block_len) {
            tracker.process(block, |frame| streamed.push(frame)).unwrap();
            received += block.len();
            prop_assert!(streamed.len() * hop + tracker.latency_samples() >= received);
        }
        tracker.finish(|frame| streamed.push(frame));
        prop_assert_eq!(streamed.len(), len.div_ceil(hop));
        prop_assert_eq!(streamed, track(&sound, rate_hz, &options).unwrap());
    }

    #[test]
    fn any_frames_give_finite_notes(values in vec((num::f64::ANY, num::f32::ANY, 0..10), 0..100)) {
        let frame = |(&(hz, rms, odd), i): (&(f64, f32, i32), i32)| {
            let (hz, rms) = (if odd == 0 { hz } else { 440.0 }, if odd == 1 { rms } else { 0.1 });
            Frame::new(0.01 * f64::from(i), Some(hz), rms)
        };
        for note in notes(&values.iter().zip(0..).map(frame).collect::<Vec<_>>()) {
            prop_assert!(note.start_secs < note.end_secs);
            prop_assert!(note.f0_hz.is_finite() && note.peak_rms.is_finite());
        }
    }
}
