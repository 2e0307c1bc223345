//! Envelopes with known corners, and the round trip.

use approx::assert_abs_diff_eq;
use proptest::{collection::vec, prelude::*};
use timbre_bench::figures::{assert_published, span};
use timbre_bench::{noise, sample, seeded};
use timbre_envelope::{
    Curve, Envelope, ErrorKind, Forms, Method, Options, SplitPoint, analyze, sharpen, synthesize,
};

const RATE: f64 = 500.0;

fn through(points: [(f64, f64); 4], duration_secs: f64) -> Envelope {
    Envelope::new(0.5, points.map(|(secs, level)| SplitPoint::new(secs, level)), duration_secs)
}

/// Adds noise with a standard deviation of `share` of the peak.
fn noisy(curve: &[f32], share: f32, seed: u64) -> Vec<f32> {
    let gain = 0.5 * share * 12f32.sqrt();
    curve.iter().zip(noise(curve.len(), seed)).map(|(a, n)| (a + gain * n).abs()).collect()
}

fn unrefined(method: Method) -> Options {
    Options::default().method(method).refine(false)
}

fn largest_difference(a: &[f32], b: &[f32]) -> f32 {
    assert_eq!(a.len(), b.len());
    assert!(a.iter().chain(b).all(|value| value.is_finite()));
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max)
}

#[test]
fn segments_follow_both_equations() {
    let mut envelope = through([(0.0, 0.0), (1.0, 1.0), (1.0, 1.0), (2.0, 0.0)], 2.0);
    envelope.forms = Forms::new([1.0, 2.0, 1.0, 0.5, 1.0]);
    let exponential = |n: f64, x: f64| (n * x).exp_m1() / n.exp_m1();
    let power = |n: f64, x: f64| (1.0 - (1.0 - x).powf(n)).powf(1.0 / n);
    let equations: [fn(f64, f64) -> f64; 2] = [exponential, power];
    for (curve, c) in [Curve::Exponential, Curve::Power].into_iter().zip(equations) {
        envelope.curve = curve;
        let level = |t: f64| if t < 1.0 { c(2.0, t) } else { 1.0 - c(0.5, t - 1.0) };
        let expected = sample(2.0 + 1.0 / RATE, RATE, |t| 0.5 * level(t));
        assert!(largest_difference(&synthesize(&envelope, RATE).unwrap(), &expected) < 1e-6);
    }
}

#[test]
fn the_percent_method_marks_its_four_levels() {
    let curve = synthesize(&through([(0.0, 0.0), (1.0, 1.0), (2.0, 1.0), (3.0, 0.0)], 3.0), RATE);
    let found = analyze(&curve.unwrap(), RATE, &unrefined(Method::Percent)).unwrap();
    for (found, expected) in found.split_secs().into_iter().zip([0.1, 0.9, 2.3, 2.9]) {
        assert_abs_diff_eq!(found, expected, epsilon = 1.5 / RATE);
    }
}

#[test]
fn the_slope_method_halves_the_error_of_the_percent_method_and_refining_lowers_it_again() {
    let mut means_ms = [const { Vec::new() }; 3];
    // With a level sustain the percent method is at its best.
    for (sustain_level, share) in [(1.0, 0.01), (1.0, 0.05), (0.8, 0.03), (0.5, 0.02)] {
        let methods = [unrefined(Method::Percent), unrefined(Method::Slope), Options::default()];
        let mut errors = [0.0; 3];
        for seed in 0..40 {
            let draws = noise(5, seed + 100);
            let [start, attack, sustain, release] = [(1, 0.12), (2, 0.1), (3, 0.9), (4, 0.2)]
                .map(|(i, mean)| mean * (1.0 + 1.4 * f64::from(draws[i])));
            let (top, end) = (start + attack, start + attack + sustain);
            let points = [(start, 0.0), (top, 1.0), (end, sustain_level), (end + release, 0.0)];
            let truth = through(points, end + release + 0.2);
            let curve = noisy(&synthesize(&truth, RATE).unwrap(), share, seed);
            for (error, options) in errors.iter_mut().zip(&methods) {
                let found = analyze(&curve, RATE, options).unwrap().split_secs();
                *error += found.iter().zip(points).map(|(a, b)| (a - b.0).abs()).sum::<f64>();
            }
        }
        let means @ [percent, slope, refined] = errors.map(|sum| 1e3 * sum / 160.0);
        assert!(slope <= 0.5 * percent && refined < slope);
        means_ms.iter_mut().zip(means).for_each(|(all, mean)| all.push(mean));
    }
    let [percent, slope, refined] = means_ms.map(|means| span(&means));
    assert_published("percent method are {} to {} ms", &percent, 1.0);
    assert_published("slope method {} to {} ms", &slope, 0.15);
    assert_published("refined ones {} to {} ms", &refined, 0.15);
}

