//! The modal model.

use std::f64::consts::TAU;

use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use timbre_bench::{mix, noise, sample, signal_to_error_db};
use timbre_pca::ErrorKind;
use timbre_pca::modal::{Mode, Modes, Options, Player, analyze, synthesize};

use crate::{assert_near, assert_refused, cancelling, scaled};

const RATE: f64 = 16_000.0;

/// Frequency, amplitude and decay. The first two beat.
const BAR: [[f64; 3]; 4] =
    [[440.0, 0.4, 8.0], [452.0, 0.2, 11.0], [1213.7, 0.1, 40.0], [5300.0, 0.05, 300.0]];

fn plain(modes: &[[f64; 3]], rate_hz: f64) -> Vec<f32> {
    let mode =
        |t: f64, [hz, size, decay]: [f64; 3]| size * (-decay * t).exp() * (TAU * hz * t).sin();
    sample(0.5, rate_hz, |t| modes.iter().map(|&values| mode(t, values)).sum())
}

fn play(modes: &Modes, rate_hz: f64) -> Vec<f32> {
    synthesize(modes, rate_hz, &Default::default()).unwrap()
}

#[test]
fn a_player_gives_the_same_samples_in_any_blocks_and_allocates_nothing() {
    let mut modes = Modes::new(BAR.map(|[hz, size, decay]| Mode::new(hz, size, decay)).into(), 0.5);
    modes.onset_secs = 0.01;
    let (mut player, whole) =
        (Player::new(&modes, RATE).unwrap(), [play(&modes, RATE), vec![0.0; 99]].concat());
    for size in [1, 7, 5121] {
        let mut sound = vec![f32::NAN; whole.len()];
        let allocations = allocation_counter::measure(|| {
            player.reset();
            sound.chunks_mut(size).for_each(|block| player.render_into(block));
        });
        assert!(sound == whole && allocations.count_total == 0 && player.remaining_samples() == 0);
    }
}

#[test]
fn synthesis_follows_the_equation_and_nothing_folds_back() {
    let modes = Modes::new(BAR.map(|[hz, size, decay]| Mode::new(hz, size, decay)).into(), 0.5);
    assert_near(&play(&modes, RATE), &plain(&BAR, RATE), 1e-6);
    assert_near(&play(&modes, 8000.0), &plain(&BAR[..3], 8000.0), 1e-6);
}

#[test]
fn known_modes_are_found_under_noise() {
    let sound = [vec![0.0; 1001], plain(&BAR, RATE)].concat();
    let noisy = mix(&sound, &noise(sound.len(), 1), 0.001);
    let found = analyze(&noisy, RATE, &Options::default().count(4)).unwrap();
    assert_abs_diff_eq!(found.onset_secs * RATE, 1002.0, epsilon = 0.5);
    for [hz, size, decay] in BAR {
        let is_it = |mode: &Mode| {
            (mode.frequency_hz - hz).abs() < 0.005 * decay
                && (mode.amplitude / size - 1.0).abs() < 0.03
                && (mode.decay_per_sec / decay - 1.0).abs() < 0.02
        };
        assert!(found.modes.iter().any(is_it), "{hz} Hz in {found:?}");
    }
}

#[test]
fn short_and_silent_sounds_keep_their_length() {
    for len in [1, 2, 7, 100] {
        let sound = play(&analyze(&noise(len, 1), RATE, &Default::default()).unwrap(), RATE);
        assert!(sound.len() == len && sound.iter().all(|sample| sample.abs() < 2.0));
    }
    assert!(analyze(&[0.3; 100], RATE, &Default::default()).unwrap().modes.is_empty());
}

#[test]
fn mistakes_are_named() {
    let (sound, options) = (noise(50, 1), Options::default);
    assert_refused(analyze(&[], RATE, &options()), ErrorKind::TooShort, "1 sample");
    assert_refused(analyze(&[f32::NAN], RATE, &options()), ErrorKind::NonFiniteInput, "sample 0");
    assert_refused(analyze(&sound, RATE, &options().count(0)), ErrorKind::InvalidOption, "count");
    assert_refused(
        analyze(&sound, RATE, &options().progress(cancelling())),
        ErrorKind::Cancelled,
        "",
    );
    let try_play = |decay, secs| {
        synthesize(&Modes::new(vec![Mode::new(440.0, 1.0, decay)], secs), RATE, &Default::default())
    };
    assert_refused(try_play(-1.0, 1.0), ErrorKind::InvalidModel, "modes[0].decay_per_sec");
    assert_refused(try_play(1.0, 1e8), ErrorKind::TooLarge, "limit");
}

proptest! {
    #![proptest_config(timbre_bench::seeded(24))]

    #[test]
    fn two_modes_come_back(
        low_hz in 60.0..900.0, high_hz in 1000.0..7000.0, decay in 10.0..200.0, decades in -20i32..9,
    ) {
        let modes = [[low_hz, 0.5, decay], [high_hz, 0.3, 2.0 * decay]];
        let sound = scaled(&plain(&modes, RATE), 10f32.powi(decades));
        let found = analyze(&sound, RATE, &Options::default().count(2)).unwrap();
        let found_db = signal_to_error_db(&sound, &play(&found, RATE));
        assert!(found_db > 35.0, "{found_db}");
    }
}
