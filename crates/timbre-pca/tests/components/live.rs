//! New hits in real time.

use approx::assert_abs_diff_eq;
use timbre_bench::amplitude_at;
use timbre_kernels::energy;
use timbre_pca::ErrorKind;
use timbre_pca::impacts::{Player, PlayerOptions, Trigger};

use crate::measures::{compact, correlation, first_at, peak, steps};
use crate::{assert_near, assert_refused, scaled};

const RATE: f64 = 48_000.0;

fn player(options: &PlayerOptions) -> Player {
    Player::new(&compact(&steps(3), timbre_bench::RATE), RATE, options).unwrap()
}

fn next(player: &mut Player, len: usize) -> Vec<f32> {
    let mut sound = vec![f32::NAN; len];
    player.render_into(&mut sound);
    sound
}

/// Resets the player, and renders its first hit.
fn first(player: &mut Player, offset: usize, trigger: &Trigger) -> Vec<f32> {
    player.reset();
    player.trigger(offset, trigger).unwrap();
    next(player, 24_000)
}

#[test]
fn a_hit_starts_on_its_sample_ends_in_silence_and_is_unlike_the_last() {
    let (mut player, plain) = (player(&Default::default()), Trigger::default());
    let [early, late] = [0, 777].map(|offset| first(&mut player, offset, &plain));
    assert!(peak(&late[..777]) == 0.0 && late[777..] == early[..24_000 - 777]);
    assert!(
        first_at(&early, 0.1) < 48 && player.active_hits() == 0 && peak(&late[23_000..]) == 0.0
    );
    let ratio = (energy(&early) / RATE) / (energy(&steps(1)[0]) / timbre_bench::RATE);
    assert!((0.4..2.5).contains(&ratio), "{ratio}");
    player.trigger(0, &plain).unwrap();
    assert!(correlation(&next(&mut player, 24_000), &early) < 0.35);
}

#[test]
fn blocks_of_any_size_give_the_same_sound() {
    let mut player = player(&Default::default());
    let [whole, others @ ..] = [9000, 1, 31, 64, 1000].map(|size| {
        player.reset();
        [0, 50, 3001]
            .into_iter()
            .for_each(|offset| player.trigger(offset, &Trigger::default()).unwrap());
        let mut sound = vec![f32::NAN; 9000];
        sound.chunks_mut(size).for_each(|block| player.render_into(block));
        sound
    });
    assert!(others.iter().all(|sound| *sound == whole));
}

#[test]
fn strength_brightens_pitch_moves_and_gain_only_scales() {
    let (mut player, plain) = (player(&Default::default()), Trigger::default);
    let brightness = |sound: &[f32]| {
        energy(&sound.windows(2).map(|x| x[1] - x[0]).collect::<Vec<_>>()) / energy(sound)
    };
    let [soft, usual, hard] =
        [0.25, 1.0, 4.0].map(|strength| first(&mut player, 0, &plain().strength(strength)));
    assert!(energy(&usual) > 10.0 * energy(&soft) && energy(&hard) > 10.0 * energy(&usual));
    assert!(
        brightness(&usual) > 1.1 * brightness(&soft)
            && brightness(&hard) > 1.05 * brightness(&usual)
    );

    let low = first(&mut player, 0, &plain().semitones(-12.0));
    let ring = |sound: &[f32], hz| amplitude_at(&sound[9600..14_400], RATE, hz);
    assert_abs_diff_eq!(ring(&low, 615.0) / ring(&usual, 1230.0), 1.0, epsilon = 0.05);
    assert!(brightness(&low) < 0.5 * brightness(&usual));
    assert_abs_diff_eq!(energy(&low) / energy(&usual), 1.0, epsilon = 0.3);
    assert_near(&first(&mut player, 0, &plain().gain(0.5)), &scaled(&usual, 0.5), 1e-7);
    assert_eq!(peak(&first(&mut player, 0, &plain().strength(0.0))), 0.0);
}

#[test]
fn pan_keeps_the_power() {
    let mut player = player(&Default::default());
    let middle = first(&mut player, 0, &Trigger::default());
    for (pan, gains) in [(-1.0, [2f32.sqrt(), 0.0]), (0.0, [1.0; 2]), (1.0, [0.0, 2f32.sqrt()])] {
        let (mut left, mut right) = (vec![f32::NAN; 999], vec![f32::NAN; 1000]);
        player.reset();
        player.trigger(0, &Trigger::default().pan(pan)).unwrap();
        player.render_stereo_into(&mut left, &mut right);
        assert_near(&left, &scaled(&middle[..999], gains[0]), 1e-6);
        assert_near(&right, &[scaled(&middle[..999], gains[1]), vec![0.0]].concat(), 1e-6);
    }
}

#[test]
fn the_faintest_hit_fades_to_make_room() {
    let mut player = player(&PlayerOptions::default().max_hits(1));
    let alone = first(&mut player, 0, &Trigger::default());
    player.reset();
    player.trigger(0, &Trigger::default()).unwrap();
    next(&mut player, 320);
    player.trigger(0, &Trigger::default().gain(0.0)).unwrap();
    let fading = next(&mut player, 640);
    assert!(energy(&fading[..32]) > 0.7 * energy(&alone[320..352]) && peak(&fading[288..]) == 0.0);
    assert_eq!(player.active_hits(), 1);
}

#[test]
fn nothing_allocates_even_in_a_flood_or_a_refusal() {
    let (mut player, mut block) = (player(&PlayerOptions::default().max_hits(4)), [[0.0; 100]; 2]);
    let allocations = allocation_counter::measure(|| {
        for n in 0..50 {
            (0..=n % 11).for_each(|k| {
                player.trigger(7 * k, &Trigger::default().semitones(k as f64)).unwrap()
            });
            let [left, right] = &mut block;
            player.render_stereo_into(left, right);
            assert!(player.active_hits() <= 8);
        }
        player.trigger(usize::MAX, &Trigger::default()).unwrap();
        assert!(player.trigger(0, &Trigger::default().pan(f64::NAN)).is_err());
        player.reset();
    });
    assert!(allocations.count_total == 0 && peak(&block[0]) > 0.0);
}

#[test]
fn mistakes_are_named() {
    let model = compact(&steps(1), timbre_bench::RATE);
    let refused = |options: PlayerOptions, cause| {
        assert_refused(Player::new(&model, RATE, &options), ErrorKind::InvalidOption, cause)
    };
    refused(PlayerOptions::default().max_hits(0), "max_hits");
    refused(PlayerOptions::default().variation(f64::NAN), "variation");
    let (mut player, plain) =
        (Player::new(&model, RATE, &Default::default()).unwrap(), Trigger::default);
    for (trigger, cause) in [
        (plain().strength(5.0), "strength"),
        (plain().semitones(25.0), "semitones"),
        (plain().gain(-1.0), "gain"),
    ] {
        assert_refused(player.trigger(0, &trigger), ErrorKind::InvalidOption, cause);
    }
    assert_eq!(player.active_hits(), 0);
}
