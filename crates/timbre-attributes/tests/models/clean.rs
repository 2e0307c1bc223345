//! Models must add no noise to a clean sound, and must keep the beats and breath of one that has
//! them.

use std::f64::consts::TAU;

use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use timbre_attributes::{
    Attribute, Beat, Hla, Model, Movement, Residual, ResidualBand, Tremolo, ida, mda,
};
use timbre_bench::{RATE, amplitude_at, cut, gap_db, mix, noise, sample, seeded, series, sines};

use crate::{analyzed, level_db, note, play, through_audio, within};

/// The sound resynthesised from its HLA, and from its MDA.
fn copies(sound: &[f32]) -> [Vec<f32>; 2] {
    let hla = analyzed(sound);
    let small = mda::analyze(&hla, &Default::default()).unwrap();
    [play(&hla), play(&mda::synthesize(&small, &Default::default()).unwrap())]
}

/// Fades in and out over 50 ms.
fn shaped(mut sound: Vec<f32>) -> Vec<f32> {
    let len = sound.len();
    for (n, sample) in sound.iter_mut().enumerate() {
        *sample *= (n.min(len - n) as f32 / 2205.0).min(1.0);
    }
    sound
}

/// The amplitude at `hz` in each 40 ms.
fn course(sound: &[f32], hz: f64) -> Vec<f64> {
    sound.chunks_exact(1764).map(|part| amplitude_at(part, RATE, hz)).collect()
}

/// The amplitude at `hz` in the middle two seconds, under a window that resolves close frequencies.
fn line(sound: &[f32], hz: f64) -> f64 {
    amplitude_at(cut(sound, 0.5, 2.5), RATE, hz)
}

#[test]
fn two_tones_3_hz_apart_come_back_beating_over_a_clean_floor() {
    for (hz, ratio) in [(440.0, 1.0), (440.0, 0.5), (196.0, 0.8), (1200.0, 1.0)] {
        let sound = shaped(sines(3.0, RATE, &[(hz, 0.3), (hz + 3.0, 0.3 * ratio)]));
        for copy in copies(&sound) {
            let [wanted, found] = [&sound, &copy].map(|sound| course(cut(sound, 0.3, 2.7), hz));
            let worst = wanted.iter().zip(found).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
            assert!(worst < 0.08, "{worst} at {hz} Hz");
            let between =
                (0..12).map(|k| gap_db(cut(&copy, 0.3, 2.7), hz * (f64::from(k) + 0.5), hz));
            let floor_db = 10.0 * between.map(|db| 10f64.powf(0.1 * db)).sum::<f64>().log10();
            assert!(floor_db < level_db(&sound) - 50.0, "{floor_db} dB at {hz} Hz");
        }
    }
}

#[test]
fn each_harmonic_of_two_reeds_beats_at_its_own_rate_in_every_model() {
    let reed =
        |hz: f64, gain: f64| series(hz, 0.0, 6).into_iter().map(move |(hz, a)| (hz, gain * a));
    let parts: Vec<_> = reed(330.0, 1.0).chain(reed(333.0, 0.6)).collect();
    let sound = shaped(sines(3.0, RATE, &parts));
    let hla = analyzed(&sound);
    let instrument = ida::analyze(&[ida::Note::new(&hla).unwrap()], &Default::default()).unwrap();
    let f0_hz = hla.summary().unwrap().f0_hz.unwrap();
    let played = play(&ida::synthesize(&instrument, f0_hz, &Default::default()).unwrap());
    for copy in copies(&sound).into_iter().chain([played]) {
        for k in [1.0, 2.0, 4.0] {
            assert_abs_diff_eq!(
                line(&copy, 333.0 * k) / line(&copy, 330.0 * k),
                0.6,
                epsilon = 0.1
            );
        }
    }
}

