//! Noise and swings with known values, and the round trip.

use std::f64::consts::TAU;

use approx::{abs_diff_eq, assert_abs_diff_eq};
use proptest::{collection::vec, prelude::*};
use timbre_bench::{noise, sample, seeded};
use timbre_noise::{
    Band, ErrorKind, Expression, Fluctuation, Irregularity, Noise, Outline, SynthOptions, Track,
    Tremolo, TremoloShare, Vibrato, analyze, synthesize,
};

const RATE: f64 = 400.0;

/// A partial of constant level whose five segments have the same length.
fn level_outline(secs: f64) -> Outline {
    Outline::new(sample(secs, RATE, |_| 0.5), [0.2, 0.4, 0.6, 0.8].map(|share| share * secs))
}

fn steady(strength: f64, bandwidth_hz: f64, correlation: f64) -> Noise {
    Noise::new([Band::new(strength, bandwidth_hz); 5], correlation)
}

fn noisy(frequency_hz: f64, shimmer: Noise, jitter: Noise) -> Fluctuation {
    let mut partial = Fluctuation::new(frequency_hz);
    (partial.shimmer, partial.jitter) = (shimmer, jitter);
    partial
}

fn play(model: &Irregularity, outlines: &[Outline], seed: u64) -> Vec<Track> {
    synthesize(model, outlines, RATE, &SynthOptions::default().seed(seed)).unwrap()
}

fn measure(tracks: &[Track], outlines: &[Outline]) -> Irregularity {
    analyze(tracks, outlines, RATE, &Default::default()).unwrap()
}

/// One partial at 400 Hz that moves by these cents and decibels.
fn moving(secs: f64, cents: impl Fn(f64) -> f64, db: impl Fn(f64) -> f64) -> Irregularity {
    let amplitudes = sample(secs, RATE, |t| 0.5 * 10f64.powf(db(t) / 20.0));
    let frequencies_hz = sample(secs, RATE, |t| 400.0 * (cents(t) / 1200.0).exp2());
    measure(&[Track::new(amplitudes, frequencies_hz)], &[level_outline(secs)])
}

fn within(found: f64, expected: f64, share: f64) -> bool {
    (found / expected - 1.0).abs() <= share
}

/// The mean product of two series, the second of them `lag` frames later.
fn covariance(a: &[f32], b: &[f32], lag: usize) -> f64 {
    let mean = |values: &[f32]| values.iter().map(|&v| f64::from(v)).sum::<f64>() / a.len() as f64;
    let (mean_a, mean_b) = (mean(a), mean(b));
    let products =
        a.iter().zip(&b[lag..]).map(|(&a, &b)| (f64::from(a) - mean_a) * (f64::from(b) - mean_b));
    products.sum::<f64>() / (a.len() - lag) as f64
}

#[test]
fn drawn_noise_has_the_moments_of_its_equation() {
    let partial = |c| noisy(400.0, steady(0.1, 40.0, c), Noise::default());
    let model = Irregularity::new(Expression::default(), vec![partial(1.0), partial(0.6)]);
    let tracks = play(&model, &vec![level_outline(100.0); 2], 1);
    let [first, second] = [0, 1].map(|k| &tracks[k].amplitudes[..]);
    let power = covariance(second, second, 0);
    assert!(within(power.sqrt(), 0.05, 0.02));
    assert!(within(covariance(second, second, 1) / power, (-TAU * 40.0 / RATE).exp(), 0.03));
    assert!(within(covariance(first, second, 0) / power, 0.6, 0.03));
    assert!(tracks[1].frequencies_hz.iter().all(|&hz| hz == 400.0));
}

#[test]
fn the_attack_fades_into_the_sustain_from_its_middle() {
    let mut shimmer = steady(0.0, 200.0, 0.0);
    shimmer.attack.strength = 0.1;
    let model =
        Irregularity::new(Expression::default(), vec![noisy(400.0, shimmer, Noise::default())]);
    let amplitudes = &play(&model, &[level_outline(100.0)], 1)[0].amplitudes;
    let power = |from_secs: usize, to_secs: usize| {
        let part = &amplitudes[400 * from_secs..400 * to_secs];
        covariance(part, part, 0) / 0.05f64.powi(2)
    };
    assert!(power(0, 18) == 0.0 && power(40, 100) == 0.0);
    assert!(within(power(20, 30), 1.0, 0.1) && within(power(30, 40), 0.5, 0.1));
}

#[test]
fn a_short_release_keeps_its_noise() {
    let partial = noisy(400.0, steady(0.05, 100.0, 0.0), Noise::default());
    let model = Irregularity::new(Expression::default(), vec![partial]);
    let fading = sample(1.0, RATE, |t| ((1.0 - t) / 0.1).min(1.0).powi(3));
    let outlines = [Outline::new(fading, [0.0, 0.0, 0.9, 1.0])];
    for seed in 0..40 {
        let found = measure(&play(&model, &outlines, seed), &outlines);
        assert!(found.partials[0].shimmer.release.strength > 0.01, "{seed}");
    }
}

