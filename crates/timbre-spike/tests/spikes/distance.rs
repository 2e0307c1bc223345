//! The distance between codes.

use approx::{abs_diff_eq, assert_abs_diff_eq};
use proptest::{collection::vec, prelude::*};
use timbre_bench::{RATE, seeded, tone};
use timbre_spike::{
    Code, DistanceOptions, Options, Spike, analyze, distance, distance_matrix, matching,
};

/// Values on a coarse grid, so that ties are common.
fn codes(sizes: std::ops::Range<usize>) -> impl Strategy<Value = Code> {
    let spike = (0..9, 1..9, -4..5).prop_map(|(time, hz, amplitude)| {
        Spike::new(0.1 * f64::from(time), 100.0 * f64::from(hz), f64::from(amplitude))
    });
    vec(spike, sizes).prop_map(|spikes| Code::new(spikes, 1.0))
}

/// The documented sum for τ = 0.5, φ = 0.3 and T = 2 s, where `larger[k]` has `partners[k]`.
fn plain_cost(larger: &[Spike], smaller: &[Spike], partners: &[Option<usize>]) -> f64 {
    let full = larger.iter().chain(smaller).map(|s| s.amplitude.abs()).fold(1e-9, f64::max);
    let moved = |a: &Spike, b: &Spike| {
        0.5 * (a.time_secs - b.time_secs).abs() / 2.0
            + 0.3 * (a.frequency_hz / b.frequency_hz).ln().abs() / 360f64.ln()
    };
    let cost = |(a, partner): (&Spike, &Option<usize>)| match partner.map(|k| &smaller[k]) {
        Some(b) => moved(a, b) + 0.2 * (a.amplitude.abs() - b.amplitude.abs()).abs() / full,
        None => {
            let nearest = smaller.iter().map(|b| moved(a, b)).reduce(f64::min);
            nearest.unwrap_or(0.8) + 0.2 * a.amplitude.abs() / full
        }
    };
    larger.iter().zip(partners).map(cost).sum::<f64>() / larger.len().max(1) as f64
}

/// The least `cost` over all orders of `partners[from..]`.
fn brute_force(
    partners: &mut [Option<usize>],
    from: usize,
    cost: &impl Fn(&[Option<usize>]) -> f64,
) -> f64 {
    let mut least = cost(partners);
    for other in from..partners.len() {
        partners.swap(from, other);
        least = least.min(brute_force(partners, from + 1, cost));
        partners.swap(from, other);
    }
    least
}

fn weights() -> DistanceOptions {
    DistanceOptions::default().time_weight(0.5).frequency_weight(0.3).time_scale_secs(2.0)
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn small_codes_match_brute_force(a in codes(0..7), b in codes(0..7)) {
        let (larger, smaller) = if a.spikes.len() < b.spikes.len() { (b, a) } else { (a, b) };
        let cost = |partners: &[_]| plain_cost(&larger.spikes, &smaller.spikes, partners);
        let mut partners: Vec<_> =
            (0..larger.spikes.len()).map(|k| (k < smaller.spikes.len()).then_some(k)).collect();
        let found = matching(&larger, &smaller, &weights()).unwrap();
        prop_assert!(abs_diff_eq!(found.distance, brute_force(&mut partners, 0, &cost), epsilon = 1e-12));
        prop_assert!(abs_diff_eq!(found.distance, cost(&found.partners), epsilon = 1e-12));
    }

    #[test]
    fn it_is_symmetric_and_zero_for_equal_codes(a in codes(0..60), b in codes(0..60)) {
        let [there, back] = [(&a, &b), (&b, &a)].map(|(a, b)| matching(a, b, &weights()).unwrap());
        prop_assert_eq!(there.distance, back.distance);
        let pairs = there.partners.iter().enumerate().filter_map(|(k, to)| Some((k, (*to)?)));
        prop_assert_eq!(pairs.clone().count(), a.spikes.len().min(b.spikes.len()));
        prop_assert!(pairs.clone().all(|(k, partner)| back.partners[partner] == Some(k)));

        let reversed = Code::new(a.spikes.iter().rev().copied().collect(), 1.0);
        prop_assert_eq!(distance(&a, &reversed, &weights()).unwrap(), 0.0);
    }

    #[test]
    fn in_time_alone_the_best_pairing_keeps_the_order(a in codes(99..100), b in codes(99..100)) {
        let [first, second] = [&a, &b].map(|code| {
            let mut times: Vec<_> = code.spikes.iter().map(|spike| spike.time_secs).collect();
            times.sort_by(f64::total_cmp);
            times
        });
        let sum: f64 = first.iter().zip(second).map(|(a, b)| (a - b).abs()).sum();
        let in_time = DistanceOptions::default().time_weight(1.0).frequency_weight(0.0);
        prop_assert!(abs_diff_eq!(distance(&a, &b, &in_time).unwrap(), sum / 99.0, epsilon = 1e-12));
    }
}

#[test]
fn a_shorter_code_of_a_sound_is_nearer_than_another_sound_and_silence_is_far() {
    let encode = |sound: &[f32], count| analyze(sound, RATE, &Options::default().count(count));
    let [low, high] = [220.0, 1760.0].map(|hz| tone(hz)[..8000].to_vec());
    let codes = [encode(&low, 64), encode(&low, 48), encode(&high, 64), encode(&[0.0], 64)];
    let codes = codes.map(Result::unwrap);
    let matrix = distance_matrix(&codes, &Default::default()).unwrap();
    assert!(matrix[0][0] == 0.0 && matrix[0].is_sorted_by(|a, b| 2.0 * a < *b), "{matrix:?}");
    assert_eq!(matrix, matrix.transposed());
    assert_eq!(matrix[1][2], distance(&codes[1], &codes[2], &Default::default()).unwrap() as f32);
}

#[test]
fn gain_counts_unless_it_is_ignored() {
    let [soft, loud] = [0.5, -2.0].map(|size| Code::new(vec![Spike::new(0.0, 440.0, size)], 1.0));
    assert_abs_diff_eq!(
        distance(&soft, &loud, &Default::default()).unwrap(),
        0.25,
        epsilon = 1e-12
    );
    assert_eq!(distance(&soft, &loud, &DistanceOptions::default().ignore_gain(true)).unwrap(), 0.0);
}
