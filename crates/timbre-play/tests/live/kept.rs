//! Instruments that keep their recordings, from samples to sound and back to samples.

use std::f64::consts::TAU;

use proptest::{collection::vec, prelude::*};
use timbre_attributes::ida;
use timbre_core::{LowBand, Partial, Partials};
use timbre_play::ErrorKind;
use timbre_play::library::{ExportOptions, Sample, Zone, export, settle};

use super::*;

/// One and a half seconds of sines, each with a frequency, an amplitude and a rate of decay.
fn sound(partials: &[[f64; 3]]) -> Vec<f32> {
    let sample = |n: u32| {
        let secs = f64::from(n) / RATE;
        let sine =
            |&[hz, a, decay]: &[f64; 3]| a * (-decay * secs).exp() * (TAU * hz * secs + hz).sin();
        ((secs / 0.01).min(1.0) * partials.iter().map(sine).sum::<f64>()) as f32
    };
    (0..72_000).map(sample).collect()
}

/// A steady note with a formant at 2 kHz.
fn vowel(pitch: f64) -> Vec<f32> {
    let harmonic = |hz: f64| [hz, 0.01 + 0.1 * (-((hz - 2000.0) / 500.0).powi(2)).exp(), 0.0];
    sound(&Vec::from_iter((1..=40).map(|k| harmonic(f64::from(k) * hz(pitch)))))
}

const BELL: [f64; 6] = [0.62, 1.22, 2.0, 2.93, 4.06, 5.31];

fn bell(pitch: f64) -> Vec<f32> {
    sound(&BELL.map(|ratio| [ratio * hz(pitch), 0.1, ratio]))
}

fn settled(files: &[(&str, Vec<f32>)]) -> Vec<Sample> {
    let sample = |(name, sound): &(&str, Vec<f32>)| {
        Sample::new(sound, RATE, &Zone::default(), name.as_ref(), &Default::default())
    };
    let mut samples: Vec<Sample> = files.iter().map(sample).collect::<Result<_, _>>().unwrap();
    settle(&mut samples);
    samples
}

fn keep(files: &[(&str, Vec<f32>)]) -> Recordings {
    let samples = settled(files).into_iter().zip(files);
    Recordings::new(
        samples
            .map(|(s, (_, sound))| s.recording(sound, RATE, &Default::default()).unwrap())
            .collect(),
    )
}

#[test]
fn a_recorded_key_is_the_recording_with_its_noise() {
    let noise = timbre_bench::noise(72_000, 1);
    let breathy: Vec<f32> =
        vowel(57.0).iter().zip(noise).map(|(tone, noise)| tone + 0.01 * noise).collect();
    let instrument = keep(&[("a", breathy.clone()), ("b", vowel(60.0))]);
    let played = held(&instrument, 57.0, 1.0);
    let error: Vec<f32> = played.iter().zip(&breathy).map(|(a, b)| a - b).collect();
    assert!(
        db(rms(cut(&error, 0.05, 1.0)), rms(&breathy)) < -25.0,
        "{}",
        db(rms(cut(&error, 0.05, 1.0)), rms(&breathy))
    );
    let gap = |sound: &[f32]| {
        (1..40).map(|k| level(sound, 0.5, 220.0 * (f64::from(k) + 0.5)).powi(2)).sum::<f64>().sqrt()
    };
    let partials = instrument.recordings[0].partials().unwrap();
    let offline = timbre_ltf::synthesize(&partials, RATE, &Default::default()).unwrap();
    assert_near(db(gap(&played), gap(&offline)), 0.0, 1.0);
    // Midway between two harmonics, where their channels meet, analysis loses the most.
    assert_near(db(gap(&played), gap(&breathy)), 0.0, 2.5);
}

#[test]
fn between_keys_the_formants_stay_in_place() {
    let played = held(&keep(&[("A2", vowel(45.0)), ("F3", vowel(53.0))]), 49.0, 1.0);
    let harmonics =
        || (8..24).map(|k| f64::from(k) * hz(49.0)).map(|hz| (hz, level(&played, 0.5, hz).powi(2)));
    // Resampling either neighbour would put it 500 Hz off.
    assert_near(timbre_kernels::weighted_mean(harmonics()).unwrap(), 2000.0, 40.0);
}

#[test]
fn a_swelling_beating_note_is_held_for_ever_without_a_click_or_a_jump() {
    let instrument = keep(&[(
        "a",
        sound(&[[220.0, 0.2, -0.2], [440.0, 0.1, 0.0], [442.7, 0.03, 0.0], [660.0, 0.1, 0.3]]),
    )]);
    let played = held(&instrument, 58.0, 30.0);
    let levels: Vec<f64> =
        (5..1490).map(|i| level(&played, 0.02 * f64::from(i), hz(58.0))).collect();
    assert!(levels.windows(2).all(|pair| pair[0] > 0.15 && db(pair[1], pair[0]).abs() < 0.6));
    // The fourth difference takes out the tones, and leaves any click.
    let differences =
        (0..4).fold(played, |sound, _| sound.windows(2).map(|pair| pair[1] - pair[0]).collect());
    assert!(peak(cut(&differences, 0.1, 29.0)) < 5e-4, "{}", peak(cut(&differences, 0.1, 29.0)));
}

