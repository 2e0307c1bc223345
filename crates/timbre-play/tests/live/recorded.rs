//! A note that was analysed from a sound, with its beat, its movement and its residual.

use std::f64::consts::TAU;

use timbre_bench::{cents, gap_db, mix, noise, sample};

use super::*;

/// The sample rate of this file's sounds, which is the one that `timbre_bench` measures at.
const OWN_RATE: f64 = timbre_bench::RATE;

/// A breathy A4 whose first harmonic beats and whose third flutters. It starts 12 cents sharp, and
/// ends 12 cents flat.
fn recorded() -> Hla {
    let sound = sample(2.0, OWN_RATE, |t| {
        let turns = 440.0 * (t + 0.007 * (t - 0.5 * t * t));
        let flutter = 1.0 + 0.4 * (TAU * 4.0 * t * t).sin();
        let tones = 0.2 * (TAU * turns).sin()
            + 0.1 * (TAU * (turns + 4.0 * t)).sin()
            + 0.1 * (2.0 * TAU * turns).sin()
            + 0.05 * flutter * (3.0 * TAU * turns).sin();
        tones * (t.min(2.0 - t) / 0.05).min(1.0)
    });
    timbre_play::analyze(&mix(&sound, &noise(sound.len(), 1), 0.005), OWN_RATE, &Default::default())
        .unwrap()
}

fn live(hla: &Hla, secs: f64, pitches: &[f64]) -> Vec<f32> {
    let cues: Vec<_> = pitches.iter().map(|&pitch| (0.0, on(pitch))).collect();
    play(&mut Synth::new(hla, OWN_RATE, &Options::default()).unwrap(), secs, &cues)
}

fn part(sound: &[f32], from_secs: f64, to_secs: f64) -> &[f32] {
    timbre_bench::cut(sound, from_secs, to_secs)
}

#[test]
fn it_sounds_as_it_does_offline() {
    let hla = recorded();
    let offline = timbre_play::synthesize(&hla, OWN_RATE, &Default::default()).unwrap();
    let live = live(&hla, 1.9, &[69.0]);
    for secs in (3..45).map(|i| 0.04 * f64::from(i)) {
        for (hz, peak) in [(440.0, 0.3), (880.0, 0.1), (1320.0, 0.07)] {
            let [live, offline] =
                [&live, &offline].map(|s| amplitude_at(part(s, secs, secs + 0.02), OWN_RATE, hz));
            assert_near(live, offline, 0.08 * peak);
        }
    }
    for hz in [660.0, 1540.0, 5060.0, 15_180.0] {
        let [live, offline] = [&live, &offline].map(|s| gap_db(part(s, 0.1, 1.8), hz, 440.0));
        assert_near(live, offline, 1.5);
    }
}

#[test]
fn it_is_in_tune_however_long_it_is_held() {
    let hla = recorded();
    for secs in [0.5, 1.0, 4.0] {
        let sound = live(&hla, secs, &[64.0]);
        let found = timbre_f0::analyze(&sound, OWN_RATE, &Default::default()).unwrap().unwrap();
        assert!(cents(found.f0_hz, hz(64.0)) < 4.0, "{} Hz after {secs} s", found.f0_hz);
    }
}

#[test]
fn the_noise_of_voices_adds_in_power_and_ends_with_them() {
    let hla = recorded();
    let [one, four] = [1, 4].map(|count| live(&hla, 1.0, &vec![69.0; count]));
    let [one_db, four_db] = [&one, &four].map(|sound| gap_db(part(sound, 0.1, 1.0), 5060.0, 440.0));
    assert_near(four_db - one_db, 6.0, 0.3);
    assert!(one.len() < (1.3 * OWN_RATE) as usize && peak(&one[one.len() - 20..]) < 1e-3);
}

#[test]
fn any_blocks_give_the_same_samples_with_no_allocation() {
    let mut synth = synth(&recorded());
    let mut render = |block: usize| {
        let mut out = vec![0.0; 20_000];
        let allocations = allocation_counter::measure(|| {
            synth.reset();
            for (offset, event) in [(77, on(60.0)), (5001, on(67.0)), (9000, Event::note_off(60.0))]
            {
                synth.send(offset, event).unwrap();
            }
            out.chunks_mut(block).for_each(|out| synth.render_into(out));
        });
        assert_eq!(allocations.count_total, 0);
        out
    };
    let whole = render(20_000);
    assert!(whole[..77] == [0.0; 77] && peak(&whole) > 0.1);
    assert!([1, 31, 128, 1000].into_iter().all(|block| render(block) == whole));
}
