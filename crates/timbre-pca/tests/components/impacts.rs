//! The impact model.

use std::f64::consts::TAU;

use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use timbre_bench::{amplitude_at, noise, sample, signal_to_error_db};
use timbre_kernels::energy;
use timbre_pca::impacts::{
    Hit, ImpactModel, Method, Options, Recording, SampleOptions, Scale, SynthOptions,
};
use timbre_pca::{ErrorKind, Matrix};

use crate::measures::{
    assert_natural, correlation, excess_correlation, first_at, learn, new_hits, peak, steps,
};
use crate::{assert_near, assert_refused, cancelling, cosine, noise_matrix, scaled};

const RATE: f64 = 16_000.0;

/// Four modes whose strengths and decays depend on the seed.
fn bar(seed: u64, secs: f64, rate_hz: f64) -> Vec<f32> {
    let luck: Vec<f64> = noise(9, seed)[1..].iter().map(|&value| 1.0 + f64::from(value)).collect();
    sample(secs, rate_hz, |t| {
        let mode = |(hz, luck): (f64, &[f64])| {
            0.2 * luck[0] * (-hz.sqrt() * luck[1] * t).exp() * (TAU * hz * t).sin()
        };
        [400.0, 1100.0, 2160.0, 3570.0].into_iter().zip(luck.chunks(2)).map(mode).sum()
    })
}

fn bars(count: u64) -> Vec<Vec<f32>> {
    (0..count).map(|seed| bar(1000 * seed, 0.3, RATE)).collect()
}

fn trim(sound: &[f32], rate_hz: f64) -> Recording {
    Recording::trim(sound, rate_hz).unwrap().unwrap()
}

fn play(model: &ImpactModel, hit: &Hit) -> Vec<f32> {
    model.synthesize(hit, model.sample_rate_hz(), &Default::default()).unwrap()
}

/// The signal-to-error ratio of `played` against `sound`, with their onsets aligned.
fn fidelity_db(sound: &[f32], played: &[f32]) -> f64 {
    let [a, b] = [sound, played].map(|sound| &sound[first_at(sound, 0.1)..][..3000]);
    signal_to_error_db(a, b)
}

#[test]
fn new_hits_are_like_the_recorded_ones() {
    let sounds = bars(8);
    let model = learn(&sounds, RATE, &Options::default());
    assert!(model.explained_variance().is_sorted() && model.explained_variance()[5] > 0.99);
    assert_natural(&new_hits(&model, 12), &sounds, RATE);
}

#[test]
fn new_hits_have_new_noise_and_keep_the_ring_and_the_crest() {
    let (sounds, rate_hz) = (steps(3), timbre_bench::RATE);
    let new = new_hits(&learn(&sounds, rate_hz, &Options::default()), 5);
    assert!(excess_correlation(&new, &sounds) < 0.1 && correlation(&new[0], &new[1]) < 0.35);
    assert_natural(&new, &sounds, rate_hz);
    for hit in &new {
        let tail = &hit[8820..];
        assert!(amplitude_at(tail, rate_hz, 1230.0) > 10.0 * amplitude_at(tail, rate_hz, 1290.0));
        let [found, recorded] =
            [hit, &sounds[0]].map(|hit| energy(hit).sqrt() / f64::from(peak(hit)));
        assert!((0.7..1.4).contains(&(found / recorded)), "{found} {recorded}");
    }
}

#[test]
fn a_recorded_hit_comes_back_by_every_method_and_scale() {
    let sounds = bars(4);
    for (temporal, spectral, scale) in [
        (Method::Pca, Method::Pca, Scale::Loudness),
        (Method::Ica, Method::Pca, Scale::Loudness),
        (Method::Ica, Method::Ica, Scale::Loudness),
        (Method::Pca, Method::Ica, Scale::Power),
    ] {
        let options = Options::default().temporal_method(temporal).spectral_method(spectral);
        let model = learn(&sounds, RATE, &options.scale(scale).temporal_bases(8));
        let hit = model.analyze(&trim(&sounds[2], RATE)).unwrap();
        assert_near(hit.coefficients.values(), model.hits()[2].coefficients.values(), 1e-3);
        let found_db = fidelity_db(&sounds[2], &play(&model, &hit));
        assert!(found_db > 25.0, "{temporal:?} {spectral:?} {scale:?}: {found_db}");
    }
}