#[test]
fn finds_the_release_of_a_damped_piano() {
    for (decay_secs, damped_secs) in [(0.4, 0.5), (0.5, 1.2), (2.0, 1.0), (0.3, 0.9)] {
        let level = |t: f64| {
            let damper = (-(t - damped_secs).max(0.0) / 0.04).exp();
            0.5 * (t / 0.01).min(1.0) * (-t / decay_secs).exp() * damper
        };
        let curve = noisy(&sample(damped_secs + 0.4, RATE, level), 0.001, 1);
        let miss = |options: Options| {
            analyze(&curve, RATE, &options).unwrap().start_of_release.time_secs - damped_secs
        };
        assert!(miss(unrefined(Method::Slope)).abs() < 0.015, "{decay_secs}");
        assert!(miss(Options::default()).abs() < 0.005, "{decay_secs}");
        assert!(miss(unrefined(Method::Percent)).abs() > 0.25);
    }
}

#[test]
fn copes_with_notes_that_lack_a_segment() {
    let fitted = |level: fn(f64) -> f64| {
        let curve = sample(2.0, RATE, level);
        let envelope = analyze(&curve, RATE, &Options::default()).unwrap();
        let miss = largest_difference(&curve, &synthesize(&envelope, RATE).unwrap());
        assert!(miss < 0.02, "{miss} {envelope:?}");
        envelope
    };
    let cut_off = fitted(|t| (t / 0.1).min(1.0));
    assert_abs_diff_eq!(cut_off.attack_secs(), 0.1, epsilon = 0.005);
    assert!(cut_off.release_secs() < 0.005);
    let from_full_level = fitted(|t| ((1.8 - t) / 0.3).clamp(0.0, 1.0));
    assert!(from_full_level.attack_secs() < 0.005);
    assert_abs_diff_eq!(from_full_level.release_secs(), 0.3, epsilon = 0.005);
    let swell = fitted(|t| (t / 1.9).powi(2).min((2.0 - t) / 0.1));
    assert_abs_diff_eq!(swell.start_of_release.time_secs, 1.9, epsilon = 0.01);
    let decay = fitted(|t| (-4.0 * t).exp());
    assert!(decay.attack_secs() < 0.005 && decay.sustain_secs() > 0.2);
    assert_eq!(fitted(|_| 0.25).amplitude, 0.25);
    assert_eq!(fitted(|_| 0.0).amplitude, 0.0);
}

#[test]
fn long_silence_around_a_note_changes_nothing() {
    let truth = through([(20.0, 0.0), (20.03, 1.0), (20.4, 0.8), (20.5, 0.0)], 60.0);
    for share in [0.0, 0.003] {
        let curve = noisy(&synthesize(&truth, RATE).unwrap(), share, 1);
        let found = analyze(&curve, RATE, &Options::default()).unwrap().split_secs();
        let right = found.iter().zip(truth.split_secs()).all(|(a, b)| (a - b).abs() < 0.005);
        assert!(right, "{share} {found:?}");
    }
}