#[test]
fn a_tremolo_is_no_beat() {
    for (count, depth_db) in [(1, 2.0), (1, 6.0), (8, 4.0)] {
        let mut model = note(440.0, count, 2.0);
        model.expression.tremolo = Some(Tremolo::new(5.0, depth_db, 0.0));
        let found = analyzed(&play(&model));
        assert!(found.partials.iter().take(count as usize).all(|partial| partial.beat.is_none()));
        assert!(within(found.expression.tremolo.unwrap().depth_db, depth_db, 0.1));
    }
}

#[test]
fn a_clean_pluck_comes_back_with_no_burst() {
    for (f0_hz, lead_secs) in [(110.0, 0.05), (330.0, 0.0), (330.0, 0.05), (880.0, 0.02)] {
        let sound = sample(1.5, RATE, |t| {
            let t = (t - lead_secs).max(0.0);
            let harmonic = |k: f64| 0.2 / k * (-(2.0 + k) * t).exp() * (TAU * k * f0_hz * t).sin();
            (1..=12).map(f64::from).map(harmonic).sum::<f64>() * (t / 0.002).min(1.0)
        });
        for copy in copies(&sound) {
            let after = cut(&copy, lead_secs + 0.03, lead_secs + 0.2);
            for k in [1.5, 3.5, 7.5, 11.5, 16.5] {
                let db = gap_db(after, k * f0_hz, f0_hz) - level_db(after);
                assert!(db < -60.0, "{db} dB at {k} times {f0_hz} Hz");
            }
        }
    }
}

#[test]
fn a_thump_stays_as_short_as_it_was_and_in_its_own_bands() {
    // So short a noise varies in level from seed to seed, so several are summed.
    let mut powers = [[0.0; 3]; 3];
    for seed in 0..6 {
        // Noise under about 2 kHz, which falls by 60 dB in 0.1 s.
        let mut thump = noise(22_100, seed);
        for _ in 0..3 {
            thump = thump.windows(12).map(|near| near.iter().sum::<f32>() / 12.0).collect();
        }
        thump.iter_mut().zip(0..).for_each(|(sample, n)| *sample *= (-n as f32 / 640.0).exp());
        let string = sample(0.5, RATE, |t| 0.3 * (-8.0 * t).exp() * (TAU * 700.0 * t).sin());
        let sound = mix(&string, &thump, 0.5);
        let [hla, mda] = copies(&sound);
        for (powers, sound) in powers.iter_mut().zip([sound, hla, mda]) {
            for (power, (secs, hz)) in
                powers.iter_mut().zip([(0.0, 1400.0), (0.1, 1400.0), (0.0, 8000.0)])
            {
                *power += 10f64.powf(0.1 * gap_db(cut(&sound, secs, secs + 0.05), hz, 1400.0));
            }
        }
    }
    let [[wanted_db, ..], copies @ ..] =
        powers.map(|powers| powers.map(|power| 10.0 * power.log10()));
    for ([first_db, later_db, high_db], fall_db) in copies.into_iter().zip([40.0, 30.0]) {
        assert_abs_diff_eq!(first_db, wanted_db, epsilon = 5.0);
        assert!(
            later_db < wanted_db - fall_db && high_db < wanted_db - 25.0,
            "{later_db}, {high_db}, {wanted_db}"
        );
    }
}

#[test]
fn a_thump_is_not_drawn_out_over_a_slow_attack() {
    let thump: Vec<f32> =
        noise(44_100, 1).iter().zip(0..).map(|(x, n)| x * (-n as f32 / 400.0).exp()).collect();
    let string = sample(1.0, RATE, |t| 0.3 * (-3.0 * t).exp() * (TAU * 700.0 * t).sin());
    let sound = mix(&string, &thump, 0.3);
    let mut model = analyzed(&sound);
    model.set(Attribute::AttackSecs, 0.4).unwrap();
    let db = gap_db(cut(&play(&model), 0.1, 0.5), 3150.0, 700.0)
        - gap_db(cut(&sound, 0.0, 0.03), 3150.0, 700.0);
    assert!(db < -20.0, "{db} dB");
}

