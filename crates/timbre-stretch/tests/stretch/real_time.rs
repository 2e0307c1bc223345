//! The block-by-block form.

use proptest::prelude::*;
use timbre_bench::{RATE, cents, mix, moving, noise, seeded, signal_to_error_db, sines, vibrato};
use timbre_stretch::{Options, Spectrum, Stretcher};

use crate::{between, options, ratio, sine_hz};

/// Plays `len` samples in blocks of `block`, and takes what that needs from the front of `input`.
fn play(stretcher: &mut Stretcher, input: &mut &[f32], len: usize, block: usize) -> Vec<f32> {
    let mut output = vec![0.0; len];
    for block in output.chunks_mut(block) {
        let taken = input.split_off(..stretcher.input_len(block.len())).unwrap();
        stretcher.process(&[taken], &mut [block]).unwrap();
    }
    output
}

/// A voice in noise, with a click every 70 ms.
fn busy(secs: f64) -> Vec<f32> {
    let voice = moving(secs, 10, vibrato(180.0, 80.0));
    let mut sound = mix(&voice, &noise(voice.len(), 1), 0.02);
    sound.iter_mut().step_by(3100).for_each(|sample| *sample += 3.0);
    sound
}

#[test]
fn with_no_change_the_input_comes_out_after_the_stated_latency() {
    for rate_hz in [8000.0, RATE, 48_000.0, 192_000.0] {
        let mut stretcher = Stretcher::new(rate_hz, 1, &Options::default()).unwrap();
        let (sound, latency) = (busy(1.0), stretcher.latency_samples());
        assert!((latency as f64 / rate_hz - 0.11).abs() < 0.002);
        let output = play(&mut stretcher, &mut &sound[..], sound.len(), 64);
        assert!(signal_to_error_db(&sound[..sound.len() - latency], &output[latency..]) > 90.0);
    }
}

#[test]
fn the_latency_is_the_same_at_any_shift_and_stretch() {
    let mut click = vec![0.0; 20_000];
    click[5000] = 1.0;
    for change in crate::EDITS {
        let mut stretcher = Stretcher::new(RATE, 1, &options(change)).unwrap();
        let due = (5000 + stretcher.latency_samples()) as f64 * change.1;
        let output = play(&mut stretcher, &mut &click[..], (15_000.0 * change.1) as usize, 100);
        let top = (0..output.len()).max_by(|&a, &b| output[a].total_cmp(&output[b])).unwrap();
        assert!((top as f64 - due).abs() < 0.001 * RATE, "{change:?}: at {top} for {due}");
    }
}

#[test]
fn the_ratios_change_while_it_plays_with_no_click() {
    let sine = sines(6.0, RATE, &[(300.0, 0.5)]);
    let (mut stretcher, mut input) =
        (Stretcher::new(RATE, 1, &Options::default()).unwrap(), &sine[..]);
    let mut output = play(&mut stretcher, &mut input, 22_050, 128);
    for (semitones, stretch) in [(7.0, 0.5), (-12.0, 8.0), (3.0, 0.25), (0.0, 1.0)] {
        stretcher.set_semitones(semitones).unwrap();
        stretcher.set_stretch(stretch).unwrap();
        let part = play(&mut stretcher, &mut input, 22_050, 128);
        assert!(cents(sine_hz(between(&part, 0.0, 0.4), RATE), 300.0 * ratio(semitones)) < 1.0);
        output.extend(part);
    }
    // No step is larger than the highest sine's own.
    let steepest = 0.5 * std::f64::consts::TAU * 300.0 * ratio(7.0) / RATE;
    assert!(
        output[10_000..]
            .windows(2)
            .all(|pair| f64::from((pair[1] - pair[0]).abs()) < 1.05 * steepest)
    );
}

#[test]
fn nothing_but_new_allocates() {
    let sound = busy(4.0);
    let options = Options::default().spectrum(Spectrum::KeepsFormants);
    let mut stretcher = Stretcher::new(RATE, 2, &options).unwrap();
    let mut output = [[0.0; 3000]; 2];
    let count = allocation_counter::measure(|| {
        let mut input = &sound[..];
        for (semitones, stretch) in crate::EDITS.into_iter().cycle().take(27) {
            stretcher.set_semitones(semitones).unwrap();
            stretcher.set_stretch(stretch).unwrap();
            let taken = input.split_off(..stretcher.input_len(3000)).unwrap();
            stretcher.process(&[taken; 2], &mut output).unwrap();
        }
        assert!(stretcher.set_stretch(f64::NAN).is_err());
        assert!(stretcher.process(&[input], &mut output).is_err());
        stretcher.reset();
    });
    assert_eq!(count.count_total, 0);
}

#[test]
fn a_sample_that_is_not_finite_counts_as_silence() {
    let [mut spoilt, mut clean] = [busy(0.5), busy(0.5)];
    spoilt[3000..3003].copy_from_slice(&[f32::NAN, f32::INFINITY, 1e30]);
    clean[3000..3003].fill(0.0);
    let [spoilt, clean] = [spoilt, clean].map(|sound| {
        play(
            &mut Stretcher::new(RATE, 1, &options((2.0, 1.0))).unwrap(),
            &mut &sound[..],
            20_000,
            512,
        )
    });
    assert!(spoilt == clean);
}

#[test]
fn a_stretcher_can_go_to_another_thread() {
    let mut stretcher = Stretcher::new(RATE, 1, &options((0.0, 2.0))).unwrap();
    let needed =
        std::thread::spawn(move || stretcher.set_stretch(0.5).map(|()| stretcher.input_len(10)));
    assert_eq!(needed.join().unwrap().unwrap(), 20);
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn the_output_is_the_same_at_any_block_size_and_after_a_reset(
        changes in prop::collection::vec((-24.0..=24.0, 0.25..=8.0, 1..4000usize), 6),
        blocks in [1..10usize, 10..5000usize],
        rate_hz in prop::sample::select(vec![1000.0, 16_000.0, RATE]),
    ) {
        let sound = busy(2.5);
        let mut stretcher = Stretcher::new(rate_hz, 1, &Options::default()).unwrap();
        let [small, large] = blocks.map(|block| {
            stretcher.reset();
            let (mut input, mut output) = (&sound[..], Vec::new());
            for &(semitones, stretch, len) in &changes {
                stretcher.set_semitones(semitones).unwrap();
                stretcher.set_stretch(stretch).unwrap();
                output.extend(play(&mut stretcher, &mut input, len, block));
            }
            output
        });
        prop_assert!(small == large);
    }
}
