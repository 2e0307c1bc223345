//! From a target to activations and back to sound.

use std::f32::consts::PI;

use approx::{abs_diff_eq, assert_abs_diff_eq};
use proptest::prelude::*;
use timbre_bench::{amplitude_at, noise, series, signal_to_error_db, sines};
use timbre_core::stft::Stft;
use timbre_nmf::{
    Activation, Activations, Corpus, CorpusOptions, Cost, Feature, Options, Progress, Restrictions,
    Start, SynthOptions, Synthesis, analyze, synthesize,
};

use crate::{
    HOP, RATE, SYNTHESES, TUNE, corpus_of, fit, leaders, melody, notes_kept, play, play_by, pluck,
    rms_db, scale,
};

const FEATURES: [Feature; 3] = [Feature::Stft, Feature::ConstantQ, Feature::Chroma];

#[test]
fn a_sound_from_itself_is_one_diagonal() {
    let phrase: Vec<f32> = TUNE.into_iter().flat_map(|at| pluck(at, 0.2, RATE)).collect();
    let corpus = corpus_of(&[&phrase]);
    for feature in FEATURES {
        for cost in [Cost::KullbackLeibler, Cost::Euclidean] {
            let options = Options::default().feature(feature).cost(cost);
            let found = analyze(&corpus, &phrase, RATE, &options).unwrap();
            for (frame, active) in found.frames.iter().enumerate() {
                assert!(matches!(active[..], [only] if only.template == frame), "{feature:?}");
            }
            for synthesis in SYNTHESES {
                assert!(signal_to_error_db(&phrase, &play_by(synthesis, &corpus, &found)) > 40.0);
            }
        }
    }
}

#[test]
fn a_steady_tone_comes_back_from_itself() {
    for f0_hz in [220.0, 250.0, 441.3] {
        let tone = sines(2.0, RATE, &series(f0_hz, 0.0, 8));
        let corpus = corpus_of(&[&tone]);
        let ratio_db = signal_to_error_db(&tone, &play(&corpus, &fit(&corpus, &tone)));
        assert!(ratio_db > 20.0, "{f0_hz} Hz: {ratio_db} dB");
    }
}

#[test]
fn a_melody_keeps_its_notes_length_and_level() {
    let (corpus, target) = (scale(), melody(RATE));
    let plain = Options::default;
    let others = [plain().cost(Cost::Euclidean), plain().start(Start::Random)];
    for options in FEATURES.map(|feature| plain().feature(feature)).into_iter().chain(others) {
        let found = analyze(&corpus, &target, RATE, &options).unwrap();
        for synthesis in SYNTHESES {
            let mosaic = play_by(synthesis, &corpus, &found);
            assert_eq!(mosaic.len(), target.len());
            assert_abs_diff_eq!(rms_db(&mosaic), rms_db(&target), epsilon = 0.1);
            if synthesis == Synthesis::default() {
                assert!(notes_kept(&mosaic) >= 9, "{options:?}");
                // Only the corpus has a second harmonic.
                assert!(amplitude_at(&mosaic[..2400], RATE, 440.0) > 0.03);
            }
        }
    }
}

#[test]
fn follows_the_target_into_silence() {
    let gains = [1.0, 0.0, 0.01, 0.3];
    let note = sines(0.6, RATE, &[(330.0, 0.5)]);
    let target: Vec<f32> =
        gains.iter().flat_map(|gain| note.iter().map(move |v| gain * v)).collect();
    let corpus = scale();
    let mosaic = play(&corpus, &fit(&corpus, &target));
    for (made, wanted) in mosaic.chunks(note.len()).zip(target.chunks(note.len())) {
        let [made, wanted] = [made, wanted].map(|part| rms_db(&part[1200..3600]).max(-200.0));
        assert!(abs_diff_eq!(made, wanted, epsilon = 0.7), "{made} {wanted}");
    }
}

#[test]
fn peaks_are_limited_and_the_level_is_kept() {
    let decay = |(n, sample): (u16, f32)| sample * (-f32::from(n % 900) / 150.0).exp();
    let corpus = corpus_of(&[(0..).zip(noise(8000, 1)).map(decay).collect::<Vec<_>>()]);
    let found = fit(&corpus, &melody(RATE));
    let limited = |peak| synthesize(&corpus, &found, &SynthOptions::default().max_peak(peak));
    let peak = |sound: &[f32]| sound.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
    let (free, held) = (play(&corpus, &found), limited(0.7).unwrap());
    assert!(peak(&free) > 0.9 && peak(&held) <= 0.7, "{} {}", peak(&free), peak(&held));
    assert_abs_diff_eq!(rms_db(&held), rms_db(&free), epsilon = 0.5);
    // It is not clipped: hardly a sample lies at the limit.
    assert!(held.iter().filter(|sample| sample.abs() > 0.699).count() < held.len() / 200);
    assert!(limited(peak(&free)).unwrap() == free && limited(f32::NAN).is_err());
}

/// On a steady sound the restrictions choose between near ties, which any rounding may tip. So they
/// are tested only with gains that cause no rounding.
#[test]
fn gain_and_offset_change_only_the_level() {
    let (source, target) = (pluck(0, 1.0, RATE), pluck(2, 0.5, RATE));
    let mosaic = |options: &Options, gain: f32, offset: f32| -> Vec<f32> {
        let moved = |sound: &[f32]| sound.iter().map(|v| gain * (v + offset)).collect::<Vec<_>>();
        let corpus = corpus_of(&[moved(&source)]);
        let found = analyze(&corpus, &moved(&target), RATE, options).unwrap();
        play(&corpus, &found).iter().map(|sample| sample / gain).collect()
    };
    let free = Options::default().restrictions(Restrictions::none());
    for (options, gains, offset) in
        [(free, [1e-25, 1e10], 0.75), (Options::default(), [2f32.powi(-80), 2f32.powi(33)], 0.0)]
    {
        let plain = mosaic(&options, 1.0, 0.0);
        for gain in gains {
            assert!(signal_to_error_db(&plain, &mosaic(&options, gain, offset)) > 60.0, "{gain}");
        }
    }
}

