//! An HLA to an MDA and back.

use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use timbre_attributes::{
    EnvelopeTrends, ErrorKind, Hla, Mda, SpectralEnvelope, Trend, Vibrato, hla, mda,
};
use timbre_bench::{RATE, cents, mix, noise, sample, seeded, series, sines};

use crate::{analyzed, level_db, note, partials, play, steady_noise, within};

fn reduce(model: &Hla) -> Mda {
    mda::analyze(model, &Default::default()).unwrap()
}

fn expand(model: &Mda) -> Hla {
    mda::synthesize(model, &Default::default()).unwrap()
}

fn plain() -> Mda {
    let spectrum = SpectralEnvelope::new(0.2, 4.0, 0.3, 0.4, 0.3, 0.2);
    Mda::new(220.0, 20, spectrum, EnvelopeTrends::new(0.05, 1.0, 0.2))
}

#[test]
fn a_stiff_string_keeps_its_stretch_and_a_pipe_gets_none() {
    let found = |beta| {
        let sound = mix(&sines(1.0, RATE, &series(196.0, beta, 20)), &noise(44_100, 1), 0.01);
        reduce(&analyzed(&sound))
    };
    let (string, pipe) = (found(4e-4), found(0.0));
    assert!(within(string.inharmonicity, 4e-4, 0.02) && cents(string.f0_hz, 196.0) < 0.5);
    assert!(pipe.inharmonicity == 0.0 && cents(pipe.f0_hz, 196.0) < 0.1);
}

#[test]
fn weak_noisy_partials_do_not_spoil_the_strong_ones() {
    let mut model = note(220.0, 60, 1.0);
    for (k, partial) in model.partials.iter_mut().enumerate() {
        let weak = k >= 8;
        partial.shimmer = steady_noise(if weak { 0.5 } else { 0.005 }, 110.0, 0.0);
        if weak {
            partial.envelope.amplitude = 2e-5;
            partial.envelope.end_of_attack.time_secs = 0.8;
        }
    }
    let again = expand(&reduce(&model));
    for strong in &again.partials[..3] {
        assert_abs_diff_eq!(strong.envelope.attack_secs(), 0.05, epsilon = 0.02);
        assert!(strong.shimmer.sustain.strength < 0.01);
    }
    assert!(again.partials[50].shimmer.sustain.strength > 0.25);
}

#[test]
fn a_knock_below_the_fundamental_is_kept() {
    let hiss = noise(44_100, 1);
    let thump = |t: f64| {
        let mean: f32 = hiss[(t * 40_000.0) as usize..][..150].iter().sum::<f32>() / 150.0;
        5.0 * f64::from(mean) * (-25.0 * t).exp()
    };
    let string =
        sample(1.0, RATE, |t| 0.2 * (-3.0 * t).exp() * (t * 2000.0 * std::f64::consts::TAU).sin());
    let model = reduce(&analyzed(&mix(&string, &sample(1.0, RATE, thump), 1.0)));
    // 25 nepers a second.
    assert!(
        within(model.knock.as_ref().unwrap().decay_db_per_sec, 217.0, 0.3),
        "{:?}",
        model.knock
    );
    let mut bands = expand(&model);
    bands.partials.retain(|partial| partial.harmonic.is_none());
    assert_abs_diff_eq!(
        level_db(&play(&bands)),
        level_db(&sample(1.0, RATE, thump)),
        epsilon = 2.0
    );
}

#[test]
fn a_vibrato_comes_back_through_audio() {
    let mut model = note(330.0, 10, 1.5);
    model.expression.vibrato = Some(Vibrato::new(5.5, 40.0, 0.0));
    let again = analyzed(&play(&expand(&reduce(&analyzed(&play(&model))))));
    let vibrato = again.expression.vibrato.unwrap();
    assert!(within(vibrato.rate_hz, 5.5, 0.05) && within(vibrato.depth_cents, 40.0, 0.05));
}