#[test]
fn the_power_basis_of_one_mode_is_its_decay() {
    let sound = sample(0.3, RATE, |t| (-10.0 * t).exp() * (TAU * 2000.0 * t).sin());
    let model = learn(&[sound], RATE, &Options::default().scale(Scale::Power));
    let basis = &model.temporal_bases()[0];
    let known = (-20.0 * 20.0 * model.hop_secs()).exp();
    assert_abs_diff_eq!(f64::from(basis[30] / basis[10]) / known, 1.0, epsilon = 1e-3);
}

#[test]
fn an_unseen_hit_is_encoded() {
    let (model, unseen) = (learn(&bars(10), RATE, &Default::default()), bar(77_777, 0.3, RATE));
    let decoded = model.spectrogram(&model.analyze(&trim(&unseen, RATE)).unwrap()).unwrap();
    let own = learn(&[unseen], RATE, &Default::default());
    assert!(cosine(decoded.values(), own.spectrogram(&own.hits()[0]).unwrap().values()) > 0.995);
}

#[test]
fn lengths_rates_levels_offsets_and_lead_ins_are_brought_together() {
    let late = [vec![0.0; 5121], scaled(&bar(1, 0.5, RATE), 1e-3)].concat();
    let raised: Vec<f32> = bar(1, 0.4, 22_050.0).iter().map(|sample| sample + 0.3).collect();
    let hits = [trim(&bar(1, 0.3, 48_000.0), 48_000.0), trim(&late, RATE), trim(&raised, 22_050.0)];
    let model = ImpactModel::learn(&hits, &Default::default()).unwrap();
    assert_eq!(model.sample_rate_hz(), 48_000.0);
    let spectrograms: Vec<Matrix> =
        model.hits().iter().map(|h| model.spectrogram(h).unwrap()).collect();
    assert!(
        spectrograms.iter().all(|each| cosine(each.values(), spectrograms[0].values()) > 0.999)
    );

    let sound = model.synthesize(&model.hits()[1], 8000.0, &Default::default()).unwrap();
    assert!((23..27).contains(&first_at(&sound, 0.1)) && peak(&sound) < 1e-3);
    assert!(amplitude_at(&sound, 8000.0, 400.0) > 10.0 * amplitude_at(&sound, 8000.0, 480.0));
}

#[test]
fn one_hit_or_ten_copies_of_it_have_a_rank_of_one_and_still_vary() {
    for (count, method) in [(1, Method::Pca), (10, Method::Pca), (10, Method::Ica)] {
        let sounds = vec![bar(1, 0.3, RATE); count];
        let options = Options::default().spectral_bases(10).spectral_method(method);
        let model = learn(&sounds, RATE, &options);
        assert_eq!(model.rank(), 1);
        // Without its seed, a new hit keeps the recording's phases, and so shows what else has
        // changed.
        let mut hit = model.sample(1, &Default::default()).unwrap().remove(0);
        assert!(hit.seed.take().is_some());
        let found_db = fidelity_db(&sounds[0], &play(&model, &hit));
        assert!((5.0..35.0).contains(&found_db), "{found_db}");
    }
}

#[test]
fn variation_and_seed_choose_the_hits() {
    let model = learn(&bars(5), RATE, &Default::default());
    let draw = |count, variation, seed| {
        model.sample(count, &SampleOptions::default().variation(variation).seed(seed)).unwrap()
    };
    assert!(draw(2, 1.0, 1) == draw(5, 1.0, 1)[..2] && draw(2, 1.0, 1) != draw(2, 1.0, 2));
    let mean = draw(1, 0.0, 1).remove(0);
    assert_eq!(mean, draw(1, 0.0, 2)[0]);
    let closeness = |v| cosine(draw(1, v, 1)[0].coefficients.values(), mean.coefficients.values());
    assert!(closeness(0.3) > closeness(1.0) && closeness(1.0) > closeness(2.0));
    let loudest = model.hits().iter().map(|hit| hit.peak_amplitude).fold(0.0, f32::max);
    assert!(draw(50, 2.0, 1).iter().all(|hit| hit.peak_amplitude < 1.0001 * loudest));
}