#[test]
fn known_breath_is_kept_within_2_db_in_each_octave() {
    let white = noise(132_301, 1);
    let dull: Vec<f32> = white
        .iter()
        .scan(0.0, |state, x| {
            *state += 0.15 * (x - *state);
            Some(*state)
        })
        .collect();
    for (f0_hz, breath, gain) in
        [(220.0, &white, 0.01), (220.0, &dull, 0.05), (587.0, &dull, 0.01), (147.0, &white, 0.002)]
    {
        let sound = shaped(mix(&sines(3.0, RATE, &series(f0_hz, 0.0, 12)), breath, gain));
        for copy in copies(&sound) {
            for low_hz in [250.0, 500.0, 1000.0, 2000.0, 4000.0, 8000.0] {
                let gaps = (0..100).map(|k| f0_hz * (f64::from(k) + 0.5));
                let gaps: Vec<f64> =
                    gaps.filter(|hz| (low_hz..2.0 * low_hz).contains(hz)).collect();
                let miss = |&hz: &f64| {
                    gap_db(cut(&copy, 0.2, 2.8), hz, f0_hz)
                        - gap_db(cut(&sound, 0.2, 2.8), hz, f0_hz)
                };
                let db = gaps.iter().map(miss).sum::<f64>() / gaps.len() as f64;
                assert!(db.abs() < 2.0, "{db} dB from {low_hz} Hz, in a note of {f0_hz} Hz");
            }
        }
    }
}

#[test]
fn a_resonance_that_moves_is_kept() {
    let sound = shaped(sample(2.0, RATE, |t| {
        let centre = 10.0 + 5.0 * (TAU * 1.3 * t * t).cos();
        let amplitude = |k: f64| 0.01 + 0.06 * (-(0.5 * (k - centre)).powi(2)).exp();
        (1..=20)
            .map(f64::from)
            .map(|k| amplitude(k) * (TAU * k * (200.0 * t + 0.13 * k)).sin())
            .sum()
    }));
    let copy = play(&analyzed(&sound));
    for hz in [1200.0, 2000.0, 2800.0] {
        let pairs = course(&sound, hz).into_iter().zip(course(&copy, hz)).skip(2).take(45);
        let squares: f64 =
            pairs.map(|(wanted, found)| (20.0 * (found / wanted).log10()).powi(2)).sum();
        assert!((squares / 45.0).sqrt() < 1.5, "{} dB at {hz} Hz", (squares / 45.0).sqrt());
    }
}

fn breathy() -> Hla {
    analyzed(&shaped(mix(&sines(2.0, RATE, &series(440.0, 0.0, 12)), &noise(88_201, 1), 0.04)))
}

#[test]
fn the_amount_of_noise_changes_the_gaps_and_not_the_harmonics() {
    let (model, sound) = (breathy(), play(&breathy()));
    for change_db in [-20.0, 10.0] {
        let mut changed = model.clone();
        changed
            .set(Attribute::NoiseDb, model.summary().unwrap().noise_db.unwrap() + change_db)
            .unwrap();
        let [before, after] = [&sound, &play(&changed)].map(|sound| cut(sound, 0.2, 1.8).to_vec());
        assert_abs_diff_eq!(
            gap_db(&after, 1540.0, 440.0) - gap_db(&before, 1540.0, 440.0),
            change_db,
            epsilon = 1.0
        );
        assert!(within(
            amplitude_at(&after, RATE, 880.0),
            amplitude_at(&before, RATE, 880.0),
            0.02
        ));
    }
}

#[test]
fn shimmer_that_is_added_to_a_recorded_note_is_heard() {
    let mut model = breathy();
    model.set(Attribute::Shimmer, 0.1).unwrap();
    let first = through_audio(&model).shimmer.unwrap();
    assert!(within(first, 0.1, 0.25), "{first}");
}