#[test]
fn sharpening_undoes_a_blur() {
    let truth = through([(0.2, 0.0), (0.24, 1.0), (0.6, 0.5), (0.65, 0.0)], 1.0);
    let sharp = synthesize(&truth, RATE).unwrap();
    let window = |offset: f32| (-0.5 * (offset / 6.0).powi(2)).exp() / (6.0 * 2.506_628);
    let blur = |n: usize| sharp.iter().zip(0..).map(|(a, m)| a * window(m as f32 - n as f32)).sum();
    let blurred: Vec<f32> = (0..sharp.len()).map(blur).collect();
    let sharpened = sharpen(&blurred, RATE, 6.0 / RATE).unwrap();
    assert!(largest_difference(&sharpened, &sharp) < 0.5 * largest_difference(&blurred, &sharp));
    assert!(largest_difference(&sharpen(&sharp, RATE, 0.0).unwrap(), &sharp) < 1e-5);
    assert!(largest_difference(&sharpen(&[0.3; 50], RATE, 0.02).unwrap(), &[0.3; 50]) < 1e-5);
}

#[test]
fn nonsense_is_named() {
    let refusal = |edit: fn(&mut Envelope)| {
        let mut envelope = through([(0.1, 0.0), (0.2, 1.0), (0.8, 1.0), (0.9, 0.0)], 1.0);
        edit(&mut envelope);
        let error = synthesize(&envelope, RATE).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidModel);
        error.to_string()
    };
    assert!(
        refusal(|e| e.start_of_attack.time_secs = -1.0).starts_with("start_of_attack.time_secs")
    );
    assert!(refusal(|e| e.end_of_attack.time_secs = 0.0).starts_with("end_of_attack.time_secs"));
    assert!(refusal(|e| e.end_of_release.level = f64::NAN).starts_with("end_of_release.level"));
    assert!(refusal(|e| e.amplitude = f64::INFINITY).starts_with("amplitude"));
    assert!(refusal(|e| e.curve = Curve::Power).starts_with("forms.start"));

    let kind = |curve: &[f32], rate| analyze(curve, rate, &Options::default()).unwrap_err().kind();
    assert_eq!(kind(&[], RATE), ErrorKind::TooShort);
    assert_eq!(kind(&[0.0, f32::NAN], RATE), ErrorKind::NonFiniteInput);
    assert_eq!(kind(&[-1.0], RATE), ErrorKind::InvalidOption);
    assert_eq!(kind(&[1.0], 0.0), ErrorKind::InvalidOption);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn an_envelope_comes_back(
        (start, attack, sustain, release) in (0.0..0.3f64, 0.02..0.2f64, 0.6..2.0f64, 0.05..0.3f64),
        (level, bends) in (0.4..1.0, [-1.5..1.5, -1.5..1.5, -1.5..1.5]),
        power in any::<bool>(),
    ) {
        let (top, end) = (start + attack, start + attack + sustain);
        let points = [(start, 0.0), (top, 1.0), (end, level), (end + release, 0.0)];
        let mut truth = through(points, ((end + release + 0.1) * RATE).round() / RATE);
        let bends: [f64; 5] = [0.0, bends[0], bends[1], bends[2], 0.0];
        truth.curve = if power { Curve::Power } else { Curve::Exponential };
        truth.forms = Forms::new(if power { bends.map(|bend| (bend / 6.0).exp()) } else { bends });
        let curve = synthesize(&truth, RATE).unwrap();
        let found = analyze(&curve, RATE, &Options::default().curve(truth.curve)).unwrap();
        prop_assert!(largest_difference(&curve, &synthesize(&found, RATE).unwrap()) < 0.01);
        // A power curve that bends this way starts level, so no corner marks its start.
        let has_corners = !power || bends[3] >= 0.0;
        for (found, expected) in found.split_secs().into_iter().zip(truth.split_secs()) {
            prop_assert!(!has_corners || (found - expected).abs() < 0.01, "{found} for {expected}");
        }
    }

    #[test]
    fn any_curve_gives_a_valid_envelope(
        curve in vec(prop_oneof![Just(0.0f32), 0.0f32..1.0, Just(1e-42f32), Just(1e18f32)], 1..200),
        (percent, power, refine) in any::<(bool, bool, bool)>(),
    ) {
        let options = Options::default()
            .method(if percent { Method::Percent } else { Method::Slope })
            .curve(if power { Curve::Power } else { Curve::Exponential })
            .refine(refine);
        let again = synthesize(&analyze(&curve, RATE, &options).unwrap(), RATE).unwrap();
        prop_assert!(again.len() == curve.len() && again.iter().all(|a| a.is_finite() && *a >= 0.0));
    }
}
