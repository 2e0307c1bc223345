//! The stereo image.

use approx::assert_abs_diff_eq;
use timbre_bench::{RATE, amplitude_at, mix, moving, noise, signal_to_error_db, sines, vibrato};
use timbre_stretch::edit_channels;

use crate::{EDITS, edited, middle, options, power_db, ratio};

fn side_to_mid_db(channels: &[Vec<f32>]) -> f64 {
    power_db(&mix(&channels[0], &channels[1], -1.0))
        - power_db(&mix(&channels[0], &channels[1], 1.0))
}

#[test]
fn the_ratio_of_side_to_mid_stays() {
    let voice = moving(1.0, 10, vibrato(200.0, 50.0));
    let later = [&[0.0; 20], &voice[..voice.len() - 20]].concat();
    let room = |seed| timbre_kernels::resample(noise(voice.len() / 8 + 1, seed), 8.0);
    let stereo = [mix(&voice, &room(1), 0.1), mix(&later, &room(2), 0.1)];
    for change in EDITS {
        let changed = edit_channels(&stereo, RATE, &options(change)).unwrap();
        assert_abs_diff_eq!(side_to_mid_db(&changed), side_to_mid_db(&stereo), epsilon = 0.5);
    }
}

#[test]
fn sources_that_are_panned_hard_stay_there() {
    let stereo = [sines(1.0, RATE, &[(300.0, 0.5)]), sines(1.0, RATE, &[(470.0, 0.1)])];
    let changed = edit_channels(&stereo, RATE, &options((4.0, 1.5))).unwrap();
    for (channel, wanted) in changed.iter().zip([[0.5, 0.0], [0.0, 0.1]]) {
        let found = [300.0, 470.0].map(|hz| amplitude_at(middle(channel), RATE, hz * ratio(4.0)));
        assert_abs_diff_eq!(found[..], wanted[..], epsilon = 0.002);
    }
}

#[test]
fn silent_and_opposite_channels_stay_so() {
    let left = moving(0.5, 10, vibrato(200.0, 50.0));
    let opposite: Vec<f32> = left.iter().map(|sample| -sample).collect();
    let channels = [left.clone(), opposite, vec![0.0; left.len()]];
    let changed = edit_channels(&channels, RATE, &options((-3.0, 1.2))).unwrap();
    assert!(signal_to_error_db(&edited(&left, (-3.0, 1.2)), &changed[0]) > 60.0);
    assert!(
        mix(&changed[0], &changed[1], 1.0).iter().chain(&changed[2]).all(|&sample| sample == 0.0)
    );
}