#[test]
fn the_noise_follows_a_change_of_the_envelopes() {
    let (mut model, before) = (breathy(), play(&breathy()));
    for envelope in model.partials.iter_mut().map(|partial| &mut partial.envelope) {
        envelope.amplitude *= 0.1;
    }
    model.set(Attribute::SustainSecs, 4.0).unwrap();
    let after = play(&model);
    let db = gap_db(cut(&after, 2.5, 3.9), 3300.0, 440.0)
        - gap_db(cut(&before, 0.3, 1.7), 3300.0, 440.0);
    assert_abs_diff_eq!(db, -20.0, epsilon = 1.5);
}

#[test]
fn a_recorded_decay_takes_the_rate_that_is_set() {
    let sound = sample(2.0, RATE, |t| {
        let harmonic =
            |k: f64| 0.2 / k * (-(2.0 + 0.2 * k) * t).exp() * (TAU * k * 262.0 * t).sin();
        (1..=8).map(f64::from).map(harmonic).sum::<f64>()
            * (t / 0.005).min(1.0)
            * ((2.0 - t) / 0.05).min(1.0)
    });
    let model = analyzed(&mix(&sound, &noise(sound.len(), 1), 1e-4));
    assert!(within(model.summary().unwrap().decay_db_per_sec.unwrap(), 19.7, 0.05));
    for db_per_sec in [0.0, 8.0, 40.0] {
        let mut changed = model.clone();
        changed.set(Attribute::DecayDbPerSec, db_per_sec).unwrap();
        let copy = play(&changed);
        let fall_db = level_db(cut(&copy, 0.1, 0.2)) - level_db(cut(&copy, 1.1, 1.2));
        assert_abs_diff_eq!(fall_db, db_per_sec, epsilon = 1.5);
        let gap = |sound: &[f32]| gap_db(cut(sound, 1.2, 1.8), 5000.0, 2000.0);
        assert!(gap(&copy) < gap(&play(&model)) + 3.0, "the room grew louder");
    }
}

#[test]
fn nonsense_in_the_new_parts_is_named() {
    let refusal = |edit: fn(&mut Hla)| {
        let mut model = note(220.0, 3, 1.0);
        edit(&mut model);
        model.check().unwrap_err().to_string()
    };
    assert!(
        refusal(|m| m.partials[1].beat = Some(Beat::new(5.0, 2.0)))
            .starts_with("partials[1].beat.ratio")
    );
    assert!(refusal(|m| m.partials[0].trim_db = f64::NAN).starts_with("partials[0].trim_db"));
    assert!(
        refusal(|m| m.movement = Movement::new([0.0; 4], vec![1.0, 0.5], vec![]))
            .starts_with("movement.times_secs[1]")
    );
    assert!(
        refusal(|m| m.movement = Movement::new([0.0; 4], vec![1.0], vec![vec![]]))
            .starts_with("movement.curves[0]")
    );
    let falling = |m: &mut Hla| {
        m.residual =
            Some(Residual::new([900.0, 800.0].map(|hz| ResidualBand::new(hz, -40.0)).into()))
    };
    assert!(refusal(falling).starts_with("residual.bands[1].frequency_hz"));
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn a_residual_and_a_beat_come_back_through_audio(
        (f0_hz, low_db, high_db) in (150.0..900.0f64, -55.0..-40.0, -60.0..-45.0),
        (rate_hz, ratio) in (3.0..7.0f64, 0.3..0.9),
    ) {
        let mut model = note(f0_hz, 6, 2.0);
        let bands = [ResidualBand::new(0.5 * f0_hz, low_db), ResidualBand::new(16_000.0, high_db)];
        model.residual = Some(Residual::new(bands.into()));
        let beat = Beat::new(1200.0 * (1.0 + rate_hz / f0_hz).log2(), ratio);
        model.partials[0].beat = Some(beat);
        let found = analyzed(&play(&model));
        let [given_db, found_db] = [&model, &found].map(|m| m.summary().unwrap().noise_db.unwrap());
        prop_assert!((found_db - given_db).abs() < 1.5, "{found_db} for {given_db}");
        let found = found.partials[0].beat.unwrap();
        prop_assert!(within(found.cents, beat.cents, 0.02) && within(found.ratio, ratio, 0.1), "{found:?}");
    }
}