#[test]
fn variations_differ_but_keep_their_level_and_have_no_stray_partial() {
    let mut model = plain();
    let error = &mut model.error;
    (error.amplitude_db, error.attack_secs, error.release_secs) = (20.0, 5.0, 5.0);
    (error.level_db, error.form, error.noise_db) = (20.0, 20.0, 20.0);
    let vary = |seed| {
        mda::synthesize(&model, &mda::SynthOptions::default().variation(1.0).seed(seed)).unwrap()
    };
    let base = expand(&model);
    assert!(vary(1) == vary(1) && vary(1) != vary(2) && vary(1) != base);
    for seed in 0..20 {
        let varied = vary(seed);
        assert_abs_diff_eq!(level_db(&play(&varied)), level_db(&play(&base)), epsilon = 0.1);
        let pairs = || varied.partials.iter().zip(&base.partials);
        let gains_db: Vec<f64> = pairs()
            .map(|(a, b)| 20.0 * (a.envelope.amplitude / b.envelope.amplitude).log10())
            .collect();
        assert!(gains_db[1..].windows(3).all(|db| (db[1] - 0.5 * (db[0] + db[2])).abs() < 0.5));
        for (varied, base) in pairs() {
            assert_eq!(varied.frequency_hz, base.frequency_hz);
            assert!(within(varied.envelope.attack_secs(), 0.05, 0.3));
        }
    }
}

#[test]
fn a_sound_with_no_pitch_is_refused_clearly() {
    for sound in [noise(20_000, 1), vec![0.0; 20_000]] {
        let error = mda::analyze(&analyzed(&sound), &Default::default()).unwrap_err();
        assert!(error.kind() == ErrorKind::NoPitch && error.to_string().contains("needs a pitch"));
    }
}

#[test]
fn nonsense_is_named() {
    let refusal = |edit: fn(&mut Mda)| {
        let mut model = plain();
        edit(&mut model);
        mda::synthesize(&model, &Default::default()).unwrap_err().to_string()
    };
    assert!(
        refusal(|m| m.envelope.attack_secs.first = -0.1).starts_with("envelope.attack_secs.first")
    );
    assert!(refusal(|m| m.jitter.sustain_db.bend = f64::NAN).starts_with("jitter.sustain_db.bend"));
    assert!(refusal(|m| m.spectrum.brightness = 0.0).starts_with("spectrum.brightness"));
    assert!(refusal(|m| m.partial_count = u32::MAX).starts_with("partial_count"));
    assert!(refusal(|m| m.f0_hz = 0.0).starts_with("f0_hz"));
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn an_mda_comes_back_from_its_hla(
        (f0_hz, inharmonicity, count) in (50.0..1000.0, 1e-5..1e-3, 12..40u32),
        (later_secs, fall_db, noise_db) in (0.0..0.02, -6.0..0.0, -60.0..-30.0),
    ) {
        let mut model = plain();
        (model.f0_hz, model.inharmonicity, model.partial_count) = (f0_hz, inharmonicity, count);
        model.duration_secs = 1.5;
        model.envelope.attack_secs.per_octave = later_secs;
        model.envelope.start_of_release_db = Trend::new(-3.0, fall_db, 0.0);
        model.shimmer.sustain_db = Trend::new(noise_db, 2.0, 0.3);
        let found = reduce(&expand(&model));
        prop_assert!(cents(found.f0_hz, f0_hz) < 0.01 && within(found.inharmonicity, inharmonicity, 0.001));
        prop_assert!(within(found.spectrum.amplitude, 0.2, 0.02) && within(found.spectrum.brightness, 4.0, 0.02));
        for k in [1.0, 4.0, 12.0] {
            let same = |of: fn(&Mda) -> Trend, limit: f64| (of(&found).at(k) - of(&model).at(k)).abs() < limit;
            prop_assert!(same(|m| m.envelope.attack_secs, 1e-4));
            prop_assert!(same(|m| m.envelope.start_of_release_db, 0.5));
            prop_assert!(same(|m| m.shimmer.sustain_db, 0.1));
        }
    }

    #[test]
    fn any_partials_give_an_mda_that_plays_or_have_no_pitch(given in crate::hla::any_partials()) {
        match mda::analyze(&hla::analyze(&given, &Default::default()).unwrap(), &Default::default()) {
            Ok(found) => prop_assert_eq!(partials(&expand(&found)).duration_secs(), given.duration_secs()),
            Err(error) => prop_assert_eq!(error.kind(), ErrorKind::NoPitch),
        }
    }
}