#[test]
fn repeated_notes_take_turns_and_never_match() {
    let mut synth = synth(&keep(&[("a", vowel(57.0)), ("b", sound(&[[220.0, 0.3, 0.0]]))]));
    let cues = (0..4)
        .flat_map(|i| [(f64::from(i), on(57.0)), (f64::from(i) + 0.5, Event::note_off(57.0))]);
    let played = play(&mut synth, 4.0, &cues.collect::<Vec<_>>());
    let [a, b, c, d] = [0.3, 1.3, 2.3, 3.3].map(|secs| level(&played, secs, 1980.0));
    assert!(b < 1e-3 && d < 1e-3 && (0.01..4.0).contains(&db(c, a).abs()), "{a} {b} {c} {d}");
}

#[test]
fn layers_blend_at_the_level_of_the_loudest() {
    let mut instrument = keep(&[
        ("a", sound(&[[220.0, 0.02, 0.0], [440.0, 0.002, 0.0]])),
        ("b", sound(&[[220.0, 0.2, 0.0], [440.0, 0.08, 0.0]])),
    ]);
    instrument.recordings[0].loudness = 0.4;
    for (velocity, second) in [(0.4, 0.1), (0.7, 0.2), (1.0, 0.4)] {
        let played = play(&mut synth(&instrument), 1.0, &[(0.0, Event::note_on(57.0, velocity))]);
        assert_near(db(level(&played, 0.5, 220.0), 0.2 * velocity * velocity), 0.0, 0.8);
        assert_near(db(level(&played, 0.5, 440.0) / level(&played, 0.5, 220.0), second), 0.0, 0.3);
    }
}

#[test]
fn a_key_off_noise_sounds_when_the_key_is_let_go_and_is_no_note() {
    let files = [("A3", sound(&[[220.0, 0.2, 0.0]])), ("rel/A3", sound(&[[1100.0, 0.1, 5.0]]))];
    let played = held(&keep(&files), 57.0, 3.0);
    assert!(level(&played, 2.9, 220.0) > 0.19 && level(&played, 0.1, 1100.0) < 1e-4);
    assert_near(level(&played, 3.1, 1100.0), 0.06, 0.005);
    assert_eq!(
        settled(&files)[1].note(&files[1].1, RATE, &Default::default()).unwrap_err().kind(),
        ErrorKind::NoPitch
    );
}

#[test]
fn bells_keep_their_own_partials_in_both_kinds_of_instrument() {
    let files = [("tube_60", bell(60.0)), ("tube_64", bell(64.0)), ("tube_68", bell(68.0))];
    let notes = settled(&files)
        .into_iter()
        .zip(&files)
        .map(|(s, file)| s.note(&file.1, RATE, &Default::default()).unwrap());
    let small = ida::analyze(&notes.collect::<Vec<_>>(), &Default::default()).unwrap();
    for played in [held(&small, 63.0, 1.0), held(&keep(&files), 63.0, 1.0)] {
        for ratio in BELL {
            let [early, late] = [0.2, 0.5].map(|secs| level(&played, secs, ratio * hz(63.0)));
            assert!(early > 0.05 * peak(&played), "{ratio}");
            assert_near((early / late).ln() / 0.3, ratio, 0.3);
        }
    }
}

#[test]
fn names_that_are_an_octave_off_give_a_pitch_to_a_section_that_has_none() {
    // Seven players, up to 25 cents apart.
    let section = |pitch: f64| {
        let player = |i: i32| {
            (1..=12).map(move |k| {
                [f64::from(k) * hz(pitch + 0.083 * f64::from(i)), 0.03 / f64::from(k), 0.0]
            })
        };
        sound(&(-3..=3).flat_map(player).collect::<Vec<_>>())
    };
    let files = [
        ("vl_A2", vowel(57.0)),
        ("vl_C3", section(60.0)),
        ("vl_E3", section(64.0)),
        ("vl_G3", vec![0.0; 9000]),
    ];
    let pitches: Vec<_> =
        settled(&files).iter().map(|sample| sample.pitch().map(f64::round)).collect();
    assert_eq!(pitches, [Some(57.0), Some(60.0), Some(64.0), None]);
}