#[test]
fn interpolation_leads_from_one_hit_to_the_other() {
    let hit = |peak, value| Hit::new(peak, Matrix::new(1, 1, vec![value]).unwrap());
    let between = |amount| hit(0.25, 1.0).interpolate(&hit(1.0, 3.0), amount).unwrap();
    assert_eq!([0.0, 0.5, 1.0].map(between), [hit(0.25, 1.0), hit(0.5, 2.0), hit(1.0, 3.0)]);
    assert_refused(
        hit(1.0, 1.0).interpolate(&hit(1.0, 1.0), 2.0),
        ErrorKind::InvalidOption,
        "amount",
    );
}

#[test]
fn a_few_samples_make_a_model_and_a_constant_makes_none() {
    for (len, rate_hz) in [(2, 1000.0), (7, RATE), (100, 192_000.0)] {
        let model = learn(&[noise(len, 1)], rate_hz, &Default::default());
        assert!(peak(&play(&model, &model.hits()[0])) > 0.0);
    }
    for sound in [&[0.5][..], &[0.0; 100], &[0.3; 100]] {
        assert_eq!(Recording::trim(sound, RATE).unwrap(), None);
    }
}

#[test]
fn mistakes_are_named() {
    use ErrorKind::{Cancelled, InvalidModel, InvalidOption, NonFiniteInput, TooLarge, TooShort};
    assert_refused(Recording::trim(&[], RATE), TooShort, "1 sample");
    assert_refused(Recording::trim(&[0.0, f32::NAN], RATE), NonFiniteInput, "sample 1");
    assert_refused(Recording::trim(&noise(21_000, 1), 1000.0), TooLarge, "20 s");
    assert_refused(ImpactModel::learn(&[], &Default::default()), TooShort, "no hit");
    let (hits, options) = ([trim(&bar(1, 0.05, RATE), RATE)], Options::default);
    for (options, kind, name) in [
        (options().temporal_bases(0), InvalidOption, "temporal_bases"),
        (options().spectral_bases(257), InvalidOption, "spectral_bases"),
        (options().window_secs(f64::NAN), InvalidOption, "window_secs"),
        (options().progress(cancelling()), Cancelled, ""),
    ] {
        assert_refused(ImpactModel::learn(&hits, &options), kind, name);
    }

    let model = ImpactModel::learn(&hits, &options()).unwrap();
    assert_refused(
        model.sample(1, &SampleOptions::default().variation(-1.0)),
        InvalidOption,
        "vari",
    );
    assert_refused(model.sample(usize::MAX, &Default::default()), InvalidOption, "count");
    assert_refused(
        model.spectrogram(&Hit::new(1.0, noise_matrix(99, 1, 1))),
        InvalidModel,
        "99 rows",
    );
    let (mut hit, cancel) =
        (model.hits()[0].clone(), SynthOptions::default().progress(cancelling()));
    assert_refused(model.synthesize(&hit, 0.0, &Default::default()), InvalidOption, "sample_rate");
    assert_refused(model.synthesize(&hit, RATE, &cancel), Cancelled, "");
    hit.coefficients[0][0] = f32::NAN;
    assert_refused(model.synthesize(&hit, RATE, &cancel), InvalidModel, "coefficients[0][0]");
}

proptest! {
    #![proptest_config(timbre_bench::seeded(12))]

    #[test]
    fn a_hit_comes_back_at_any_level(seed: u64, decades in -30i32..10, lead in 0usize..999) {
        let sound = [vec![0.0; lead], scaled(&bar(seed, 0.3, RATE), 10f32.powi(decades))].concat();
        let model = learn(&[sound.clone(), bar(!seed, 0.2, RATE)], RATE, &Default::default());
        let found_db = fidelity_db(&sound, &play(&model, &model.hits()[0]));
        assert!(found_db > 25.0, "{found_db}");
    }
}