/// The RMS of the samples under the square of a Hann window, with their mean removed.
fn frame_rms(samples: &[f32], centre: usize, window: usize) -> f32 {
    let weight = |n: usize| (PI * n.abs_diff(centre) as f32 / window as f32).cos().powi(4);
    let under = (0..samples.len()).filter(|n| n.abs_diff(centre) < window / 2);
    let sum = |term: &dyn Fn(f32) -> f32| -> f32 {
        under.clone().map(|n| weight(n) * term(samples[n])).sum()
    };
    let mean = sum(&|v| v) / sum(&|_| 1.0);
    sum(&|v| (v - mean).powi(2)).sqrt()
}

/// The two sides may differ only by the slowly changing gain that restores the level.
#[test]
fn the_syntheses_match_their_transforms() {
    let source = noise(4000, 1);
    let mut corpus = Corpus::new(RATE, &CorpusOptions::default().window_samples(64)).unwrap();
    corpus.add(&source, RATE).unwrap();
    let mut drawn = Activations::new(&corpus, 9001, 1.0).unwrap();
    for (frame, active) in drawn.frames.iter_mut().enumerate() {
        *active = [7 * frame % 251, frame / 3].map(|at| Activation::new(at, 0.5)).to_vec();
    }
    let mean = source.iter().sum::<f32>() / 4000.0;
    let mut stft = Stft::new(64, 16).unwrap();
    let spectra = stft.analyze(&source.iter().map(|v| v - mean).collect::<Vec<_>>()).unwrap();
    let mut sum = stft.silence(9001).unwrap();
    let mut magnitudes = sum.magnitudes();
    for ((bins, sizes), active) in sum.frames_mut().zip(magnitudes.rows_mut()).zip(&drawn.frames) {
        for each in active {
            let template = spectra.frames().nth(each.template).unwrap();
            let rms = frame_rms(&source, 16 * each.template, 64);
            for ((bin, size), term) in bins.iter_mut().zip(&mut *sizes).zip(template) {
                (*bin, *size) = (*bin + term / rms, *size + term.norm() / rms);
            }
        }
    }
    let inverse = stft.synthesize(&sum).unwrap();
    let start = stft.analyze(&inverse).unwrap();
    let recovered = stft.recover_phase(&magnitudes, start, 4, &Progress::default()).unwrap();
    for (synthesis, wanted) in
        [(Synthesis::InverseStft, inverse), (Synthesis::GriffinLim, recovered)]
    {
        let found =
            synthesize(&corpus, &drawn, &SynthOptions::default().synthesis(synthesis)).unwrap();
        let dot = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f32>();
        let agreement = |(a, b): (&[f32], &[f32])| dot(a, b) / (dot(a, a) * dot(b, b)).sqrt();
        let worst = found.chunks(32).zip(wanted.chunks(32)).map(agreement).fold(1.0, f32::min);
        assert!(worst > 0.97, "{synthesis:?}: {worst}");
    }
}

#[test]
fn a_long_target_has_no_seams() {
    // Every bar is a whole number of hops, so all but the first and last must come out alike.
    let bar = melody(RATE)[..45 * HOP].to_vec();
    let corpus = scale();
    let found = fit(&corpus, &bar.repeat(12));
    let (leaders, mosaic) = (leaders(&found), play(&corpus, &found));
    for at in 3..10 {
        assert_eq!(leaders[45 * at..][..45], leaders[90..135]);
        let [this, third] = [at, 2].map(|at| &mosaic[at * bar.len()..][..bar.len()]);
        assert!(signal_to_error_db(third, this) > 40.0, "bar {at}");
    }
}

#[cfg(feature = "parallel")]
#[test]
fn threads_change_nothing() {
    let (corpus, target) = (scale(), melody(RATE).repeat(3));
    for cost in [Cost::KullbackLeibler, Cost::Euclidean] {
        let [one, eight] = [1, 8].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| {
                let found =
                    analyze(&corpus, &target, RATE, &Options::default().cost(cost)).unwrap();
                (play(&corpus, &found), found)
            })
        });
        assert!(one == eight);
    }
}

proptest! {
    #![proptest_config(timbre_bench::seeded(48))]

    #[test]
    fn noise_of_any_length_comes_back(
        len in prop_oneof![100usize..1500, 5119usize..=5121],
        half in 16usize..100,
        overlap in 2usize..6,
        synthesis in 0usize..3,
    ) {
        let raw = noise(len, len as u64);
        let mean = raw.iter().sum::<f32>() / len as f32;
        let sound: Vec<f32> = raw.iter().map(|sample| sample - mean).collect();
        let options = CorpusOptions::default().window_samples(2 * half).silence_db(-120.0);
        let mut corpus = Corpus::new(RATE, &options.hop_samples(2 * half / overlap)).unwrap();
        corpus.add(&sound, RATE).unwrap();
        let back = play_by(SYNTHESES[synthesis], &corpus, &fit(&corpus, &sound));
        prop_assert!(signal_to_error_db(&sound, &back) > 30.0);
    }
}
