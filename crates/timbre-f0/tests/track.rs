//! Pitch tracks.

use std::ops::ControlFlow;

use approx::abs_diff_eq;
use proptest::prelude::*;
use timbre_bench::{RATE, cents, mix, moving, noise, series, sines, tone, vibrato};
use timbre_f0::{ErrorKind, Frame, Options, Progress, Tracker, midi_to_hz, track};
use timbre_kernels::Level;
use timbre_kernels::fft::{InverseRealFft, RealFft};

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

/// The share of the frames, but for those at the ends, that lie within 50 cents of `f0_hz`.
fn share_near(frames: &[Frame], f0_hz: f64) -> f64 {
    let inner = &frames[10..frames.len() - 10];
    let near = inner.iter().filter(|frame| cents(frame.f0_hz.unwrap_or(0.0), f0_hz) < 50.0);
    near.count() as f64 / inner.len() as f64
}

/// Two seconds of noise from `low_hz` to `high_hz`, at an RMS level of 1.
fn band_noise(low_hz: f64, high_hz: f64, seed: u64) -> Vec<f32> {
    let white = noise(88_200, seed);
    let spectrum =
        RealFft::new(white.len()).transform(|input| input.copy_from_slice(&white)).to_vec();
    let kept = (2.0 * low_hz) as usize..(2.0 * high_hz) as usize;
    let mut inverse = InverseRealFft::new(white.len());
    let band = inverse.transform(|bins| {
        bins.fill(Default::default());
        bins[kept.clone()].copy_from_slice(&spectrum[kept]);
    });
    let gain = Level::of(band).rms.recip();
    band.iter().map(|sample| sample * gain).collect()
}

#[test]
fn holds_a_tone_in_noise() {
    for (f0_hz, snr_db) in
        [(220.0, 5.0), (220.0, 0.0), (82.4, 0.0), (55.0, 3.0), (110.0, 3.0), (1760.0, -3.0)]
    {
        for (high_hz, seed) in [(4000.0, 1), (20_000.0, 2)] {
            let tone = sines(2.0, RATE, &series(f0_hz, 0.0, 10));
            let gain = Level::of(&tone).rms * 10f32.powf(-snr_db / 20.0);
            let share =
                share_near(&frames(&mix(&tone, &band_noise(20.0, high_hz, seed), gain)), f0_hz);
            assert!(share >= 0.9, "{share} of {f0_hz} Hz at {snr_db} dB, to {high_hz} Hz");
        }
    }
}

#[test]
fn a_bass_note_that_starts_in_noise_is_no_hum() {
    for f0_hz in [41.2, 49.0, 55.0, 61.7] {
        let tone = sines(1.5, RATE, &series(f0_hz, 0.0, 10));
        let late = [&[0.0; 22_050], &tone[..]].concat();
        let frames =
            frames(&mix(&late, &band_noise(20.0, 20_000.0, 2), 0.7 * Level::of(&tone).rms));
        assert!(share_near(&frames[50..], f0_hz) >= 0.9, "{f0_hz} Hz");
    }
}

#[test]
fn a_low_voice_keeps_its_pitch_on_the_telephone() {
    for f0_hz in [73.0, 98.0, 130.0] {
        let mut parts = series(f0_hz, 0.0, 50);
        parts.retain(|(hz, _)| (300.0..3400.0).contains(hz));
        let frames = track(&sines(1.0, 8000.0, &parts), 8000.0, &Options::default()).unwrap();
        assert_follows(&frames, |_| f0_hz, 3.0);
    }
}

#[test]
fn fricatives_and_rumble_have_no_pitch() {
    for (low_hz, high_hz) in [(4000.0, 8000.0), (2000.0, 3500.0), (500.0, 2000.0), (10.0, 200.0)] {
        let frames = frames(&band_noise(low_hz, high_hz, 3));
        assert!(frames.iter().all(|frame| frame.f0_hz.is_none()), "from {low_hz} Hz");
    }
}

#[test]
fn a_high_tone_is_never_a_fraction_of_itself() {
    for rate_hz in [16_000.0, 22_050.0] {
        let sound = sines(1.0, rate_hz, &series(2093.0, 0.0, 10));
        assert_follows(&track(&sound, rate_hz, &Options::default()).unwrap(), |_| 2093.0, 5.0);
    }
    let (sound, wide) =
        (sines(1.0, RATE, &series(7040.0, 0.0, 3)), Options::default().max_f0_hz(12_000.0));
    assert_follows(&track(&sound, RATE, &wide).unwrap(), |_| 7040.0, 5.0);
    for f0_hz in [4700.0, 5000.0, 7040.0, 9000.0, 15_000.0] {
        let beyond = frames(&sines(1.0, RATE, &series(f0_hz, 0.0, 3)));
        assert!(beyond.iter().all(|frame| frame.f0_hz.is_none()), "{f0_hz} Hz");
    }
}

#[test]
fn one_track_at_any_level() {
    for gain in [1e-25, 1e11] {
        let sound: Vec<f32> = tone(196.0).iter().map(|sample| sample * gain).collect();
        assert_follows(&frames(&sound), |_| 196.0, 3.0);
    }
}

#[test]
fn low_latency_is_40_ms_with_a_floor_of_80_hz() {
    let options = Options::default().low_latency(true).min_f0_hz(80.0);
    for rate_hz in [8000.0, 11_025.0, 16_000.0, 22_050.0, 44_100.0, 48_000.0, 96_000.0, 192_000.0] {
        let latency = Tracker::new(rate_hz, &options).unwrap().latency_samples();
        assert!(latency as f64 <= 0.04 * rate_hz, "{latency} at {rate_hz}");
    }
    for f0_hz in [82.4, 330.0, 1319.0].map(|hz| vibrato(hz, 40.0)) {
        assert_follows(&track(&moving(1.0, 10, f0_hz), RATE, &options).unwrap(), f0_hz, 5.0);
    }
}

#[test]
fn the_latencies_are_as_documented() {
    for (floor_hz, is_low, ms) in
        [(27.0, false, 145.0), (27.0, true, 87.0), (80.0, false, 95.0), (80.0, true, 36.0)]
    {
        for rate_hz in [44_100.0, 48_000.0] {
            let options = Options::default().min_f0_hz(floor_hz).low_latency(is_low);
            let found =
                1e3 * Tracker::new(rate_hz, &options).unwrap().latency_samples() as f64 / rate_hz;
            assert!(abs_diff_eq!(found, ms, epsilon = 2.0), "{found} for {ms} ms");
        }
    }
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
        is_low: bool,
    ) {
        let [rate_hz, hop_secs, min_hz] = [log_rate, log_hop, log_min].map(|log| 10f64.powf(log));
        let options = Options::default().hop_secs(hop_secs).min_f0_hz(min_hz);
        let options = options.max_f0_hz((min_hz * span).min(20_000.0)).low_latency(is_low);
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
}
