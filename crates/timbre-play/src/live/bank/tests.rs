use std::array::from_fn;
use std::f64::consts::TAU;

use approx::assert_abs_diff_eq;

use super::*;
use crate::live::lanes::{Fields, Row};

/// The amplitude and frequency of partial `k` at the end of a frame, from the `noise` before it.
fn reference(frame: &Frame<'_>, noise: &Noise, k: usize) -> [f64; 2] {
    let presence = f64::from(frame.traits[0].presence[k]);
    let lane = |value: &mut f64, lanes: &Lanes| *value = f64::from(lanes[k]) / presence;
    let (mut traits, mut row) = (Traits::<f64>::default(), Row::<f64>::default());
    traits.zip(&frame.traits[0], lane);
    row.zip(&frame.released.unwrap_or(frame.held)[0], lane);
    let centre =
        traits.ratio * f64::from(frame.fundamental) + traits.fixed_hz * f64::from(frame.hertz);
    let [flutter, knock] =
        [1.0 - traits.noisy, traits.noisy].map(|share| 1.0 + share * f64::from(frame.noise - 1.0));
    let mut bits = noise.bits[k];
    let [shimmer, jitter] = [0, 1].map(|i| {
        let mut value = f64::from(noise.values[i][k]);
        if let Some(common) = frame.common {
            bits ^= bits << 13;
            bits ^= bits >> 17;
            bits ^= bits << 5;
            let sum: f64 = bits.to_le_bytes().into_iter().map(f64::from).sum();
            let (own, c) = ((sum - 510.0) / (256.0 / 3f64.sqrt()), traits.correlations[i]);
            let pole = (-TAU * row.bandwidths[i] * centre * frame.len as f64).exp();
            let white = (1.0 - c * c).sqrt() * own + c * f64::from(common[i]);
            value = pole * value + (1.0 - pole * pole).sqrt() * white;
        }
        (1.0 + flutter * row.strengths[i] * value).abs()
    });
    let tremolo_db: f64 = (0..4).map(|i| traits.tremolo[i] * f64::from(frame.tremolo_db[i])).sum();
    let db = tremolo_db + traits.octaves * f64::from(frame.tilt_db)
        - traits.decay_db_per_sec * f64::from(frame.overtime_secs);
    let frequency = (centre * f64::from(frame.detune) * jitter).min(0.5);
    let fade = ((0.499 - frequency) / 0.009).clamp(0.0, 1.0);
    let release = if frame.released.is_some() { row.amplitude } else { 1.0 };
    let plain = f64::from(frame.held[0].amplitude[k] * frame.gain);
    [plain * knock * release * 10f64.powf(db / 20.0) * shimmer * fade, frequency]
}

#[test]
fn frames_match_a_plain_loop_and_join_without_a_step() {
    timbre_kernels::on_every_backend!(simd => {
        let (mut random, mut bank) = (Random::new(1, 2), Bank::new(1));
        bank.add_group([0.25; GROUP], &mut random);
        let mut draw = |low: f32, high: f32| low + (high - low) * random.uniform() as f32;
        let mut played = 0;
        for step in 0..200 {
            let mut traits: Traits = Traits::default();
            traits.zip(&Traits::default(), |lanes, ()| *lanes = from_fn(|_| draw(0.0, 0.45)));
            traits.presence = from_fn(|_| draw(0.5, 1.0));
            let [held, released] = [Row::<Lanes>::default(); 2].map(|mut row| {
                row.zip(&Row::default(), |lanes, ()| *lanes = from_fn(|_| draw(0.01, 0.1)));
                [row]
            });
            let frame = Frame {
                len: 20,
                traits: &[traits],
                held: &held,
                released: (step % 2 == 0).then_some(&released),
                fundamental: draw(0.1, 0.9),
                hertz: 0.01,
                detune: draw(0.9, 1.1),
                gain: draw(1.0, 10.0),
                noise: draw(0.0, 2.0),
                tilt_db: draw(-6.0, 6.0),
                overtime_secs: draw(0.0, 10.0),
                tremolo_db: from_fn(|_| draw(-3.0, 3.0)),
                common: (step % 3 > 0).then(|| from_fn(|_| draw(-2.0, 2.0))),
            };
            let (noise, mut before, mut after) = (bank.noises[0], [0.0], [0.0]);
            bank.add(1, &mut [0.0; 19][..played.max(1) - 1]);
            bank.add(played, &mut before);
            aim_with(simd, &mut bank, played, &frame);
            bank.add(0, &mut after);
            assert_abs_diff_eq!(before[0], after[0], epsilon = 1e-4);

            let sweeps = bank.sweeps[0];
            for k in 0..GROUP {
                let [amplitude, frequency] = reference(&frame, &noise, k);
                let reached = sweeps.amplitude[k] + 20.0 * sweeps.slope[k];
                assert_abs_diff_eq!(f64::from(reached), amplitude, epsilon = 1e-4);
                let reached = sweeps.frequency[k] + 40.0 * sweeps.curve[k];
                assert_abs_diff_eq!(f64::from(reached), frequency, epsilon = 1e-5);
            }
            played = 1 + step % 20;
        }
    });
}

#[test]
fn noise_is_standard_and_white() {
    timbre_kernels::on_every_backend!(simd => {
        let mut bits = from_fn(|k| 0x9e37_79b9_u32.wrapping_mul(k as u32 + 1));
        let draws: Vec<Lanes> = (0..20_000).map(|_| normal(simd, &mut bits).to_array()).collect();
        let values = draws.as_flattened();
        let mean_product = |lag: usize| {
            values.iter().zip(&values[lag..]).map(|(a, b)| a * b).sum::<f32>() / values.len() as f32
        };
        assert_abs_diff_eq!(mean_product(0), 1.0, epsilon = 0.02);
        assert!([1, GROUP, 2 * GROUP].iter().all(|&lag| mean_product(lag).abs() < 0.02));
    });
}