#[test]
fn a_seed_repeats_and_another_differs() {
    let partial = noisy(400.0, steady(0.1, 50.0, 0.5), steady(0.01, 50.0, 0.5));
    let (model, outlines) =
        (Irregularity::new(Expression::default(), vec![partial]), [level_outline(1.0)]);
    assert_eq!(play(&model, &outlines, 7), play(&model, &outlines, 7));
    assert_ne!(play(&model, &outlines, 7), play(&model, &outlines, 8));
}

#[test]
fn finds_a_vibrato_and_a_tremolo_at_rates_of_their_own() {
    let found = moving(3.0, |t| 40.0 * (TAU * 5.5 * t).sin(), |t| 3.0 * (TAU * 8.0 * t).cos());
    let (vibrato, tremolo) = (found.expression.vibrato.unwrap(), found.expression.tremolo.unwrap());
    assert!(within(vibrato.rate_hz, 5.5, 0.01) && within(vibrato.depth_cents, 40.0, 0.01));
    assert!(within(tremolo.rate_hz, 8.0, 0.01) && within(tremolo.depth_db, 3.0, 0.02));
    assert!(vibrato.delay_secs == 0.0 && within(found.partials[0].frequency_hz, 400.0, 1e-3));
    // If they were not taken out, the vibrato would read as 1.6% jitter and the tremolo as 24%
    // shimmer.
    assert!(found.partials[0].jitter.sustain.strength < 1e-4);
    assert!(found.partials[0].shimmer.sustain.strength < 1e-3);
}

#[test]
fn finds_when_a_vibrato_sets_in() {
    let mut expression = Expression::default();
    expression.vibrato = Some(Vibrato::new(6.0, 30.0, 1.2));
    let (model, outlines) =
        (Irregularity::new(expression, vec![Fluctuation::new(400.0)]), [level_outline(3.0)]);
    let vibrato = measure(&play(&model, &outlines, 0), &outlines).expression.vibrato.unwrap();
    assert_abs_diff_eq!(vibrato.delay_secs, 1.2, epsilon = 0.06);
    assert!(within(vibrato.depth_cents, 30.0, 0.02));
}

#[test]
fn a_long_unsteady_vibrato_keeps_its_depth_and_is_no_jitter() {
    let found = moving(30.0, |t| 40.0 * (TAU * 5.5 * t + 4.0 * (0.9 * t).sin()).sin(), |_| 0.0);
    let vibrato = found.expression.vibrato.unwrap();
    assert!(within(vibrato.rate_hz, 5.5, 0.02) && within(vibrato.depth_cents, 40.0, 0.05));
    assert!(
        vibrato.course.phases_rad.len() <= 8 && found.partials[0].jitter.sustain.strength < 2e-4
    );
}

#[test]
fn partials_that_swing_against_each_other_come_back() {
    let mut model = Irregularity::new(Expression::default(), vec![Fluctuation::new(400.0); 2]);
    model.expression.vibrato = Some(Vibrato::new(6.0, 20.0, 0.0));
    model.expression.tremolo = Some(Tremolo::new(6.0, 2.0, 0.0));
    model.partials[1].tremolo = TremoloShare::new(1.0, 0.5 * TAU);
    model.partials[1].tremolo.double_depth = 0.5;
    let outlines = vec![level_outline(2.0); 2];
    let tracks = play(&model, &outlines, 0);
    for (track, again) in tracks.iter().zip(play(&measure(&tracks, &outlines), &outlines, 0)) {
        assert!(track.amplitudes.iter().zip(again.amplitudes).all(|(a, b)| (a - b).abs() < 0.01));
    }
}

#[test]
fn drift_is_kept_and_is_neither_noise_nor_a_swing() {
    let found =
        moving(2.0, |t| 30.0 * (t.clamp(0.8, 1.2) - 1.0), |t| -10.0 * (t.clamp(0.8, 1.2) - 0.8));
    let Expression { vibrato, tremolo, drift_cents, .. } = found.expression;
    assert!(vibrato.is_none() && tremolo.is_none());
    assert_abs_diff_eq!(drift_cents[10] - drift_cents[0], 12.0, epsilon = 0.1);
    let partial = &found.partials[0];
    assert!(partial.drift_db[0].abs() < 0.05 && (partial.drift_db[5] + 2.0).abs() < 0.05);
    assert!(partial.shimmer.sustain.strength < 1e-4 && partial.jitter.sustain.strength < 1e-5);
}

