//! The oscillator bank against sounds that are known in closed form.

use std::f64::consts::TAU;

use approx::assert_abs_diff_eq;
use timbre_bench::{RATE, sample, series, signal_to_error_db, tone};
use timbre_ltf::{
    ErrorKind, LowBand, Partial, Partials, Phase, Player, SynthOptions, analyze, synthesize,
};

fn play(partials: &Partials, rate_hz: f64) -> Vec<f32> {
    synthesize(partials, rate_hz, &SynthOptions::default()).unwrap()
}

fn glide(secs: f64, from_hz: f64, to_hz: f64) -> Partials {
    Partials::new(vec![Partial::new(vec![0.0, secs], vec![from_hz, to_hz], vec![0.5; 2]).unwrap()])
}

#[test]
fn a_partial_held_for_half_an_hour_ends_as_clean_as_it_starts() {
    let sound = play(&glide(1800.0, 441.3, 441.3), 8000.0);
    assert_eq!(sound.len(), 14_400_000);
    for start in [0, 1799] {
        let exact = sample(1.0, 8000.0, |t| 0.5 * (TAU * 441.3 * (start as f64 + t)).cos());
        assert!(signal_to_error_db(&exact, &sound[8000 * start..][..8000]) > 95.0);
    }
}

#[test]
fn a_glide_fades_out_before_the_nyquist_frequency() {
    // It reaches 21,609 Hz, where the fade starts, at 0.58 s, and 22,050 Hz at 0.6025 s.
    let sound = play(&glide(1.0, 10_000.0, 30_000.0), RATE);
    let exact = sample(0.58, RATE, |t| 0.5 * (TAU * t * (10_000.0 + 10_000.0 * t)).cos());
    assert!(signal_to_error_db(&exact, &sound[..exact.len()]) > 80.0);
    assert!(sound[(0.6 * RATE) as usize..].iter().all(|sample| sample.abs() < 0.06));
    assert!(sound[(0.6025 * RATE) as usize..].iter().all(|&sample| sample == 0.0));
}

#[test]
fn three_octaves_up_nothing_folds_back() {
    let mut partials = analyze(&tone(440.0), RATE, &Default::default()).unwrap();
    for partial in partials.partials_mut() {
        partial.edit(|point| point.frequency_hz *= 8.0).unwrap();
    }
    let sound = play(&partials, RATE);
    let mut finder = timbre_f0::PeakFinder::new(RATE, 8192, &Default::default()).unwrap();
    let peaks = finder.find(&sound[10_000..][..8192]).unwrap();
    assert_eq!(peaks.len(), 6);
    for (peak, (hz, level)) in peaks.iter().zip(series(3520.0, 0.0, 6)) {
        assert_abs_diff_eq!(peak.frequency_hz, hz, epsilon = 0.5);
        assert_abs_diff_eq!(peak.amplitude / level as f32, 1.0, epsilon = 0.01);
    }
}

#[test]
fn exact_phase_meets_each_point_and_free_phase_only_the_first() {
    let phases = vec![1.0, -2.0, 0.5];
    let partial = Partial::with_phases(vec![0.0, 0.1, 0.2], vec![100.0; 3], vec![1.0; 3], phases);
    let partials = Partials::new(vec![partial.unwrap()]);
    assert_abs_diff_eq!(play(&partials, RATE)[4410], f32::cos(-2.0), epsilon = 1e-5);

    let free = synthesize(&partials, RATE, &SynthOptions::default().phase(Phase::Free)).unwrap();
    assert!(
        signal_to_error_db(&sample(0.2, RATE, |t| (TAU * 100.0 * t + 1.0).cos()), &free) > 100.0
    );
}