#[test]
fn an_export_covers_every_key_and_loops_only_what_is_sustained() {
    let options = ExportOptions::default().layers(2).key_step(6);
    let samples = export(&noisy(harmonics(5, ORGAN)), RATE, &options).unwrap();
    for (key, velocity) in
        (0..=127).flat_map(|key| [1, 63, 64, 127].map(|velocity| (key, velocity)))
    {
        let plays = |zone: &Zone| {
            zone.keys.contains(&key) && zone.velocities.clone().unwrap().contains(&velocity)
        };
        assert_eq!(samples.iter().filter(|sample| plays(&sample.zone)).count(), 1);
    }
    for sample in &samples {
        let (looped, sound) = (sample.zone.looped.clone().unwrap(), &sample.samples);
        assert_eq!(sound[looped.end - 1], sound[looped.start - 1]);
        assert!(sample.zone.keys.contains(&(sample.zone.pitch.unwrap().round() as u8)));
    }
    let [soft, loud] = [0, 1].map(|i| db(rms(&samples[i].samples), 1.0) + samples[i].zone.gain_db);
    assert_near(soft, loud, 0.2);
    let struck = export(&keep(&[("C4", bell(60.0))]), RATE, &options).unwrap();
    assert!(
        struck.iter().all(|sample| sample.zone.looped.is_none() && sample.samples.len() < 80_000)
    );
}

fn partial() -> impl Strategy<Value = Partial> {
    (vec((1u32..4, 0f32..1.0, -20.0..20.0), 1..80), 50.0..9000.0, any::<bool>()).prop_map(
        |(points, hz, is_dense)| {
            let mut secs = 0.0;
            let times = points.iter().map(|point| {
                secs += 0.002 * f64::from(if is_dense { 1 } else { point.0 });
                secs
            });
            let (frequencies, amplitudes) =
                points.iter().map(|point| (hz + point.2, 0.5 + 0.05 * point.1)).unzip();
            Partial::new(times.collect(), frequencies, amplitudes).unwrap()
        },
    )
}

proptest! {
    #![proptest_config(timbre_bench::seeded(64))]

    #[test]
    fn packed_partials_come_back_within_their_own_noise(partials in vec(partial(), 1..5)) {
        let mut sound = Partials::new(partials);
        sound.partials_mut()[0].set_harmonic(Some(3));
        sound.set_low_band(Some(LowBand::new(vec![0.0, 0.01, 0.02], vec![0.0, -0.1, 0.0]).unwrap()));
        sound.set_duration_secs(0.5).unwrap();
        let again = Recording::new(&sound, 60.0).unwrap().partials().unwrap();
        prop_assert_eq!(again.partials()[0].harmonic(), Some(3));
        let [a, b] = [&sound, &again].map(|s| timbre_ltf::synthesize(s, RATE, &Default::default()).unwrap());
        // A point that moves by 2 µs can take the first or last sample with it.
        let mut errors: Vec<f64> = a.iter().zip(&b).map(|(a, b)| f64::from((a - b).abs())).collect();
        timbre_kernels::sort(&mut errors);
        errors.truncate(errors.len() - 12);
        let error: f64 = errors.iter().map(|error| error * error).sum();
        // Their amplitudes alone flutter by −31 dB.
        prop_assert!(error < 5e-4 * timbre_kernels::energy(&a), "{}", error / timbre_kernels::energy(&a));
    }
}

#[test]
fn a_weak_mode_rings_on_after_many_strong_ones_have_died() {
    let clink = |i: u32| [3000.0 + 937.0 * f64::from(i) + 41.0 * f64::from(i * i), 0.2, 60.0];
    let glass = sound(&Vec::from_iter((0..8).map(clink).chain([[hz(81.0), 0.03, 2.0]])));
    let files = [("glass_A5", glass)];
    let note = settled(&files)[0].note(&files[0].1, RATE, &Default::default()).unwrap();
    let played = held(&ida::analyze(&[note], &Default::default()).unwrap(), 81.0, 1.5);
    let [early, late] = [0.2, 1.0].map(|secs| level(&played, secs, hz(81.0)));
    assert_near((early / late).ln() / 0.8, 2.0, 0.3);
}

#[test]
fn a_loop_through_many_brief_partials_has_no_dip() {
    let mut random = timbre_kernels::Random::new(1, 0);
    let grain = |i: u32| {
        let (from_secs, hz) = (0.001 * f64::from(i), 4000.0 + 1000.0 * f64::from(random.normal()));
        let times = [0.0, 0.015, 0.03].map(|secs| from_secs + secs).to_vec();
        Partial::new(times, vec![hz.abs(); 3], vec![0.0, 0.02, 0.0]).unwrap()
    };
    let hiss = Partials::new((0..1000).map(grain).collect());
    let mut recording = Recording::new(&hiss, 60.0).unwrap();
    recording.loop_secs = Some([0.4, 0.9]);
    let played = held(&Recordings::new(vec![recording]), 60.0, 5.0);
    // The same moment in eight passes of the loop, so that the noise averages out.
    let at = |secs: f64| {
        let rounds = (0..8).map(|round| secs + 0.5 * f64::from(round));
        rounds.map(|secs| rms(cut(&played, secs, secs + 0.02))).fold(0.0, f64::hypot)
    };
    let levels: Vec<f64> = (0..50).map(|i| at(0.4 + 0.01 * f64::from(i))).collect();
    let usual = timbre_bench::quantile(&levels, 0.5);
    assert!(levels.iter().all(|&level| db(level, usual) > -3.0), "{levels:?}");
}