#[test]
fn noise_alone_is_no_vibrato() {
    for seed in 0..30 {
        let draws = noise(801, seed);
        let wander = |t: f64| 100.0 * f64::from(draws[(t * RATE) as usize]);
        assert_eq!(moving(2.0, wander, |_| 0.0).expression.vibrato, None);
    }
}

#[test]
fn nonsense_is_named() {
    let outlines = [level_outline(1.0)];
    let refusal = |edit: fn(&mut Irregularity)| {
        let mut model = Irregularity::new(Expression::default(), vec![Fluctuation::new(400.0)]);
        edit(&mut model);
        let error = synthesize(&model, &outlines, RATE, &Default::default()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidModel);
        error.to_string()
    };
    let late = |m: &mut Irregularity| m.expression.vibrato = Some(Vibrato::new(5.0, 9.0, -1.0));
    assert!(refusal(late).starts_with("expression.vibrato.delay_secs"));
    assert!(
        refusal(|m| m.partials[0].jitter.release.strength = f64::NAN)
            .starts_with("partials[0].jitter.release.strength")
    );
    assert!(
        refusal(|m| m.partials[0].drift_db = vec![0.0, 1e9]).starts_with("partials[0].drift_db[1]")
    );
    assert!(refusal(|m| m.partials.clear()).starts_with("outlines"));
    let short = [Track::new(vec![0.5; 3], vec![400.0; 3])];
    assert!(
        analyze(&short, &outlines, RATE, &Default::default())
            .unwrap_err()
            .to_string()
            .starts_with("tracks[0]")
    );
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn noise_comes_back_in_every_segment(
        strengths in [0.05..0.15, 0.05..0.15, 0.05..0.15, 0.05..0.15, 0.05..0.15f64],
        (bandwidth_hz, correlation, seed) in (35.0..100.0, -0.9..0.9, any::<u64>()),
    ) {
        let noise = |scale: f64, c| Noise::new(strengths.map(|s| Band::new(scale * s, bandwidth_hz)), c);
        let partial = |hz, c| noisy(hz, noise(1.0, c), noise(0.05, c));
        let model = Irregularity::new(Expression::default(), vec![partial(400.0, 1.0), partial(800.0, correlation)]);
        let outlines = vec![level_outline(60.0); 2];
        let found = &measure(&play(&model, &outlines, seed), &outlines).partials[1];
        let given = &model.partials[1];
        for (found, given) in [(found.shimmer, given.shimmer), (found.jitter, given.jitter)] {
            prop_assert!(abs_diff_eq!(found.correlation, correlation, epsilon = 0.1));
            prop_assert!(within(found.sustain.bandwidth_hz, bandwidth_hz, 0.25));
            for (found, given) in found.bands().iter().zip(given.bands()) {
                prop_assert!(within(found.strength, given.strength, 0.15));
            }
        }
    }

    #[test]
    fn a_vibrato_comes_back_through_jitter(
        (rate_hz, depth_cents, seed) in (3.5..12.0, 15.0..100.0, any::<u64>()),
    ) {
        let partial = noisy(400.0, Noise::default(), steady(0.002, 100.0, 1.0));
        let mut model = Irregularity::new(Expression::default(), vec![partial]);
        model.expression.vibrato = Some(Vibrato::new(rate_hz, depth_cents, 0.0));
        let outlines = [level_outline(4.0)];
        let found = measure(&play(&model, &outlines, seed), &outlines).expression.vibrato.unwrap();
        prop_assert!(within(found.rate_hz, rate_hz, 0.01) && within(found.depth_cents, depth_cents, 0.05));
    }

    #[test]
    fn any_tracks_give_a_model_that_plays(
        frames in vec([level(), level(), level()], 1..300),
        mut split_secs in [0.0..1.0, 0.0..1.0, 0.0..1.0, 0.0..1.0f64],
        rate_hz in prop_oneof![Just(1e-3), 10.0..1000.0, Just(1e6)],
    ) {
        split_secs.sort_by(f64::total_cmp);
        let column = |i: usize| frames.iter().map(|frame| frame[i]).collect::<Vec<f32>>();
        let hz = column(2).iter().map(|value| value.min(1e6) * 1000.0).collect();
        let (tracks, outlines) = ([Track::new(column(0), hz)], [Outline::new(column(1), split_secs)]);
        let found = analyze(&tracks, &outlines, rate_hz, &Default::default()).unwrap();
        let again = &synthesize(&found, &outlines, rate_hz, &Default::default()).unwrap()[0];
        prop_assert!(again.amplitudes.iter().chain(&again.frequencies_hz).all(|v| v.is_finite() && *v >= 0.0));
    }
}

fn level() -> impl Strategy<Value = f32> {
    prop_oneof![4 => 0.0f32..1.0, 2 => Just(0.0), 1 => Just(1e-42), 1 => Just(1e18)]
}