#[test]
fn auto_phase_notices_frequencies_that_were_changed_under_their_phases() {
    let measured = analyze(&tone(220.0), RATE, &Default::default()).unwrap();
    for (ratio, expected) in [
        (1.0, Phase::Exact),
        (1.005, Phase::Free),
        (0.75, Phase::Free),
        (2.0, Phase::Free),
        (8.0, Phase::Free),
    ] {
        let transposed = |partial: &Partial| {
            let frequencies = partial.frequencies_hz().iter().map(|hz| hz * ratio).collect();
            let (amplitudes, phases) = (partial.amplitudes().into(), partial.phases_rad().into());
            Partial::with_phases(partial.times_secs().into(), frequencies, amplitudes, phases)
                .unwrap()
        };
        let partials = Partials::new(measured.partials().iter().map(transposed).collect());
        let [auto, expected] = [Phase::Auto, expected].map(|phase| {
            synthesize(&partials, RATE, &SynthOptions::default().phase(phase)).unwrap()
        });
        assert!(auto == expected, "{ratio}");
    }
}

#[test]
fn the_low_band_is_a_smooth_curve_through_its_points() {
    let wave = |t: f64| (TAU * 20.0 * t).sin();
    let times: Vec<f64> = (-1..=401).map(|i| f64::from(i) / 400.0).collect();
    let values = times.iter().map(|&t| wave(t) as f32).collect();
    let mut partials = Partials::default();
    partials.set_low_band(Some(LowBand::new(times, values).unwrap()));
    partials.set_duration_secs(1.0).unwrap();
    assert!(signal_to_error_db(&sample(1.0, RATE, wave), &play(&partials, RATE)) > 60.0);
}

#[test]
fn extreme_partials_stay_finite() {
    let times = vec![-1e9, -1e-300, 0.0, 1e-300, 0.001, 0.001 + 1e-18, 1e9];
    let frequencies = vec![1e9, 0.0, 1e9, 5.0, 0.0, 1e9, 0.0];
    let partial =
        Partial::with_phases(times.clone(), frequencies, vec![1e18; 7], vec![f32::MAX; 7]);
    let mut partials = Partials::new(vec![partial.unwrap()]);
    partials.set_low_band(Some(
        LowBand::new(times, vec![1e18, -1e18, 1e18, 0.0, 1e18, -1e18, 1e18]).unwrap(),
    ));
    partials.set_duration_secs(0.1).unwrap();
    assert!(play(&partials, RATE).iter().all(|sample| sample.is_finite()));
}

#[test]
fn a_sound_past_the_limit_is_refused_before_it_is_allocated() {
    let error = synthesize(&glide(1e9, 440.0, 440.0), RATE, &SynthOptions::default()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooLarge);
}

#[test]
fn a_player_gives_the_same_sound_in_any_blocks_and_allocates_nothing() {
    // Noise gives hundreds of partials that come and go, and the low sine a low band.
    let rumble = sample(0.3, RATE, |t| 0.2 * (TAU * 9.0 * t).sin() + 0.3 * (TAU * 330.0 * t).sin());
    let sound: Vec<f32> = timbre_bench::noise(rumble.len(), 1)
        .iter()
        .zip(rumble)
        .map(|(a, b)| 0.05 * a + b)
        .collect();
    let partials = analyze(&sound, RATE, &Default::default()).unwrap();
    assert!(partials.partials().len() > 40 && partials.low_band().is_some());
    for phase in [Phase::Exact, Phase::Free] {
        let options = SynthOptions::default().phase(phase);
        let whole = synthesize(&partials, RATE, &options).unwrap();
        let mut player = Player::new(&partials, RATE, &options).unwrap().clone();
        for size in [7, 128, 5121] {
            let mut played = vec![f32::NAN; whole.len() + 99];
            let allocations = allocation_counter::measure(|| {
                player.reset();
                played.chunks_mut(size).for_each(|block| player.render_into(block));
            });
            assert!(allocations.count_total == 0 && played[whole.len()..] == [0.0; 99]);
            assert!(signal_to_error_db(&whole, &played[..whole.len()]) > 74.0, "{size}");
        }
    }
}
